"""What a format's reader is given, what it gives back, and the rules that readers share."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from acquisition.channels import is_eeg, is_position
from acquisition.errors import SpellerError
from acquisition.events import Event, Matrix

ONLY_EPOCHS = (
    "It holds epochs or their average, and speller needs the continuous EEG. "
    "Import the recording that they were cut from."
)


class Marker(NamedTuple):
    """An event in the other program's own words."""

    sample: int
    text: str
    duration_s: float = 0.0


class OtherChannel(NamedTuple):
    """One that its file declares to be no EEG. A voltage is in microvolts."""

    label: str
    type: str
    values: NDArray[Any]


@dataclass(frozen=True)
class Hints:
    """What the user says about the files, and how to tell the user something."""

    notify: Callable[[str], None]
    task: str | None = None
    channels: tuple[str, ...] = ()
    matrix: Matrix | None = None
    meanings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Of markers, as `markers.parse_meanings` gives them."""
    text: str = ""
    stream: str | None = None


@dataclass(frozen=True, eq=False)
class ImportedRun:
    labels: Sequence[str]
    """One a channel, and empty where the file gives none."""
    rate_hz: float
    microvolts: NDArray[Any]
    """Of shape (n_samples, n_channels)."""
    markers: Sequence[Marker]
    events: Sequence[Event] = ()
    """What the markers mean, where the format says."""
    target_samples: Set[int] = frozenset()
    """The onsets of those flashes that the file flags as holding the target."""
    matrix: Matrix | None = None
    task: str | None = None
    simulated: bool = False
    marker_sources: Mapping[str, Sequence[Marker]] = field(default_factory=dict)
    """By name, where a file has markers in several places. They then stand in for `markers`."""
    others: Sequence[OtherChannel] = ()
    types: Sequence[str] = ()
    """Of the `labels`, where a table beside the file, or their values, tell them."""
    format: str | None = None
    """Where that says more than the format of the file."""
    name: str = ""
    """Of the recording, where it was a run of our own."""


def cut_off(seconds: float) -> str:
    return f"It is cut off at {seconds:.1f} s. All before the cut is read."


def marker_duration_s(declared_s: float, rate_hz: float) -> float:
    """A marker with no length is often stored as one sample long."""
    return declared_s if declared_s * rate_hz > 1.5 else 0.0


def eeg_columns(described: Sequence[tuple[str, str]]) -> list[int]:
    """From each channel's label and declared type. Where no type is EEG's, the labels decide."""
    typed = [column for column, (_, kind) in enumerate(described) if is_eeg("", kind)]
    named = [column for column, (label, _) in enumerate(described) if is_position(label)]
    if not (typed or named):
        listed = ", ".join(f"{label} ({kind})" for label, kind in described[:8])
        raise SpellerError(
            f"None of its channels is EEG. They begin with {listed}. "
            "If some are, save it again with the type EEG for those."
        )
    return typed or named
