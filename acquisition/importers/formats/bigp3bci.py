"""bigP3BCI (Mainsah and others, 2025): EDF files with a signal for each key and each state."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.events import Event, Kind, Matrix
from acquisition.importers import codes, matrices
from acquisition.importers.run import Hints, ImportedRun
from acquisition.importers.scaling import in_microvolts
from acquisition.matrix import SPACE

FILE_NAME = re.compile(
    r"(?P<person>[A-Z]\d?_\d+)_SE(?P<session>\d+)_(?:(?P<condition>.+)_)?(?P<part>Train|Test)\d"
)
"""As in `J_01_SE001_RC_Train01.edf`."""
_TASKS = {"Train": "calibration", "Test": "copy"}
_EEG = "EEG_"
_KEY = re.compile(rf"(?!{_EEG})(.*)_([1-9]\d*)_([1-9]\d*)")
_Signals = Mapping[str, NDArray[Any]]


def recognises(signals: _Signals) -> bool:
    return "StimulusBegin" in signals and any(map(_KEY.fullmatch, signals))


def read(signals: _Signals, rate_hz: float, file_name: str, hints: Hints) -> ImportedRun:
    """`signals` are by label, with the EEG in volts."""
    matrix, cells = _matrix(signals)
    lit = np.column_stack([signals[label] > 0.5 for label in cells])
    cell_numbers = np.array(list(cells.values()))
    phase = _state(signals, "PhaseInSequence")
    begun = _state(signals, "StimulusBegin") * (phase == 2 if phase.any() else 1)
    # StimulusBegin lasts for one block, and the keys' own signals for as long as the flash.
    ends = np.flatnonzero(np.diff(lit, axis=0, append=False).any(axis=1)) + 1
    flashes = [
        Event(
            Kind.FLASH,
            onset,
            tuple(sorted(cell_numbers[lit[onset]].tolist())),
            float(ends[np.searchsorted(ends, onset, "right")] - onset) / rate_hz,
        )
        for onset, *_ in codes.pulses(begun, rate_hz)
        if lit[onset].any()
    ]
    onsets = np.array([flash.sample for flash in flashes], int)
    flagged = set(onsets[_state(signals, "StimulusType")[onsets] > 0].tolist())
    cued = _state(signals, "CurrentTarget")
    starts = codes.sequence_starts(phase)
    for index, (start, end) in enumerate(pairwise([*(each.sample for each in starts), len(cued)])):
        own = [flash for flash in flashes if start <= flash.sample < end]
        if own and 0 < cued[own[0].sample] <= len(cells):
            cell = int(cell_numbers[cued[own[0].sample] - 1])
            # A study that numbers its keys otherwise has its targets found from the flags.
            if not flagged or all((cell in f.cells) == (f.sample in flagged) for f in own):
                starts[index] = Event(Kind.CUE, start, (cell,))
    eeg = [label for label in signals if label.startswith(_EEG)]
    volts = np.column_stack([signals[label] for label in eeg])
    return ImportedRun(
        eeg,
        rate_hz,
        in_microvolts(volts, rate_hz, 1e6, hints.notify),
        codes.pulses(_state(signals, "StimulusCode"), rate_hz),
        [*starts, *flashes],
        flagged,
        matrices.fitted(matrix, hints.matrix),
        _TASKS[name["part"]] if (name := FILE_NAME.search(file_name)) else None,
        format="bigP3BCI",
    )


def _state(signals: _Signals, name: str) -> NDArray[np.int64]:
    """Zeros, for a state that the file lacks."""
    return np.round(signals.get(name, 0 * signals["StimulusBegin"])).astype(np.int64)


def _matrix(signals: _Signals) -> tuple[Matrix, dict[str, int]]:
    """The keys, and the cell of each key's signal, in the file's order."""
    keys = {(int(m[2]), int(m[3])): m for m in map(_KEY.fullmatch, signals) if m}
    n_rows, width = map(max, zip(*keys, strict=True))
    cells = {key[0]: (row - 1) * width + column - 1 for (row, column), key in keys.items()}
    labels = {cells[key[0]]: SPACE if key[1] == "Sp" else key[1] for key in keys.values()}
    rows = matrices.rows(matrices.numbered(n_rows, width))
    return tuple(tuple(labels.get(cell, "") for cell in row) for row in rows), cells
