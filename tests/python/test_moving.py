"""`moving`: exact arithmetic, the peers, every container, and the chosen window."""

import math
import pickle
from fractions import Fraction

import astropy.units as u
import bottleneck
import dask.array as da
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

import boxwin
from boxwin import moving

STATS = ["sum", "count", "min", "max", "var", "std", "mad"]
NOISE = np.random.default_rng(0).normal(size=3000)
GAPPY = np.where(np.random.default_rng(1).random(3000) < 0.1, np.nan, NOISE)
TIMES = np.cumsum(np.random.default_rng(2).integers(1, 9, 3000))


def exact_variance(window):
    values = [Fraction(value) for value in window if not math.isnan(value)]
    mean = sum(values) / len(values)
    return sum((value - mean) ** 2 for value in values) / (len(values) - 1)


HARD = {
    "far from zero": 1e15 + 8 * GAPPY[:150],
    "after 1e60": np.r_[1e60, NOISE[:80], -1e60, GAPPY[:70]],
    "constants": np.repeat([0.1, 1e300, -1 / 3], 50),
    "near overflow": 3e307 * GAPPY[:150],
    "near underflow": 1e-300 * GAPPY[:150],
}


@pytest.mark.parametrize("y", HARD.values(), ids=HARD)
@pytest.mark.parametrize("window", [7, 12, 31])
def test_the_variance_in_exact_arithmetic(y, window):
    want = [exact_variance(samples) for samples in sliding_window_view(y, window)]
    for options in [{"window": window}, {"span": window, "times": np.arange(len(y))}]:
        deviations = moving(y, stat="std", align="trailing", **options)[window - 1 :]
        variances = moving(y, stat="var", align="trailing", **options)[window - 1 :]
        bound = Fraction((window + 4) ** 2, 2**50)
        for deviation, variance, exact in zip(deviations, variances, want, strict=True):
            assert abs(Fraction(deviation) ** 2 - exact) <= bound * exact
            if exact == 0 or 1e-300 < exact < 1e300:
                assert abs(Fraction(variance) - exact) <= bound * exact


@pytest.mark.parametrize("stat", STATS)
@pytest.mark.parametrize("window", [5, 40])
def test_a_sample_outside_the_window_leaves_no_trace(stat, window):
    for odd in [1e60, 1e300, 1e-200, np.inf, np.nan]:
        y = NOISE.copy()
        y[1000] = odd
        outside = np.abs(np.arange(3000) - 1000) > window / 2
        assert_array_equal(moving(y, window, stat)[outside], moving(NOISE, window, stat)[outside])


@pytest.mark.parametrize("stat", STATS[:-1])
def test_the_peers(stat):
    ours = moving(GAPPY, 21, stat, align="trailing")
    assert_allclose(ours, getattr(pd.Series(GAPPY).rolling(21, min_periods=1), stat)(), atol=1e-12)
    timed = pd.Series(GAPPY, pd.to_datetime(TIMES, unit="s"))
    theirs = getattr(timed.rolling("90s"), stat)()
    assert_allclose(moving(timed, "90s", stat, align="trailing"), theirs, atol=1e-9)
    if stat != "count":
        ddof = {"ddof": 1} if stat in ("var", "std") else {}
        assert_allclose(ours, getattr(bottleneck, f"move_{stat}")(GAPPY, 21, 1, **ddof), atol=1e-12)
        in_polars = getattr(pl.Series(GAPPY, nan_to_null=True), f"rolling_{stat}")
        assert_allclose(ours, in_polars(21, min_samples=1), atol=1e-12)


@pytest.mark.parametrize("method", ["linear", "lower", "higher", "nearest", "midpoint"])
@pytest.mark.parametrize("window", [6, 11, 100])
def test_the_methods_are_numpys(method, window):
    y = GAPPY[:400]
    for q in [0, 0.1, 0.25, 0.5, 0.9, 1]:
        want = np.nanquantile(sliding_window_view(y, window), q, axis=1, method=method)
        options = {"stat": "quantile", "q": q, "method": method, "align": "trailing"}
        stream = boxwin.Stream(window, **options)
        for got in [
            boxwin.smooth(y, window, **options),
            moving(y, span=window, times=np.arange(400), **options),
            np.concatenate([stream.push(sample) for sample in y]),
        ]:
            assert_allclose(got[window - 1 :], want, atol=1e-15)


@pytest.mark.parametrize("stat", [*STATS, "mean", "median"])
def test_containers_groups_and_chunks(stat):
    want = moving(GAPPY, 50, stat)
    assert_array_equal(want, moving(GAPPY, 50, stat, edges="shrink"))
    for y in [pd.Series(GAPPY), pl.Series(GAPPY), pa.array(GAPPY), xr.DataArray(GAPPY)]:
        assert_array_equal(np.asarray(moving(y, 50, stat)), want)
    assert_array_equal(moving(np.c_[GAPPY, NOISE], 50, stat, axis=0)[:, 0], want)
    assert_array_equal(moving(da.from_array(GAPPY, 37), 50, stat).compute(), want)
    span = {"span": 200, "times": TIMES, "stat": stat}
    assert_array_equal(moving(da.from_array(GAPPY, 700), **span).compute(), moving(GAPPY, **span))
    narrow = GAPPY.astype("f4")
    assert_array_equal(moving(narrow, 50, stat), moving(narrow.astype("f8"), 50, stat).astype("f4"))
    frame = pl.DataFrame({"k": np.tile([0, 1], 3000), "v": np.c_[GAPPY, NOISE].ravel()})
    assert_array_equal(moving(frame, 50, stat, by="k")["v"][::2], want)
    assert_array_equal(frame.select(moving(pl.col("v"), 50, stat).over("k"))["v"][::2], want)


