"""The keyboard: a pure function of its initial state, its predictions and the keys pressed."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from acquisition.events import Matrix
from calibration.arrays import Floats
from speller.keyboard.comfort import Comfort
from speller.keyboard.draft import Draft
from speller.keyboard.effect import Effect
from speller.keyboard.initial_state import InitialState
from speller.keyboard.journal import Journal, Offers, moment
from speller.keyboard.keys import Action, Key
from speller.keyboard.layout import Layout
from speller.keyboard.messaging import pressed_in_message
from speller.keyboard.offer import Offer, offer
from speller.keyboard.prior import attending, prior
from speller.keyboard.sentence_case import SentenceCase
from speller.keyboard.state import State, pressed
from speller.language.alphabets import alphabets
from speller.language.guessers import patient_guess
from speller.language.installing import is_installed
from speller.language.own import OwnWords
from speller.language.prediction import Guesser, LanguageModel, Predictor
from speller.language.word_models import load_language
from speller.language.words import split_unfinished
from speller.settings.tables import LANGUAGE_MODELS

_MOST_UNDOS = 50
_MOST_DOUBT = 0.9
_LONGEST_SELECTION_S = 60.0  # More than that was the carer's pause.
_SLIP_WITH_DELETE, _SLIP_WITHOUT = 0.002, 0.04  # The chance that a letter in the text is wrong.


def is_neural(language: str, language_model: str | None) -> bool:
    """Whether these settings mean the neural model, on this machine."""
    return language_model in (None, "built_in") and is_installed(language)


class Keyboard:
    def __init__(
        self,
        opening: InitialState,
        language_model: str | None = None,
        guesser: Guesser | None = None,
        journal: Journal | None = None,
    ) -> None:
        """`language_model` is as the setting of that name. `guesser` asks the neural model."""
        self._opening = opening
        self._language_model = (
            None if language_model in LANGUAGE_MODELS.built_in else language_model
        )
        self._guesser: Guesser | None = None
        if is_neural(opening.language, language_model):
            self._guesser = guesser or partial(patient_guess, opening.language)
        self._journal = journal
        self._recorded: Offers = {}
        self._passed_at_s: float | None = None
        self._idle_s = 0.0
        self._own = OwnWords(opening.learnt, map(opening.layout.lower, opening.names))
        self._state = State(
            Draft.resumed(opening.text, opening.n_unspoken),
            resting=opening.resting,
            comfort=opening.comfort,
            earlier=opening.earlier,
        )
        self.use(opening.layout)

    def use_recorded(self, opening: InitialState, offers: Offers) -> None:
        """Go on as the keyboard of a recorded run did, with the text and the words so far."""
        self._opening = replace(opening, language=self._opening.language, learn=self._opening.learn)
        self._state = replace(self._state, comfort=opening.comfort, earlier=opening.earlier)
        self.use(opening.layout)
        self._recorded = offers

    def use(self, layout: Layout) -> None:
        """Go on with this layout, from its first page."""
        self._recorded = {}
        self._step = 0
        self._layout = layout
        self._earlier: deque[State] = deque(maxlen=_MOST_UNDOS)
        self._predictor = self._new_predictor()
        self._shown: dict[str, tuple[str, ...]] = {}
        self._case = self._new_case()
        # Without a key to wake by, a rest would never end.
        self._can_wake = any(key.action is Action.PAUSE for key in layout.pages[0])
        draft, resting = self._state.draft.without_cells(), self.resting and self._can_wake
        self._take(replace(self._state.moved_on(), draft=draft, resting=resting))

    @property
    def layout(self) -> Layout:
        return self._layout

    @property
    def text(self) -> str:
        return self._state.draft.text

    @property
    def message(self) -> str | None:
        """The one in hand, at the end of the text. None where the text is not in messages."""
        return self._state.draft.unspoken if self._case else None

    @property
    def said(self) -> str:
        """The message or ready phrase that was spoken since the text last changed."""
        return self._state.said

    @property
    def shifted(self) -> bool:
        return self._state.shifted

    @property
    def comfort(self) -> Comfort:
        return self._state.comfort

    @property
    def n_unspoken(self) -> int:
        """How many characters at the end of the text the speak key would say."""
        return len(self._state.draft.unspoken)

    @property
    def resting(self) -> bool:
        return self._state.resting

    @property
    def keys(self) -> tuple[Key, ...]:
        """What each cell holds now."""
        return self._laid_out()[0]

    @property
    def matrix(self) -> Matrix:
        return self._layout.labels(self.keys)

    @property
    def attending(self) -> float:
        """The probability that the person attends to any key in the next selection."""
        return attending(self._state, self._predictor is not None)

    def prior(self) -> Floats:
        """The probability of each cell, if the person attends."""
        return prior(self._state, self._layout, *self._laid_out())

    def preview(self, cell: int) -> Effect:
        """What a press would do."""
        return self._pressed(self.keys[cell], cell, 0.0)[1]

    def press(self, cell: int, probability: float) -> Effect:
        """`probability` is how sure the decoder was."""
        doubt = min(max(1 - probability, 0.0), _MOST_DOUBT)
        state, effect = self._pressed(self.keys[cell], cell, doubt)
        if self._journal:
            self._journal.pressed(self._step, cell, self.keys[cell].label, effect)
        self._earlier.append(self._state)
        self._enter(state)
        return effect

    def undo(self) -> Effect:
        """Take back the last selection, whichever key it was."""
        if not self._earlier:
            return Effect()
        undone = self._state
        self._enter(self._earlier.pop())
        effect = self._state.draft.effect_since(undone.draft)
        return replace(effect, retracts=effect != Effect() and undone.deleted is None)

    def wake(self) -> None:
        """End a pause for somebody who cannot get the wake key to take."""
        if self.resting:
            self._earlier.append(self._state)
            self._enter(self._state.moved_on())

    def delete(self) -> Effect:
        """As the delete key, for a switch. At rest, when the text is hidden, it does nothing."""
        if self.resting:
            return Effect()
        state, effect = self._pressed(Key(Action.DELETE), 0, 0.0)
        self._earlier.append(self._state)
        self._enter(state)
        return effect

    def pass_over(self, start_s: float) -> None:
        """The selection that started then has ended with no key. After many, the person rests."""
        if self._passed_at_s is not None:
            self._idle_s += min(start_s - self._passed_at_s, _LONGEST_SELECTION_S)
        self._passed_at_s = start_s
        if 0 < self._opening.rest_after_s <= self._idle_s and self._can_wake and not self.resting:
            self._enter(replace(self._state.moved_on(), resting=True))

    def learnt(self) -> dict[str, Any]:
        """The person's own words and phrases, for `InitialState.learnt`."""
        return self._own.learnt()

    def _pressed(self, key: Key, cell: int, doubt: float) -> tuple[State, Effect]:
        if self._case:
            return pressed_in_message(self._state, self._case, key, cell, doubt)
        return pressed(self._state, self._layout, key, cell, doubt)

    def _new_case(self) -> SentenceCase | None:
        opening, actions = self._opening, {key.action for key in self._layout.pages[0]}
        if not opening.in_messages or actions <= {Action.TYPE, Action.NONE}:
            return None
        return SentenceCase.of(self._layout, opening.language, opening.names)

    def _new_predictor(self) -> LanguageModel | None:
        layout, language = self._layout, self._opening.language
        if not layout.letters or (language == "none" and not layout.has(Action.WORD)):
            return None
        slip = _SLIP_WITH_DELETE if layout.has(Action.DELETE) else _SLIP_WITHOUT
        letters = "".join(dict.fromkeys(layout.lower(layout.letters)))
        if self._language_model and language != "none":
            own: LanguageModel = LANGUAGE_MODELS.load(self._language_model)(letters)
            return own
        words = load_language(language)
        if self._opening.format == 1:
            return Predictor(words, self._own, letters, slip)
        elides = language in alphabets() and bool(alphabets()[language].elided)
        return Predictor(words, self._own, layout.first_letters, slip, self._guesser, elides)

    def _enter(self, state: State) -> None:
        self._laid_out()  # Each offer affects later ones, whether or not anybody asked for it.
        self._step += 1
        self._take(state)

    def _take(self, state: State) -> None:
        # In format 1, Delete erased text after the alarm too.
        self._state = state if self._opening.format > 1 else replace(state, called=False)
        self._idle_s = 0.0
        self._passed_at_s = None
        self._page: tuple[tuple[Key, ...], Offer | None] | None = None
        if self._opening.learn:
            self._own.follow(split_unfinished(self._layout.lower(state.draft.utterances()))[0])

    def _laid_out(self) -> tuple[tuple[Key, ...], Offer | None]:
        """The keys and the prediction. Not made by a press, which must be shown without delay."""
        if self._page is None:
            keys, offered = self._layout.pages[self._state.page], None
            if self.resting:
                keys = tuple(key.at_rest() for key in keys)
            elif self._predictor and not self._state.page:
                offered = self._new_offer(self._predictor, keys)
                keys = self._predicting(keys, offered)
            earlier = self._state.earlier[self._state.n_newer :]
            self._page = _filled(keys, Action.EARLIER, earlier), offered
        return self._page

    def _predicting(self, keys: tuple[Key, ...], offered: Offer) -> tuple[Key, ...]:
        if not (case := self._case):
            return _filled(keys, Action.WORD, map(self._layout.cased, offered.words))
        message = self._state.draft.unspoken
        mark = Key.typing(case.likely_mark(message))
        if mark.text and mark not in keys and self._layout.has(Action.WORD):
            keys = tuple(mark if key.text == " " else key for key in keys)
        words = (case.words(each, message, self.shifted) for each in offered.words)
        return _filled(keys, Action.WORD, words)

    def _new_offer(self, predictor: LanguageModel, keys: tuple[Key, ...]) -> Offer:
        text = self._layout.lower(self._state.draft.unspoken)
        # The words that were on offer at each place on the way here.
        self._shown = {
            then: words
            for then, words in self._shown.items()
            if text.startswith(then) and 0 < len(text) - len(then) < 100
        }
        now = moment(self._step, self.text)
        if (offered := self._recorded.get(now)) is None:
            n_words = sum(key.action is Action.WORD for key in keys)
            prediction = predictor.predict(self._layout.lower(self._state.draft.conversation()))
            offered = offer(prediction, n_words, self._passed_over(text), self._opening.format > 1)
        if self._journal:
            self._journal.offered(now, offered)
        self._shown[text] = tuple(offered.words)
        return offered

    def _passed_over(self, text: str) -> set[str]:
        """What was on offer for the word being typed, by itself or as the rest of a phrase."""
        before = split_unfinished(text)[0]
        results = (
            split_unfinished(then)[0] + words
            for then, offers in self._shown.items()
            for words in offers
        )
        return {result.removeprefix(before) for result in results if result.startswith(before)}


def _filled(keys: tuple[Key, ...], action: Action, texts: Iterable[str]) -> tuple[Key, ...]:
    left = iter(texts)
    return tuple(replace(key, text=next(left, "")) if key.action is action else key for key in keys)
