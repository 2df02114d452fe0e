"""Read a protocol file, and name the line of whatever is wrong in it."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from acquisition.errors import SpellerError, UsageError
from acquisition.text.reading import keyword
from speller.settings.load import Layer, written_layer
from speller.settings.typed import read_toml
from speller.study.control import fixed_rounds
from speller.study.form import EACH, Condition, Form, Question, Step
from speller.study.lines import Place, lines_of
from speller.study.word_file import read_words

_WORD_FILE = re.compile(r".+\.(txt|csv|tsv)", re.IGNORECASE)
_EXAMPLES = {
    "name": 'name = "..."',
    "text": 'text = "How tiring was it?"',
    "steps": '[[steps]], and under it copy = ["word"]',
}


@dataclass(frozen=True)
class Protocol:
    path: Path
    form: Form
    lines: dict[Place, int]
    word_lists: dict[str, list[str]]
    """With the words of those that the form names by their file."""

    def origin(self, *place: str | int) -> str:
        return _origin(self.path, self.lines, place)

    def words_of(self, step: Step) -> list[str]:
        words = step.words or []
        return self.word_lists.get(words[0], words) if len(words) == 1 else words

    def conditions_of(self, step: Step) -> list[str]:
        return list(self.form.conditions) if step.condition == EACH else [step.condition]

    def layers(self, condition: str) -> list[Layer]:
        """A layer for each setting, which so knows its line. None of them may start code."""
        given: dict[Place, dict[str, Any]] = {("settings",): self.form.settings}
        if condition in self.form.conditions:
            given["conditions", condition] = self.form.conditions[condition].model_extra or {}
        return [
            Layer(self.origin(*place, *keys), written_layer(self.path, one).tables, trusted=False)
            for place, tables in given.items()
            for keys, one in _one_by_one(tables)
        ]


def read_protocol(path: Path | str) -> Protocol:
    path = Path(path).expanduser()
    try:
        text = read_toml(path)
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            f"{path} is not valid TOML: {error}. Correct that line. Text needs quotation marks, "
            "a list needs its closing ], and a key may come only once in a table."
        ) from error
    except SpellerError as error:
        raise UsageError(str(error)) from error
    lines = {_plain(place): line for place, line in lines_of(text).items()}
    try:
        form = Form.model_validate(content := _with_plain_keys(content))
    except ValidationError as error:
        # A misspelt key is also a missing one, and is best reported as misspelt.
        problems = [each for each in error.errors() if each["type"] != "missing"] or error.errors()
        told = (f"{_origin(path, lines, each['loc'])}: {_explained(each)}" for each in problems)
        raise UsageError("\n".join(told)) from error
    protocol = Protocol(path, form, lines, {})
    for name, words in form.word_lists.items():
        protocol.word_lists[name] = _read_list(protocol, name, words)
    found = (*_wrong_names(protocol), *_misspelt_lists(form, content["steps"]), *_overruled(form))
    if wrong := [f"{protocol.origin(*place)}: {text}" for place, text in dict(found).items()]:
        raise UsageError("\n".join(wrong))
    return protocol


def _plain(place: Place) -> Place:
    """Our own keys in one spelling. The researcher's names, at the second level, keep theirs."""
    return tuple(
        keyword(key) if isinstance(key, str) and depth != 1 else key
        for depth, key in enumerate(place)
    )


def _with_plain_keys(value: Any, place: Place = ()) -> Any:
    if isinstance(value, list):
        return [_with_plain_keys(item, (*place, n)) for n, item in enumerate(value)]
    if isinstance(value, dict):
        return {_plain((*place, k))[-1]: _with_plain_keys(v, (*place, k)) for k, v in value.items()}
    return value


def _origin(path: Path, lines: dict[Place, int], place: Place) -> str:
    known = (lines[place[:n]] for n in range(len(place), 0, -1) if place[:n] in lines)
    return f"{path}, line {next(known, 1)}"


def _one_by_one(tables: dict[str, Any]) -> Iterator[tuple[Place, dict[str, Any]]]:
    for table, values in tables.items():
        if isinstance(values, dict) and values:
            yield from (((table, key), {table: {key: value}}) for key, value in values.items())
        else:
            yield (table,), {table: values}


def _explained(problem: Any) -> str:
    place, kind = problem["loc"], problem["type"]
    key = next(key for key in reversed(place) if isinstance(key, str) and key != "[key]")
    if kind == "extra_forbidden":
        table = Form if len(place) == 1 else Step if place[0] == "steps" else Question
        known = [field.alias or name for name, field in table.model_fields.items()]
        moved = " Settings belong under [settings] or a condition."
        is_setting = isinstance(problem["input"], dict) and not _close(key, known)
        return _unknown("key", key, known) + moved * is_setting
    if kind == "missing" and key in _EXAMPLES:
        return f"{key} is missing. Add {_EXAMPLES[key]}"
    if key in ("scale", "ends"):
        return f'{key} takes two values, as in scale = [1, 7] and ends = ["not at all", "very"].'
    if kind == "list_type" and place[0] in ("steps", "questionnaires") and len(place) < 3:
        return f"put the heading in double brackets, as in [[{'.'.join(place)}]]."
    if kind in ("model_type", "dict_type"):
        heading = ".".join(each for each in place if isinstance(each, str))
        example = f"{heading}.NAME" if heading in ("conditions", "questionnaires") else heading
        brackets = "[[{}]]" if place[0] in ("steps", "questionnaires") else "[{}]"
        return f"{key} should be a table, under a heading such as {brackets.format(example)}."
    fix = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if isinstance(problem["input"], dict):
        return f"{fix}."
    if place[-1] == "[key]":
        return f"{key}: {fix}."
    return f"{key} = {problem['input']!r}: {fix}."


