"""Which columns of a stream hold EEG, under which names and in which unit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.channels import (
    UNICORN_MONTAGE,
    auxiliary_columns,
    auxiliary_in,
    is_eeg,
    is_position,
    named_columns,
    standard_name,
    unique_names,
)
from acquisition.errors import SpellerError
from acquisition.lsl.channel_list import Channel
from acquisition.lsl.counter import counts_samples
from acquisition.lsl.description import Description
from acquisition.signal import Auxiliary, Samples, SignalInfo
from acquisition.units import UNIT_NAMES, fitting_microvolts_per, microvolts_per

_GTEC_COUNTER_COLUMN = 15
_MOST_FLAG_LEVELS = 4


@dataclass(frozen=True, eq=False)
class StreamChannels:
    signal: SignalInfo
    columns: list[int]
    """Of the EEG, and then of the auxiliary channels."""
    microvolts_per_unit: NDArray[np.float64]
    counter_column: int | None
    auxiliary: tuple[Auxiliary, ...] = ()

    def samples(self, values: NDArray[Any]) -> Samples:
        # Scaled in float64, so that a signal on a large offset is rounded only once.
        with np.errstate(over="ignore", invalid="ignore"):
            microvolts = values[:, self.columns] * self.microvolts_per_unit
            return np.ascontiguousarray(microvolts, np.float32)


def lay_out(
    description: Description,
    is_unicorn: bool,
    montage: tuple[str, ...],
    values: NDArray[Any],
    tell: Callable[[str], None],
) -> StreamChannels:
    """`values` are the stream's first seconds. `tell` takes a sentence that lacks its subject."""
    channels, rate_hz = description.channels, description.rate_hz
    counting = [column for column in range(len(channels)) if counts_samples(values[:, column])]
    labels = _eeg_labels(channels)
    if names_positions := sum(map(is_position, labels.values())) > len(labels) / 2:
        montage = _overruling(montage, channels, tell)
    elif is_unicorn:
        channels = (Channel(unit="uV"),) * len(channels)
        montage = montage or UNICORN_MONTAGE
    flags = []
    if montage:
        labels = named_columns(montage, len(channels))
    else:
        flags = _flags(labels, values, names_positions, tell)
        labels = {column: label for column, label in labels.items() if column not in flags}
    if not labels:
        found = ", ".join(f"{each.label!r} ({each.type or 'no type'})" for each in channels[:8])
        raise SpellerError(
            f"That LSL stream has no EEG channel. It begins with {found}. Choose another from "
            "`speller devices`, or name its electrodes in acquisition.montage."
        )
    labels = _without_counters(labels, counting, tell)
    names = _names(labels, tell)
    others = {
        column: (each.label, "TRIG" if column in flags else each.type)
        for column, each in enumerate(channels)
        if column not in labels and column not in counting
    }
    beside = auxiliary_in(montage) if montage else auxiliary_columns(others, names)
    columns = [*labels, *beside]
    units = [channels[column].unit for column in columns]
    scales = _scales(units, values[:, list(labels)], rate_hz, tell)
    scales[[column in beside and not beside[column].is_voltage for column in columns]] = 1.0
    return StreamChannels(
        SignalInfo(names, rate_hz),
        columns,
        scales,
        next((column for column in counting if column not in columns), None),
        tuple(beside.values()),
    )


def _overruling(
    montage: tuple[str, ...], channels: tuple[Channel, ...], tell: Callable[[str], None]
) -> tuple[str, ...]:
    """The montage, unless it seems meant for another device than this one, which has names."""
    own = [standard_name(channel.label) for channel in channels]
    given = list(map(standard_name, montage))
    renamed = {
        old: new
        for old, new in zip(own, given, strict=False)
        if is_position(old) and is_position(new) and old != new
    }
    is_only_reordered = set(renamed.values()) <= set(own)
    if len(given) > len(own) or (renamed and (len(given) < len(own) or is_only_reordered)):
        tell(
            "names its own channels, so acquisition.montage is not used. To choose among them, "
            f"give it an entry for each, in this order: {', '.join(own)}."
        )
        return ()
    if renamed:
        changes = ", ".join(f"{old} to {new}" for old, new in renamed.items())
        tell(f"names its own channels, and acquisition.montage changes {changes}.")
    return montage


def _flags(
    labels: dict[int, str], values: NDArray[Any], names_positions: bool, tell: Callable[[str], None]
) -> list[int]:
    """The columns that hold only a few small whole numbers, and name no position.

    Where the others name none either, one that stands still may be a dead electrode.
    """
    flags = []
    for column, label in labels.items():
        levels = np.unique(values[:, column])
        fewest = 1 if names_positions else 2
        is_flag = fewest <= len(levels) <= _MOST_FLAG_LEVELS and np.isin(levels, range(256)).all()
        if is_flag and not is_position(label):
            flags.append(column)
    if len(flags) == len(labels):
        return []  # A test signal.
    for column in flags:
        tell(
            f"has a flag and no EEG in channel {column + 1}, so that is not decoded. "
            "If it is an electrode, name it in acquisition.montage."
        )
    return flags


def _eeg_labels(channels: tuple[Channel, ...]) -> dict[int, str]:
    """By column. Among voltages, a channel in `g` or `percent` is no electrode."""
    has_volts = any(microvolts_per(channel.unit) for channel in channels)
    return {
        column: each.label
        for column, each in enumerate(channels)
        if is_eeg(each.label, each.type)
        and (is_position(each.label) or not (has_volts and each.unit) or microvolts_per(each.unit))
    }


def _without_counters(
    labels: dict[int, str], counting: list[int], tell: Callable[[str], None]
) -> dict[int, str]:
    """g.tec's counter keeps the label of channel 16. Where all count, it is a test signal."""
    kept = dict(labels)
    if set(labels) - set(counting):
        for column in sorted(set(labels) & set(counting)):
            if column == _GTEC_COUNTER_COLUMN or not is_position(labels[column]):
                del kept[column]
                tell(f"has a counter in place of channel {column + 1}, which is left out.")
    return kept


def _names(labels: dict[int, str], tell: Callable[[str], None]) -> tuple[str, ...]:
    names, numbered = unique_names(labels)
    if numbered:
        tell(
            "does not name each channel, so they are numbered. "
            "Name them in acquisition.montage, or keep the electrodes in the same order."
        )
    return tuple(names.values())


def _scales(
    units: list[str], eeg: NDArray[Any], rate_hz: float, tell: Callable[[str], None]
) -> NDArray[np.float64]:
    """For each of `units`. Those past the EEG's columns follow what the EEG shows."""
    n_eeg = eeg.shape[1]
    declared = [microvolts_per(unit) for unit in units]
    usual = max(filter(None, declared[:n_eeg]), key=declared[:n_eeg].count, default=None)
    assumed = usual or 1.0
    relative: NDArray[np.float64] = np.array([(scale or assumed) / assumed for scale in declared])
    scale = fitting_microvolts_per(eeg * relative[:n_eeg], rate_hz, assumed, declared=bool(usual))
    claim = f"declares {units[declared.index(usual)]!r}" if usual else "has no known unit"
    if scale and scale != usual:
        tell(f"{claim}. From the size of its signal, the unit is taken to be {UNIT_NAMES[scale]}.")
    elif not scale and not usual:
        tell(
            f"{claim}, and its first seconds look like EEG in none, so microvolts are assumed. "
            "Put the cap on and start again, or set the unit in its program."
        )
    return relative * (scale or assumed)
