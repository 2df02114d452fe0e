"""Give markers a meaning: the one that --marker names, or the one that they spell out."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from acquisition.errors import SpellerError, UsageError
from acquisition.events import Event, Kind, Matrix
from acquisition.importers import matrices
from acquisition.importers.run import Marker

EXAMPLE = "--marker 1-6=columns --marker 7-12=rows --marker 101-136=cues"
_SERIES = {
    "rows": (Kind.FLASH, matrices.rows),
    "columns": (Kind.FLASH, matrices.columns),
    "keys": (Kind.FLASH, matrices.keys),
    "cues": (Kind.CUE, matrices.keys),
}
_FLASHING = {"rows", "columns", "keys", "flash"}
_SPELT_OUT = re.compile(r"flash( \d+)+|cue \d+|free|rest|gap")
_MOST_LISTED = 40


def parse_meanings(assignments: Iterable[str]) -> dict[str, list[str]]:
    """What each marker means. `7-12=rows` makes marker `8` mean `rows 1`."""
    meanings = defaultdict(list)
    for assignment in assignments:
        listed, _, meaning = assignment.rpartition("=")
        meaning = " ".join(meaning.lower().split())
        names = [name for part in listed.split(",") for name in _expand(part)]
        is_known = meaning in {*_SERIES, "target"} or _SPELT_OUT.fullmatch(meaning)
        if not (is_known and names and all(names)):
            raise UsageError(
                f"Cannot read --marker {assignment!r}. Write MARKERS=MEANING, as in 1-6=columns. "
                "The meanings are rows, columns, keys, cues, target, free, rest, gap, "
                "'flash CELL CELL...' and 'cue CELL'."
            )
        for index, name in enumerate(names):
            meanings[name].append(f"{meaning} {index}" if meaning in _SERIES else meaning)
    return dict(meanings)


def gathered(
    sources: Mapping[str, Sequence[Marker]],
    meanings: Mapping[str, Sequence[str]],
    notify: Callable[[str], None],
) -> list[Marker]:
    """Those that have a meaning. A file often has the same numbers in several places.

    So each kind of marker, such as the rows or the cues, is taken from one source alone: that of
    the flashes, or else the first that has any.
    """
    found = {source: _by_kind(source, markers, meanings) for source, markers in sources.items()}
    leader = _source_of_flashes(found)
    taken: dict[str, tuple[str, list[Marker]]] = {}
    for source in sorted(found, key=lambda source: source != leader):
        for kind, markers in found[source].items():
            first, kept = taken.setdefault(kind, (source, markers))
            if not _coincide(kept, markers):
                notify(
                    f"{first!r} and {source!r} have the same codes at other times, and {first!r} "
                    f"is used. To choose, put the name first, as in --marker '{source}:1-6=rows'."
                )
    return sorted((marker for _, kept in taken.values() for marker in kept), key=lambda m: m.sample)


def _by_kind(
    source: str, markers: Sequence[Marker], meanings: Mapping[str, Sequence[str]]
) -> dict[str, list[Marker]]:
    """A kind is the first word of each meaning, after the source if the user named that."""
    by_kind, own = defaultdict(list), f"{_name(source)}:"
    for marker in markers:
        for prefix in ("", own):
            name = prefix + _name(marker.text)
            if meant := _meanings_of(name, meanings):
                kind = " ".join([prefix, *(meaning.split()[0] for meaning in meant)])
                by_kind[kind].append(marker._replace(text=name))
    return by_kind


def _source_of_flashes(found: Mapping[str, Mapping[str, list[Marker]]]) -> str | None:
    """The first with most of their codes. A counter has them all too, but only once."""
    texts = {
        source: [
            m.text for kind, each in kinds.items() if _FLASHING & {*kind.split()} for m in each
        ]
        for source, kinds in found.items()
    }
    most = max(map(len, texts.values()), default=0)
    full = [source for source in texts if len(texts[source]) > most / 2]
    return max(full, key=lambda source: len(set(texts[source])), default=None)


def _meanings_of(name: str, meanings: Mapping[str, Sequence[str]]) -> Sequence[str]:
    return meanings.get(name, [name] if not meanings and _SPELT_OUT.fullmatch(name) else [])


def _coincide(these: Sequence[Marker], those: Sequence[Marker]) -> bool:
    ours, theirs = (sorted((m.text, m.sample) for m in each) for each in (these, those))
    return len(ours) == len(theirs) and all(
        our[0] == their[0] and abs(our[1] - their[1]) <= 1
        for our, their in zip(ours, theirs, strict=True)
    )


def interpret(
    markers: Sequence[Marker], meanings: Mapping[str, Sequence[str]], matrix: Matrix
) -> tuple[list[Event], set[int]]:
    """The events, and the onsets of the flashes that a `target` marker points out."""
    events, flags = [], []
    for marker in markers:
        for meaning in _meanings_of(_name(marker.text), meanings):
            if meaning == "target":
                flags.append(marker.sample)
            else:
                events.append(_event(marker, meaning, matrix))
    return events, nearest_flashes(events, flags)


def nearest_flashes(events: Sequence[Event], samples: Sequence[int]) -> set[int]:
    """The onset of the flash nearest to each sample, unless it lies in a pause."""
    onsets = np.unique([event.sample for event in events if event.kind is Kind.FLASH])
    if len(onsets) < 2:
        return set(samples)
    reach = np.median(np.diff(onsets)) / 2
    nearest = ((int(onsets[np.abs(onsets - sample).argmin()]), sample) for sample in samples)
    return {onset for onset, sample in nearest if abs(onset - sample) <= reach}


def inventory(markers: Sequence[Marker]) -> str:
    counts = Counter(_name(marker.text) for marker in markers)
    names = sorted((name for name, _ in counts.most_common(_MOST_LISTED)), key=lambda n: n.zfill(9))
    listed = ", ".join(f"{name[:40]!r} ({counts[name]}×)" for name in names)
    more = f" and {len(counts) - len(names)} others" if len(counts) > len(names) else ""
    return f"the markers {listed}{more}" if counts else "no markers"


def _expand(part: str) -> list[str]:
    if span := re.fullmatch(r"(.+:)?\s*(\d{1,6}) ?[-–] ?(\d{1,6})\s*", part):
        source = _name(span[1] or "")
        return [f"{source}{number}" for number in range(int(span[2]), int(span[3]) + 1)]
    return [_name(part)]


def _name(text: str) -> str:
    """BrainVision's `Stimulus/S  1` is `1`. Commas part markers, so `row,1` is `row;1`."""
    text = text.replace(",", ";")
    name = re.sub(r"^(stimulus|comment|response|new segment)/", "", " ".join(text.lower().split()))
    number = re.fullmatch(r"(?:s ?)?0*(\d+)(?:\.0*)?", name)
    return number[1] if number else name


def _event(marker: Marker, meaning: str, matrix: Matrix) -> Event:
    word, *numbers = meaning.split()
    cells = tuple(map(int, numbers))
    if word in _SERIES:
        kind, groups_of = _SERIES[word]
        groups = groups_of(matrix)
        if cells[0] >= len(groups):
            raise SpellerError(
                f"--marker lists more {word} than the {len(groups)} that the matrix has. "
                "Correct it, or give --matrix."
            )
        cells = groups[cells[0]]
    else:
        kind = Kind(word)
    return Event(kind, marker.sample, cells, marker.duration_s if kind is Kind.FLASH else 0.0)
