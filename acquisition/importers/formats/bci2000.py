"""BCI2000's .dat files (Schalk and others, 2004), as its P3Speller writes them."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.errors import SpellerError
from acquisition.events import Matrix
from acquisition.importers import codes, matrices
from acquisition.importers.formats.bci2000_header import Header, parse_header
from acquisition.importers.run import Hints, ImportedRun, cut_off
from acquisition.units import microvolts_per

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_MOST_STATE_BITS = 64
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(.*)")
_UNITS: dict[str, Callable[[str], float | None]] = {
    "SamplingRate": {"Hz": 1.0, "kHz": 1e3}.get,
    "SourceChGain": microvolts_per,
    "SourceChOffset": lambda _: None,
}


def read(path: Path, hints: Hints) -> list[ImportedRun]:
    content = path.read_bytes()
    header = parse_header(content)
    frame = np.dtype(
        [
            ("signal", _TYPES[header.data_format], (header.n_channels,)),
            ("states", "u1", (header.n_state_bytes,)),
        ]
    )
    n_samples, n_spare_bytes = divmod(len(content) - header.n_bytes, frame.itemsize)
    frames = np.frombuffer(content, frame, n_samples, header.n_bytes)
    rate_hz = _quantity("SamplingRate", header.value("SamplingRate"))
    block = header.value("SampleBlockSize")
    if n_spare_bytes or (block.isdecimal() and n_samples % int(block)):
        hints.notify(cut_off(n_samples / rate_hz))
    offsets, gains = (_by_channel(header, name) for name in ("SourceChOffset", "SourceChGain"))
    labels = header.values("ChannelNames")
    markers = codes.pulses(_state(frames, header, "StimulusCode"), rate_hz)
    run = ImportedRun(
        labels if len(labels) == header.n_channels else [""] * header.n_channels,
        rate_hz,
        (frames["signal"] - offsets) * gains,
        markers,
        codes.sequence_starts(_state(frames, header, "PhaseInSequence")),
        codes.flagged(markers, _state(frames, header, "StimulusType")),
    )
    if "TargetDefinitions" not in header.parameters:
        return [run]  # Another application's codes are no rows and columns.
    if len(np.unique(_state(frames, header, "SpellerMenu")[[m.sample for m in markers]])) > 1:
        raise SpellerError(
            "It changes between several menus, and a recording has one matrix. "
            "Import runs that stay in one menu."
        )
    matrix = _matrix(header, hints)
    groups = matrices.rows(matrix) + matrices.columns(matrix)
    flashes = [] if hints.meanings else codes.flashes(markers, groups)
    return [replace(run, events=[*run.events, *flashes], matrix=matrix)]


def _state(frames: NDArray[Any], header: Header, name: str) -> NDArray[np.int64]:
    """Zeros, for a state that the file lacks."""
    first, n_bits = header.states.get(name, (0, 0))
    if n_bits > _MOST_STATE_BITS:
        raise ValueError(f"its state {name} has {n_bits} bits")
    state = np.zeros(len(frames), np.int64)
    for place in range(n_bits):
        byte, bit = divmod(first + place, 8)
        state |= (frames["states"][:, byte] >> bit & 1).astype(np.int64) << place
    return state


def _by_channel(header: Header, name: str) -> NDArray[np.float64]:
    values = [_quantity(name, text) for text in header.values(name)]
    if len(values) < header.n_channels:
        raise SpellerError(
            f"Its {name} has {len(values)} values for {header.n_channels} channels, so the "
            "microvolts are unknown. Save it again from BCI2000, with one for each."
        )
    return np.array(values[: header.n_channels])


def _quantity(name: str, text: str) -> float:
    """In hertz or microvolts, which are also what a bare number means."""
    if match := _QUANTITY.fullmatch(text):
        scale = _UNITS[name](match[2]) if match[2] else 1.0
        if scale:
            return float(match[1]) * scale
    raise SpellerError(
        f"Its {name} is {text!r}, where a number is needed. "
        f"Save it again from BCI2000, with the amplifier's true {name}."
    )


def _matrix(header: Header, hints: Hints) -> Matrix:
    targets = header.table("TargetDefinitions")
    if not targets:
        if hints.matrix:
            return hints.matrix
        raise SpellerError("Its TargetDefinitions hold no single matrix. Give it with --matrix.")
    n_rows, width = (int(header.values(name)[0]) for name in ("NumMatrixRows", "NumMatrixColumns"))
    # A key that shows an icon has no text to display, only one to enter.
    labels = [(shown or entered).strip() or "_" for shown, entered, *_ in targets]
    rows = matrices.rows(matrices.numbered(n_rows, width))
    labels += [""] * (n_rows * width - len(labels))
    own = tuple(tuple(labels[cell] for cell in row) for row in rows)
    return matrices.fitted(own, hints.matrix)
