"""XDF files, in which LabRecorder keeps LSL streams."""

import json
import logging
from collections import defaultdict
from collections.abc import Sequence
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition import limits
from acquisition.channels import auxiliary_type
from acquisition.errors import SpellerError
from acquisition.events import Event, Kind, Matrix
from acquisition.extras import require_research
from acquisition.importers import matrices
from acquisition.importers.formats.xdf_chunks import whole_chunks
from acquisition.importers.formats.xdf_markers import essentials_events, own_events
from acquisition.importers.formats.xdf_runs import OwnRun, own_runs, run_name
from acquisition.importers.formats.xdf_times import sample_times, with_counted_losses
from acquisition.importers.run import Hints, ImportedRun, Marker, OtherChannel, eeg_columns
from acquisition.importers.scaling import in_microvolts
from acquisition.lsl.channel_list import Channel, Element, channels_in
from acquisition.recordings.naming import label_in
from acquisition.units import UNIT_NAMES, microvolts_per

_Stream = dict[str, Any]
_OWN_EEG, _OWN_EVENTS = "speller-eeg", "speller-events"
_LEAST_OWN_GAP_S = 0.1
# A shorter loss bends an epoch less than a gap, which restarts the filters, would cost.
_LEAST_GAP_S = 0.02
_MOST_RATE_ERROR = 0.05


def read(path: Path, hints: Hints) -> list[ImportedRun]:
    pyxdf = require_research("pyxdf")
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)  # whole_chunks tells of damage.
    content = whole_chunks(path.read_bytes(), hints.notify)
    # Its smoothing of time stamps would spread a loss of up to 500 samples over the whole run.
    streams, _ = pyxdf.load_xdf(BytesIO(content), dejitter_timestamps=False)
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    eeg = _eeg_streams(streams, hints.stream)
    others = [stream for stream in streams if all(stream is not each for each in eeg)]
    runs = [run for stream in eeg for run in _runs(stream, others, hints)]
    if not runs:
        raise SpellerError("None of its runs has a flash within its EEG, so it is of no use.")
    _tell_of_own_runs([run.name for run in runs], others, hints)
    return [run for run in runs if run.markers or _has_trigger(run)] or runs[:1]


def _tell_of_own_runs(kept: Sequence[str], streams: Sequence[_Stream], hints: Hints) -> None:
    own = [stream for stream in streams if _field(stream, "name") == _OWN_EVENTS]
    names = dict.fromkeys(map(run_name, _timed_markers(own).get(_OWN_EVENTS, [])))
    if left_out := [name for name in names if name and name not in kept]:
        hints.notify(f"These runs have no flash within its EEG: {', '.join(left_out)}.")
    if len({name.partition("_task-")[0] for name in kept if name.startswith("sub-")}) > 1:
        hints.notify(
            "Its runs are of several people or sessions, and are imported as one's, in this "
            f"order: {', '.join(kept)}. Move those that belong elsewhere."
        )


def _has_trigger(run: ImportedRun) -> bool:
    described = [*((label, "") for label in run.labels), *(other[:2] for other in run.others)]
    return any(auxiliary_type(*each) == "TRIG" for each in described)


def _eeg_streams(streams: Sequence[_Stream], name: str | None) -> list[_Stream]:
    """Several only where they share a name, as when a sender has restarted."""
    signals = [stream for stream in streams if _is_signal(stream)]
    chosen = [stream for stream in signals if _field(stream, "name") == (name or _OWN_EEG)]
    if not chosen and not name:
        chosen = [stream for stream in signals if _field(stream, "type").lower() == "eeg"]
    if len({_field(stream, "name") for stream in chosen}) != 1:
        found = ", ".join(
            f"{_field(s, 'name')!r} ({_field(s, 'type')}, {_field(s, 'channel_count')} channels)"
            for s in streams
        )
        advice = (
            "If it is among these, name it with --stream."
            if signals
            else "None of them has numbers at a regular rate, so the EEG was not recorded in it."
        )
        raise SpellerError(
            f"It holds {found or 'no stream with samples'}. One stream of EEG is needed. {advice}"
        )
    return chosen


