"""From a file to the content of recordings, with all that every format has in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition import limits
from acquisition.channels import (
    auxiliary_columns,
    auxiliary_type,
    is_eeg,
    is_position,
    standard_name,
    unique_names,
)
from acquisition.errors import SpellerError
from acquisition.events import Event, Kind, Matrix
from acquisition.importers import bids_tables, codes, markers, selections
from acquisition.importers.run import Hints, ImportedRun, OtherChannel
from acquisition.importers.table import format_of
from acquisition.lsl.counter import counts_samples
from acquisition.matrix import STANDARD
from acquisition.recordings.naming import label_in
from acquisition.signal import Auxiliary, Samples, SignalInfo
from acquisition.text.reading import why_unreadable

LEFT_OUT = "-"
_MOST_SOURCES_LISTED = 8


@dataclass(frozen=True, eq=False)
class Converted:
    """It has no field for a name, a date or a path, so none is carried over."""

    format: str
    task: str
    signal: SignalInfo
    samples: Samples
    matrix: Matrix
    events: Sequence[Event]
    simulated: bool
    auxiliary: tuple[Auxiliary, ...] = ()
    auxiliary_samples: Samples | None = None
    condition: str = ""
    """Where the run itself says."""


def convert(path: Path, hints: Hints) -> list[Converted]:
    """Each run of a file. Errors and notices call the file "it"."""
    name, read = format_of(path)
    try:
        runs = read(path, hints)
    except SpellerError:
        raise
    except MemoryError as error:
        raise SpellerError(
            "It does not fit in memory, or its header is damaged. Export it in shorter parts."
        ) from error
    except FileNotFoundError as error:
        raise SpellerError(
            f"A file that belongs to it is missing ({error}). Keep them together."
        ) from error
    except OSError as error:
        if error.strerror and error.filename:
            raise SpellerError(f"Cannot read {error.filename}: {why_unreadable(error)}") from error
        raise _damaged(name, error) from error
    except NotImplementedError as error:
        raise SpellerError(
            f"It is a kind of {name} file that speller cannot read ({error}). "
            "Export it with other options, or in another format."
        ) from error
    except Exception as error:  # The libraries that parse these files raise every kind.
        raise _damaged(name, error) from error
    return [_complete(run.format or name, _with_tables(run, path, hints), hints) for run in runs]


def _damaged(format_name: str, error: Exception) -> SpellerError:
    return SpellerError(
        f"It is in the {format_name} format, but is damaged or cut off "
        f"({type(error).__name__}: {str(error)[:300]}). Copy or export it again."
    )


def _with_tables(run: ImportedRun, path: Path, hints: Hints) -> ImportedRun:
    """With what BIDS keeps beside the file. A table of events comes before the file's own."""
    own = run.marker_sources or {"markers": run.markers}
    is_needed = hints.meanings or not any(event.kind is Kind.FLASH for event in run.events)
    table = bids_tables.table_markers(path, run.rate_hz, hints.notify) if is_needed else {}
    sources = table | {name + " in the file" * (name in table): each for name, each in own.items()}
    declared = bids_tables.channel_types(path, hints.notify)
    types = [declared.get(label, "") for label in run.labels]
    return replace(run, marker_sources=sources, types=types)


def _with_types_by_content(run: ImportedRun, hints: Hints) -> ImportedRun:
    """Taken for EEG, a channel of target flags would give a decoder the answer."""
    types = list(run.types)
    eeg = [column for column, label in enumerate(run.labels) if is_eeg(label, types[column])]
    counting = [column for column in eeg if counts_samples(run.microvolts[:, column].round(3))]
    for column in eeg:
        if is_position(label := run.labels[column]):
            continue
        if column in counting and counting != eeg:  # Where all count, it is a test signal.
            types[column], finding = "counter", "counts samples, so it is taken for no EEG"
        elif codes.holds_codes(run.microvolts[:, column]):
            types[column], finding = "TRIG", "holds only codes, so it is taken for a trigger"
        else:
            continue
        hints.notify(f"Channel {label or column + 1} {finding}. --channels overrules that.")
    return replace(run, types=types)


def _complete(format_name: str, run: ImportedRun, hints: Hints) -> Converted:
    if not (run.microvolts.size and 0 < run.rate_hz < np.inf):
        raise SpellerError("It holds no EEG samples, or no sampling rate. Export it again.")
    matrix = run.matrix or hints.matrix or STANDARD
    limits.check_signal("It", len(run.labels), run.rate_hz)
    limits.check_matrix("Its matrix", matrix)
    run = run if hints.channels else _with_types_by_content(run, hints)
    names = _channel_names(run, hints)
    auxiliary = _auxiliary(run, names, hints)
    triggers = {
        channel.name: codes.trigger_pulses(values, run.rate_hz)
        for channel, values in auxiliary.items()
        if not channel.is_voltage
    }
    sources = dict(run.marker_sources)
    sources |= {name + " channel" * (name in sources): each for name, each in triggers.items()}
    events = _events(replace(run, marker_sources=sources), matrix, hints)
    if not (run.matrix or hints.matrix):
        hints.notify("It names no keys, so the classic 6×6 is assumed. --matrix gives others.")
    is_cued = any(event.kind is Kind.CUE for event in events)
    if not is_cued:
        hints.notify("It names no targets. To train or measure on it, give them with --text.")
    return Converted(
        format_name,
        (run.task or hints.task or "calibration") if is_cued else (hints.task or "free"),
        SignalInfo(tuple(names.values()), run.rate_hz),
        run.microvolts[:, list(names)].astype(np.float32, copy=False),
        matrix,
        events,
        run.simulated,
        tuple(auxiliary),
        np.column_stack(list(auxiliary.values())).astype(np.float32) if auxiliary else None,
        label_in(Path(run.name), "acq"),
    )


