"""What each part of the default scorer is worth, on real EEG.

    python -m tests.benchmarks.parts CORPUS

Each person's calibration fits a scorer, the first half of their copy letters adapts it, and the
second half gives the AUC. Adapting uses the cues, which the decoder's own labels nearly equal. The
changed day is simulated: one new source of noise, as large as the EEG, lies on all copy runs.
"""

import sys
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.signal import lfilter
from sklearn.metrics import roc_auc_score

from calibration.axdawn import AxDawn
from calibration.classifier import Classifier
from calibration.letters import cued_letters
from calibration.levels import level_of, median_of
from calibration.recipes import fit_letters
from calibration.scorer import AdaptationBatch
from calibration.training import read_letter
from speller.settings.load import load_settings
from tests.corpus import runs_of

SETTINGS = load_settings().model
MOST_LETTERS = 12


def plain_whitening(self):
    total = self.scatter_ / self.counts_.sum()
    variances, directions = np.linalg.eigh(total)
    self.filters_ = directions / np.sqrt(variances + self.shrinkage * variances.mean())
    response = self.sums_[1] / self.counts_[1] - self.sums_[0] / self.counts_[0]
    self.powers_ = ((response @ self.filters_) ** 2).mean(axis=0)


def difference_of_means(features, labels):
    difference = labels @ features / labels.sum() - (1 - labels) @ features / (1 - labels).sum()
    return difference / np.linalg.norm(difference)


def sample_covariance(components):
    flat = components.reshape(len(components), -1)
    return flat.T @ flat / len(flat)


# What is swapped throughout, and what only while adapting.
THROUGHOUT = {
    "plain whitening for axDAWN": patch.object(AxDawn, "_update_filters", plain_whitening),
    "difference of means for the SVM": patch(
        "calibration.discriminant._svm_direction", difference_of_means
    ),
    "sample covariance for block-Toeplitz": patch(
        "calibration.whitening._noise_covariance", sample_covariance
    ),
    "no ERP template": patch(
        "calibration.discriminant._nearest_textbook", lambda _, response, __: 0 * response
    ),
}
ADAPTING = {
    "axDAWN does not adapt": patch.object(AxDawn, "_update_filters", lambda _: None),
    "nothing adapts": patch.object(Classifier, "taught", lambda self, _: self),
}


@cache
@cache
def letters_of(person, task, changed=False):
    runs = runs_of(person, task)
    if changed:
        calibration = np.concatenate([x.epochs for x in letters_of(person, "calibration")])
        runs = [with_new_noise(run, median_of(level_of(calibration))) for run in runs]
    return [letter for run in runs for letter in cued_letters(run, SETTINGS)]


def with_new_noise(run, usual_uv):
    rng = np.random.default_rng(len(usual_uv))
    pattern, kept = rng.normal(size=len(usual_uv)), np.exp(-30 / run.signal.rate_hz)
    course = lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=len(run.samples)))
    return replace(run, samples=run.samples + np.outer(course, pattern * usual_uv))


def auc(scorer, letters, adapting):
    letters = letters[:MOST_LETTERS]
    taught, unseen = letters[: len(letters) // 2], letters[len(letters) // 2 :]
    epochs = np.concatenate([letter.epochs[:48] for letter in taught])
    sizes = np.concatenate([letter.sizes[:48] for letter in taught])
    readings = [scorer.read(epoch, scorer.scale_uv) for epoch in epochs]
    read = [number for number, reading in enumerate(readings) if reading]
    readings, sizes = tuple(readings[number] for number in read), sizes[read]
    with adapting:
        scorer = scorer.taught(AdaptationBatch(epochs[read], readings, 1.0 * (sizes > 0), sizes))
    scores = np.concatenate([read_letter(scorer, letter)[0] for letter in unseen])
    return roc_auc_score(np.concatenate([letter.labels for letter in unseen]), scores)


def row(people, throughout, adapting):
    aucs = {False: [], True: []}
    for person in people:
        channels = runs_of(person, "calibration")[0].signal.channels
        with throughout:
            scorer = fit_letters(letters_of(person, "calibration"), channels, SETTINGS)
            days = [auc(scorer, letters_of(person, "copy", x), adapting) for x in (False, True)]
        aucs[len(channels) > 16].append(days)
    return " | ".join(f"{x:.3f}" for group in aucs.values() for x in np.mean(group, axis=0))


def main(corpus, *names):
    people = sorted(Path(corpus).glob("*/sub-*"))
    people = [person for person in people if len(runs_of(person, "copy")[0].matrix) == 6]
    print("| scorer | 8 or 10 channels | changed day | 64 channels | changed day |")
    for name in names or ("whole", *THROUGHOUT, *ADAPTING):
        swaps = THROUGHOUT.get(name, nullcontext()), ADAPTING.get(name, nullcontext())
        print(f"| {name} | {row(people, *swaps)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
