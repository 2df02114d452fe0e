"""When a stream's samples were taken: by their arrival, and by their stamps where those hold."""

import math
from collections import deque
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from numpy.typing import NDArray

from acquisition.clock import slope_under
from acquisition.lsl.splices import SpliceFinder

_MAX_TRANSIT_S = 1.0
_CLOCK_ERROR_S = 0.002
_BIN_S = 0.5
_WINDOW_BINS = 80
_MIN_BINS = 5
_MIN_STEP_S = 0.008
_PLAIN_JUMP_S = 0.1  # More than any jitter, so it shows before the transit is known to be steady.
_SUSTAINED_S = 0.25  # Well before the recorder would take late samples for a loss.
_LOST_AFTER_S = 2.0
_COUNTED_WITHIN_S = 0.0001
# Counted stamps hide a loss, which may then look just like a delay. Beyond these, it is a loss.
_MAX_COUNTED_DELAY_S = 0.25
_MAX_COUNTED_DELAYED_S = 40.0


class _Bin(NamedTuple):
    start_s: float
    transit_s: float
    """The shortest, from stamp to arrival."""
    jitter_s: float
    """How much longer the longest was."""
    lead_s: float
    """The least by which a stamp was ahead of a count at the nominal rate."""


class _LateChunk(NamedTuple):
    samples: range
    delay_s: float


