"""Start a run's processes, watch them, restart them, and feed the operator's view."""

import queue
import threading
import time
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from acquisition.errors import SpellerError
from acquisition.signal import SignalInfo
from acquisition.translatable import Translatable
from speller.live.calling import Calling
from speller.live.log import Log
from speller.live.messages import (
    Alarm,
    Board,
    Command,
    FrameTiming,
    HelpCalled,
    News,
    Notice,
    Phase,
    Role,
    RunBegins,
    Started,
    UnusableModel,
)
from speller.live.plan import Plan, Task
from speller.live.process_group import ProcessGroup
from speller.live.restarting import plan_restart, plan_trigrams, plan_usable_model
from speller.live.sentinel import Sentinel
from speller.output.alarm import NO_SOUND
from speller.output.outputs import CALL_FOR_HELP
from speller.output.siren import Siren, Sound

_POLL_S = 0.05
_MOST_RESTARTS = 3
_RESTART_WINDOW_S = 300.0
_UNATTENDED_CALL_S = 30.0  # Then we exit, so that whatever started us can do so again.
_ON_TRIGRAMS = Translatable(
    "The neural language model may be the cause, so simpler prediction stands in."
)


class Supervisor:
    """It watches from a thread of its own, so that a slow viewer delays nothing."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._commands: queue.SimpleQueue[Command] = queue.SimpleQueue()
        self._messages: queue.SimpleQueue[News | Exception] = queue.SimpleQueue()
        self._stopping = False
        self._board: Board | None = None
        self._phase: Phase | None = None
        """The last one since flashing first began, other than waiting."""
        self._signal: SignalInfo | None = None
        self._has_recovered = self._decoder_was_lost = False
        self._n_decoder_errors = 0
        self._calling = Calling(plan.settings.output.call_on_failure)
        self._alarm = Alarm()
        self._siren = Siren(lambda: self._messages.put(Notice(NO_SOUND)))
        self._sentinel: Sentinel | None = None

    def send(self, command: Command) -> None:
        """Safe from any thread, and from a signal handler."""
        self._stopping |= command is Command.STOP
        self._commands.put(command)

    def run(self) -> Generator[News, None, None]:
        """Every message of the run, until its processes have gone. Raises what ended it."""
        self._log = Log(self._plan)
        watcher = threading.Thread(target=self._supervise)
        watcher.start()
        try:
            while watcher.is_alive() or not self._messages.empty():
                try:
                    message = self._messages.get(timeout=_POLL_S)
                except queue.Empty:
                    continue
                if isinstance(message, Exception):
                    raise message
                yield message
        finally:
            self.send(Command.STOP)
            watcher.join()

    def _supervise(self) -> None:
        try:
            with ExitStack() as stack:
                stack.enter_context(closing(self._siren))
                if self._plan.task is Task.FREE:
                    self._sentinel = stack.enter_context(closing(Sentinel()))
                try:
                    self._run_with_restarts()
                except Exception as error:
                    if self._was_talking():  # Before the error, on which the viewer stops us.
                        self._call_until_answered(error)
                    raise
        except Exception as error:
            self._relay(error)

    def _run_with_restarts(self) -> None:
        """All three restart together, as a new recording, so that each one replays exactly."""
        plan = self._plan
        failures_s: list[float] = []
        while failure := self._run_group(plan):
            # A model that passed its vetting may still break the decoder, time after time.
            suspect = isinstance(failure, UnusableModel) or self._n_decoder_errors > 1
            if self._was_talking():
                plan = plan_restart(plan, self._board, running=self._phase is Phase.RUNNING)
                plan = replace(plan, settings=plan.settings.changed("screen", card="never"))
            earlier = plan_usable_model(plan, self._signal) if suspect else None
            if earlier and not self._stopping:
                plan = earlier
                self._relay(Notice(_falling_back(failure, earlier.model)))
                self._n_decoder_errors = 0
                continue
            if self._decoder_was_lost and not self._stopping and (simpler := plan_trigrams(plan)):
                plan = simpler
                self._relay(Notice(_restarting(failure)))
                self._relay(Notice(_ON_TRIGRAMS))
                continue
            now_s = time.monotonic()
            if self._has_recovered:  # A frozen display fails slowly, but never recovers.
                failures_s = [at_s for at_s in failures_s if now_s - at_s < _RESTART_WINDOW_S]
            failures_s.append(now_s)
            if not self._was_talking() or len(failures_s) > _MOST_RESTARTS:
                raise failure
            self._log.note(failure)
            self._relay(Notice(_restarting(failure)))

    def _call_until_answered(self, error: Exception) -> None:
        """The person cannot call for anybody now."""
        self._calling.give_up()
        if isinstance(error, SpellerError) and self._plan.attended:
            self._relay(Notice(error.args[0] if len(error.args) == 1 else str(error)))
        until_s = time.monotonic() + _UNATTENDED_CALL_S
        while self._sound().sounding:
            if not self._plan.attended and (
                self._siren.rings_in_vain or time.monotonic() > until_s
            ):
                return
            with suppress(queue.Empty):
                self._calling.hear(self._commands.get(timeout=_POLL_S))

    def _sound(self) -> Alarm:
        """Bring the sound, the operator's view and the sentinel up to date."""
        if not self._sentinel:
            return self._alarm
        alarm = Alarm() if self._stopping else self._calling.alarm()
        if alarm != self._alarm:
            self._alarm = alarm
            self._relay(alarm)
        calling = Sound.HELP if alarm.help else None
        self._siren.play(calling or (Sound.FAILURE if alarm.trouble else None))
        guarded = self._was_talking() and self._plan.settings.output.call_on_failure
        self._sentinel.beat(calling or (Sound.FAILURE if guarded else None))
        return alarm

    def _was_talking(self) -> bool:
        return self._plan.task is Task.FREE and self._phase is not None and not self._stopping

    def _run_group(self, plan: Plan) -> SpellerError | None:
        for text in plan.notices:
            self._messages.put(Notice(text))  # Not for the log: it may quote a line of the text.
        group, self._has_recovered = ProcessGroup(plan), False
        try:
            self._relay(Started(group.pids))
            self._watch(group)
            # Escape asks for no restart, whatever fails then.
            self._stopping |= group.window_closed
        finally:
            for message in group.disband():
                self._relay(message)
        self._n_decoder_errors += group.decoder_raised
        self._decoder_was_lost = group.lost is Role.DECODER
        # A SIGTERM to the whole group reaches the processes before our own stop does.
        return None if self._stopping and group.terminated else group.failure

    def _watch(self, group: ProcessGroup) -> None:
        heard: set[type] = set()
        awaiting_playback = self._plan.task is Task.PLAYBACK
        shown = Alarm()
        while group.working and not group.failure:
            for message in group.receive(_POLL_S):
                heard.add(type(message))
                self._relay(message)
            if awaiting_playback and {FrameTiming, Board} <= heard:
                group.send(Role.ACQUISITION, Command.START)
                awaiting_playback = False
            while not self._commands.empty():
                self._log.note(command := self._commands.get())
                self._calling.hear(command)
                group.send(Role.STIMULUS, command)
            self._stopping |= group.window_closed
            if self._sound() != shown:
                group.show(shown := self._alarm)
            # Once all are up, the others follow the stimulus and close the last epoch.
            if (
                self._stopping
                and not group.window_closed
                and not {RunBegins, FrameTiming, Board} <= heard
            ):
                return

    def _relay(self, message: News | Command | Exception) -> None:
        self._calling.hear(message)
        self._log.note(message)
        if message is Command.CALL and self._sentinel:
            self._messages.put(HelpCalled(CALL_FOR_HELP))
        if isinstance(message, Command):
            return
        self._messages.put(message)
        if isinstance(message, Board):
            self._board = message
        elif message is Phase.RUNNING or message is Phase.PAUSED:
            self._phase, self._has_recovered = message, True
        elif isinstance(message, RunBegins):
            self._signal = message.signal


def _restarting(failure: SpellerError) -> Translatable:
    return Translatable("{problem} Restarting, with the text as it was.", problem=failure)


def _falling_back(failure: SpellerError, model: Path | None) -> Translatable:
    if model is None:
        return Translatable(
            "{problem} For now, spelling starts from the textbook response.", problem=failure
        )
    return Translatable(
        "{problem} For now, spelling starts from {model}.", problem=failure, model=str(model)
    )
