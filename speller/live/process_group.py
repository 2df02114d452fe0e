"""The three processes of one run, from their start until the last has gone."""

import multiprocessing
import os
import signal
import sys
import time
from collections import defaultdict
from itertools import permutations
from multiprocessing.process import BaseProcess
from typing import cast

from acquisition.errors import SpellerError
from acquisition.translatable import Translatable
from speller.live.child import run_child
from speller.live.messages import Alarm, Command, Failure, News, Phase, Pulse, Role
from speller.live.pipes import Pipe, Post
from speller.live.plan import Plan, Task
from speller.live.signals import shield_children

# The slowest to load starts first.
_CHILDREN = (Role.STIMULUS, Role.DECODER, Role.ACQUISITION)
_DISBAND_S = 1.2
_LOADING_S = 120.0
# A hang in free spelling only costs a restart. In any other run it ends the run, so we wait longer.
_TALKING_SILENCE_S = 3.0
_SILENCE_S = 20.0
_ENDING_S = 15.0
_LONGEST_STEP_S = 0.2


class ProcessGroup:
    def __init__(self, plan: Plan) -> None:
        context = multiprocessing.get_context("spawn")
        incoming: dict[Role, dict[Role, Pipe]] = defaultdict(dict)
        outgoing: dict[Role, dict[Role, Pipe]] = defaultdict(dict)
        for sender, reader in permutations(Role, 2):
            incoming[reader][sender], outgoing[sender][reader] = context.Pipe(duplex=False)
        self._processes = {
            role: context.Process(
                target=run_child, args=(role, plan, incoming[role], outgoing[role]), name=role
            )
            for role in _CHILDREN
        }
        shield_children()
        for role, process in self._processes.items():
            _start(process)
            # A reader sees the end of a pipe only when no copy of the other end is left.
            for pipe in (*incoming[role].values(), *outgoing[role].values()):
                pipe.close()
        self._post = Post(incoming[Role.SUPERVISOR], outgoing[Role.SUPERVISOR])
        self._silence_s = _TALKING_SILENCE_S if plan.task is Task.FREE else _SILENCE_S
        self._is_idle = False
        self._patience_s = dict.fromkeys(_CHILDREN, _LOADING_S)
        self._checked_s = time.monotonic()
        self._ending = False
        self.failure: SpellerError | None = None
        """The first thing that went wrong."""
        self.terminated = False
        """Whether that was only a SIGTERM."""
        self.lost: Role | None = None
        """The process whose death or hang that was, if it gave no cause."""

    @property
    def pids(self) -> dict[Role, int | None]:
        return {role: process.pid for role, process in self._processes.items()}

    @property
    def working(self) -> bool:
        return any(
            self._post.hears(role) or process.is_alive()
            for role, process in self._processes.items()
        )

    @property
    def window_closed(self) -> bool:
        return self._processes[Role.STIMULUS].exitcode == 0

    @property
    def decoder_raised(self) -> bool:
        return self._processes[Role.DECODER].exitcode == 1

    def send(self, to: Role, command: Command) -> None:
        self._post.send(to, command)

    def show(self, alarm: Alarm) -> None:
        self._post.send(Role.STIMULUS, alarm)

    def receive(self, timeout_s: float) -> list[News | Command]:
        messages: list[News | Command] = []
        for message in self._post.receive(timeout_s):
            if isinstance(message, Pulse):
                # On Windows, a window stands still while the carer drags it aside.
                may_be_held = message.role is Role.STIMULUS and self._is_idle
                if not self._ending:
                    self._patience_s[message.role] = _SILENCE_S if may_be_held else self._silence_s
            elif isinstance(message, Failure):
                self.failure = self.failure or message.error
            else:
                if isinstance(message, Phase):
                    self._is_idle = message in (Phase.READY, Phase.PAUSED)
                messages.append(cast(News | Command, message))  # `Post.send` allows no other.
        if not self.failure:
            self._look_for_deaths()
        if not self.failure:
            self._look_for_hangs()
        return messages

    def disband(self) -> list[News | Command]:
        """Stop at once whatever still runs, by force if need be. Returns its last messages."""
        for role in _CHILDREN:
            self.send(role, Command.STOP)
        messages: list[News | Command] = []
        deadline_s = time.monotonic() + _DISBAND_S
        while self.working and time.monotonic() < deadline_s:
            messages += self.receive(0.02)
        for process in self._processes.values():
            process.kill()
        for process in self._processes.values():
            process.join()
        self._post.close()
        return messages

    def _look_for_deaths(self) -> None:
        for role, process in self._processes.items():
            # Hear a process out first: its last message may give the cause.
            if (code := process.exitcode) and not self._post.hears(role):
                how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"status {code}"
                self.failure = _fault(
                    Translatable("The {role} process died ({how}).", role=str(role), how=how)
                )
                self.lost, self.terminated = role, code == -signal.SIGTERM
                return

    def _look_for_hangs(self) -> None:
        # Time in which we did not run either, as when the laptop sleeps, is nobody's fault.
        now_s = time.monotonic()
        step_s, self._checked_s = min(now_s - self._checked_s, _LONGEST_STEP_S), now_s
        if not self._ending and not self._post.hears(Role.STIMULUS):
            self._ending = True
            self._patience_s = dict.fromkeys(_CHILDREN, _ENDING_S)
        for role, process in self._processes.items():
            self._patience_s[role] -= step_s
            if self._patience_s[role] < 0 and process.is_alive():
                self.failure = _fault(
                    Translatable("The {role} process stopped answering.", role=str(role))
                )
                self.lost = role
                process.kill()
                return


def _start(process: BaseProcess) -> None:
    """Starting flushes our output first, which fails for good at a closed terminal or full disk."""
    try:
        process.start()
    except OSError:
        for stream in sys.stdout, sys.stderr:
            try:
                stream.flush()
            except OSError:
                with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                    os.dup2(nowhere.fileno(), stream.fileno())
        process.start()


def _fault(problem: str) -> SpellerError:
    return SpellerError(
        Translatable(
            "{problem} All that was recorded is kept. Run `speller doctor` if it happens again.",
            problem=problem,
        )
    )