def test_units():
    assert moving(NOISE * u.m, 5, "var").unit == u.m**2
    assert moving(NOISE * u.m, 5, "max").unit == u.m
    assert type(moving(NOISE * u.m, 5, "count")) is np.ndarray
    units = pint.UnitRegistry()
    assert moving(units.Quantity(NOISE, "degC"), 5, "std").units == units.delta_degC
    assert moving(xr.DataArray(NOISE, attrs={"units": "m/s"}), 5, "var").attrs == {
        "units": "(m/s)^2"
    }


def test_estimates_choose_as_in_smooth():
    y = NOISE + np.sin(np.arange(3000) / 60)
    for options in [{}, {"stat": "median"}, {"criterion": "cv"}, {"align": "leading"}]:
        chosen = boxwin.select(y, **options)
        want = boxwin.smooth(y, chosen, edges="shrink")
        assert_array_equal(moving(y, **options), want)
        assert_array_equal(moving(y, chosen), want)
        assert_array_equal(moving(da.from_array(y, 1000), **options).compute(), want)


@pytest.mark.parametrize("stat", ["std", "mad"])
@pytest.mark.parametrize("align", ["center", "trailing", "leading"])
def test_a_window_for_the_spread(stat, align):
    logs = 0.8 * np.sin(np.arange(3000) / 70)
    y = np.exp(logs) * NOISE / (0.6745 if stat == "mad" else 1)
    options = {"stat": stat, "align": align}

    def error(line):
        return np.mean((np.log(line[9:-9]) - logs[9:-9]) ** 2)

    best = min(error(moving(y, window, **options)) for window in range(7, 400, 6))
    chosen = pickle.loads(pickle.dumps(boxwin.select(y, **options)))
    assert_array_equal(moving(y, chosen), moving(y, **options))
    assert error(moving(y, chosen)) < 1.3 * best
    assert error(moving(y, times=np.arange(3000), **options)) < 1.3 * best
    tilted = boxwin.select(y + np.arange(3000) + 50 * np.sin(np.arange(3000) / 99), **options)
    assert error(moving(y, tilted)) < 1.3 * best
    assert boxwin.select(da.from_array(y, 1000), **options).window == chosen.window
    assert boxwin.select(1e-200 * y, **options).window == chosen.window
    assert boxwin.select(np.stack([y, 3 * y]), pooled=True, **options).window == chosen.window


@pytest.mark.parametrize("y", [[1], [1, 2], [1, 5, 2], [3] * 50, [np.nan] * 9, np.arange(50)])
def test_little_to_choose_from(y):
    for options in [{}, {"times": np.arange(len(y)) ** 2}]:
        assert not (moving(y, stat="std", **options) < 0).any()


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: boxwin.smooth(NOISE, 21, stat="max"), "use moving"),
        (lambda: boxwin.smooth(pd.Series(NOISE), stat="std"), "use moving"),
        (lambda: boxwin.fit(NOISE, 21, stat="sum"), "use moving"),
        (lambda: moving(NOISE, stat="max"), "give moving a window"),
        (lambda: boxwin.select(NOISE, stat="count"), "give moving a window"),
        (lambda: moving(NOISE, stat="std", weights=[1, 2, 1]), "give a plain window"),
        (lambda: moving(NOISE, 5, "std", ddof=-1), "ddof must be at least 0"),
        (lambda: moving(NOISE, 5, "max", ddof=0), "'var', 'std' or 'cov'"),
        (lambda: moving(NOISE, 5, method="lower"), "'median' or 'quantile'"),
        (lambda: moving(NOISE, stat="median", weights=[1, 2], method="lower"), "equal weights"),
        (lambda: moving(NOISE, stat="std", criterion="cycle"), "leave it out"),
    ],
)
def test_mistakes_are_named(call, advice):
    with pytest.raises(ValueError, match=advice):
        call()


@pytest.mark.parametrize("stat", ["mean", "median", "sum", "min", "max", "var", "std"])
@pytest.mark.parametrize(
    ("edges", "pad"),
    [("reflect", "symmetric"), ("mirror", "reflect"), ("nearest", "edge"), ("wrap", "wrap")],
)
def test_a_window_far_longer_than_the_series(stat, edges, pad):
    random = np.random.default_rng(len(stat))
    for size, window in [(1, 40), (2, 101), (7, 500), (10, 1001)]:
        y = np.where(np.arange(size) == 3, np.nan, 1e9 + random.integers(9, size=size))
        for align, before in [("center", window // 2), ("trailing", window - 1)]:
            padded = np.pad(y, (before, window - 1 - before), pad)
            windows = np.lib.stride_tricks.sliding_window_view(padded, window)
            more = {"ddof": 1} if stat in ("var", "std") else {}
            expected = getattr(np, f"nan{stat}")(windows - 1e9 * bool(more), axis=1, **more)
            got = boxwin.moving(y, window, stat, edges=edges, align=align)
            np.testing.assert_allclose(got, expected, rtol=1e-13)
