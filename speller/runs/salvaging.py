"""Settings for free spelling, which does without any stored one that would block it."""

import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from acquisition.errors import SpellerError, message_of
from acquisition.translatable import Translatable
from speller.keyboard.layout import read_layout
from speller.live.plan import Plan
from speller.people.person import Person
from speller.people.profile import stored_layers
from speller.settings.load import Layer, file_layer, load_settings
from speller.settings.tables import SEAMS, Settings
from speller.settings.typed import read_toml
from speller.stimulus.picture import read_picture

_MOST_BYTES = 100_000
_MOST_LINES = 500
_LONGEST_LIST_LINES = 40
_MOST_NOTICES = 3


def salvaged_settings(person: Person, given: Sequence[Layer]) -> tuple[Settings, list[str]]:
    """Also notices of what was left out. No file changes, and a wrong `given` one is refused."""
    problems: list[str] = []
    stored = stored_layers(person, partial(_legible_part, notify=problems.append))
    if _fault_in(stored, given):
        stored = _working_part(stored, given, problems.append)
    notices = doing_without(problems)
    return load_settings([*stored, *given]), notices


def salvaged_plan(plan: Plan, given: Sequence[Layer], notices: Sequence[str]) -> Plan:
    """For a plan that was made from `salvaged_settings`."""
    return replace(
        plan,
        notices=(*notices, *plan.notices),
        expire=not notices,
        any_monitor=not _gives(given, "screen", "monitor"),
    )


def doing_without(problems: Sequence[str]) -> list[str]:
    return [
        Translatable("{problem} Spelling goes on without that.", problem=problem)
        for problem in problems[:_MOST_NOTICES]
    ]


def _legible_part(path: Path, notify: Callable[[str], object]) -> Layer:
    try:
        return file_layer(path)
    except SpellerError as error:
        notify(message_of(error))
    except (ValueError, RecursionError):  # An endless number, or endless brackets.
        notify(Translatable("{path} is damaged.", path=path))
    lines, kept = _lines_of(path)[:_MOST_LINES], ""
    while lines:
        n_taken = 1
        for n_lines in range(1, _LONGEST_LIST_LINES if "[" in lines[0] else 2):
            longer = "\n".join([kept, *lines[:n_lines]])
            with suppress(ValueError, RecursionError):
                tomllib.loads(longer)
                kept, n_taken = longer, n_lines
                break
        del lines[:n_taken]
    return file_layer(path, kept)


def _lines_of(path: Path) -> list[str]:
    with suppress(SpellerError):
        return read_toml(path)[:_MOST_BYTES].split("\n")
    with suppress(OSError), path.open("rb") as file:
        text = file.read(_MOST_BYTES).decode("utf-8-sig", errors="replace")
        return text.partition("\0\0")[0].splitlines()
    return []


def _working_part(
    stored: Sequence[Layer], given: Sequence[Layer], notify: Callable[[str], object]
) -> list[Layer]:
    """Takes in one setting after another. One may need a later one, so the rest are tried again."""
    singles = [single for layer in stored for single in _one_by_one(layer)]
    faults = dict.fromkeys(range(len(singles)), "")
    n_before = None
    while len(faults) != n_before:
        n_before = len(faults)
        for tried in list(faults):
            layers = [each for n, each in enumerate(singles) if n == tried or n not in faults]
            faults[tried] = _fault_in(layers, given)
            if not faults[tried]:
                del faults[tried]
    for number, fault in faults.items():
        origin = singles[number].origin
        notify(fault if origin in fault else f"{origin}: {fault}")
    return [each for number, each in enumerate(singles) if number not in faults]


def _one_by_one(layer: Layer) -> Iterator[Layer]:
    for table, values in layer.tables.items():
        if isinstance(values, dict) and values:
            yield from (replace(layer, tables={table: {key: values[key]}}) for key in values)
        else:
            yield replace(layer, tables={table: values})


def _fault_in(stored: Sequence[Layer], given: Sequence[Layer]) -> str:
    """The files and the code that `given` names are left for planning to refuse."""
    try:
        settings = load_settings([*stored, *given])
        if settings.screen.flash_style == "picture" and not _gives(given, "screen", "picture"):
            read_picture(settings.screen.picture)
        if not _gives(given, "keyboard", "spell_layout"):
            read_layout(settings.keyboard.spell_layout, settings.keyboard.language)
        for (table, key), seam in SEAMS.items():
            name = getattr(getattr(settings, table), key)
            if name not in seam.built_in and not _gives(given, table, key):
                seam.load(name)
    except Exception as error:  # An absurd value can raise anything, in any library.
        return str(error) or type(error).__name__
    return ""


def _gives(layers: Sequence[Layer], table: str, key: str) -> bool:
    return any(
        (name.lower(), each.lower()) == (table, key)
        for layer in layers
        for name, values in layer.tables.items()
        for each in values
    )
