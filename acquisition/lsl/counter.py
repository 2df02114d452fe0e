"""A channel that counts samples, and so shows which were lost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_LARGEST_EXACT = 1 << 24  # In float32, which is how most streams carry it.


def counts_samples(column: NDArray[Any]) -> bool:
    return bool(
        len(column) > 1 and np.isfinite(column).all() and np.mean(np.diff(column) == 1) > 0.9
    )


class Counter:
    """Turns a counter that wraps, sticks or outgrows float32 into one that only ever rises.

    Counters start again anywhere: at 128, at the sampling rate, or after a million. So the range
    is taken to be what this one has counted through.
    """

    def __init__(self) -> None:
        self._last: float | None = None
        self._count = 0
        self._lowest, self._highest = 1.0, 0.0

    def follow(self, column: NDArray[Any]) -> NDArray[np.int64]:
        values = np.nan_to_num(column.astype(float), nan=_LARGEST_EXACT)
        values = values.clip(-_LARGEST_EXACT, _LARGEST_EXACT)
        before = np.append(values[0] - 1 if self._last is None else self._last, values[:-1])
        steps = values - before
        counted = values[(steps == 1) & (values < _LARGEST_EXACT)]
        self._highest = counted.max(initial=self._highest)
        self._lowest = values.min(initial=self._lowest)
        steps = np.where(steps < 0, steps + self._period(), steps)
        steps[(steps < 1) | (np.maximum(values, before) == _LARGEST_EXACT)] = 1
        counts: NDArray[np.int64] = self._count + np.cumsum(steps.astype(np.int64))
        self._last, self._count = values[-1], int(counts[-1])
        return counts

    def _period(self) -> float:
        """One that got within a thousandth of a power of two has only lost its last numbers."""
        period = self._highest - self._lowest + 1
        power = float(1 << int(max(1, period) - 1).bit_length())
        return power if period > 0.999 * power else period