def _runs(stream: _Stream, others: Sequence[_Stream], hints: Hints) -> list[ImportedRun]:
    times_s, gaps, rate_hz = _sample_times(stream, hints)
    labels, microvolts, other_channels = _channels(stream, rate_hz, hints)
    timed = _timed_markers(others)
    whole = OwnRun("", timed.get(_OWN_EVENTS, []), None, slice(0, len(times_s)))
    runs = []
    for name, own_markers, own_matrix, part in own_runs(whole.markers, times_s, gaps) or [whole]:
        sources = {
            source: _placed(own_markers if source == _OWN_EVENTS else each, times_s[part], rate_hz)
            for source, each in timed.items()
        }
        markers = sorted(chain(*sources.values()), key=lambda marker: marker.sample)
        if timed and not markers:
            hints.notify(f"No marker falls within the times of {_field(stream, 'name')!r}.")
        events, matrix = own_events(markers), own_matrix or _own_matrix([stream, *others])
        if name and not any(event.kind is Kind.FLASH for event in events):
            continue
        if not events:
            events, matrix = essentials_events(markers, hints)
        told = [event.sample for event in events if event.kind is Kind.GAP]
        inside = [gap - part.start for gap in gaps if part.start < gap < part.stop]
        events += [Event(Kind.GAP, gap) for gap in inside if all(abs(gap - at) > 1 for at in told)]
        runs.append(
            ImportedRun(
                labels,
                rate_hz,
                microvolts[part],
                markers,
                events,
                matrix=matrix and matrices.fitted(matrix, hints.matrix),
                task=_task(name, events),
                simulated=_field(stream, "desc", "simulated") == "true",
                marker_sources=sources,
                others=[other._replace(values=other.values[part]) for other in other_channels],
                name=name,
            )
        )
    return runs


def _task(name: str, events: Sequence[Event]) -> str | None:
    if (named := label_in(Path(f"{name}_"), "task")) in {"calibration", "copy"}:
        return named
    return "copy" if any(event.kind is Kind.SELECT for event in events) else None


def _sample_times(stream: _Stream, hints: Hints) -> tuple[NDArray[np.float64], list[int], float]:
    """When each sample was taken, which samples follow a loss, and the rate."""
    stamps_s, rate_hz = stream["time_stamps"], float(_field(stream, "nominal_srate"))
    limits.check_signal("It", stream["time_series"].shape[1], rate_hz)
    if _field(stream, "name") == _OWN_EEG:  # Its stamps come from a clock that is smooth already.
        is_gap = np.abs(np.diff(stamps_s) - 1 / rate_hz) > _LEAST_OWN_GAP_S
        return stamps_s, (np.flatnonzero(is_gap) + 1).tolist(), rate_hz
    stamps_s = with_counted_losses(stamps_s, stream["time_series"], rate_hz)
    times_s, skipped_s, true_hz = sample_times(stamps_s, rate_hz)
    if abs(true_hz / rate_hz - 1) > _MOST_RATE_ERROR:
        hints.notify(
            f"It declares {rate_hz:g} Hz. Its time stamps give {true_hz:.0f}, which is used."
        )
        rate_hz = float(round(true_hz))
    if lost_s := [seconds for seconds in skipped_s.values() if seconds > 0]:
        hints.notify(
            f"By its time stamps, {sum(lost_s):.3f} s of EEG are missing, in {len(lost_s)} "
            f"place{'s' * (len(lost_s) > 1)}. The markers stay with their own EEG."
        )
    if any(seconds < -_LEAST_GAP_S for seconds in skipped_s.values()):
        hints.notify("Its time stamps jump back, so the markers near there may be misplaced.")
    return times_s, [at for at, s in skipped_s.items() if abs(s) > _LEAST_GAP_S], rate_hz


