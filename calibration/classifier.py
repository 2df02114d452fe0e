"""From an epoch to a score: scaling, repair, axDAWN, whitening and a linear SVM."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from threadpoolctl import ThreadpoolController

from acquisition.events import Matrix
from calibration.arrays import GRID_HZ, Epochs, Floats, Mask, check_shapes
from calibration.axdawn import AxDawn
from calibration.discriminant import Discriminant, fit_discriminant
from calibration.erp_template import ErpTemplate
from calibration.levels import Levels, contrast_of, level_of, median_of
from calibration.repair import Repair
from calibration.scorer import AdaptationBatch, FlashScore

_CLIP_SD = 4.0
_WILD_SD = 6.0  # A channel at this level throughout an epoch is no example of anything.
_SHRINKAGE = 0.05
_TEXTBOOK_FLASHES = 10  # What the textbook is worth to axDAWN, in targets.
_MEMORY = 2400  # Flashes that the SVM is fitted to.
_CALIBRATION_MEMORY = 1200  # Of those, how many may be cued ones that are never forgotten.
# With no calibration the first lessons may be wrong, and would confirm themselves.
_GUESSING_TARGETS = 35
_USUAL_NOISE = 1.1  # An epoch this much noisier than the median one still counts in full.
_LEAST_SHARE = 0.02
_LEAST_CLARITY = 0.5  # Of an epoch that it learns from.
_OWN_ARRAYS = ("scale_uv", "examples", "labels")
_DISCRIMINANT_ARRAYS = ("centre", "weights", "guesses", "whitener")
_AXDAWN_ARRAYS = ("counts_", "sums_", "scatter_", "filters_", "powers_")
# Learning keeps to one thread: more would round differently, and take the window's processor.
_THREADS = ThreadpoolController()


@dataclass(frozen=True, eq=False)
class Classifier:
    """The default `Scorer`. Immutable: learning gives a new one.

    A label is the share of a full response that an epoch is expected to hold, from 0 to 1.
    """

    textbook: ErpTemplate
    scale_uv: Floats
    """Each channel's usual level."""
    axdawn: AxDawn
    examples: Epochs
    """Scaled and clipped, oldest first."""
    labels: Floats
    n_anchored: int
    """The first so many examples are from the calibration, and stay."""
    discriminant: Discriminant

    def __post_init__(self) -> None:
        # Worked out now, between selections, so that the next flash does not wait for them.
        _ = self.contrast, self._repair, self._all_weights

    @classmethod
    def untaught(cls, textbook: ErpTemplate, n_filters: int) -> Self:
        n_times, n_channels = textbook.waves.shape[2:]
        examples, labels = np.empty((0, n_times, n_channels), np.float32), np.empty(0)
        with _THREADS.limit(limits=1):
            axdawn = _expecting(textbook, n_filters)
            discriminant = fit_discriminant(axdawn, examples, labels, textbook, guessing=True)
        return cls(textbook, np.ones(n_channels), axdawn, examples, labels, 0, discriminant)

    @classmethod
    def fit(
        cls,
        epochs: Epochs,
        labels: Floats,
        textbook: ErpTemplate,
        n_filters: int,
        cued: bool = True,
    ) -> Self:
        """From epochs in µV, in which a channel may be NaN."""
        levels_uv = level_of(epochs)
        usual_uv = median_of(levels_uv)
        scale_uv = np.where(np.isnan(usual_uv), median_of(usual_uv), usual_uv)
        usable = levels_uv < _WILD_SD * scale_uv
        scaled = _clipped(np.where(usable[:, None], epochs / scale_uv, np.nan))
        with _THREADS.limit(limits=1):
            if not usable.all():
                scaled = Repair(_covariance(scaled, textbook)).completed(scaled, textbook.temporal)
            axdawn = _expecting(textbook, n_filters).partial_fit(scaled, labels)
            discriminant = fit_discriminant(axdawn, scaled, labels, textbook, guessing=not cued)
        scaled, labels = scaled[-_MEMORY:], labels[-_MEMORY:]
        n_anchored = min(len(labels), _CALIBRATION_MEMORY) if cued else 0
        return cls(textbook, scale_uv, axdawn, scaled, labels, n_anchored, discriminant)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any], template: ErpTemplate, n_filters: int) -> Self:
        n_times, n_channels = template.waves.shape[2:]
        _check(arrays, n_times, n_channels, n_filters)
        axdawn = new_axdawn(n_filters)
        for name in _AXDAWN_ARRAYS:
            setattr(axdawn, name, arrays[name])
        return cls(
            textbook=template,
            axdawn=axdawn,
            n_anchored=int(arrays["n_anchored"]),
            discriminant=Discriminant(*(arrays[name] for name in _DISCRIMINANT_ARRAYS)),
            **{name: arrays[name] for name in _OWN_ARRAYS},
        )

    def to_arrays(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("n_anchored", *_OWN_ARRAYS)},
            **{name: getattr(self.axdawn, name) for name in _AXDAWN_ARRAYS},
            **{name: getattr(self.discriminant, name) for name in _DISCRIMINANT_ARRAYS},
        }

    @property
    def grid_hz(self) -> float:
        return GRID_HZ

    def taught(self, batch: AdaptationBatch) -> Self:
        labels = batch.labels * batch.sizes
        if not len(self.labels):
            return self.fit(batch.epochs_uv, labels, self.textbook, self.axdawn.n_filters, False)
        clear = np.array([reading.clarity >= _LEAST_CLARITY for reading in batch.readings])
        if not clear.any():
            return self
        examples = np.stack([reading.example for reading in batch.readings])
        return self.adapted(examples[clear], labels[clear])

    def adapted(self, examples: Epochs, labels: Floats) -> Self:
        """After learning from the `example` of some readings."""
        surplus = max(0, len(self.labels) + len(labels) - _MEMORY)
        forgotten = np.s_[self.n_anchored : self.n_anchored + surplus]
        with _THREADS.limit(limits=1):
            examples = self._repair.completed(examples, self.textbook.temporal)
            axdawn = copy(self.axdawn).partial_fit(examples, labels)
            examples = np.delete(np.concatenate([self.examples, examples]), forgotten, axis=0)
            labels = np.delete(np.concatenate([self.labels, labels]), forgotten)
            guessing = not self.n_anchored and labels.sum() < _GUESSING_TARGETS
            discriminant = fit_discriminant(axdawn, examples, labels, self.textbook, guessing)
        return replace(
            self, axdawn=axdawn, examples=examples, labels=labels, discriminant=discriminant
        )

    def levels_after(self, levels: Levels, epoch: Epochs) -> Levels:
        return levels.after(epoch, self.scale_uv, self.contrast)

    def read_flash(
        self, epoch: Epochs, cells: tuple[int, ...], matrix: Matrix, levels: Levels | None = None
    ) -> FlashScore | None:
        return self.read(epoch, self.scale_uv if levels is None else levels.scale_uv)

    def read(
        self, epoch: Epochs, scale_uv: Floats, shifts: Floats | None = None
    ) -> FlashScore | None:
        """Score an epoch in µV, at the channels' present scale. None if too little is left.

        `shifts` are matrices to multiply the epoch by first. Each gives its own run of scores.
        """
        scaled = (epoch / scale_uv).astype(np.float32)
        failed = self._repair.failed(scaled)
        scaled[:, failed] = np.nan
        example = _clipped(scaled)
        linear = self.discriminant
        clipped, whole, share = example - linear.centre, scaled - linear.centre, 1.0
        if failed.any():
            filling, share = self._without(failed)
            if share < _LEAST_SHARE:
                return None
            clipped, whole = np.nan_to_num(clipped) @ filling, np.nan_to_num(whole) @ filling
        features = (whole @ self.axdawn.filters_).ravel() @ linear.whitener
        noise = np.sqrt(features @ features / len(features) / (1 - failed.mean()))
        excess = max(1.0, noise / _USUAL_NOISE)
        scores = self._scores(clipped, shifts) / np.sqrt(share) / excess
        return FlashScore(scores, float(np.sqrt(share) / excess), example)

    @cached_property
    def contrast(self) -> float:
        """The usual one of `levels.contrast_of`, or NaN with no examples."""
        return float(median_of(contrast_of(self.examples[::8]))) if len(self.labels) else np.nan

    def _scores(self, centred: Floats, shifts: Floats | None) -> Floats:
        weights, centre = self._all_weights, self.discriminant.centre
        if shifts is None:
            return np.asarray(np.einsum("tc,gtc", centred, weights))
        # The channels are summed first and once, which is far quicker than shifting them all.
        # Unlike a matrix product, einsum rounds each score alike however many there are.
        shifted = np.einsum("stu,gtu->sg", shifts, weights @ (centred + centre).T)
        return np.asarray(shifted - (weights * centre).sum(axis=(1, 2))).ravel()

    def _without(self, failed: Mask) -> tuple[Floats, float]:
        """How to fill in those channels, and the share of the score's variance that remains."""
        filling, weights = self._repair.filling(failed), self.discriminant.weights

        def variance(weights: Floats) -> float:
            return float((self.textbook.temporal @ weights @ self._covariance * weights).sum())

        return filling, min(1.0, variance(weights @ filling.T) / (variance(weights) + 1e-24))

    @cached_property
    def _all_weights(self) -> Floats:
        return np.concatenate([self.discriminant.weights[None], self.discriminant.guesses])

    @cached_property
    def _covariance(self) -> Floats:
        covariance: Floats = self.axdawn.scatter_ / self.axdawn.counts_.sum()
        return covariance

    @cached_property
    def _repair(self) -> Repair:
        return Repair(self._covariance)


