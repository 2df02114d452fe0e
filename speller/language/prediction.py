"""From the text so far to what comes next.

The unfinished word is the start of a known word, of a known word with one wrong letter, or of a
word that is not known. Each account weighs as much as it is probable.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate
from typing import Protocol, Self, TypeAlias

from speller.language.alphabets import spelling_with
from speller.language.own import OwnWords
from speller.language.spelling import Spelling
from speller.language.word_models import WordModel
from speller.language.words import START, History, bare, sentences_in, split_unfinished

_UNKNOWN_WORD = 0.03
_WORDS, _WORDS_AFTER_A_SLIP = 1000, 20
_SLIP_LENGTHS = range(2, 13)
_WRONG_LETTERS = 15  # Among about so many letters, a slip picks one.
_CONTEXT_CHARACTERS = 200
_NEURAL_SHARE = 0.9


@dataclass(frozen=True)
class Guess:
    """What a neural model expects after the last whole word, where that fits the typed letters."""

    whole: dict[str, float]
    """Words and phrases, each with its probability before any letter was typed."""
    beginnings: dict[str, float]
    """The same, for letters that may be a word or only the start of one."""
    ending: float | None
    """As in `Prediction`, if it is known."""


Guesser: TypeAlias = Callable[[str], Guess | None]
"""From the text so far. None leaves the prediction to the word counts."""


@dataclass(frozen=True)
class Prediction:
    """The probabilities in `words` and `otherwise` add up to 1."""

    unfinished: str
    """What has been typed of the word."""
    ending: float
    """The probability that the sentence ends, with that word as it stands."""
    words: dict[str, tuple[str, float]]
    """Each word that the typed letters start, with its next letter or space and its probability."""
    otherwise: dict[str, float]
    """Each next letter or space, with its probability by the other accounts."""
    phrases: dict[str, float] = field(default_factory=dict)
    """Runs of words. The probability of each is a part of its first word's."""

    @classmethod
    def of_letters(cls, text: str, letters: Mapping[str, float]) -> Self:
        """For a model that offers no words: only the odds of each small letter, and of " "."""
        total = sum(letters.values()) or 1.0
        shares = {letter: odds / total for letter, odds in letters.items()}
        return cls(split_unfinished(text)[1], 0.0, {}, shares)


class LanguageModel(Protocol):
    """Made for each layout, from the small letters that have a key, as one string."""

    def predict(self, text: str) -> Prediction:
        """`text` is all that the person has written, in small letters.

        Each thing that was spoken ends a line. It is asked once before each selection.
        """


