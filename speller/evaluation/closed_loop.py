"""Whole sentences from a person's real EEG, with a simulated typist who reacts to the keyboard."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle
from random import Random
from typing import NamedTuple, TypeAlias

from acquisition.errors import SpellerError, UsageError
from acquisition.recordings.recording import Recording, read_recording
from calibration.training import check_trainable, train
from speller.decoder.core import Decoder
from speller.decoder.votes import Votes
from speller.evaluation.datasets import Subject
from speller.evaluation.performance import selection_s, with_own_pause
from speller.evaluation.reaiming import Player, Response, cued_selections
from speller.evaluation.resampling import HeldOut, Resampler
from speller.evaluation.scored_selection import flash_until_over
from speller.evaluation.typist import Typist, measuring_keyboard
from speller.keyboard.effect import Effect
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.keys import Action
from speller.keyboard.layout import Layout
from speller.paradigm.sequence import FlashSequence
from speller.settings.tables import Settings

_AS_RECORDED = ("auto", "rows_columns")
_TOO_SHORT = "the copy runs end before their first flash's response does"


class _Choice(NamedTuple):
    cell: int | None
    n_flashes: int
    seconds: float


_Chance: TypeAlias = Callable[[int], _Choice]
"""Makes one selection, in which the person attends to the given cell."""


class Unsuited(SpellerError):
    """This person's runs cannot be used, though another's may be."""


@dataclass
class Typing:
    person: str
    simulated: bool
    recorded_selections: int
    """How many different ones the EEG holds. Beyond these, `selections` reuses them."""
    selections: int = 0
    wrong: int = 0
    skipped: int = 0
    false_alarms: int = 0
    sentences_given_up: int = 0
    correct_characters: int = 0
    minutes: float = 0.0
    """By the wall clock."""
    flashes: int = 0
    """All that the decisions used."""
    replayed: "Typing | None" = None
    """Where these figures come from resampled scores, those of the recorded flashes."""

    @property
    def resampled(self) -> bool:
        return self.replayed is not None

    @property
    def correct_per_min(self) -> float:
        return self.correct_characters / self.minutes


def type_each(
    subjects: Iterable[Subject],
    sentences: Sequence[str],
    layout: Layout,
    settings: Settings,
    notify: Callable[[str], None],
) -> Iterator[Typing]:
    """Whoever cannot be measured is reported, and the others go on."""
    check_trainable(settings.model)
    return measured((attempt(each, sentences, layout, settings) for each in subjects), notify)


def attempt(
    subject: Subject, sentences: Sequence[str], layout: Layout, settings: Settings
) -> Typing | str:
    """The person's figures, or a sentence that says why there are none."""
    try:
        return type_sentences(subject, sentences, layout, settings)
    except Unsuited as reason:
        return f"{subject.name} is left out: {reason}."


def measured(attempts: Iterable[Typing | str], notify: Callable[[str], None]) -> Iterator[Typing]:
    n_measured = 0
    for result in attempts:
        if isinstance(result, str):
            notify(result)
        else:
            n_measured += 1
            yield result
    if not n_measured:
        raise SpellerError("Nobody could be measured. Each needs a calibration and a copy run.")


def type_sentences(
    subject: Subject, sentences: Sequence[str], layout: Layout, settings: Settings
) -> Typing:
    """Recorded flashes cannot be reordered, so any other pattern takes resampled scores too."""
    person = RecordedPerson(subject, layout, settings)
    replayed = person.replayed(sentences)
    if settings.flashing.pattern in _AS_RECORDED:
        return replayed
    return replace(person.resampled(sentences, settings.flashing.pattern), replayed=replayed)


