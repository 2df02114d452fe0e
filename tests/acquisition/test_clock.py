import pickle

import numpy as np
import pytest

from acquisition.clock import SampleClock
from tests.acquisition import arrivals
from tests.acquisition.arrivals import RATE_HZ


def errors_s(taken_s, block, seed=1, restart_at=None):
    """Feed blocks that arrive 0–30 ms late, in order. Each tenth is asked for a moment inside it.

    Returns the sample of each moment, how far the clock's answer was from it, and the clock.
    """
    rng = np.random.default_rng(seed)
    lasts = np.arange(block - 1, len(taken_s) - 1, block)
    arrivals_s = np.maximum.accumulate(taken_s[lasts] + rng.uniform(0, 0.03, len(lasts)))
    clock, asked, errors = SampleClock(RATE_HZ), [], []
    for index, (last, arrival_s) in enumerate(
        zip(lasts.tolist(), arrivals_s.tolist(), strict=True)
    ):
        if last - block + 1 == restart_at:
            clock.restart()
        clock.observe(last, arrival_s)
        if index % 10 == 0:
            moment_s = taken_s[last] - rng.uniform(0, 1 / RATE_HZ)
            asked.append(last)
            errors.append(abs(taken_s[min(clock.sample_at(moment_s), last + 1)] - moment_s))
    return np.array(asked), np.array(errors), clock


def steady(duration_s, drift=0.005):
    return 5000.0 + arrivals.steady(duration_s, drift)


@pytest.mark.parametrize(("drift", "block"), [(0.005, 16), (-0.005, 32)])
def test_an_hour_of_drift_and_bursts_is_within_a_millisecond_in_bounded_memory(drift, block):
    _, errors, clock = errors_s(steady(3600, drift), block)
    assert np.percentile(errors, 99) < 0.001
    assert len(pickle.dumps(clock)) < 5000


def test_it_follows_a_rate_that_wanders():
    taken_s = steady(600)
    taken_s += 0.005 * np.sin(2 * np.pi * taken_s / 600)
    assert np.percentile(errors_s(taken_s, 16)[1], 99) < 0.001


@pytest.mark.parametrize("seed", range(5))
def test_it_is_near_by_the_time_of_the_first_flash(seed):
    asked, errors, _ = errors_s(steady(20), 16, seed)
    assert errors[asked > 4000].max() < 0.003


@pytest.mark.parametrize("jump_s", [-100.0, -0.02, 0.02, 0.5, 100.0])
def test_it_recovers_from_a_jump_within_two_seconds(jump_s):
    rng = np.random.default_rng(1)
    clock, errors = SampleClock(RATE_HZ), []
    for sample in range(0, 120_000, 16):
        taken_s = sample / 1005 + (jump_s if sample > 60_000 else 0)
        clock.observe(sample, taken_s + rng.uniform(0, 0.03))
        if sample > 62_000:
            errors.append(abs(clock.time_at(sample) - taken_s))
    assert max(errors) < 0.0015


def test_a_stall_that_loses_nothing_does_not_move_it():
    clock = SampleClock(RATE_HZ)
    for sample in range(0, 30_000, 10):
        taken_s = sample / RATE_HZ
        clock.observe(sample, 20.9 if 20 < taken_s < 20.9 else taken_s)
        assert clock.sample_at(taken_s) == sample


def test_a_restart_keeps_the_rate():
    taken_s = steady(40)
    taken_s[32_000:] += 7.0
    asked, errors, _ = errors_s(taken_s, 16, restart_at=32_000)
    assert errors[asked > 33_000].max() < 0.002


@pytest.mark.parametrize(("true_hz", "stray_hz"), [(980, None), (500, 500), (1200, 1200)])
def test_a_rate_that_it_cannot_follow_is_made_known(true_hz, stray_hz):
    clock = SampleClock(RATE_HZ)
    for sample in range(0, 15_000, 16):
        clock.observe(sample, sample / true_hz)
    assert clock.stray_rate_hz == pytest.approx(stray_hz)