class Predictor:
    """The built-in `LanguageModel`: a neural model, a language's counts and the person's own."""

    def __init__(
        self,
        language: WordModel,
        own: OwnWords,
        letters: str,
        slip: float,
        guesser: Guesser | None = None,
        elides: bool = False,
    ) -> None:
        """`letters` are on the first page. `slip` is the chance that one in the text is wrong.

        In a language that `elides`, an apostrophe opens the next word, so L' never leads to "la".
        """
        self._language = language
        self._own = own
        self._guesser = guesser
        self._elides = elides
        self._common = frozenset(language.common_words())
        self._letters = letters
        self._slip = slip / _WRONG_LETTERS
        # A letter that has no key there loses its accent: JOSE leads to José.
        self._as_typed = spelling_with(letters)
        known = map(self._as_typed, [*language.common_words(), *own.vocabulary()])
        self._spelling = Spelling(known, letters)

    def predict(self, text: str) -> Prediction:
        before, unfinished = split_unfinished(text[-_CONTEXT_CHARACTERS:])
        first, second = sentences_in(before)[-1][-2:]
        history, prefix = (first, second), self._as_typed(unfinished)
        elided = self._as_typed(unfinished.rpartition("'")[0]) if self._elides else ""
        fits = partial(self._fits, prefix, bare(unfinished), elided)
        left, own = self._own.mixture(history, fits)

        guess = self._guesser(text) if self._guesser else None
        neural = left * _NEURAL_SHARE if guess else 0.0
        counted = {
            **self._language.unlisted(history, bare(unfinished)),
            **self._language.words(history, prefix, _WORDS),
        }
        known = {w: (left - neural) * p for w, p in counted.items() if fits(w)}
        words = {w: (self._as_typed(w)[len(prefix) :][:1] or " ", p) for w, p in known.items()}
        for word, p in own.items():
            words[word] = self._as_typed(word)[len(prefix) :][:1] or " ", p + known.get(word, 0.0)

        otherwise = defaultdict[str, float](float)
        for word, p, is_word in self._guessed(guess, fits, counted.keys() | own.keys()):
            letter = self._as_typed(word)[len(prefix) :][:1] or " "
            if is_word:
                words[word] = letter, neural * p + words.get(word, ("", 0.0))[1]
            else:
                otherwise[letter] += neural * p

        unknown = _UNKNOWN_WORD if self._language.common_words() else 1.0
        unknown *= left * self._spelling.probability(prefix)
        for letter, p in self._spelling.next_letters(prefix).items():
            otherwise[letter] += unknown * p if prefix or letter != " " else 0.0
        if len(prefix) in _SLIP_LENGTHS:
            for rest, p in self._after_a_slip(history, prefix):
                otherwise[rest[:1] or " "] += left * self._slip * p

        total = sum(p for _, p in words.values()) + sum(otherwise.values()) or 1.0
        last = (second, unfinished) if unfinished else history
        ending = 0.0 if last[1] == START else self._language.ending(last)
        if guess and guess.ending is not None and ending:
            ending += _NEURAL_SHARE * (guess.ending - ending)
        phrases = {
            phrase: neural * p / total
            for phrase, p in (guess.whole.items() if guess else ())
            if " " in phrase and phrase.split()[0] in words
        }
        return Prediction(
            unfinished,
            ending,
            {word: (letter, p / total) for word, (letter, p) in words.items()},
            {letter: p / total for letter, p in otherwise.items()},
            phrases,
        )

    def _guessed(
        self, guess: Guess | None, fits: Callable[[str], bool], known: set[str]
    ) -> Iterator[tuple[str, float, bool]]:
        """What fits the typed letters, its probability, and whether it is a whole word."""
        if guess is None:
            return
        for guessed in (guess.whole, guess.beginnings):
            for word, p in guessed.items():
                if " " not in word and fits(word):
                    yield word, p, guessed is guess.whole or word in known or word in self._common

    def _after_a_slip(self, history: History, prefix: str) -> Iterator[tuple[str, float]]:
        """The rest of each word that `prefix` starts but for one letter, and its probability."""
        for index, typed in enumerate(prefix):
            head, tail = prefix[:index], prefix[index + 1 :]
            for letter in self._letters.replace(typed, ""):
                yield from self._rests(history, head + letter + tail, _WORDS_AFTER_A_SLIP)
            # The wrong letter may stand where a space belongs.
            if p_head := self._language.words(history, head, _WORDS_AFTER_A_SLIP).get(head):
                for rest, p in self._rests((history[1], head), tail, _WORDS // 5):
                    yield rest, p_head * p

    def _rests(self, history: History, prefix: str, limit: int) -> Iterator[tuple[str, float]]:
        for word, p in self._language.words(history, prefix, limit).items():
            yield self._as_typed(word)[len(prefix) :], p

    def _fits(self, prefix: str, typed: str, elided: str, word: str) -> bool:
        """An accent that was `typed`, and an apostrophe after `elided`, must be the word's too."""
        if elided and elided not in accumulate(map(self._as_typed, word.split("'")[:-1])):
            return False
        return self._as_typed(word).startswith(prefix) and (
            typed == prefix
            or all(a == b or a in prefix for a, b in zip(typed, bare(word), strict=False))
        )
