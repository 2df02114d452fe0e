"""Who is at the speller, and with which settings."""

from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError

from acquisition.disk import write_over
from acquisition.errors import SpellerError
from acquisition.plugins import is_code
from acquisition.sources.table import is_simulated, split_source
from speller.people.models import Models
from speller.people.person import Person, people_in
from speller.people.profile import Photosensitive, read_profile, stored_layers, write_personal
from speller.people.writing import Message, Writing
from speller.runs.options import Options
from speller.runs.salvaging import salvaged_settings
from speller.settings.load import Layer, file_layer, load_settings, user_settings_path
from speller.settings.tables import Settings
from speller.settings.typed import read_toml
from speller.translation import tr

Changes: TypeAlias = dict[str, Any]
"""Values by `table.key`. None takes a value back out of the person's file."""


class Session:
    """What is chosen in the window goes over the command line's options."""

    def __init__(self, options: Options, person_id: str | None) -> None:
        self.options = replace(options, person_id=person_id)
        self.person = self.options.person()
        self.has_person = person_id is not None
        self.flashing_agreed = False
        """Despite photosensitivity. It is asked anew in each session."""
        self.photosensitive: Photosensitive | None = None
        """The answer, for when the profile cannot keep it."""
        self._chosen: Changes = {}

    @property
    def simulated(self) -> bool:
        return is_simulated(self.settings().acquisition.source)

    @property
    def name(self) -> str:
        return name_of(self.person)

    def models(self) -> Models:
        return Models.for_run(self.person, self.simulated, self.settings())

    def messages(self) -> list[Message]:
        return Writing.of(self.person, self.simulated).messages()

    def has_device(self) -> bool:
        """Whether one has been chosen, now or before."""
        return self.settings().acquisition.source != load_settings().acquisition.source

    def settings(self, trying: Changes | None = None) -> Settings:
        """Less any stored one that would keep the person from spelling."""
        return salvaged_settings(self.person, self.given(trying))[0]

    def whole_settings(self) -> Settings:
        """For a measurement, which a wrong stored setting would spoil."""
        return load_settings([*stored_layers(self.person), *self.given()])

    def given(self, trying: Changes | None = None) -> list[Layer]:
        return [*self.options.layers(), _layer({**self._chosen, **(trying or {})})]

    def has_own_monitor(self) -> bool:
        """Whether a monitor was chosen for this person, or on the command line."""
        layers = self.options.layers()
        with suppress(SpellerError, ValueError, RecursionError):  # It is missing, or damaged.
            layers.append(file_layer(self.person.settings_path))
        screens = (layer.tables.get("screen") for layer in layers)
        return any(isinstance(screen, dict) and "monitor" in screen for screen in screens)

    def use_device(self, source: str) -> None:
        changes = {"acquisition.source": source}
        self.settings(changes)
        self._chosen |= changes
        # The simulation must not make us forget the real one, and a person's file names no code.
        if not is_simulated(source) and not is_code(split_source(source)[0]):
            with suppress(SpellerError):  # A full disk or a damaged file bars nobody's way.
                self.remember(changes)

    def remember(self, changes: Changes, *, for_everybody: bool = False) -> None:
        """They hold for this session even where they cannot be saved."""
        self.settings(changes)
        self._chosen |= changes
        path = user_settings_path() if for_everybody else self.person.settings_path
        before = read_toml(path) if path.is_file() else ""
        try:
            document: Any = tomlkit.parse(before)
            for name, value in changes.items():
                table, key = name.split(".")
                if value is None:
                    document.get(table, {}).pop(key, None)
                else:
                    document.setdefault(table, tomlkit.table())[key] = value
        except (TOMLKitError, AttributeError, TypeError, RecursionError) as error:
            raise SpellerError(
                tr("{path} is damaged, so this holds only until the console closes.", path=path)
            ) from error
        if (after := tomlkit.dumps(document)) == before:
            return
        if for_everybody:
            write_over(path, after.encode())
        else:
            write_personal(self.person, path.name, after)


def name_of(person: Person) -> str:
    """Their ID, where they have no name."""
    with suppress(SpellerError):
        return read_profile(person).name or person.id
    return person.id


def free_id(data_folder: Path) -> str:
    taken = {person.id.upper() for person in people_in(data_folder)}
    return next(name for number in count(1) if (name := f"P{number:02}") not in taken)


def _layer(changes: Changes) -> Layer:
    tables: dict[str, dict[str, Any]] = {}
    for name, value in changes.items():
        table, key = name.split(".")
        if value is not None:
            tables.setdefault(table, {})[key] = value
    return Layer("Settings", tables)
