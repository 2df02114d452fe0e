"""The tables that BIDS keeps beside a run, whatever the format of its EEG."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from acquisition.errors import SpellerError
from acquisition.importers.companions import sibling
from acquisition.importers.run import Marker, marker_duration_s
from acquisition.text.reading import NO_VALUE, parse_number, parse_table, read_text

_NO_CODES = {"onset", "duration", "sample", "response_time"}
_USUAL = ("trial_type", "value")


def table_markers(
    path: Path, rate_hz: float, notify: Callable[[str], None]
) -> dict[str, list[Marker]]:
    """Those of each column of its `_events.tsv`, with the usual columns first."""
    columns = defaultdict[str, list[Marker]](list, {name: [] for name in _USUAL})
    for where, row in _rows(path, "events", "onset", notify):
        if "onset" not in row:
            continue
        try:
            sample = round(parse_number(row["onset"]) * rate_hz)
            duration_s = marker_duration_s(parse_number(row.get("duration", "0")), rate_hz)
        except (ValueError, OverflowError) as error:
            raise SpellerError(f"{where}: {error}. Correct that line.") from error
        if "cells" in row and "trial_type" in row:  # As in our own recordings.
            row["trial_type"] += f" {row.pop('cells')}"
        for name, text in row.items():
            if name not in _NO_CODES:
                columns[name].append(Marker(sample, text, duration_s))
    return {name: markers for name, markers in columns.items() if markers}


def channel_types(path: Path, notify: Callable[[str], None]) -> dict[str, str]:
    """By label, from its `_channels.tsv`."""
    rows = _rows(path, "channels", "name", notify)
    return {row.get("name", ""): row.get("type", "") for _, row in rows}


def _rows(
    path: Path, kind: str, column: str, notify: Callable[[str], None]
) -> list[tuple[str, dict[str, str]]]:
    """Where each row stands, and the values that it has."""
    if not (table := sibling(path, f"{path.stem.removesuffix('_eeg')}_{kind}.tsv")):
        return []
    try:
        text = read_text(table, notify)
        names, rows = parse_table(text, column)
    except (SpellerError, ValueError) as error:
        notify(f"{table.name} cannot be read, and is left out: {error}")
        return []
    if rows and not text.endswith("\n") and names[-1] not in rows[-1][1]:
        notify(f"{table.name} is cut off in line {rows.pop()[0]}. All before the cut is read.")
    return [
        (f"{table.name}, line {line}", {n: v for n, v in row.items() if v.lower() not in NO_VALUE})
        for line, row in rows
    ]
