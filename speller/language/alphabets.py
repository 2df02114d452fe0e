# ruff: noqa: RUF001
"""The languages beside English, and how each is written. alphabets.toml holds the facts."""

import tomllib
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

# Letters that Unicode does not take apart, and the plain ones that they look like.
_LOOKALIKES = dict(zip("øłđðıςщъэюґєљњѕџ", "olddiσшьеугелнсч", strict=True))
_LOOKALIKES |= {"ß": "ss", "œ": "oe", "æ": "ae", "'": "", "-": ""}


@dataclass(frozen=True)
class Alphabet:
    first_page: str
    further: str
    """The letters and signs of the further page."""
    elided: Sequence[str] = ()
    """Words that join the next with an apostrophe, which wordfreq counts apart."""
    respelt: Mapping[str, str] = field(default_factory=dict)
    """Patterns and their replacements, which undo wordfreq's case folding."""
    unasked: str = ""
    """A pattern of the obscenities and slurs, which are offered only once they are begun."""
    asking: str = ""
    """The words that open a question, with spaces between them."""
    asking_last: str = ""
    """A pattern of those that end one."""
    voices: Sequence[str] = ()
    """Other codes under which systems list its voices."""
    elisions: str = ""
    """The commonest joined words, where no sentences show them. One that is repeated gains."""

    @property
    def letters(self) -> str:
        return "".join(filter(str.isalpha, self.first_page + self.further))


@cache
def alphabets() -> dict[str, Alphabet]:
    """By the language's code."""
    tables = tomllib.loads(Path(__file__).with_name("alphabets.toml").read_text("utf-8"))
    return {code: Alphabet(**table) for code, table in tables.items()}


def english_name(language: str) -> str | None:
    """None if no language has that code."""
    from babel import Locale

    name: str | None = Locale("en").languages.get(language)
    return name


class _StandIns(dict[int, str]):
    def __init__(self, letters: str) -> None:
        self._letters = letters

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        if letter not in self._letters:
            letter = unicodedata.normalize("NFD", letter)[0]
        self[code] = letter if letter in self._letters else _LOOKALIKES.get(letter, letter)
        return self[code]


@cache
def spelling_with(letters: str) -> Callable[[str], str]:
    """How a word in small letters is typed with only these: "josé" as "jose", "j'ai" as "jai"."""
    stand_ins = _StandIns(letters)
    return lambda word: word.translate(stand_ins)


plain = spelling_with("")
