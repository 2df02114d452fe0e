"""The markers that two spellers send on LSL: our own, and BCI Essentials'."""

import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress

from acquisition import limits
from acquisition.events import Event, Kind, Matrix
from acquisition.importers import matrices
from acquisition.importers.run import Hints, Marker

_ESSENTIALS = re.compile(r"p300,[sm],(\d+),(-?\d+)((?:,\d+)+)")


def own_events(markers: Sequence[Marker]) -> list[Event]:
    events = []
    for marker in markers:
        if marker.text.startswith("{"):
            with suppress(ValueError, KeyError, TypeError):  # Other programs send JSON too.
                fields = json.loads(marker.text)
                kind, cells = Kind(fields["trial_type"]), tuple(map(int, fields["cells"]))
                events.append(Event(kind, marker.sample, cells))
    return events


def essentials_events(markers: Sequence[Marker], hints: Hints) -> tuple[list[Event], Matrix | None]:
    """A flash reads `p300,m,KEYS,TARGET,CELL,CELL...`, with a target of -1 where there is none."""
    flashes = {
        marker: (int(match[1]), int(match[2]), [int(cell) for cell in match[3].split(",")[1:]])
        for marker in markers
        if (match := _ESSENTIALS.fullmatch(marker.text.replace(" ", "")))
    }
    if not flashes:
        return [], None
    n_keys = max(count for count, _, _ in flashes.values())
    # Some versions count from 1.
    first = int(any(n_keys in cells for _, _, cells in flashes.values()))
    events, target = [], None
    for marker in markers:
        if marker.text == "Trial Started":
            target = None
        elif marker in flashes:
            _, named, cells = flashes[marker]
            if named != target:
                target, start = named, max(0, marker.sample - 1)
                cue = (named - first,) if 0 <= named - first < n_keys else ()
                events.append(Event(Kind.CUE if cue else Kind.FREE, start, cue))
            events.append(Event(Kind.FLASH, marker.sample, tuple(sorted(c - first for c in cells))))
    if hints.matrix:
        return events, hints.matrix
    most_rows = min(math.isqrt(n_keys), limits.MOST_ROWS_OR_COLUMNS)
    n_rows = max(n for n in range(1, most_rows + 1) if n_keys % n == 0)
    width = n_keys // n_rows
    hints.notify(f"It names no keys, so {n_rows}×{width} are numbered. --matrix gives others.")
    return events, matrices.numbered(n_rows, width)
