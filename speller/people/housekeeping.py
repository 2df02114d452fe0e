"""Keep a person's folder in order."""

import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from acquisition.disk import is_writable, remove_drafts
from acquisition.errors import SpellerError
from acquisition.recordings.recording import companion
from acquisition.text.reading import read_json
from acquisition.translatable import Translatable
from speller.people.models import Models
from speller.people.person import Person

_DAY_S = 24 * 3600
_LONGEST_BREAK_S = 360 * _DAY_S
_LOW_BYTES = 2e9  # Two days of EEG.


def prepare_folder(person: Person) -> Iterator[str]:
    """Yields what the operator should know. No fault here may keep somebody from spelling."""
    with suppress(OSError):  # Some disks have no permissions to set.
        person.make_folder()
    for shelf in ("writing", "models"):
        remove_drafts(person.folder / shelf)
    if not is_writable(person.folder):
        yield Translatable(
            "Nothing can be saved in {path}: it is read-only, or the disk is full. "
            "Mend that, or choose another folder with --data.",
            path=person.folder,
        )
    elif (free_bytes := shutil.disk_usage(person.folder).free) < _LOW_BYTES:
        yield Translatable(
            "Only {free} MB are free for {path}, and a day of EEG takes about 1000. "
            "Make room soon.",
            free=round(free_bytes / 1e6),
            path=person.folder,
        )


def expire_free_spelling(person: Person, keep_days: int, simulated: bool) -> Iterator[str]:
    """Delete what has been kept for long enough. Yields what the operator should know."""
    oldest_s = _expiry_s(person, keep_days * _DAY_S)
    if oldest_s < time.time() - keep_days * _DAY_S - _LONGEST_BREAK_S:
        yield Translatable(
            "The clock has moved on by over a year between two uses, so that time does not count "
            "towards deleting old recordings. Check the computer's date."
        )
    n_deleted = 0
    try:
        # A model holds recent epochs, so those that a later one has replaced go too.
        models = Models.of(person, simulated)
        for model in (*models.superseded_learnt(), *models.central().superseded_learnt()):
            if model.stat().st_mtime < oldest_s:
                model.unlink()
        # By the sidecar, which holds the text even where a crash left no header.
        for sidecar in list(person.folder.glob("**/eeg/sub-*_task-free_*_eeg.json")):
            header = sidecar.with_suffix(".vhdr")
            if (header if header.exists() else sidecar).stat().st_mtime >= oldest_s:
                continue
            try:
                expired = _is_free_spelling(sidecar, simulated)
            except SpellerError as error:
                expired = False
                yield Translatable(
                    "{error} Until then, that recording does not expire.", error=error
                )
            if expired:
                # Its report shows the words too. The sidecar goes last, for the next try.
                parts = companion(header, "*").name
                found = [
                    *header.parent.with_name("reports").glob(parts),
                    *header.parent.glob(parts),
                ]
                for part in sorted(found, key=sidecar.__eq__):
                    part.unlink()
                n_deleted += 1
    except OSError as error:
        yield Translatable(
            "Cannot delete {path}, which has expired: {cause}.",
            path=error.filename,
            cause=error.strerror,
        )
    if n_deleted:
        yield Translatable(
            "Deleted {count} old EEG recording(s). The settings keep them for {days} days.",
            count=n_deleted,
            days=keep_days,
        )


def _expiry_s(person: Person, keep_s: float) -> float:
    """The time that lies `keep_s` back. A year without use may be a wrong clock, so is skipped."""
    later_s, uses_s = time.time(), []
    for pattern in ("**/eeg/*.vhdr", "**/eeg/*_eeg.json", "logs/*", "models/**/*.npz"):
        with suppress(OSError):
            uses_s += [path.stat().st_mtime for path in person.folder.glob(pattern)]
    for use_s in sorted((each for each in uses_s if each < later_s), reverse=True):
        break_s = later_s - use_s
        if break_s < _LONGEST_BREAK_S or not keep_s:
            if break_s >= keep_s:
                break
            keep_s -= break_s
        later_s = use_s
    return later_s - keep_s


def _is_free_spelling(path: Path, simulated: bool) -> bool:
    """An imported run is somebody's study, and a simulated run never deletes real EEG."""
    sidecar = read_json(path)
    real = not sidecar.get("SpellerSimulated")
    return bool(sidecar.get("SpellerKeyboard")) and not (simulated and real)


def delete_person(person: Person) -> None:
    try:
        shutil.rmtree(person.folder)
    except OSError as error:
        raise SpellerError(
            Translatable(
                "Cannot delete all of {path} ({cause}). "
                "Close whatever uses it, or make it writable, and try again.",
                path=person.folder,
                cause=str(error),
            )
        ) from error
