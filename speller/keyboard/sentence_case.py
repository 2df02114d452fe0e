"""Where a message has capitals, and which mark is likely to come next."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from speller.keyboard.layout import Layout
from speller.language.alphabets import Alphabet, alphabets
from speller.language.printing import everyday_sentences
from speller.language.words import split_unfinished, words_in

_SENTENCE_START = re.compile(r"(^|[.?!]\s)[\s¿¡\"(]*$")
_MARKED_NUMBER = re.compile(r"(^|\s)([^\w\s]|\d)*\d[.?!,:;]$")
_ADDRESS = re.compile(r"(@\S*|[.:]\S*/\S*|\b(www|https?)([.:]\S*)?)$", re.IGNORECASE)


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_ENGLISH_CAPITALS = _set(
    "I I'm I'll I've I'd OK TV Monday Tuesday Wednesday Thursday Friday Saturday Sunday January "
    "February April June July August September October November December Christmas Easter English"
)
# In a list of names, these would put a capital on an everyday word.
_ALSO_WORDS = _set("a and at bill hope in mark may my of on pat the to will")
_ASKING_IN_ENGLISH = (
    "am are aren't can can't could couldn't did didn't do does doesn't has how how's is isn't "
    "may shall should was were what what's when when's where where's which who who's whose "
    "why will won't would"
)
_BEFORE_A_COMMA = {"en": _set("actually hello hey hi no oh ok okay sorry thanks well yeah yes")}


def is_in_address(text: str) -> bool:
    """Whether `text` ends in an e-mail or web address, which takes no space and no capital."""
    return bool(_ADDRESS.search(text[-80:]))


def space_owed(message: str) -> str:
    """A mark after a number gets its space only from the next word, since 5.30 may be meant."""
    return " " if _MARKED_NUMBER.search(message[-80:]) else ""


@dataclass(frozen=True)
class SentenceCase:
    layout: Layout
    language: str
    capitals: dict[str, str]
    """Words as they are always printed, by their small letters."""

    @classmethod
    def of(cls, layout: Layout, language: str, names: Iterable[str]) -> "SentenceCase":
        words = [word for name in names for word in words_in(name)]
        if language == "en":
            words = [*_ENGLISH_CAPITALS, *(w for w in words if w.lower() not in _ALSO_WORDS)]
        elif words:  # A Dolores in the family must not put a capital on "dolores".
            everyday = {printed for each in everyday_sentences(language) for _, printed in each}
            words = [word for word in words if layout.lower(word) not in everyday]
        return cls(layout, language, {layout.lower(word): word for word in words})

    def letters(self, typed: str, message: str, shifted: bool) -> str:
        """What a key types at the end of `message`."""
        if {"a", "A"} <= set(self.layout.letters):
            return typed  # The layout has keys for both cases.
        small = self.layout.lower(typed)
        return self._capitalised(small) if _starts_sentence(message) != shifted else small

    def words(self, offered: str, message: str, shifted: bool) -> str:
        """Words in small letters, as they replace the unfinished one of `message`."""
        before, unfinished = split_unfinished(message)
        printed = ""
        for word in offered.split():
            printed += self._printed(word, before + printed) + " "
        printed = printed.rstrip()
        if unfinished:  # The capitals that were typed stay.
            if unfinished[1:].isupper():
                return self.layout.upper(printed)
            return self._capitalised(printed) if unfinished[0].isupper() or shifted else printed
        if _starts_sentence(before):
            return offered if shifted else self._capitalised(printed)
        return self._capitalised(printed) if shifted else printed

    def finished(self, message: str) -> tuple[int, str]:
        """How many characters to replace, and with what, as a word that was spelt out ends."""
        before, spelt = split_unfinished(message)
        word = spelt
        if len(word) > 1 and word.endswith("\N{GREEK SMALL LETTER SIGMA}"):
            word = word[:-1] + "ς"
        small = self.layout.lower(word)
        has_own_capitals = word[1:] != self.layout.lower(word[1:])
        if word and not has_own_capitals and (printed := self._printed(small, before)) != small:
            word = printed
        return (0, "") if word == spelt else (len(spelt), word)

    def likely_mark(self, message: str) -> str:
        """After a finished word, where another space would be of no use. Elsewhere, none."""
        if not (message.endswith(" ") and message.rstrip()[-1:].isalnum()):
            return ""
        sentence = re.split(r"[.?!]\s", message)[-1]
        words = words_in(self.layout.lower(sentence.rpartition(",")[2])) or [""]
        alphabet = alphabets().get(self.language, Alphabet("", ""))
        asking = _ASKING_IN_ENGLISH if self.language == "en" else alphabet.asking
        if "¡" in sentence:
            return "!"
        if "¿" in sentence or words[0] in asking.split():
            return "?"
        if words[-1] and re.fullmatch(alphabet.asking_last, words[-1]):
            return "?"
        is_opening = self.layout.lower(sentence.strip()) in _BEFORE_A_COMMA.get(self.language, ())
        return "," if is_opening else "."

    def _printed(self, word: str, before: str) -> str:
        if is_in_address(before):
            return word
        stem = word.removesuffix("'s")
        if stem in self.capitals:
            return self.capitals[stem] + word[len(stem) :]
        if self.language != "en" and "'" in word:  # As in Turkish "Ali'ye" and French "d'Anne".
            parts = (self.capitals.get(p, p) if len(p) > 1 else p for p in word.split("'"))
            if (named := "'".join(parts)) != word:
                return named
        return self.layout.printed(word, before)

    def _capitalised(self, text: str) -> str:
        return self.layout.upper(text[:1]) + text[1:]


def _starts_sentence(message: str) -> bool:
    return bool(_SENTENCE_START.search(message[-80:] + space_owed(message)))
