"""Where each person's things are kept."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from acquisition.errors import SpellerError, UsageError


def default_data_folder() -> Path:
    return platformdirs.user_data_path("speller", appauthor=False) / "data"


@dataclass(frozen=True)
class Person:
    data_folder: Path
    id: str

    def __post_init__(self) -> None:
        # BIDS allows no more in a label, and so no ID can lead out of the data folder.
        if not re.fullmatch(r"[A-Za-z0-9]{1,64}", self.id):
            raise UsageError(
                f"{self.id!r} cannot be a person's ID. "
                "Use only the letters A to Z and digits, as in --person P01."
            )

    @property
    def folder(self) -> Path:
        return self.data_folder / f"sub-{self.id}"

    @property
    def settings_path(self) -> Path:
        return self.folder / "config.toml"

    @property
    def names_path(self) -> Path:
        return self.folder / "names.txt"

    def shelf(self, name: str, simulated: bool) -> Path:
        """A folder of what is learnt. Trying the simulation must not touch the person's own."""
        return self.folder / name / "simulated" if simulated else self.folder / name

    def require_folder(self) -> None:
        """The error lists the IDs, since the console's home view never shows one."""
        if not self.folder.is_dir():
            ids = ", ".join(person.id for person in people_in(self.data_folder))
            fix = f"Give --person one of: {ids}." if ids else "Nobody is there. Check --data."
            raise SpellerError(f"There is no {self.id} in {self.data_folder}. {fix}")

    def make_folder(self) -> None:
        """Readable by its owner only."""
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if self.folder.stat().st_mode & 0o077:
            self.folder.chmod(self.folder.stat().st_mode & ~0o077)


def people_in(data_folder: Path) -> list[Person]:
    people = []
    for folder in data_folder.glob("sub-*/"):
        with suppress(UsageError):  # Not a folder of ours.
            people.append(Person(data_folder, folder.name.removeprefix("sub-")))
    return sorted(people, key=lambda person: person.id.casefold())
