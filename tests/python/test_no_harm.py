"""Choices are checked against what they leave behind, and `adaptive` mixes boxes and variances."""

import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import boxwin


def error(result, truth):
    return np.mean((result - truth) ** 2)


@pytest.mark.parametrize("how", [{}, {"adaptive": True}, {"times": True}])
def test_a_lone_line_stays(how):
    for seed in range(5):
        draw = np.random.default_rng(seed)
        x = np.cumsum(draw.uniform(0.2, 1.8, 3000)) if "times" in how else np.arange(3000.0)
        truth = 6 * np.exp(-0.5 * ((x - 1800) / 5) ** 2)
        y = truth + draw.normal(size=3000)
        best = min(error(boxwin.smooth(y, window), truth) for window in range(3, 300, 2))
        options = {"times": x} if "times" in how else how
        assert error(boxwin.smooth(y, **options), truth) < 1.6 * best


@pytest.mark.parametrize("how", ["degree", "derivative", "sample_weights", "times"])
def test_a_lone_line_stays_under_least_squares(how):
    for seed in range(3):
        draw = np.random.default_rng(seed)
        x = np.cumsum(draw.uniform(0.2, 1.8, 9000)) if how == "times" else np.arange(9000.0)
        truth = 9 * np.exp(-0.5 * ((x - 1800) / 5) ** 2)
        weights = draw.uniform(0.3, 3, 9000) if how == "sample_weights" else 1
        y = truth + draw.normal(size=9000) / np.sqrt(weights)
        options = {
            "degree": {"degree": 2},
            "derivative": {"derivative": 1},
            "sample_weights": {"sample_weights": weights},
            "times": {"degree": 2, "times": x},
        }[how]
        aim = np.gradient(truth) if how == "derivative" else truth
        best = min(error(boxwin.smooth(y, w, **options), aim) for w in range(5, 200, 6))
        assert error(boxwin.smooth(y, **options), aim) < 1.3 * best


@pytest.mark.parametrize("power", [0, 0.5, 1])
def test_weights_need_not_be_inverse_variances(power):
    draw, truth = np.random.default_rng(0), np.sin(np.arange(2000) / 100)
    weights = draw.lognormal(7, 1.2, 2000)
    variances = weights**-power / np.mean(weights**-power)
    y = truth + draw.normal(size=2000) * np.sqrt(variances)
    best = min(error(boxwin.smooth(y, w, sample_weights=weights), truth) for w in range(5, 400, 6))
    line = boxwin.fit(y, sample_weights=weights)
    assert error(line.values, truth) < 1.5 * best
    assert np.mean((line.lower < truth) & (truth < line.upper)) > 0.9
    assert boxwin.select(y, sample_weights=weights * 1e-9).window == line.selection.window


def test_a_strong_smooth_series_is_not_made_worse():
    x = np.arange(3000.0)
    truth = 9000 / (1 + ((x - 2000) / 120) ** 2) + 7000 * np.exp(-x / 300)
    noise = ndimage.gaussian_filter1d(np.random.default_rng(3).normal(size=3000), 2)
    assert error(boxwin.smooth(truth + 12 * noise / noise.std()), truth) < 1.1 * 144


def test_a_trailing_choice_says_that_it_looked_ahead():
    y = np.random.default_rng(0).normal(size=200)
    assert "whole series" in boxwin.select(y, align="trailing").notes[-1]


def spots(side, count, seed=0):
    draw, points = np.random.default_rng(seed), np.zeros((side, side + 30))
    points[tuple(draw.integers(10, side - 10, (2, count)))] = 9000
    truth = 30 + ndimage.gaussian_filter(points, 2)
    return truth, draw.poisson(truth).astype("f4")


def test_a_few_objects_in_a_large_frame_are_seen():
    for seed in range(3):
        truth, image = spots(1500, 4, seed)
        chosen = boxwin.select(image, axis=(0, 1))
        best = min(error(boxwin.smooth(image, (k, k)), truth) for k in (3, 5, 7, 9, 13))
        assert error(boxwin.smooth(image, chosen), truth) < 1.5 * best
    lazy = boxwin.select(da.from_array(image, (333, 701)), axis=(0, 1))
    assert_array_equal(lazy.scores, chosen.scores)


