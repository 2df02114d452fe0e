"""EDF, BDF, FIF and BrainVision, through MNE. They hold markers, but not what those mean."""

import warnings
from contextlib import redirect_stdout
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from acquisition import limits
from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.extras import require_research
from acquisition.importers import codes, matrices
from acquisition.importers.formats import bigp3bci
from acquisition.importers.formats.brainvision_set import checked_copy
from acquisition.importers.formats.fif_tags import check_continuous
from acquisition.importers.run import (
    Hints,
    ImportedRun,
    Marker,
    OtherChannel,
    cut_off,
    eeg_columns,
    marker_duration_s,
)
from acquisition.importers.scaling import in_microvolts
from acquisition.recordings.recording import HEADER_SUFFIX, companion, read_recording
from acquisition.text.reading import read_json

_WARNING_OF_A_CUT_FIF = "Invalid tag"
_BREAKS = ("New Segment/", "BAD boundary", "BAD_ACQ_SKIP", "boundary")
_VOLTAGES = {"eog", "ecg", "emg"}


def read_edf(path: Path, hints: Hints) -> list[ImportedRun]:
    raw, values = _load("edf", _checked_edf(path, hints), hints, encoding="latin-1")
    signals = dict(zip(raw.ch_names, values.T, strict=True))
    if bigp3bci.recognises(signals):
        return [bigp3bci.read(signals, float(raw.info["sfreq"]), path.name, hints)]
    return [_run(raw, values, hints)]


def read_bdf(path: Path, hints: Hints) -> list[ImportedRun]:
    return [read_with_mne("bdf", _checked_edf(path, hints), hints, encoding="latin-1")]


def read_fif(path: Path, hints: Hints) -> list[ImportedRun]:
    check_continuous(path)
    if not path.suffix:  # MNE fails on such a name.
        return [read_with_mne("fif", BytesIO(path.read_bytes()), hints)]
    return [read_with_mne("fif", path, hints, preload=False)]


def read_vhdr(path: Path, hints: Hints) -> list[ImportedRun]:
    sidecar = companion(path, "eeg.json")
    if path.name.endswith(HEADER_SUFFIX) and sidecar.exists():
        fields = read_json(sidecar)
        if "SpellerMatrix" in fields:
            return [_own_recording(path, hints)]
    with TemporaryDirectory() as folder:
        return [read_with_mne("brainvision", checked_copy(path, Path(folder), hints.notify), hints)]


def read_with_mne(reader: str, source: Path | BytesIO, hints: Hints, **options: Any) -> ImportedRun:
    """MNE judges a path by its ending, and content by itself."""
    return _run(*_load(reader, source, hints, **options), hints)


def _load(reader: str, source: Path | BytesIO, hints: Hints, **options: Any) -> tuple[Any, Any]:
    mne = require_research("mne")
    with (
        warnings.catch_warnings(record=True) as caught,
        mne.use_log_level("warning"),
        redirect_stdout(StringIO()),  # MNE logs there, where --json prints.
    ):
        warnings.simplefilter("always")
        raw = getattr(mne.io, f"read_raw_{reader}")(source, **{"preload": True, **options})
        limits.check_signal("It", raw.info["nchan"], raw.info["sfreq"])
        values = _readable(raw)
    warned = "\n".join(str(each.message) for each in caught)
    if _WARNING_OF_A_CUT_FIF in warned or len(values) < raw.n_times:
        hints.notify(cut_off(len(values) / raw.info["sfreq"]))
    return raw, values


def _run(raw: Any, values: Any, hints: Hints) -> ImportedRun:
    rate_hz = float(raw.info["sfreq"])
    types = np.array(raw.get_channel_types())
    types[eeg_columns(list(zip(raw.ch_names, types, strict=True)))] = "eeg"
    notes = _annotations(raw)
    pulses = [
        m for each in values[:, types == "stim"].T for m in codes.trigger_pulses(each, rate_hz)
    ]
    breaks = {marker.sample for marker in notes if marker.text in _BREAKS and marker.sample}
    return ImportedRun(
        [name for name, kind in zip(raw.ch_names, types, strict=True) if kind == "eeg"],
        rate_hz,
        # MNE gives volts, and takes a unit that it does not know for volts too.
        in_microvolts(values[:, types == "eeg"], rate_hz, 1e6, hints.notify),
        notes + pulses,
        [Event(Kind.GAP, sample) for sample in sorted(breaks)],
        marker_sources={"markers": notes},
        others=[
            OtherChannel(name, kind, column * 1e6 if kind in _VOLTAGES else column)
            for name, kind, column in zip(raw.ch_names, types.tolist(), values.T, strict=True)
            if kind != "eeg"
        ],
    )


def _readable(raw: Any) -> Any:
    """(n_samples, n_channels), up to the block in which a FIF file is cut off."""
    blocks = []
    step = max(1, round(raw.info["sfreq"]))
    for start in range(0, raw.n_times, step):
        try:
            blocks.append(raw.get_data(start=start, stop=min(start + step, raw.n_times)).T)
        except (ValueError, RuntimeError):
            if not blocks:
                raise
            break
    return np.concatenate(blocks)


def _annotations(raw: Any) -> list[Marker]:
    notes, rate_hz = raw.annotations, raw.info["sfreq"]
    samples = np.round((notes.onset - raw.first_time) * rate_hz).astype(int).tolist()
    durations_s = [marker_duration_s(each, rate_hz) for each in notes.duration.tolist()]
    return list(map(Marker, samples, map(str, notes.description), durations_s))


def _checked_edf(path: Path, hints: Hints) -> BytesIO:
    content = path.read_bytes()
    if content[192:197] in {b"EDF+D", b"BDF+D"}:
        raise SpellerError(
            "It is discontinuous (EDF+D), so its markers cannot be placed safely. "
            "Export each stretch as a continuous file."
        )
    n_signals = int(content[252:256].strip(b"\0"))
    counts = content[256 + 216 * n_signals :][: 8 * n_signals]
    n_values = sum(int(counts[at : at + 8].strip(b"\0")) for at in range(0, len(counts), 8))
    record_bytes = n_values * (2 if content[0] == ord("0") else 3)
    n_records, n_spare_bytes = divmod(len(content) - 256 * (n_signals + 1), record_bytes)
    if n_records < 1:
        raise SpellerError(
            "It is cut off inside its first record, which holds one signal after another. "
            "Copy it again."
        )
    n_declared = int(content[236:244].strip(b"\0"))  # A recorder writes -1 until it has finished.
    record_s = float(content[244:252].strip(b"\0"))
    if n_records < n_declared or (n_declared < 1 and n_spare_bytes):
        hints.notify(cut_off(n_records * record_s))
    elif n_records > n_declared > 0:
        hints.notify(
            f"Its header declares {n_declared * record_s:.1f} s, but it holds "
            f"{n_records * record_s:.1f} s. All of it is read."
        )
    return BytesIO(content)


def _own_recording(path: Path, hints: Hints) -> ImportedRun:
    """Its sidecar knows the matrix, and whether the EEG is simulated."""
    recording = read_recording(path)
    for notice in recording.notices:
        hints.notify(notice)
    task = recording.sidecar.get("TaskName")
    return ImportedRun(
        recording.signal.channels,
        recording.signal.rate_hz,
        recording.samples,
        [],
        recording.events,
        matrix=matrices.fitted(recording.matrix, hints.matrix),
        task=task if task in {"calibration", "copy"} else None,
        simulated=recording.simulated,
        others=[
            OtherChannel(channel.name, channel.type, recording.auxiliary_samples[:, column])
            for column, channel in enumerate(recording.auxiliary)
        ],
    )
