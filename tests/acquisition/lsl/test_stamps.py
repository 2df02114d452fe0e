"""Streams in simulated time. Their samples take 41 to 49 ms to arrive."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from acquisition.lsl.stamps import Stamps
from tests.acquisition.arrivals import RATE_HZ, record, steady


def landed(taken_s, stamps_s, delay_s=0.0, until_s=40, values=None):
    """The delay starts after 10 s."""

    def hold_up(arrivals_s):
        return arrivals_s + 0.041 + delay_s * ((arrivals_s > 10) & (arrivals_s < until_s))

    return record(taken_s, late_s=0.008, hold_up=hold_up, stamps_s=stamps_s, values=values)


@pytest.mark.parametrize(("delay_s", "drift"), [(0.02, 0), (0.08, 0), (0.08, 0.005), (0.5, 5e-5)])
def test_good_stamps_see_through_a_delay_of_30_s(delay_s, drift):
    taken_s = steady(45, drift)
    gaps, _, errors_s = landed(taken_s, taken_s, delay_s)
    assert not gaps
    assert errors_s.max() < 0.002


@pytest.mark.parametrize("delay_s", [0, 0.08])
@pytest.mark.parametrize("error_s", [0.06, 0.02, -0.06, np.nan])
def test_no_single_stamp_moves_the_clock(error_s, delay_s):
    taken_s = steady(25, 0)
    stamps_s = taken_s.copy()
    stamps_s[16_000:16_016] += error_s
    gaps, _, errors_s = landed(taken_s, stamps_s, delay_s)
    assert not gaps
    assert errors_s.max() < 0.002


@pytest.mark.parametrize("jump_s", [-0.4, -0.05, 0.4])
def test_stamps_that_jump_are_no_delay(jump_s):
    taken_s = steady(25, 0)
    gaps, _, errors_s = landed(taken_s, taken_s + jump_s * (taken_s > 12))
    assert not gaps
    assert errors_s.max() < 0.002


@pytest.mark.parametrize(
    ("lost_s", "drift", "counted"), [(0.06, 0, False), (0.375, 0, True), (0.06, -0.001, True)]
)
def test_a_loss_is_still_a_gap(lost_s, drift, counted):
    taken_s = steady(25, drift)
    taken_s[16_000:] += lost_s
    stamps_s = np.arange(len(taken_s)) / RATE_HZ if counted else taken_s
    gaps, flashes_s, errors_s = landed(taken_s, stamps_s)
    assert gaps == [16_000]
    assert errors_s[flashes_s > taken_s[16_000]].max() < 0.002


def test_a_short_loss_that_counted_stamps_hide_is_found_in_the_end():
    stamps_s = steady(60, 0)
    gaps, flashes_s, errors_s = landed(stamps_s + 0.08 * (stamps_s > 10), stamps_s)
    assert len(gaps) == 1
    assert errors_s[flashes_s > 54].max() < 0.002


def white_noise(n_samples):
    return np.random.default_rng(2).normal(0, 30, (n_samples, 4))


def eeg_like(n_samples):
    return sosfilt(butter(4, 100, fs=RATE_HZ, output="sos"), white_noise(n_samples), 0)


def noisy_eeg(n_samples):
    """Slow waves of 10 µV, under 5 µV of white noise."""
    slow, noise = np.random.default_rng(3).normal(0, 1, (2, n_samples, 8))
    slow = sosfilt(butter(2, 12, fs=RATE_HZ, output="sos"), slow, 0)
    return 10 * slow / slow.std() + 5 * noise + 5000


def only_hum(n_samples):
    phases = 2 * np.pi * 60 * np.arange(n_samples)[:, None] / RATE_HZ + np.arange(4)
    return 30 * np.sin(phases) + white_noise(n_samples)


@pytest.mark.parametrize(
    ("signal", "n_lost"),
    [(eeg_like, 24), (eeg_like, 230), (noisy_eeg, 80), (noisy_eeg, 200), (only_hum, 75)],
)
def test_a_break_in_the_signal_shows_the_loss_that_counted_stamps_hide(signal, n_lost):
    lost = slice(16_005, 16_005 + n_lost)
    taken_s, values = np.delete(steady(25, 0), lost), np.delete(signal(25_000), lost, axis=0)
    gaps, flashes_s, errors_s = landed(taken_s, np.arange(len(taken_s)) / RATE_HZ, values=values)
    assert gaps == [16_000]
    assert errors_s[flashes_s > 16.3].max() < 0.002


def test_a_loss_is_found_behind_the_backlog_of_a_stall():
    lost = slice(16_005, 16_085)
    taken_s, values = np.delete(steady(25, 0), lost), np.delete(eeg_like(25_000), lost, axis=0)
    gaps, flashes_s, errors_s = record(
        taken_s,
        late_s=0.004,
        hold_up=lambda at_s: np.where((at_s > 15.9) & (at_s < 16.15), 16.15, at_s),
        stamps_s=np.arange(len(taken_s)) / RATE_HZ,
        values=values,
    )
    assert len(gaps) == 1
    assert errors_s[flashes_s > 16.3].max() < 0.002


@pytest.mark.parametrize("signal", [eeg_like, white_noise, noisy_eeg, only_hum])
def test_a_signal_that_runs_on_through_a_delay_is_no_loss(signal):
    taken_s, values = steady(45, 0), signal(45_000)
    values[3000:3100] = np.nan
    values[9900:10_100, 0] += 500 * (np.arange(200) % 7 == 0)  # One electrode pops just then.
    gaps, _, errors_s = landed(taken_s, taken_s, 0.08, values=values)
    assert not gaps
    assert errors_s.max() < 0.002


@pytest.mark.parametrize("drift", [3e-5, -3e-5])
def test_counted_stamps_that_creep_away_from_the_clock_hide_no_loss(drift):
    taken_s = steady(170, drift)
    taken_s[160_000:] += 0.08
    gaps, flashes_s, errors_s = landed(taken_s, np.arange(len(taken_s)) / RATE_HZ)
    assert gaps == [160_000]
    assert errors_s[flashes_s > 160.3].max() < 0.004  # The creep itself counts until it shows.


@pytest.mark.parametrize("is_counted_as_lost", [False, True])
def test_a_loss_that_a_counter_shows_is_no_delay(is_counted_as_lost):
    stamps, chunk = Stamps(100.0), np.zeros((1, 1))
    for number in range(1100):
        taken_s = number / 100 + 0.08 * (number >= 1000)
        time_s = stamps.time_of(chunk, number / 100, taken_s + 0.04)
        if number == 1000 and is_counted_as_lost:
            stamps.note_loss()
    assert time_s == pytest.approx(taken_s if is_counted_as_lost else taken_s - 0.08)


@pytest.mark.parametrize("at_s", [1.2, 1.7, 2.2])
def test_stamps_that_jump_back_in_the_first_seconds_are_no_delay(at_s):
    taken_s = steady(15, 0)
    gaps, _, errors_s = landed(taken_s, taken_s - 0.4 * (taken_s > at_s))
    assert not gaps
    assert errors_s.max() < 0.002
