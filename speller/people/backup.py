"""All of a person in one file, to move them to another computer."""

import json
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path, PureWindowsPath

import tomlkit

from acquisition import disk
from acquisition.errors import SpellerError
from acquisition.recordings.bids import prepare_dataset
from acquisition.translatable import Translatable
from speller.people.locks import claim_person
from speller.people.person import Person
from speller.settings.load import FILE_SETTINGS, file_layer
from speller.settings.typed import read_toml

_FORMAT = 1
_MANIFEST = "speller-backup.json"
_LONGEST_MANIFEST_BYTES = 50_000_000
_ROOT = "person/"
_NAMING_THE_PERSON = (".vhdr", ".vmrk", "profile.json")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),
    *(AttributeError, KeyError, OverflowError, TypeError, ValueError),
)
Progress = Callable[[int, int], object]
"""Is told how many files are done, and how many there are."""


def back_up(person: Person, archive: Path, progress: Progress = lambda *_: None) -> None:
    """Write a zip archive, whole or not at all. Another file at `archive` is never replaced."""
    person.require_folder()
    if archive.exists():
        text = Translatable(
            "{path} already exists, and is kept. Choose another name.", path=archive
        )
        raise SpellerError(text)
    if person.folder.resolve() in archive.resolve().parents:
        raise SpellerError(Translatable("Keep the backup outside {path}.", path=person.folder))
    try:
        archive.parent.mkdir(parents=True, exist_ok=True)
        with claim_person(person), tempfile.TemporaryDirectory(dir=archive.parent) as scratch:
            draft = Path(scratch, "backup")
            draft.touch(mode=0o600)
            _pack(person, _with_outside_files(person, Path(scratch)), draft, progress)
            draft.rename(archive)
    except OSError as error:
        text = Translatable(
            "The backup failed at {path}: {cause}. Choose another place, or make room.",
            path=error.filename or archive,
            cause=error.strerror,
        )
        raise SpellerError(text) from error


def restore_backup(
    archive: Path,
    data_folder: Path,
    person_id: str | None = None,
    progress: Progress = lambda *_: None,
) -> Person:
    """Under the ID that they had, unless another is given. A failure changes nothing."""
    try:
        with zipfile.ZipFile(archive) as packed:
            old_id, times_s = _checked_manifest(packed, archive)
            person = Person(data_folder, person_id or old_id)
            _unpack(packed, old_id, times_s, person, progress)
    except _DAMAGE as error:
        text = Translatable(
            "{path} is damaged or is not a backup, so nothing was changed ({cause}).",
            path=archive,
            cause=error,
        )
        raise SpellerError(text) from error
    except OSError as error:
        text = Translatable(
            "{path} cannot be restored, so nothing was changed ({cause}).",
            path=archive,
            cause=error.strerror,
        )
        raise SpellerError(text) from error
    with suppress(OSError):  # The person's first run would try again.
        prepare_dataset(data_folder)
    return person