def test_a_texture_is_called_unsure():
    fine, coarse = np.random.default_rng(0).normal(size=(2, 90, 90))
    texture = ndimage.gaussian_filter(fine, 0.7) + 2 * ndimage.gaussian_filter(coarse, 1.4)
    for picture in (texture, ndimage.gaussian_filter(fine, 0.8)):
        with pytest.warns(UserWarning, match="unsure"):
            boxwin.smooth(picture, axis=(0, 1))


def test_sharp_stars_on_an_empty_sky_leave_no_doubt():
    draw, points = np.random.default_rng(0), np.zeros((200, 200))
    points[tuple(draw.integers(200, size=(2, 30)))] = 20_000
    image = draw.poisson(100 + ndimage.gaussian_filter(points, 1))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        boxwin.smooth(image, axis=(0, 1), adaptive=True)


def test_each_pixel_gets_its_own_boxes():
    truth, image = spots(250, 12)
    best = min(error(boxwin.smooth(image, (k, k)), truth) for k in (1, 3, 5, 7))
    mixed = boxwin.smooth(image, axis=(0, 1), adaptive=True)
    assert error(mixed, truth) < 0.5 * best
    moved = boxwin.smooth(image.astype(float) * 1e-3 + 1e9, axis=(0, 1), adaptive=True)
    assert_allclose((moved - 1e9) * 1e3, mixed, atol=0.5)


@pytest.mark.parametrize("edges", ["reflect", "shrink", "wrap"])
def test_adaptive_images_with_holes_and_in_chunks(edges):
    truth, image = spots(250, 12)
    image[20:24, 5:100] = image[100, ::7] = np.nan
    options = {"axis": (0, 1), "adaptive": True, "edges": edges}
    mixed = boxwin.smooth(image, **options)
    assert error(mixed, truth) < 0.1 * truth.mean()
    assert_array_equal(boxwin.smooth(da.from_array(image, (90, 111)), **options).compute(), mixed)


def returns(size, seed=0):
    y, variance = np.random.default_rng(seed).normal(size=size), 1.0
    for i in range(size):
        y[i] *= np.sqrt(variance)
        variance = 0.03 + 0.08 * y[i] ** 2 + 0.89 * variance
    return y


def test_a_trailing_volatility_is_a_mixture_of_the_past():
    y = returns(9000)
    y[100:110] = np.nan
    options = {"stat": "std", "adaptive": True, "align": "trailing"}
    rungs = [pd.Series(y).rolling(2**k, min_periods=2).var() for k in range(2, 11)]
    expected = np.ma.average(np.ma.masked_invalid(rungs), 0, [2, 4, 7, 6, 4, 2, 1, 1, 2]) ** 0.5
    result = boxwin.moving(y, **options)
    assert_allclose(result, expected.filled(np.nan), 1e-9)
    assert_array_equal(boxwin.moving(y[:5000], **options), result[:5000])
    assert_array_equal(boxwin.moving(da.from_array(y, 1700), **options).compute(), result)
    stream = boxwin.Stream(**options)
    assert_allclose(np.concatenate([*map(stream.push, np.split(y, 90))]), result, 1e-12)
    assert_allclose(boxwin.moving(y[::-1], **options | {"align": "leading"})[::-1], result, 1e-12)


def test_it_forecasts_better_than_an_exponential_mean():
    y = returns(20_000, 1)
    ours = boxwin.moving(y, None, "var", adaptive=True, align="trailing")
    ahead = np.array([ours, pd.Series(y**2).ewm(alpha=0.06).mean()])[:, 250:-1]
    loss = np.mean(y[251:] ** 2 / ahead + np.log(ahead), axis=1)
    assert loss[0] < loss[1]


def test_a_centred_volatility_follows_a_step():
    truth = np.where(np.arange(3000) // 1000 == 1, 10.0, 1.0)
    y = truth * np.random.default_rng(0).normal(size=3000)
    mixed, single = (np.log(boxwin.moving(y, None, "std", adaptive=flag)) for flag in (True, False))
    assert error(mixed, np.log(truth)) < 0.8 * error(single, np.log(truth))