def _close(name: str, known: Collection[str]) -> str | None:
    by_case = {each.casefold(): each for each in known}
    matches = difflib.get_close_matches(name.casefold(), by_case, n=1, cutoff=0.65)
    return by_case[matches[0]] if matches else None


def _unknown(kind: str, name: str, known: Collection[str]) -> str:
    fix = f"Use one of: {', '.join(known)}." if known else "Define it, or remove this line."
    close = _close(name, known)
    return f"there is no {kind} {name!r}. " + (f"Did you mean {close}?" if close else fix)


def _read_list(protocol: Protocol, name: str, words: list[str]) -> list[str]:
    try:
        if len(words) == 1 and _WORD_FILE.fullmatch(words[0]):
            return read_words(protocol.path.parent / words[0].replace("\\", "/"))
        if not words:
            raise UsageError(f"{name} is empty. Give it words, or the name of a .txt file.")
    except SpellerError as error:
        raise UsageError(f"{protocol.origin('word_lists', name)}: {error}") from error
    return words


def _wrong_names(protocol: Protocol) -> Iterator[tuple[Place, str]]:
    form = protocol.form
    used = {name for step in form.steps for name in protocol.conditions_of(step)}
    taken = {EACH}
    for name in form.conditions:
        if name.casefold() in taken:
            yield ("conditions", name), f"the name {name!r} is taken. Choose another."
        elif name not in used and used <= {"", *form.conditions}:
            yield ("conditions", name), f'no step uses {name}. Give one condition = "{EACH}".'
        taken.add(name.casefold())
    for name, questions in form.questionnaires.items():
        for n, question in enumerate(questions):
            if any(question.name == earlier.name for earlier in questions[:n]):
                yield ("questionnaires", name, n, "name"), "that name is taken. Choose another."
    for n, step in enumerate(form.steps):
        yield from ((("steps", n, key), text) for key, text in _wrong_in(step, protocol))


def _misspelt_lists(form: Form, written: list[dict[str, Any]]) -> Iterator[tuple[Place, str]]:
    """Such a name would be cued, letter by letter, in place of its words."""
    for n, step in enumerate(written):
        if not isinstance(name := step.get("copy"), str) or name.strip() in form.word_lists:
            continue
        if _WORD_FILE.fullmatch(name):
            yield ("steps", n, "copy"), "name that file under [word_lists], and copy the list."
        elif _close(name, form.word_lists):
            unknown = _unknown("word list", name, form.word_lists)
            yield ("steps", n, "copy"), f'{unknown} To copy that very word, write ["{name}"].'


def _overruled(form: Form) -> Iterator[tuple[Place, str]]:
    """Settings that would do nothing, because `rounds` is given beside them or for everything."""
    scopes: dict[Place, tuple[dict[str, Any], int | None]] = {
        ("conditions", name): (each.model_extra or {}, each.rounds or form.rounds)
        for name, each in form.conditions.items()
    }
    for place, (tables, rounds) in {("settings",): (form.settings, form.rounds), **scopes}.items():
        for table, values in tables.items():
            fixed = fixed_rounds(rounds, "").tables.get(keyword(table), {}) if rounds else {}
            for key, value in values.items() if isinstance(values, dict) else ():
                if value != fixed.get(key, value):
                    yield (
                        (*place, table, key),
                        f"rounds = {rounds} overrules {table}.{key}. Remove this line, or give "
                        "rounds only to the conditions or steps that have fixed repetitions.",
                    )


def _wrong_in(step: Step, protocol: Protocol) -> Iterator[tuple[str, str]]:
    form = protocol.form
    known: dict[str, Condition | None] = {**form.conditions, EACH: None} if form.conditions else {}
    if step.condition and step.condition not in known:
        yield "condition", _unknown("condition", step.condition, known)
    if step.ask is not None and step.ask not in form.questionnaires:
        yield "ask", _unknown("questionnaire", step.ask, form.questionnaires)
    for session in step.sessions:
        if session not in form.sessions:
            yield "sessions", _unknown("session", session, form.sessions)
    if step.take and step.take > (n_words := len(protocol.words_of(step))):
        if step.words and protocol.words_of(step) == step.words[:1]:
            yield "copy", _unknown("word list", step.words[0], form.word_lists)
        else:
            yield "take", f"there are only {n_words} words to take. Take fewer, or add some."
