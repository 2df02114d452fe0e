"""Lay the user's settings over the defaults, and say where a wrong one came from."""

import difflib
import tomllib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs
from pydantic import ValidationError

from acquisition.errors import SpellerError, UsageError, message_of
from acquisition.plugins import is_code
from acquisition.settings import DEFAULTS_PATH
from acquisition.sources.table import check_source_name, split_source
from acquisition.text.reading import as_saved, keyword
from acquisition.translatable import Translatable
from speller.settings.tables import SEAMS, Settings, problems_in
from speller.settings.typed import as_meant, read_toml, valid_value

FILE_SETTINGS = (("screen", "picture"), ("keyboard", "spell_layout"), ("keyboard", "copy_layout"))


@dataclass(frozen=True)
class Layer:
    """Some settings, table by table, and the file or option that gave them."""

    origin: str
    tables: dict[str, Any]
    trusted: bool = True
    """Whether the user gave it. Only then may it name code to run, as `module:name`."""


def user_settings_path() -> Path:
    return platformdirs.user_config_path("speller", appauthor=False) / "config.toml"


def layers_at(path: Path, read: Callable[[Path], Layer] | None = None) -> list[Layer]:
    """The settings that are stored there, if any."""
    # Notepad adds .txt. That file still counts once the console has written the other.
    paths = dict.fromkeys([as_saved(path.with_name(f"{path.name}.txt")), as_saved(path)])
    return [(read or file_layer)(each) for each in paths if each.is_file()]


def file_layer(path: Path, toml: str | None = None) -> Layer:
    """`toml` stands in for the file's content."""
    try:
        tables = _lower_case(tomllib.loads(read_toml(path) if toml is None else toml))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            Translatable(
                "{path} is not valid TOML: {cause}. "
                "Correct that line, or move the file away to do without its settings.",
                path=path,
                cause=str(error),
            )
        ) from error
    except SpellerError as error:
        raise UsageError(message_of(error)) from error
    return written_layer(path, tables)


def written_layer(path: Path, tables: dict[str, Any]) -> Layer:
    """Settings that stand in the file at `path`."""
    tables = _lower_case(tables)
    for table, key in FILE_SETTINGS:
        if isinstance(values := tables.get(table), dict) and isinstance(values.get(key), str):
            values[key] = _beside(path, values[key])
    return Layer(str(path), tables)


def _lower_case(tables: dict[str, Any]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for name, values in tables.items():
        if isinstance(values, dict):
            before = lowered.get(keyword(name))
            values = {keyword(key): value for key, value in values.items()}
            values = before | values if isinstance(before, dict) else values
        lowered[keyword(name)] = values
    return lowered


def _beside(settings_path: Path, name: str) -> str:
    """A relative path starts at the file that gives it, if it leads to a file from there."""
    path = settings_path.absolute().parent / name.replace("\\", "/")
    with suppress(OSError):
        if name and (path.is_file() or (path.suffix and as_saved(path).is_file())):
            return str(as_saved(path))
    return name


def assignment_layer(assignment: str) -> Layer:
    """One `table.key=value`. The value stays text until the setting's type is known."""
    name, equals, value = assignment.partition("=")
    table, dot, key = name.strip().partition(".")
    if not (equals and dot):
        raise UsageError(
            f"--set {assignment}: write table.key=value, as in --set screen.fullscreen=false."
        )
    value = value.strip()
    if value.startswith(('"', "'", "[")):
        with suppress(tomllib.TOMLDecodeError):
            value = tomllib.loads(f"value = {valid_value(value)}")["value"]
    return Layer("--set", {table: {key: value}})


def load_settings(layers: Sequence[Layer] = ()) -> Settings:
    """The defaults with `layers` over them. The last layer has the last word."""
    tables = file_layer(DEFAULTS_PATH).tables
    origins: dict[str, str] = {}
    users_own: set[str] = set()
    for layer in layers:
        for given_table, values in layer.tables.items():
            if not isinstance(values, dict):
                raise _unknown(layer.origin, given_table, _all_names(tables))
            table = given_table.lower()
            if table not in tables and not values:
                raise _unknown(layer.origin, given_table, tables)
            for given_key, value in values.items():
                key = given_key.lower()
                if key not in tables.get(table, {}):
                    raise _unknown(layer.origin, f"{given_table}.{given_key}", _all_names(tables))
                try:
                    tables[table][key] = as_meant(table, key, value)
                except UsageError as error:
                    raise UsageError(f"{layer.origin}: {table}.{key}: {error}") from error
                origins[table] = origins[f"{table}.{key}"] = layer.origin
                if layer.trusted:
                    users_own.add(f"{table}.{key}={tables[table][key]}")
    _refuse_foreign_code(tables, origins, users_own)
    try:
        settings = Settings.model_validate(tables)
        check_source_name(settings.acquisition.source)
    except ValidationError as error:
        lines = (
            f"{origins.get(name, 'the defaults')}: {text}" for name, text in problems_in(error)
        )
        raise UsageError("\n".join(lines)) from error
    except UsageError as error:
        raise UsageError(f"{origins['acquisition.source']}: acquisition.source: {error}") from error
    return settings


def _refuse_foreign_code(
    tables: dict[str, Any], origins: dict[str, str], users_own: set[str]
) -> None:
    for table, key in (*SEAMS, ("model", "method"), ("acquisition", "source")):
        name, value = f"{table}.{key}", str(tables[table][key])
        code = split_source(value)[0] if key == "source" else value
        if is_code(code) and f"{name}={value}" not in users_own:
            raise UsageError(
                f"{origins[name]}: {name} names the code {code}, and only the command line and "
                f"your own settings may do that. If you trust it, add --set {name}={value}"
            )


def _all_names(tables: dict[str, Any]) -> list[str]:
    return [f"{table}.{key}" for table, values in tables.items() for key in values]


def _unknown(origin: str, name: str, known: Iterable[str]) -> UsageError:
    known = list(known)
    same_key = [k for k in known if k.rpartition(".")[2] == name.lower().rpartition(".")[2]]
    close = same_key or difflib.get_close_matches(name.lower(), known, n=1)
    fix = f"Did you mean {close[0]}?" if close else "`speller config` lists them all."
    return UsageError(f"{origin}: there is no setting {name}. {fix}")