class Stamps:
    """Times are those of arrival, less the time in transit that the stamps show.

    Senders take stamps from other clocks, let them jump, or count them off at the nominal rate,
    which hides drift. So two things only are believed: the shortest transit of all, and a lasting
    step above a transit that had been steady. Each stamp needs the one before it to agree, so that
    no single one counts.

    Counted stamps make the same step when samples are lost. So they are believed only while they
    keep pace with this computer's clock, and only if the signal runs on unbroken through the step.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._counted_s = 0.0
        self._last_stamp_s = math.nan
        self._least_transit_s = math.inf
        self._ran_ahead = False
        self._steady = _SteadyTransit()
        self._splices = SpliceFinder(rate_hz)
        self._unjudged: list[_LateChunk] | None = []
        """Since a step that may be a loss. None once the signal has been seen to run on."""

    def time_of(self, values: NDArray[Any], stamp_s: float, arrival_s: float) -> float:
        """When the last sample of a chunk was taken. It may err late, as in a `Block`."""
        self._splices.add(values)
        expected_s = self._last_stamp_s + len(values) / self._rate_hz
        self._counted_s += len(values) / self._rate_hz
        self._last_stamp_s = stamp_s
        if math.isfinite(stamp_s + expected_s):
            earlier_s, later_s = sorted((stamp_s, expected_s))
            transit_s = arrival_s - earlier_s
            self._ran_ahead |= transit_s < -_CLOCK_ERROR_S
            if not (self._ran_ahead or self._steady.has_crept):
                self._least_transit_s = min(self._least_transit_s, transit_s)
            is_delayed = self._steady.is_delayed(arrival_s, transit_s, later_s - self._counted_s)
            if not self._steady.may_hide_loss:
                self._unjudged = []
            elif self._unjudged is not None:
                samples = range(self._splices.n_added - len(values), self._splices.n_added)
                self._unjudged.append(_LateChunk(samples, transit_s - self._steady.usual_s))
                is_delayed = is_delayed and self._runs_on(self._unjudged)
            if is_delayed:
                arrival_s = min(arrival_s, later_s + self._steady.usual_s)
        is_believable = 0 < self._least_transit_s < _MAX_TRANSIT_S
        return arrival_s - (self._least_transit_s if is_believable else 0.0)

    def note_loss(self) -> None:
        """Samples are missing from the last chunk, or just before it."""
        if self._steady.may_hide_loss:
            self._steady.restart()

    def _runs_on(self, late: list[_LateChunk]) -> bool:
        """A loss lies in the first late chunk, or in the backlog of a stall that came with it."""
        last = late[0]
        for before, chunk in pairwise(late):
            if before.delay_s - chunk.delay_s < self._steady.step_s:
                break
            last = chunk
        suspects = range(late[0].samples.start, last.samples.stop)
        if not self._splices.can_judge(suspects):
            return False
        if self._splices.finds(suspects, min(chunk.delay_s for chunk in late)):
            self.note_loss()
            return False
        self._unjudged = None
        return True


class _SteadyTransit:
    """The usual transit of the last 40 s, which a delay leaves as it was."""

    usual_s: float
    step_s: float
    """The least delay that is more than jitter. Endless until the transit is known to be steady."""
    _are_counted: bool
    may_hide_loss: bool
    """The last chunk was late, by stamps that are counted."""

    def __init__(self) -> None:
        self.has_crept = False
        """Counted stamps have moved away from the clock, so they are not the true times."""
        self.restart()

    def is_delayed(self, arrival_s: float, transit_s: float, lead_s: float) -> bool:
        if lead_s < min(self._recent_leads_s, default=0.0) - min(self.step_s, _PLAIN_JUMP_S):
            self.restart()  # The stamps jumped back.
        if self._open and arrival_s - self._open[0][0] > _BIN_S:
            self._close_bin()
        self._open.append((arrival_s, transit_s, lead_s))
        delay_s = transit_s - self.usual_s
        self.may_hide_loss = self._are_counted and delay_s >= self.step_s
        if delay_s < self.step_s:
            self._punctual_s = self._plausible_s = arrival_s
            return False
        is_plausible = delay_s < _MAX_TRANSIT_S
        if self._are_counted:
            is_brief = arrival_s - self._punctual_s < _MAX_COUNTED_DELAYED_S
            is_plausible = is_brief and delay_s < _MAX_COUNTED_DELAY_S
        if is_plausible:
            self._plausible_s = arrival_s
        elif arrival_s - self._plausible_s > _LOST_AFTER_S:
            self.restart()
        return is_plausible and arrival_s - self._punctual_s > _SUSTAINED_S

    def restart(self) -> None:
        self.usual_s = self._punctual_s = self._plausible_s = 0.0
        self.step_s = math.inf
        self._are_counted, self.may_hide_loss = True, False
        self._first_usual_s: float | None = None
        self._bins: deque[_Bin] = deque(maxlen=_WINDOW_BINS)
        self._recent_leads_s: deque[float] = deque(maxlen=_MIN_BINS)
        self._open: list[tuple[float, float, float]] = []

    def _close_bin(self) -> None:
        arrivals_s, transits_s, leads_s = zip(*self._open, strict=True)
        self._open = []
        closed = _Bin(
            arrivals_s[0], min(transits_s), max(transits_s) - min(transits_s), min(leads_s)
        )
        self._recent_leads_s.append(closed.lead_s)
        if closed.transit_s - self.usual_s < self.step_s:
            self._bins.append(closed)
            if len(self._bins) >= _MIN_BINS:
                self._fit()

    def _fit(self) -> None:
        starts_s, transits_s, jitters_s, leads_s = zip(*self._bins, strict=True)
        drift = slope_under(list(zip(starts_s, transits_s, strict=True)))
        jitter_s = median(jitters_s)
        drifted_s = abs(drift) * (starts_s[-1] - starts_s[0])
        is_steady = drifted_s < max(_CLOCK_ERROR_S, jitter_s / 2)
        self.usual_s = min(transits_s)
        scatter_s = median(transits_s) - self.usual_s
        self._are_counted = max(leads_s) - min(leads_s) < _COUNTED_WITHIN_S
        # An amplifier's crystal may be too near its nominal rate for one window to show the drift.
        if self._are_counted and len(self._bins) == _WINDOW_BINS:
            if self._first_usual_s is None:
                self._first_usual_s = self.usual_s
            self.has_crept |= abs(self.usual_s - self._first_usual_s) > _CLOCK_ERROR_S
        is_steady &= not (self._are_counted and self.has_crept)
        self.step_s = max(_MIN_STEP_S, jitter_s + 3 * scatter_s) if is_steady else math.inf
