"""`modulo`, against complex numbers."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import boxwin


def wind(size=2000, noise=25, seed=0):
    """Return a direction that swings through north, and noisy samples of it."""
    truth = 350 + 70 * np.sin(np.arange(size) / 90)
    return truth, (truth + noise * np.random.default_rng(seed).normal(size=size)) % 360


def turn(a, b):
    return (a - b + 180) % 360 - 180


def direction(angles, weights=1):
    return np.degrees(np.angle(np.nansum(weights * np.exp(1j * np.radians(angles)))))


def test_the_mean_of_angles():
    mean = lambda y, modulo=360: boxwin.smooth(y, len(y), modulo=modulo, edges="wrap")[0]  # noqa: E731
    assert mean([355, 5, 15]) == pytest.approx(5)
    assert mean([350, 10]) == mean([350, 355, 5, 10]) == mean([360, 360, 360]) == 0
    assert mean([0.1, 0.1, 0.1]) == 0.1
    assert mean([340, 350]) == pytest.approx(345)
    assert mean([-20, -10]) == pytest.approx(-15)
    assert mean([170, -170]) == -180
    assert mean([23, 0, 1, 2], 24) == pytest.approx(0.5)
    assert np.isnan([mean([0, 180]), mean([10, 130, 250]), mean([1, np.inf])]).all()


@pytest.mark.parametrize("weights", [np.ones(7), np.ones(600), np.hanning(9), np.hanning(301)])
def test_windows_and_weights(weights):
    y = wind()[1]
    y[::17] = np.nan
    got = boxwin.smooth(y, weights=weights, align="leading", modulo=360)
    whole = len(y) - len(weights)
    want = [direction(y[n : n + len(weights)], weights) for n in range(whole)]
    assert_allclose(turn(got[:whole], want), 0, atol=1e-9)
    assert (got[:whole] >= 0).all()
    assert (got[:whole] < 360).all()


def test_spans_streams_and_chunks():
    y = wind()[1]
    t = np.cumsum(np.random.default_rng(1).exponential(size=len(y)))
    got = boxwin.smooth(y, span=9.0, times=t, modulo=360, align="trailing")
    assert_allclose(
        turn(got, [direction(y[(now - 9 < t) & (t <= now)]) for now in t]), 0, atol=1e-9
    )
    for options in [{"span": 9.0}, {"window": 21}, {"window": 701}]:
        times = {"times": t} if "span" in options else {}
        want = boxwin.smooth(y, modulo=360, **options, **times)
        stream = boxwin.Stream(modulo=360, **options)
        parts = [stream.push(y[i : i + 7], t[i : i + 7]) for i in range(0, len(y), 7)]
        assert_allclose(turn(np.concatenate([*parts, stream.finish()]), want), 0, atol=1e-9)
        lazy = boxwin.smooth(da.from_array(y, 300), modulo=360, **options, **times)
        assert_array_equal(lazy.compute(), want)


@pytest.mark.parametrize("criterion", ["auto", "cv", "asap"])
def test_turning_the_samples_turns_the_result(criterion):
    y = wind()[1]
    first = boxwin.select(y, modulo=360, criterion=criterion)
    for angle in [33, 180, 277.5]:
        turned = (y + angle) % 360
        chosen = pickle.loads(pickle.dumps(boxwin.select(turned, modulo=360, criterion=criterion)))
        assert chosen.window == first.window
        assert_allclose(
            turn(boxwin.smooth(turned, chosen) - angle, boxwin.smooth(y, first)), 0, atol=1e-9
        )


@pytest.mark.parametrize("noise", [5, 25, 60])
def test_the_choice_and_the_band(noise):
    truth, y = wind(noise=noise)
    line = boxwin.fit(y, modulo=360)
    errors = [np.mean(turn(boxwin.smooth(y, n, modulo=360), truth) ** 2) for n in range(3, 300, 4)]
    assert np.mean(turn(line.values, truth) ** 2) < 1.3 * min(errors)
    near = line.values + turn(truth, line.values)
    assert np.mean((line.lower < near) & (near < line.upper)) > 0.88
    assert np.mean(line.upper - line.lower) < 7 * np.sqrt(min(errors))
    assert line.lower.min() < 0
    assert line.upper.max() > 360
    assert boxwin.select(da.from_array(y, 300), modulo=360).window == line.selection.window
    drawn = line.plot().lines[-1].get_ydata()
    assert np.nanmax(np.abs(np.diff(drawn))) < 180


def test_degrees_get_a_warning():
    y = wind()[1]
    for degrees in [y, y.astype("f4"), turn(y, 180), [355, 5, 15], pd.DataFrame({"a": y, "b": -y})]:
        with pytest.warns(UserWarning, match="modulo"):
            boxwin.smooth(degrees, 3)
    random = np.random.default_rng(0)
    for numbers in [random.uniform(0, 360, 500), [5, 7, 350, 6], np.arange(360), y * 1.1, y / 2]:
        boxwin.smooth(numbers, 3)


@pytest.mark.parametrize(
    "options",
    [{"stat": "median"}, {"adaptive": True}, {"edges": "trend"}, {"modulo": 0}, {"modulo": np.inf}],
)
def test_refusals(options):
    with pytest.raises(ValueError, match="modulo"):
        boxwin.smooth([1, 2, 3], **{"modulo": 360, **options})
