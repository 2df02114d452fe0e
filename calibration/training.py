"""Make a model: from the cued letters of recordings, by any method, or with no calibration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.metrics import roc_auc_score

from acquisition.errors import SpellerError
from acquisition.recordings.recording import Recording
from acquisition.translatable import Translatable
from calibration.arrays import Floats
from calibration.classifier import Classifier
from calibration.erp_template import textbook
from calibration.letters import Letter, cued_letters
from calibration.likelihood import Likelihood
from calibration.model import Model
from calibration.recipes import Recipe, recipe_for
from calibration.scorer import Scorer
from calibration.settings import DEFAULT, OWN_METHODS, ModelSettings

_LEAST_LETTERS = 2
_MOST_FOLDS = 5
_STAND_IN = ("Cz",)  # Until a signal says which channels there are.
_RESPONSE_SD = 2.0  # That of a usual person, which the first selections soon approach.
_WORTH_FLASHES = 400


@dataclass(frozen=True, eq=False)
class Validation:
    """Cued letters, with each flash scored by a scorer that had not seen its letter."""

    channels: tuple[str, ...]
    letters: list[Letter]
    scores: Floats
    clarities: Floats

    def model(self, settings: ModelSettings, scorer: Scorer, simulated: bool) -> Model:
        """The model that trusts `scorer` as far as these scores warrant."""
        sizes = np.concatenate([letter.sizes for letter in self.letters])
        labels, read = (sizes > 0).astype(np.float64), self.clarities > 0
        responses = sizes * self.clarities
        return Model(
            settings=settings,
            channels=self.channels,
            classifier=scorer,
            likelihood=Likelihood.fit(self.scores[read], labels[read], responses[read]),
            calibrated=True,
            auc=float(roc_auc_score(labels, self.scores)),
            interval_s=float(np.median([letter.interval_s for letter in self.letters])),
            simulated=simulated,
        )


def train(recordings: Sequence[Recording], settings: ModelSettings) -> Model:
    recipe, held_out = recipe_for(settings), validation_of(recordings, settings)
    scorer = recipe.fit(held_out.letters, held_out.channels)
    simulated = any(recording.simulated for recording in recordings)
    return held_out.model(recipe.front_end.settings, scorer, simulated)


def untrained_model(settings: ModelSettings, channels: tuple[str, ...] = _STAND_IN) -> Model:
    """The ERP template. While it is blank, a decoder remakes it for each run's channels."""
    if settings.method not in OWN_METHODS:  # The others need a calibration.
        settings = settings.model_copy(update={"method": DEFAULT})
    return Model(
        settings=settings,
        channels=channels,
        classifier=Classifier.untaught(textbook(channels, settings), settings.spatial_filters),
        likelihood=Likelihood.expected(_RESPONSE_SD, _WORTH_FLASHES),
        calibrated=False,
        auc=0.5,
        interval_s=0.0,
        simulated=False,
    )


def check_trainable(settings: ModelSettings) -> None:
    """Refuse a method that is unknown, cannot run live, or lacks a library."""
    recipe_for(settings).check()


def validation_of(recordings: Sequence[Recording], settings: ModelSettings) -> Validation:
    if not recordings:
        raise SpellerError("Training needs a recording. Make one with `speller calibrate`.")
    recipe = recipe_for(settings)
    channels, front_end = recipe.channels(recordings), recipe.front_end
    letters = [
        letter
        for run in recordings
        for letter in cued_letters(run, front_end.suited(run.signal), channels, front_end.grid_hz)
    ]
    if len(letters) < _LEAST_LETTERS:
        raise SpellerError(_too_few(len(letters), recordings))
    scores, clarities = _held_out(recipe, letters, channels, _MOST_FOLDS)
    if not clarities.any():
        raise SpellerError(_too_few(0, recordings))
    return Validation(channels, letters, scores, clarities)


def cross_validate(
    letters: Sequence[Letter],
    channels: tuple[str, ...],
    settings: ModelSettings,
    n_folds: int = _MOST_FOLDS,
) -> tuple[Floats, Floats]:
    """The default scorer's score and clarity for every flash of two or more letters, in order."""
    recipe = recipe_for(settings.model_copy(update={"method": DEFAULT}))
    return _held_out(recipe, letters, channels, n_folds)


def cross_validate_method(
    recording: Recording, settings: ModelSettings
) -> tuple[list[Letter], Floats]:
    """The letters as the settings' method cuts them, and the scores of their flashes."""
    held_out = validation_of([recording], settings)
    return held_out.letters, held_out.scores


def read_letter(classifier: Scorer, letter: Letter) -> Floats:
    """Scores and clarities, (2, n_flashes). Both are 0 where a flash could not be read."""
    readings = (
        classifier.read_flash(epoch, flash.cells, letter.matrix)
        for epoch, flash in zip(letter.epochs, letter.flashes, strict=True)
    )
    return np.array([(0, 0) if x is None else (x.scores[0], x.clarity) for x in readings], float).T


def _held_out(
    recipe: Recipe, letters: Sequence[Letter], channels: tuple[str, ...], n_folds: int
) -> tuple[Floats, Floats]:
    """Flashes of one letter overlap, so each is scored by a scorer of other letters only."""
    scorers = [
        recipe.fit([x for i, x in enumerate(letters) if i % n_folds != fold], channels)
        for fold in range(min(n_folds, len(letters)))
    ]
    read = [read_letter(scorers[i % n_folds], letter) for i, letter in enumerate(letters)]
    scores, clarities = np.concatenate(read, axis=1)
    return scores, clarities


def _too_few(n_letters: int, recordings: Sequence[Recording]) -> str:
    names = ", ".join(str(recording.path) for recording in recordings)
    if not any((np.abs(np.diff(run.samples, axis=0)) > 0).any() for run in recordings):
        return Translatable(
            "No channel carries a signal in {names}: each is flat or holds no numbers. "
            "Check the electrodes and the amplifier, then calibrate again.",
            names=names,
        )
    return Translatable(
        "Training needs at least {least} cued letters with unbroken EEG, and found "
        "{count} in {names}. Calibrate for longer.",
        least=_LEAST_LETTERS,
        count=n_letters,
        names=names,
    )
