"""Layouts: pages of keys, and the alphabet that they make."""

import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from acquisition.errors import UsageError
from acquisition.events import Matrix
from acquisition.matrix import cells_for, keys_of
from acquisition.text.reading import as_saved, read_typed
from speller.keyboard import boards
from speller.keyboard.keys import Action, Key
from speller.keyboard.layout_text import parse_pages
from speller.language.alphabets import alphabets, english_name
from speller.language.printing import has_capital
from speller.language.word_models import predicted_languages
from speller.language.words import words_in

_BUILT_IN = Path(__file__).with_name("layouts")
_IN_ONE_LANGUAGE = ("standard", "turkish")  # The other built-in layouts follow the person's.


@dataclass(frozen=True)
class Layout:
    pages: tuple[tuple[Key, ...], ...]
    """The keys of each page, row by row. All pages have one shape."""
    columns: int
    language: str = ""
    """That of a built-in layout that was made for another than English."""
    n_further: int = 0
    """How many of the last pages hold the letters that the first has no room for."""

    @classmethod
    def of_matrix(cls, matrix: Matrix) -> Self:
        """One page, where each key types its label."""
        columns = max(map(len, matrix))
        labels = keys_of(tuple((*row, *[""] * (columns - len(row))) for row in matrix))
        return cls((tuple(map(Key.typing, labels)),), columns)

    @property
    def matrix(self) -> Matrix:
        """The labels of the first page, before any word is on offer."""
        return self.labels(self.pages[0])

    def labels(self, keys: tuple[Key, ...]) -> Matrix:
        rows = (keys[start : start + self.columns] for start in range(0, len(keys), self.columns))
        return tuple(tuple(key.label for key in row) for row in rows)

    def has(self, action: Action) -> bool:
        return any(key.action is action for page in self.pages for key in page)

    def page_after(self, page: int, in_word: bool) -> int:
        """Where the page key leads. In the middle of a word, the further letters come first."""
        order = list(range(len(self.pages)))
        if in_word and self.n_further:
            order = [0, *order[-self.n_further :], *order[1 : -self.n_further]]
        return order[(order.index(page) + 1) % len(order)]

    def cells_for(self, text: str) -> tuple[int, ...]:
        """The cells of the first page that spell `text`, in whichever letter case."""
        unnamed = tuple(replace(key, name="") for key in self.pages[0])
        return cells_for(self.cased(text), self.labels(unnamed))

    def lower(self, text: str) -> str:
        """`text` in small letters, by the rules of this alphabet."""
        if self._has_dotless_i:
            text = text.replace("I", "\N{LATIN SMALL LETTER DOTLESS I}")
        return text.replace("İ", "i").lower()

    def cased(self, text: str) -> str:
        """`text` in the letter case of the keys."""
        if not (self.language or self.letters.isupper()):
            return self.lower(text)
        return self.upper(text)

    def upper(self, text: str) -> str:
        """`text` in capitals, by the rules of this alphabet."""
        if self._has_dotless_i:
            text = text.replace("i", "İ")
        if "ẞ" in self.letters:
            text = text.replace("ß", "ẞ")
        if "ΐ" in self.letters:  # It has no capital of one character.
            return "ΐ".join(part.upper() for part in text.split("ΐ"))
        return text.upper()

    def printed(self, word: str, before: str) -> str:
        """A word in small letters as it stands in mid-sentence: a German noun gets its capital."""
        previous = "".join(words_in(self.lower(before[-80:]))[-1:])
        if self.language and has_capital(self.language, word, previous):
            return self.upper(word[:1]) + word[1:]
        return word

    @cached_property
    def letters(self) -> str:
        """Those that have a key of their own."""
        return "".join(key.text for page in self.pages for key in page if key.is_letter)

    @cached_property
    def first_letters(self) -> str:
        """Those of the first page, in small letters. They stand in for the accented ones."""
        return "".join(dict.fromkeys(self.lower(k.text) for k in self.pages[0] if k.is_letter))

    @cached_property
    def _has_dotless_i(self) -> bool:
        return "İ" in self.letters or "\N{LATIN SMALL LETTER DOTLESS I}" in self.letters

    def to_json(self) -> dict[str, Any]:
        pages = [
            [[key.action.value, key.text, *filter(None, [key.name])] for key in page]
            for page in self.pages
        ]
        made_for = {"language": self.language, "n_further": self.n_further} if self.language else {}
        return {"columns": self.columns, "pages": pages, **made_for}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        pages = [
            tuple(Key(Action(kind), str(text), *map(str, name)) for kind, text, *name in page)
            for page in data["pages"]
        ]
        columns, sizes = int(data["columns"]), set(map(len, pages))
        if len(sizes) != 1 or not 0 < columns <= min(sizes) or min(sizes) % columns:
            raise ValueError("its pages should be whole rows, and of one size")
        return cls(
            tuple(pages), columns, str(data.get("language", "")), int(data.get("n_further", 0))
        )


def read_layout(name_or_path: str | Path, language: str = "en") -> Layout:
    """A built-in layout for talking comes in `language`."""
    built_in = {path.stem: path for path in sorted(_BUILT_IN.glob("*.txt"))}
    path = built_in.get(str(name_or_path).lower()) or as_saved(Path(name_or_path).expanduser())
    if not path.is_file():
        raise UsageError(
            f"There is no layout {str(name_or_path)!r}. "
            f"Give one of {', '.join(built_in)}, or the path of a layout file."
        )
    layout = parse_layout(read_typed(path), str(path))
    is_english = path.parent == _BUILT_IN and path.stem not in _IN_ONE_LANGUAGE
    return _in_language(layout, language) if is_english else layout


def read_copy_layout(name_or_path: str | Path, language: str, text: str) -> Layout:
    """Where `standard` lacks a letter of `text`, a matrix of the language's letters stands in."""
    layout = read_layout(name_or_path, language)
    if language not in alphabets() or layout != read_layout("standard"):
        return layout
    talking = read_layout("talking", language)
    if talking.upper(text).isascii():
        return layout
    text = talking.lower(unicodedata.normalize("NFC", text))
    page = boards.copying_page(text, len(layout.pages[0]), alphabets()[language])
    return Layout((page,), layout.columns, language) if page else layout


def _in_language(english: Layout, language: str) -> Layout:
    if language in ("en", "none"):
        return english
    if (alphabet := alphabets().get(language)) is None:
        raise UsageError(_without_board(language))
    labels = boards.labels_in(language)
    first, *others = (boards.translated(page, labels) for page in english.pages)
    if not any(key.is_letter for key in first):
        return Layout((first, *others), english.columns, language)
    first = boards.with_alphabet(first, english.columns, alphabet)
    further = list(boards.further_pages(first, alphabet))
    return Layout((first, *others, *further), english.columns, language, len(further))


def _without_board(language: str) -> str:
    known = ", ".join(predicted_languages())
    if not (name := english_name(language)):
        return f"There is no language {language!r}. Set keyboard.language to one of: {known}."
    return (
        f"speller has no board or dictionary for {name}. Write a layout with its letters "
        "(docs/files.md), and name it in keyboard.spell_layout: it then predicts the person's "
        f"own words. Or set keyboard.language to one of: {known}."
    )


def parse_layout(text: str, origin: str = "The layout") -> Layout:
    pages = parse_pages(text, origin)
    keys = tuple(tuple(key for row in page for key in row) for page in pages)
    return Layout(keys, columns=len(pages[0][0]))