def _events(run: ImportedRun, matrix: Matrix, hints: Hints) -> list[Event]:
    events, target_samples = list(run.events), set(run.target_samples)
    if hints.meanings or not any(event.kind is Kind.FLASH for event in events):
        found = markers.gathered(run.marker_sources, hints.meanings, hints.notify)
        meant, flagged = markers.interpret(found, hints.meanings, matrix)
        kinds = {event.kind for event in meant} | {Kind.FLASH}
        events = [event for event in events if event.kind not in kinds] + meant
        target_samples |= flagged
    inside = [event for event in events if 0 <= event.sample < len(run.microvolts)]
    if not any(event.kind is Kind.FLASH for event in inside):
        raise SpellerError(_no_flashes(run, hints))
    if len(inside) < len(events):
        hints.notify(f"{len(events) - len(inside)} events lie outside its EEG, and are left out.")
    highest, n_cells = max(max(e.cells, default=0) for e in inside), sum(map(len, matrix))
    if highest >= n_cells:
        raise SpellerError(
            f"It uses cell {highest}, and the matrix has only cells 0 to {n_cells - 1}. "
            "Give the right one with --matrix."
        )
    events = selections.with_starts(inside, run.rate_hz)
    events = selections.with_flagged_targets(events, target_samples, hints.notify)
    return selections.with_text(events, hints.text, matrix) if hints.text else events


def _no_flashes(run: ImportedRun, hints: Hints) -> str:
    sources = {name: each for name, each in run.marker_sources.items() if each}
    listed = "; ".join(
        markers.inventory(each) + f" in {name!r}" * (len(sources) > 1)
        for name, each in list(sources.items())[:_MOST_SOURCES_LISTED]
    )
    holds = (
        f"It holds {len(run.microvolts) / run.rate_hz:.1f} s of {len(run.labels)} channels at "
        f"{run.rate_hz:g} Hz, and {listed or 'no markers'}. What is missing is a code "
        "for each flash that says which keys lit up. "
    )
    if not sources:
        return holds + "Export it with its markers, or put its BIDS _events.tsv beside it."
    if markers.gathered(sources, hints.meanings, lambda _: None) and all(
        marker.sample >= len(run.microvolts) for each in sources.values() for marker in each
    ):
        return holds + "Its markers all lie after its EEG. A table's onsets must be in seconds."
    if hints.meanings:
        return holds + "--marker calls none of these a flash. Correct it."
    return holds + (
        f"If these markers are such codes, say what they mean, as in: {markers.EXAMPLE}. "
        "Markers that only tell targets from other flashes are not enough."
    )


def _channel_names(run: ImportedRun, hints: Hints) -> dict[int, str]:
    """By column, for those that are EEG."""
    labels = run.labels
    if hints.channels:
        if len(hints.channels) != len(labels):
            raise SpellerError(
                f"It has {len(labels)} channels, and --channels names {len(hints.channels)}. "
                f"Name each in order, with {LEFT_OUT} for one to leave out."
            )
        named = {
            column: standard_name(name)
            for column, name in enumerate(hints.channels)
            if name != LEFT_OUT and not auxiliary_type(name)
        }
        if not named:
            raise SpellerError("--channels names no electrode on the scalp. Name at least one.")
        return named
    eeg = {i: label for i, label in enumerate(labels) if is_eeg(label, run.types[i])}
    if not eeg:
        raise SpellerError(f"None of {', '.join(labels)} is EEG. If one is, give --channels.")
    names, some_numbered = unique_names(eeg)
    if some_numbered:
        hints.notify("It does not name each channel, so they are numbered. --channels names them.")
    return names


def _auxiliary(
    run: ImportedRun, eeg: Mapping[int, str], hints: Hints
) -> dict[Auxiliary, NDArray[Any]]:
    """The channels that are kept beside the EEG, with their values."""
    described = [(name, "") for name in hints.channels] or zip(run.labels, run.types, strict=True)
    others = [
        OtherChannel(label, kind, run.microvolts[:, column])
        for column, (label, kind) in enumerate(described)
        if column not in eeg and label != LEFT_OUT
    ]
    others += run.others
    kept = auxiliary_columns({i: other[:2] for i, other in enumerate(others)}, eeg.values())
    if left_out := [other.label or other.type for i, other in enumerate(others) if i not in kept]:
        hints.notify(f"These channels are not EEG, and are left out: {', '.join(left_out)}.")
    return {
        channel: others[i].values if channel.is_voltage else codes.trigger_numbers(others[i].values)
        for i, channel in kept.items()
    }
