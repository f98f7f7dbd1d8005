"""Choices that were once wrong, on series with a known answer."""

import numpy as np
import pandas as pd
import pytest

import boxwin


def wave(period, noise=0.0, seed=0):
    phases = 2 * np.pi * np.arange(4 * period) / period + seed
    return np.sin(phases) + noise * np.random.default_rng(seed).normal(size=len(phases))


def period_of(y, **options):
    return boxwin.select(y, criterion="cycle", **options).window


def with_step(y, step):
    return pd.Series(y, pd.date_range("2001", periods=len(y), freq=step))


@pytest.mark.parametrize("seed", range(4))
def test_the_evidence_outranks_the_calendar(seed):
    for period in [358, 360, 365, 370]:
        assert period_of(wave(period, seed=seed)) == period
        assert period_of(with_step(wave(period, seed=seed), "D")) == period
        assert abs(period_of(wave(period, 0.1, seed)) - period) <= 1


def test_the_calendar_needs_a_step_that_fits():
    noisy = [wave(363, 0.7, seed) for seed in range(10)]
    assert sum(period_of(y) == 365 for y in noisy) >= 7
    assert sum(period_of(with_step(y, "D")) == 365 for y in noisy) >= 7
    assert sum(period_of(with_step(y, "s")) == 365 for y in noisy) <= 3


def test_a_chosen_window_meets_min_count():
    noise = np.random.default_rng(0).normal(size=700)
    week = np.tile([5, 6, 6, 6, 7, 2, 1], 100) + noise
    assert period_of(week, min_count=10) == 14
    for y, criterion in [(week, "cycle"), (noise, "cycle"), (noise**9, "asap")]:
        assert not np.isnan(boxwin.smooth(y, criterion=criterion, min_count=10)).any()


def test_asap_falls_back_on_its_pixels():
    y = np.random.default_rng(0).normal(size=12_000)
    y[[500, 7000]] = 400
    assert boxwin.select(y, criterion="asap").window == 12


def bursts(random, size):
    steps = random.exponential(np.where(random.random(size) < 0.02, 30, 1))
    return np.cumsum(steps) / steps.sum()


def least_error(y, t, truth, **options):
    spans = np.geomspace(0.001, 0.3, 40)
    return min(np.mean((boxwin.smooth(y, span=s, times=t, **options) - truth) ** 2) for s in spans)


def test_the_span_of_a_median_among_spikes():
    ratios = []
    for seed in range(8):
        random = np.random.default_rng(seed)
        t = np.sort(random.random(2000))
        truth = np.sign(np.sin(30 * t))
        y = truth + 0.2 * random.normal(size=2000)
        y += np.where(random.random(2000) < 0.1, random.normal(scale=10, size=2000), 0)
        error = np.mean((boxwin.smooth(y, times=t, stat="median") - truth) ** 2)
        ratios.append(error / least_error(y, t, truth, stat="median"))
    assert np.exp(np.mean(np.log(ratios))) < 1.5


def test_adaptive_spans():
    ratios = []
    for seed in range(8):
        random = np.random.default_rng(seed)
        t = bursts(random, 2000)
        truth = 2 * (t > t[700]) + 3 * np.exp(-(((t - t[1400]) / 0.004) ** 2))
        y = truth + 0.4 * random.normal(size=2000)
        error = np.mean((boxwin.smooth(y, times=t, adaptive=True) - truth) ** 2)
        ratios.append(error / least_error(y, t, truth))
    assert np.exp(np.mean(np.log(ratios))) < 0.8
    ahead = boxwin.smooth(y, times=t, adaptive=True, align="leading")
    behind = boxwin.smooth(y[::-1], times=-t[::-1], adaptive=True, align="trailing")
    np.testing.assert_allclose(ahead, behind[::-1])


@pytest.mark.parametrize("stat", ["mean", "median"])
def test_adaptive_takes_a_week_for_noise(stat):
    days = np.arange(800)
    level = (
        20 + 300 * np.exp(-(((days - 300) / 40) ** 2)) + 900 * np.exp(-(((days - 620) / 20) ** 2))
    )
    week = np.array([0.2, 0.2, 0.15, 0.1, 0.05, -0.3, -0.4])[days % 7]
    y = level * (1 + week + 0.05 * np.random.default_rng(0).normal(size=800))
    wiggle = level * week - boxwin.smooth(level * week, 7)
    kept = boxwin.smooth(y, adaptive=True, stat=stat) @ wiggle / (y @ wiggle)
    assert abs(kept) < 0.12
