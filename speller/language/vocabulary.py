"""A language's words and their frequencies, from wordfreq (Speer, 2022; data under CC BY-SA)."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from itertools import islice

import wordfreq

from speller.language.alphabets import Alphabet, plain

_MOST_WORDS = 90_000
_MISSPELT = 6  # A word so much rarer than the same with more accents was written in haste.
_ELIDING = re.compile("[aeiouyh]")
_MOST_ELIDING = 5000
_FUNCTION_WORDS = 40
_LEAST_ELISION = 1e-7


def frequencies(language: str, alphabet: Alphabet, seen: Mapping[str, int]) -> dict[str, float]:
    """The commonest first. `seen` counts the words of sentences that are spelt rightly."""
    words = _listed(language, alphabet)
    _drop_misspelt(words, seen)
    if not alphabet.elided:
        return words
    return _with_elisions(words, alphabet, seen or Counter(alphabet.elisions.split()))


def _listed(language: str, alphabet: Alphabet) -> dict[str, float]:
    # Not through `get_frequency_list`, which would keep the whole list in memory.
    bands = wordfreq.read_cBpack(wordfreq.available_languages()[language])
    listed = ((word, 10 ** (-n / 100)) for n, band in enumerate(bands) for word in band)
    words, odds = zip(*islice(listed, _MOST_WORDS), strict=True)
    text = unicodedata.normalize("NFC", "\n".join(words))
    for pattern, replacement in alphabet.respelt.items():
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    is_native = re.compile(f"[{alphabet.letters}]+(?:'[{alphabet.letters}]+)?").fullmatch
    return {word: p for word, p in zip(text.split("\n"), odds, strict=True) if is_native(word)}


def _drop_misspelt(words: dict[str, float], seen: Mapping[str, int]) -> None:
    commonest: dict[str, str] = {}
    for word, key in zip(list(words), plain("\n".join(words)).split("\n"), strict=True):
        rival = commonest.setdefault(key, word)
        is_rare = rival is not word and words[word] * _MISSPELT < words[rival]
        if is_rare and word not in seen and _n_accents(word) < _n_accents(rival):
            del words[word]


def _n_accents(word: str) -> int:
    return sum(letter != plain(letter) for letter in word)


def _with_elisions(
    words: dict[str, float], alphabet: Alphabet, seen: Mapping[str, int]
) -> dict[str, float]:
    """Each elided word shares its frequency among the words that it may join."""
    # `seen` shows which of the commonest words follow, and the others are taken not to.
    fitting = (w for w in islice(words, _FUNCTION_WORDS, None) if len(w) > 1)
    eliding = list(islice((w for w in fitting if _ELIDING.match(plain(w))), _MOST_ELIDING))
    total = sum(words[word] for word in eliding)
    joined: dict[str, float] = {}
    for head in alphabet.elided:
        after = Counter({word: n for word, n in seen.items() if word.startswith(f"{head}'")})
        frequency = words.get(head, 0.0)
        if len(head) == 1:
            words.pop(head, None)
        room = len(after) + 1  # After Witten and Bell (1991).
        share = frequency / (after.total() + room)
        for word in eliding:
            if (p := share * room * words[word] / total) < _LEAST_ELISION:
                break
            joined[f"{head}'{word}"] = p
        for word, n in after.items():
            joined[word] = joined.get(word, 0.0) + share * n
    return dict(sorted((joined | words).items(), key=lambda item: -item[1]))