def _timed_markers(streams: Sequence[_Stream]) -> dict[str, list[tuple[float, str]]]:
    """Of each stream of markers, or each of its channels, and of any stream's trigger channel."""
    timed: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for stream in streams:
        name, stamps_s, rows = _field(stream, "name"), stream["time_stamps"], stream["time_series"]
        described = _described(stream)
        for column, channel in enumerate(described):
            label, kind = channel.label, channel.type or _field(stream, "type")
            if _is_signal(stream) and auxiliary_type(label, kind) != "TRIG":
                continue
            texts = np.array([str(row[column]) for row in rows], object)
            is_new = np.append(True, texts[1:] != texts[:-1])
            # A stream with a regular rate repeats a code for as long as it lasts.
            is_held = float(_field(stream, "nominal_srate")) > 0 and is_new.mean() < 0.5
            kept = is_new & ~np.isin(texts, ("", "0", "0.0")) if is_held else slice(None)
            source = (label or f"{name}.{column + 1}") if len(described) > 1 else name
            timed[source] += zip(stamps_s[kept].tolist(), texts[kept], strict=True)
    return timed


def _placed(
    timed: Sequence[tuple[float, str]], times_s: NDArray[np.float64], rate_hz: float
) -> list[Marker]:
    """Each at its nearest sample, or in a gap at the last one before it."""
    order = np.argsort(times_s, kind="stable")
    ordered_s = times_s[order]
    places = np.searchsorted(ordered_s, [time_s + 0.5 / rate_hz for time_s, _ in timed]) - 1
    return [
        Marker(int(order[place]), text)
        for place, (time_s, text) in zip(places, timed, strict=True)
        if place >= 0 and time_s < ordered_s[-1] + 1 / rate_hz
    ]


def _channels(
    stream: _Stream, rate_hz: float, hints: Hints
) -> tuple[list[str], NDArray[Any], list[OtherChannel]]:
    values, described = stream["time_series"], _described(stream)
    kept = eeg_columns([(channel.label, channel.type) for channel in described])
    scales = [microvolts_per(channel.unit) for channel in described]
    known = [scale for i in kept if (scale := scales[i])]
    usual = max(known, key=known.count, default=None)
    unit = usual if usual is None or usual in UNIT_NAMES else 1.0
    relative = np.array([(scales[i] or usual or 1.0) / (unit or 1.0) for i in kept])
    microvolts = in_microvolts(values[:, kept] * relative, rate_hz, unit, hints.notify)
    others = []
    for i in sorted(set(range(len(described))) - set(kept)):
        label, kind = described[i].label, described[i].type
        scale = 1.0 if auxiliary_type(label, kind) == "TRIG" else scales[i] or usual or 1.0
        others.append(OtherChannel(label, kind, values[:, i] * scale))
    return [described[i].label for i in kept], microvolts, others


def _described(stream: _Stream) -> list[Channel]:
    desc = next(iter(_children(stream["info"], "desc")), None)
    return channels_in(_element("desc", desc), len(stream["time_series"][0]))


def _element(tag: str, content: Any) -> Element:
    if not isinstance(content, dict):
        return Element(tag, content or "", [])
    return Element(tag, "", [_element(name, each) for name in content for each in content[name]])


def _own_matrix(streams: Sequence[_Stream]) -> Matrix | None:
    for stream in streams:
        if _field(stream, "name").startswith("speller-") and _field(stream, "desc", "matrix"):
            rows = json.loads(_field(stream, "desc", "matrix"))
            return tuple(tuple(map(str, row)) for row in rows)
    return None


def _is_signal(stream: _Stream) -> bool:
    is_regular = float(_field(stream, "nominal_srate")) > 0
    return is_regular and _field(stream, "channel_format") != "string"


def _field(stream: _Stream, *names: str) -> str:
    return str(next(iter(_children(stream["info"], *names)), None) or "").strip()


def _children(element: Any, *names: str) -> list[Any]:
    """pyxdf gives XML as dictionaries of lists, with None for an empty element."""
    found = [element]
    for name in names:
        found = found[0].get(name, []) if found and isinstance(found[0], dict) else []
    return found