class RecordedPerson:
    """Somebody's model and copy runs, with which the simulated typist types."""

    def __init__(self, subject: Subject, layout: Layout, settings: Settings) -> None:
        self._name, self._layout = subject.name, layout
        try:
            self._runs = _copy_runs(subject, layout)
            self._model = train([*map(read_recording, subject.calibration)], settings.model)
        except UsageError:  # The settings are wrong, and so for everybody.
            raise
        except SpellerError as error:
            raise Unsuited(str(error).removesuffix(".")) from error
        guard = "off" if settings.decoder.rest_guard == "off" else "on"
        settings = settings.changed("model", **dict(self._model.settings))
        self._settings = settings.changed("decoder", rest_guard=guard)

    def replayed(self, sentences: Sequence[str]) -> Typing:
        keyboard = measuring_keyboard(self._layout, self._settings)
        return self._type(sentences, keyboard, self._replays(keyboard))

    def resampled(
        self, sentences: Sequence[str], pattern: str, response_share: float = 1.0
    ) -> Typing:
        """With each response to the wanted key at `response_share` of its recorded size."""
        keyboard = measuring_keyboard(self._layout, self._settings)
        return self._type(sentences, keyboard, self._resamples(keyboard, pattern, response_share))

    def _type(
        self, sentences: Sequence[str], keyboard: Keyboard, chances: Iterator[_Chance]
    ) -> Typing:
        simulated = self._model.simulated or any(run.simulated for run in self._runs)
        typing = Typing(self._name, simulated, sum(len(cued_selections(r)) for r in self._runs))
        for sentence in sentences:
            typist = Typist(keyboard, sentence)
            for _ in range(typist.patience):
                if (wanted := typist.aim()) is None:
                    break
                keys = keyboard.keys
                cell, n_flashes, seconds = next(chances)(wanted)
                typing.selections += 1
                typing.flashes += n_flashes
                typing.minutes += seconds / 60
                if cell is None:
                    typing.skipped += 1
                elif cell != wanted:
                    typing.wrong += 1
                    typing.false_alarms += keys[cell].action is Action.ALARM
            typing.sentences_given_up += typist.aim() is not None
            typing.correct_characters += typist.n_right
        return typing

    def _replays(self, keyboard: Keyboard) -> Iterator[_Chance]:
        """The runs' selections, over and over."""

        def play(response: Response, timing: Settings, wanted: int) -> _Choice:
            selection = response(wanted)
            seconds = selection_s(selection.flashing_s, timing)
            return _Choice(selection.cell, selection.flashes, seconds)

        model = self._model
        while True:
            # Each pass starts from the calibrated model, so none has learnt from the EEG it gets.
            decoder = Decoder(model, self._settings.decoder, keyboard)
            chances = (
                partial(play, response, with_own_pause(self._settings, run))
                for run in self._runs
                for response in Player(run, decoder).responses()
            )
            if (first := next(chances, None)) is None:
                raise Unsuited(_TOO_SHORT)
            yield first
            yield from chances
            model = replace(model, caution=decoder.model.caution)  # The deletions taught that.

    def _resamples(
        self, keyboard: Keyboard, pattern: str, response_share: float
    ) -> Iterator[_Chance]:
        resampler = Resampler(list(self._held_out), self._layout.matrix, response_share)
        settings, random = self._settings.changed("flashing", pattern=pattern), Random(0)
        votes = Votes(settings.decoder, keyboard)

        def play(recorded: HeldOut, wanted: int) -> _Choice:
            # The recorded interval holds any pauses between rounds.
            own = {"interval_ms": 1000 * recorded.interval_s, "round_pause_s": 0.0}
            flashing, rounds = settings.flashing.model_copy(update=own), settings.decoder.max_rounds
            sequence = FlashSequence(flashing, keyboard.matrix, rounds, random, keyboard.prior())
            vote, scoring = votes.open(recorded.likelihood), resampler.scoring(recorded, wanted)
            flashing_s = flash_until_over(sequence, vote, scoring, flashing, settings.model.epoch_s)
            cell, probability = vote.winner(), vote.posterior.max() * (1 - vote.resting)
            votes.close(vote, Effect() if cell is None else keyboard.press(cell, probability))
            return _Choice(cell, vote.n_flashes, selection_s(flashing_s, self._held_out[recorded]))

        return (partial(play, recorded) for recorded in cycle(self._held_out))

    @cached_property
    def _held_out(self) -> dict[HeldOut, Settings]:
        """Each with the settings that time it."""
        keyboard = Keyboard(InitialState(Layout.of_matrix(self._runs[0].matrix), "none"))
        decoder = Decoder(self._model, self._settings.decoder, keyboard)
        selections = {
            each: with_own_pause(self._settings, run)
            for run in self._runs
            for each in Player(run, decoder).held_out()
            if each.interval_s
        }
        if not selections:
            raise Unsuited(_TOO_SHORT)
        return selections


def _copy_runs(subject: Subject, layout: Layout) -> list[Recording]:
    if not subject.calibration:
        raise Unsuited("there is no calibration run")
    runs = [run for run in map(read_recording, subject.copy) if cued_selections(run)]
    if not runs:
        raise Unsuited("there is no copy run with cued keys")
    shape = list(map(len, layout.matrix))
    if runs := [run for run in runs if list(map(len, run.matrix)) == shape]:
        return runs
    raise Unsuited(f"the copy runs' matrix is not {len(shape)}×{shape[0]}, as the layout is")
