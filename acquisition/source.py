"""What every source offers, and what it is given."""

import re
import shlex
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from acquisition.errors import SpellerError
from acquisition.events import Event
from acquisition.settings import AcquisitionSettings, SimulationSettings
from acquisition.signal import Auxiliary, Samples, SignalInfo
from acquisition.translatable import Translatable

_POLL_S = 0.008


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """One or more consecutive samples."""

    samples: Samples
    time_s: float
    """When the last was taken, by `time.perf_counter`. It may err late, as an arrival time does."""
    after_gap: bool = False
    """Samples were lost just before these."""
    events: tuple[Event, ...] = ()
    """What the device saw (`light`, `trigger`, `bridge`), with samples counted from this block."""
    auxiliary_samples: Samples | None = None
    """A column for each of `auxiliary_of(source)`."""


@dataclass(frozen=True)
class Device:
    """Something in reach that could be opened."""

    source: str
    """What `--source` takes for it."""
    description: str


class Source(Protocol):
    signal: SignalInfo
    device: str
    """Names the amplifier to the operator and in the recording."""
    simulated: bool

    def read(self) -> list[Block]:
        """What has arrived, without waiting. A source that is lost keeps trying to come back."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class Request:
    """What opening a source takes."""

    acquisition: AcquisitionSettings
    simulation: SimulationSettings
    sleep: Callable[[float], None]
    """All waiting goes through this, so that the caller can end it by raising."""
    notify: Callable[[str], None]
    """Tells the operator something."""


def auxiliary_of(holder: object) -> tuple[Auxiliary, ...]:
    """The channels beside the EEG. A source or a writer need not have `auxiliary`."""
    return tuple(getattr(holder, "auxiliary", ()))


def await_blocks(source: Source, wait_s: float, sleep: Callable[[float], None]) -> list[Block]:
    deadline_s = time.perf_counter() + wait_s
    while not (blocks := source.read()):
        if time.perf_counter() > deadline_s:
            raise silence_error(source.device, wait_s)
        sleep(_POLL_S)
    return blocks


def as_typed(source: str) -> str:
    """The value of `--source`, for pasting into a shell. Double quotes work in every one."""
    if re.search('[$`"!]', source):  # Between double quotes, a shell would still obey these.
        return shlex.quote(source)
    return source if re.fullmatch(r"[\w:/.@-]+", source) else f'"{source}"'


def silence_error(device: str, wait_s: float) -> SpellerError:
    return SpellerError(
        Translatable(
            "{device} sent no samples in {seconds} s. Start it, then try again.",
            device=device,
            seconds=f"{wait_s:g}",
        )
    )
