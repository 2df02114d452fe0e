"""See from a signal itself that a piece of it is missing."""

from collections import deque
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]

_HISTORY_S, _LEAST_HISTORY_S = 20.0, 1.5
_MOST_CHANNELS = 16
_MOST_EXAMPLES = 4000
_SIDE_S = 0.08
_N_PIECES = 12
_LENGTH_ERRORS_S = (-0.003, 0.0, 0.003)
_DEGREES_OF_FREEDOM = 8
_SURE_LOG_ODDS = 4.0
_MOST_LOG_ODDS_EACH = 4.0  # So that one electrode which pops cannot decide.
_LARGEST = 1e30


class SpliceFinder:
    """A likelihood ratio: the signal so far shows how it runs on, and how a cut in it would look.

    Slow waves, rhythms and mains hum all tell the two apart. White noise hides them, so a splice
    that is not found may still be there.
    """

    def __init__(self, rate_hz: float) -> None:
        self.n_added = 0
        self._rate_hz = rate_hz
        self._chunks: deque[NDArray[Any]] = deque()
        self._n_kept = 0
        ends = np.geomspace(1, max(2, _SIDE_S * rate_hz), _N_PIECES).round().astype(int)
        self._edges = np.unique([0, *ends])
        """Each side of a place is averaged in pieces. The nearest are the shortest."""

    def add(self, values: NDArray[Any]) -> None:
        self._chunks.append(values[:, :_MOST_CHANNELS].copy())
        self.n_added += len(values)
        self._n_kept += len(values)
        while self._n_kept - len(self._chunks[0]) >= _HISTORY_S * self._rate_hz:
            self._n_kept -= len(self._chunks.popleft())

    def can_judge(self, samples: range) -> bool:
        """Whether enough has followed them."""
        return bool(samples[-1] + self._edges[-1] <= self.n_added)

    def finds(self, samples: range, lost_s: float) -> bool:
        """Whether about `lost_s` are missing just before one of these, counted from the first."""
        places = np.array(samples) - (self.n_added - self._n_kept)
        first, side = places[0], self._edges[-1]
        if first < _LEAST_HISTORY_S * self._rate_hz:
            return False
        cuts = [max(1, round((lost_s + error_s) * self._rate_hz)) for error_s in _LENGTH_ERRORS_S]
        known = np.arange(side, first - side - max(cuts), 1 + first // _MOST_EXAMPLES)
        components = self._components(first)
        log_odds = np.zeros(len(places))
        for component in components:
            sums = np.append(0, np.cumsum(component))
            seen, whole = self._around(sums, places), self._around(sums, known)
            spliced = np.vstack([self._around(sums, known, n_cut) for n_cut in cuts])
            own = _log_likelihoods(seen, spliced) - _log_likelihoods(seen, whole)
            own -= seen.shape[1] ** 2 / len(known)  # What few examples give by chance alone.
            log_odds += np.minimum(own, _MOST_LOG_ODDS_EACH) if len(components) > 2 else own
        return bool(np.logaddexp.reduce(log_odds) - np.log(len(places)) > _SURE_LOG_ODDS)

    def _components(self, n_known: int) -> _Array:
        """Uncorrelated, one a row, so that what the channels share counts once."""
        values = np.nan_to_num(np.concatenate(self._chunks, dtype=float)).clip(-_LARGEST, _LARGEST)
        steps = np.diff(values[:n_known], axis=0)
        powers, directions = np.linalg.eigh(steps.T @ steps)
        return np.asarray((values - values[0]) @ directions[:, powers > 1e-9 * powers.max()]).T

    def _around(self, sums: _Array, places: NDArray[Any], n_cut: int = 0) -> _Array:
        """For each place, the steps from piece to piece, with `n_cut` samples left out there."""
        widths = np.diff(self._edges)
        before = np.diff(sums[places[:, None] - self._edges[::-1]]) / widths[::-1]
        after = np.diff(sums[places[:, None] + n_cut + self._edges]) / widths
        return np.diff(np.hstack([before, after]))


def _log_likelihoods(rows: _Array, examples: _Array) -> _Array:
    """By Student's t, whose long tails allow for a signal that has only grown stronger."""
    n_steps = examples.shape[1]
    covariance = examples.T @ examples / len(examples)
    covariance += (1e-9 * np.trace(covariance) + 1 / _LARGEST) * np.eye(n_steps)
    distances = np.sum(rows * np.linalg.solve(covariance, rows.T).T, axis=1)
    misfits = (n_steps + _DEGREES_OF_FREEDOM) * np.log1p(distances / _DEGREES_OF_FREEDOM)
    return np.asarray(-(np.linalg.slogdet(covariance)[1] + misfits) / 2)
