"""A run's log: enough to explain a failure afterwards, and nothing that was typed."""

import platform
from contextlib import suppress
from datetime import datetime
from importlib.metadata import version

from acquisition.events import Event, Kind
from speller.decoder.outputs import Fit
from speller.live.messages import (
    Alarm,
    Command,
    Electrodes,
    FrameTiming,
    Message,
    Notice,
    Phase,
    RunBegins,
    Started,
)
from speller.live.plan import Plan

_NOTED_WHOLE = Started, RunBegins, FrameTiming, Notice, Phase, Command, Alarm, Electrodes, Fit


class Log:
    def __init__(self, plan: Plan) -> None:
        name = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{plan.task}.log"
        self._path = plan.person and plan.person.folder / "logs" / name
        self.write(
            f"speller {version('speller')}, Python {platform.python_version()}, "
            f"{platform.platform()}"
        )
        self.write(f"model: {plan.model}; settings: {plan.settings.model_dump_json()}")

    def note(self, message: Message | Exception) -> None:
        match message:
            case _ if isinstance(message, _NOTED_WHOLE):
                self.write(repr(message))
            case Event(Kind.GAP | Kind.BRIDGE | Kind.STOP, sample):
                self.write(f"{message.kind} at sample {sample}")
            case Event(late_frames=late_frames) if late_frames:
                self.write(f"{late_frames} late frames before sample {message.sample}")
            case Exception():
                self.write("\n".join([str(message), *getattr(message, "__notes__", [])]))

    def write(self, text: str) -> None:
        if self._path:
            # The operator has been warned of a full or read-only disk, and the run goes on.
            with suppress(OSError):
                self._path.parent.mkdir(exist_ok=True)
                with self._path.open("a", encoding="utf-8", errors="replace") as file:
                    print(datetime.now().isoformat(timespec="milliseconds"), text, file=file)
