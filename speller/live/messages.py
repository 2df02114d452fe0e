"""What the processes say to each other, and which of them may be told what."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from pathlib import Path
from typing import TypeAlias

from acquisition.errors import SpellerError
from acquisition.events import Event, Mark, Matrix
from acquisition.signal import Samples, SignalInfo
from speller.decoder.outputs import Decision, Output, Posterior
from speller.keyboard.comfort import Comfort


class Role(StrEnum):
    SUPERVISOR = auto()
    ACQUISITION = auto()
    STIMULUS = auto()
    DECODER = auto()


class Command(Enum):
    """From the supervisor."""

    START = auto()
    """Begin flashing, or go on after a pause, also one that was entered by EEG."""
    PAUSE = auto()
    STOP = auto()
    UNDO = auto()
    """Take back the last selection."""
    ACKNOWLEDGE = auto()
    """A carer has come, so the alarm ends. The stimulus sends this one to the supervisor."""
    CALL = auto()
    """The person calls for help, by the alarm key or a switch. This one goes to the supervisor."""


@dataclass(frozen=True)
class Started:
    """From the supervisor, whenever it has started the three."""

    pids: dict[Role, int | None]


@dataclass(frozen=True)
class RunBegins:
    """From acquisition, ahead of a run's first sample."""

    signal: SignalInfo
    matrix: Matrix
    recording: Path | None


@dataclass(frozen=True)
class SignalState:
    """From acquisition, whenever samples start or cease to arrive."""

    flowing: bool


@dataclass(frozen=True)
class Board:
    """From the decoder: what the screen should show. The first one says that it is ready."""

    matrix: Matrix
    text: str
    resting: bool = False
    """Whether the person rests, by choice or after looking away. It still flashes, to be woken."""
    n_undone: int = 0
    """How many `undo`, `wake` and `delete` events of this run it already allows for."""
    prior: tuple[float, ...] = field(default=(), compare=False, repr=False)
    """Of each cell, before the next selection's first flash. Empty where nothing is decoded."""
    message: str | None = None
    """The one in hand, at the end of `text`. None where the text is not written in messages."""
    said: str = ""
    """What was just spoken, to be shown apart from the message."""
    shifted: bool = False
    comfort: Comfort = field(default_factory=Comfort)


@dataclass(frozen=True)
class CalibrationDone:
    """From the decoder, in a calibration: more letters would not help."""


@dataclass(frozen=True)
class Gaze:
    """From the stimulus, for the simulated participant: the key under the mouse pointer."""

    cell: int | None


class Phase(StrEnum):
    """From the stimulus, whenever it changes."""

    WAITING = auto()
    """For the signal or the decoder."""
    READY = auto()
    """For the first press of the space bar."""
    RUNNING = auto()
    PAUSED = auto()


@dataclass(frozen=True)
class FrameTiming:
    """From the stimulus, once it has measured the monitor: the durations in force."""

    refresh_hz: float
    synchronised: bool
    """False where flips do not wait for the monitor, so that frames are paced by the clock."""
    flash_ms: float
    interval_ms: float


@dataclass(frozen=True)
class Notice:
    """From any process: something that the operator should know."""

    text: str


@dataclass(frozen=True)
class HelpCalled(Notice):
    """Beside the `Alarm`, for a program that follows only notices."""


@dataclass(frozen=True)
class Electrodes:
    """From acquisition, whenever all of them have failed, or some work again."""

    failed: bool


class Trouble(StrEnum):
    """Why the person cannot type."""

    NO_SIGNAL = auto()
    ELECTRODES = auto()
    STALLED = auto()
    """A restart does not get as far as flashing."""
    ENDED = auto()


@dataclass(frozen=True)
class Alarm:
    """From the supervisor, whenever it changes: why the carer is being called, if at all."""

    help: bool = False
    trouble: Trouble | None = None

    @property
    def sounding(self) -> bool:
        return self.help or self.trouble is not None


class UnusableModel(SpellerError):
    """The failure of a process that could not use the plan's model."""


@dataclass(frozen=True)
class Failure:
    """A process's last message."""

    error: SpellerError


@dataclass(frozen=True)
class Pulse:
    """The process's main loop is still turning."""

    role: Role


ToAcquisition: TypeAlias = Command | Mark | Gaze
ToDecoder: TypeAlias = Command | RunBegins | Event | Samples
ToStimulus: TypeAlias = (
    Command | SignalState | Board | CalibrationDone | Decision | Posterior | Event | Alarm
)
News: TypeAlias = (
    Started
    | RunBegins
    | Board
    | CalibrationDone
    | Phase
    | FrameTiming
    | Notice
    | Alarm
    | Electrodes
    | Event
    | Samples
    | Output
)
"""What the supervisor passes on to the operator's view."""
ToSupervisor: TypeAlias = News | Pulse | Failure | Command
Message: TypeAlias = ToAcquisition | ToDecoder | ToStimulus | ToSupervisor
