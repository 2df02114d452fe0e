"""Read a recording's `events.tsv`, also after a spreadsheet or a power cut."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from acquisition.errors import SpellerError
from acquisition.events import SELECTION_STARTS, Event, Kind
from acquisition.text.reading import (
    NO_VALUE,
    keyword,
    number_readings,
    parse_number,
    parse_table,
    read_text,
)

_KINDS = {kind.value: kind for kind in Kind}
_ONSET_TOLERANCE_S = 0.1
_Row = dict[str, str]


def read_events(
    path: Path, rate_hz: float, n_cells: int, notify: Callable[[str], None]
) -> list[Event]:
    events, unknown, displaced = [], [], []
    rows = _whole_rows(path, notify)
    # A filler flash lights no cell. Some programs save its n/a, and every other, as a blank.
    blank_is_none = any(row.get("cells") for _, row in rows) and not any(
        "n/a" in row.values() for _, row in rows
    )
    for line, row in rows:
        given = {name: value for name, value in row.items() if value.lower() not in NO_VALUE}
        name = given.get("trial_type", "")
        if not (kind := _KINDS.get(name) or _KINDS.get(keyword(name))):
            if "cells" in given or not name:  # Any other is a researcher's own row.
                unknown.append(line)
            continue
        try:
            if kind is Kind.FLASH and not (row.get("cells") or ("cells" in row and blank_is_none)):
                raise ValueError("a flash needs its cells, or n/a if it lit none")
            sample, is_at_onset = _sample(given, rate_hz)
            events.append(_event(kind, sample, given, n_cells))
        except ValueError as error:
            raise SpellerError(f"{path}, line {line}: {error}. Correct that line.") from error
        if not is_at_onset:
            displaced.append(line)
    if unknown:
        notify(f"{path}, {_lines(unknown)}: the trial_type is unknown, so it is left out.")
    if displaced:
        notify(f"{path}, {_lines(displaced)}: onset and sample disagree. The sample is used.")
    if not _is_in_order(events):
        notify(f"{path} is not in the order of time, so its rows are sorted.")
        events.sort(key=lambda e: (e.sample, e.kind is Kind.FLASH, e.kind in SELECTION_STARTS))
    return events


def _whole_rows(path: Path, notify: Callable[[str], None]) -> list[tuple[int, _Row]]:
    text = read_text(path, lambda damage: notify(f"{damage} All before them is read."))
    try:
        names, rows = parse_table(text, "trial_type")
    except ValueError as error:
        cause = error if text.strip() else "it is empty"
        raise SpellerError(f"{path}: {cause}. Correct it, or restore it from a backup.") from error
    if rows and not text.endswith("\n") and _is_cut(names, [row for _, row in rows]):
        line, _ = rows.pop()
        notify(f"{path} is cut off in line {line}. All before the cut is read.")
    return rows


def _is_cut(names: list[str], rows: list[_Row]) -> bool:
    """Whether the last row, which has no line end, is cut short. An editor may leave one off."""
    *others, last = rows
    if names[-1] not in last:
        return True
    lengths = (
        len(row.get("cells", "").split())
        for row in others
        if row.get("trial_type") == last["trial_type"]
    )
    return names[-1] == "cells" and len(last["cells"].split()) < min(lengths, default=1)


def _sample(given: _Row, rate_hz: float) -> tuple[float, bool]:
    """The sample, and whether the onset bears it out."""
    if "sample" not in given:
        if "onset" not in given:
            raise ValueError("the event has neither an onset nor a sample")
        return parse_number(given["onset"]) * rate_hz, True
    samples = number_readings(given["sample"])
    with suppress(KeyError, ValueError):
        at_onset = parse_number(given["onset"]) * rate_hz
        for sample in samples:
            if abs(sample - at_onset) < _ONSET_TOLERANCE_S * rate_hz:
                return sample, True
        return next(filter(float.is_integer, samples), samples[0]), False
    return next(filter(float.is_integer, samples), samples[0]), True


def _event(kind: Kind, sample: float, given: _Row, n_cells: int) -> Event:
    cells = [parse_number(cell) for cell in given.get("cells", "").split()]
    duration_s = parse_number(given.get("duration", "0"))
    late_frames = parse_number(given.get("late_frames", "0"))
    if sample < 0:
        raise ValueError("the event lies before the first sample")
    if not all(0 <= number < math.inf for number in (sample, duration_s, late_frames)):
        raise ValueError("a number is negative or endless")
    if not all(0 <= cell < n_cells and cell.is_integer() for cell in cells):
        raise ValueError(f"cells must be between 0 and {n_cells - 1}, with spaces between them")
    if kind is Kind.CUE and len(cells) != 1:
        raise ValueError("a cue needs exactly one cell")
    return Event(kind, round(sample), tuple(map(int, cells)), duration_s, round(late_frames))


def _is_in_order(events: list[Event]) -> bool:
    """Other kinds are written when they become known, which may be a little late."""
    shown = (e.sample for e in events if e.kind is Kind.FLASH or e.kind in SELECTION_STARTS)
    return all(earlier <= later for earlier, later in pairwise(shown))


def _lines(numbers: list[int]) -> str:
    return f"line {numbers[0]}" + (f" and {len(numbers) - 1} more" if numbers[1:] else "")