def new_axdawn(n_filters: int) -> AxDawn:
    return AxDawn(n_filters, shrinkage=_SHRINKAGE, memory=_MEMORY)


def _expecting(textbook: ErpTemplate, n_filters: int) -> AxDawn:
    response = textbook.waves[0].sum(axis=0)
    return new_axdawn(n_filters).expect(response, textbook.spatial, _TEXTBOOK_FLASHES)


def _check(arrays: Mapping[str, Any], n_times: int, n_channels: int, n_filters: int) -> None:
    epoch, n_examples = (n_times, n_channels), len(arrays["labels"])
    n_filters = min(n_filters, n_channels)
    shapes = {
        "scale_uv": (n_channels,),
        "examples": (n_examples, *epoch),
        "labels": (n_examples,),
        "centre": epoch,
        "weights": epoch,
        "guesses": (len(arrays["guesses"]), *epoch),
        "whitener": (n_times * n_filters,) * 2,
        "counts_": (2,),
        "sums_": (2, *epoch),
        "scatter_": (n_channels, n_channels),
        "filters_": (n_channels, n_filters),
        "powers_": (n_filters,),
    }
    check_shapes(arrays, shapes)


def _clipped(scaled: Epochs) -> Epochs:
    return np.clip(scaled, -_CLIP_SD, _CLIP_SD).astype(np.float32)


def _covariance(scaled: Epochs, textbook: ErpTemplate) -> Floats:
    """Of each pair of channels where both have a signal, and the textbook's where they have not."""
    present = np.isfinite(scaled[:, 0]).astype(np.float64)
    samples = np.nan_to_num(scaled).reshape(-1, scaled.shape[2]).astype(np.float64)
    sums = samples.T @ samples / scaled.shape[1] + textbook.spatial
    variances, directions = np.linalg.eigh(sums / (present.T @ present + 1))
    covariance: Floats = directions * np.abs(variances) @ directions.T
    return covariance