def _pack(person: Person, files: dict[str, Path], draft: Path, progress: Progress) -> None:
    # Recordings of free spelling expire by their age, so that is kept exactly.
    times_s = {name: path.stat().st_mtime for name, path in files.items()}
    manifest = {"format": _FORMAT, "person": person.id, "files": times_s}
    with draft.open("wb") as file:
        with zipfile.ZipFile(
            file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as packed:
            packed.writestr(_MANIFEST, json.dumps(manifest))
            for n_done, (name, path) in enumerate(files.items(), 1):
                packed.write(path, _ROOT + name)
                progress(n_done, len(files))
        file.flush()
        disk.sync(file.fileno())


def _with_outside_files(person: Person, scratch: Path) -> dict[str, Path]:
    """Each file by its name in the archive. A picture or layout from elsewhere comes along."""
    folder = person.folder.absolute()
    files = {path.relative_to(folder).as_posix(): path for path in _files_in(folder, set())}
    with suppress(SpellerError):  # Damaged or missing settings travel as they are.
        tables = file_layer(person.settings_path).tables
        document = tomlkit.parse(before := read_toml(person.settings_path))
        for table, key in FILE_SETTINGS:
            with suppress(KeyError, TypeError):
                if (path := Path(tables[table][key]).expanduser()).is_file():
                    inside = path.is_relative_to(folder) and ".." not in path.parts
                    name = path.relative_to(folder).as_posix() if inside else f"{key}/{path.name}"
                    files[name] = path
                    document[table][key] = name
        if (after := tomlkit.dumps(document)) != before:
            files[person.settings_path.name] = rewritten = scratch / "settings"
            rewritten.write_text(after, encoding="utf-8")
    if odd := [name for name in files if not _is_safe(name)]:
        text = Translatable(
            "Not every system allows the name {path}. Rename it first.", path=folder / odd[0]
        )
        raise SpellerError(text)
    return files


def _files_in(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Through links too, as when the recordings are on another disk."""
    if (real := folder.resolve()) not in seen:
        seen.add(real)
        for path in sorted(folder.iterdir()):
            yield from _files_in(path, seen) if path.is_dir() else [path] * path.is_file()


def _checked_manifest(packed: zipfile.ZipFile, archive: Path) -> tuple[str, dict[str, float]]:
    with packed.open(_MANIFEST) as file:
        manifest = json.loads(file.read(_LONGEST_MANIFEST_BYTES))
    if manifest["format"] > _FORMAT:
        raise SpellerError(
            Translatable("A newer speller made {path}. Update speller.", path=archive)
        )
    times_s = {name: float(time_s) for name, time_s in manifest["files"].items()}
    for name in (*packed.namelist(), *times_s, manifest["person"]):
        if not _is_safe(name.removesuffix("/")):
            raise ValueError(f"the path {name!r} leads outside the person's folder")
    held = [entry.filename for entry in packed.infolist() if not entry.is_dir()]
    if sorted(held) != sorted([_MANIFEST, *(_ROOT + name for name in times_s)]):
        raise ValueError("its files are not those that were backed up")
    return manifest["person"], times_s


def _is_safe(name: str) -> bool:
    """Whether it stays inside its folder on every system."""
    return not any(
        not part.strip(". ") or re.search(r"[\\:\0]", part) or PureWindowsPath(part).is_reserved()
        for part in name.split("/")
    )


def _unpack(
    packed: zipfile.ZipFile,
    old_id: str,
    times_s: dict[str, float],
    person: Person,
    progress: Progress,
) -> None:
    taken = (path.name.casefold() for path in person.data_folder.glob("sub-*"))
    if person.folder.name.casefold() in taken:
        text = Translatable(
            "{person} is here already, and is kept. Restore the backup under another ID.",
            person=person.id,
        )
        raise SpellerError(text)
    folder = person.data_folder.absolute()
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if sum(entry.file_size for entry in packed.infolist()) > shutil.disk_usage(nearest).free:
        raise SpellerError(Translatable("There is too little room in {path}.", path=folder))
    old, new = f"sub-{old_id}_", f"sub-{person.id}_"
    with ExitStack() as stack:
        stack.enter_context(claim_person(person))
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix=".draft-", dir=nearest))
        (draft := Path(scratch, "person")).mkdir(mode=0o700)
        for n_done, (name, time_s) in enumerate(times_s.items(), 1):
            path = draft / name.replace(old, new)
            path.parent.mkdir(parents=True, exist_ok=True)
            with packed.open(_ROOT + name) as source, path.open("xb") as file:
                if name.endswith(_NAMING_THE_PERSON):
                    file.write(source.read().replace(old.encode(), new.encode()))
                shutil.copyfileobj(source, file)  # Reading to the end checks its checksum.
            path.chmod(0o600)
            os.utime(path, (time_s, time_s))
            progress(n_done, len(times_s))
        folder.mkdir(parents=True, exist_ok=True)
        draft.rename(person.folder)
