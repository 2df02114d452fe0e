"""EEGLAB's .set files (Delorme and Makeig, 2004), with the samples inside or in an .fdt file."""

import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.importers.companions import named_by
from acquisition.importers.run import (
    ONLY_EPOCHS,
    Hints,
    ImportedRun,
    Marker,
    OtherChannel,
    cut_off,
    eeg_columns,
    marker_duration_s,
)
from acquisition.importers.scaling import in_microvolts

FIELDS = {"data", "srate", "nbchan"}
_BOUNDARIES = {"boundary", "-99"}
_NO_CODES = {"latency", "duration", "urevent", "epoch", "bvtime", "bvmknum", "channel", "visible"}


def read(fields: dict[str, Any], path: Path, hints: Hints) -> ImportedRun:
    if fields.get("trials", 1) > 1:
        raise SpellerError(ONLY_EPOCHS)
    rate_hz, values = float(fields["srate"]), _values(fields, path, hints)
    places = _records(fields.get("chanlocs"))
    if len(places) != values.shape[1]:
        places = [{}] * values.shape[1]
    described = [(_text(place.get("labels")), _text(place.get("type"))) for place in places]
    eeg = eeg_columns(described)
    sources, gaps = defaultdict(list), []
    for event in _records(fields.get("event")):
        if not _text(event.get("latency")):
            continue
        if _text(event.get("type")) in _BOUNDARIES:  # It lies between two samples.
            gaps.append(math.ceil(event["latency"] - 1))
            continue
        sample = round(event["latency"] - 1)  # MATLAB counts from 1.
        duration_s = marker_duration_s(float(_text(event.get("duration")) or 0) / rate_hz, rate_hz)
        for name in sorted(set(event) - _NO_CODES, key=lambda name: (name != "type", name)):
            if text := _text(event[name]):
                sources[name].append(Marker(sample, text, duration_s))
    return ImportedRun(
        [described[column][0] for column in eeg],
        rate_hz,
        in_microvolts(values[:, eeg], rate_hz, 1.0, hints.notify),
        sources.get("type", []),
        [Event(Kind.GAP, gap) for gap in gaps if 0 < gap < len(values)],
        marker_sources=sources,
        others=[
            OtherChannel(*each, values[:, i]) for i, each in enumerate(described) if i not in eeg
        ],
        format="EEGLAB",
    )


def _values(fields: dict[str, Any], path: Path, hints: Hints) -> NDArray[Any]:
    """Of shape (n_samples, n_channels)."""
    data, n_channels = fields["data"], int(fields["nbchan"])
    if not isinstance(data, str):
        if len(values := np.atleast_2d(data)) != n_channels or values.ndim != 2:
            raise ValueError(f"nbchan is {n_channels}, and data has the shape {values.shape}")
        return values.T
    if data.lower().endswith(".dat"):
        raise SpellerError("Its samples are in EEGLAB's old .dat form. Save it again in EEGLAB.")
    if not (file := named_by(path, data, ".fdt", hints.notify)):
        raise FileNotFoundError(data)
    n_samples, n_declared = file.stat().st_size // (4 * n_channels), int(fields["pnts"])
    if n_samples > n_declared:
        raise SpellerError(f"{file.name} is too long to belong to it. Put its own .fdt beside it.")
    if not n_samples:
        raise ValueError(f"{file.name} holds no whole sample")
    if n_samples < n_declared:
        hints.notify(cut_off(n_samples / fields["srate"]))
    return np.fromfile(file, "<f4", n_samples * n_channels).reshape(-1, n_channels)


def _records(value: Any) -> list[dict[str, Any]]:
    """SciPy gives a list for several, a dictionary for one, and an empty array for none."""
    return value if isinstance(value, list) else [value] if isinstance(value, dict) else []


def _text(value: Any) -> str:
    if isinstance(value, int | float | np.number):
        return f"{value:.15g}" if np.isfinite(value) else ""
    return value.strip() if isinstance(value, str) else ""
