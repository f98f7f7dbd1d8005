"""`despike` changes the spikes, and nothing else."""

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from scipy.signal import lfilter

from boxwin import despike, moving

SIZE = 30_000
RANDOM = np.random.default_rng(7)
WHITE = RANDOM.normal(size=SIZE)
PLACES = np.arange(SIZE)
# Steps, a slope, and peaks that are a few samples wide.
SIGNAL = 15 * (PLACES // 700 % 3) + PLACES / 300 + 40 / (1 + ((PLACES % 900 - 450) / 2) ** 2)
SPIKES = np.zeros(SIZE)
SPIKES[30::97] = RANDOM.choice([-1, 1], 309) * RANDOM.uniform(8, 20, 309)
SPIKES[31::388] = SPIKES[30::388]
KINDS = {
    "white": SIGNAL + WHITE + SPIKES,
    "correlated": SIGNAL + lfilter([0.8], [1, -0.6], WHITE) + SPIKES,
    "changing": SIGNAL + 7 ** (np.sin(PLACES / 500) / 2) * (WHITE + SPIKES),
    "quantised": 2.5 * np.round((SIGNAL + WHITE + SPIKES) / 2.5),
    "with gaps": np.where(PLACES % 97 == 60, np.nan, SIGNAL + WHITE + SPIKES),
}


@pytest.mark.parametrize("y", KINDS.values(), ids=KINDS)
def test_spikes_are_found(y):
    cleaned = despike(y)
    changed = (cleaned != y) & ~np.isnan(y)
    assert changed[SPIKES != 0].mean() >= 0.97
    assert changed[SPIKES == 0].mean() <= 0.0003
    assert np.median(np.abs(cleaned - SIGNAL)[changed]) < 1
    assert_array_equal(np.isnan(despike(y, replace="nan")), changed | np.isnan(y))
    assert_array_equal(despike(y, threads=1), cleaned)
    assert_array_equal(despike(y * 2.0**-600), cleaned * 2.0**-600)


def test_what_is_no_spike_stays():
    noise = np.random.default_rng(0).normal(size=400_000)
    assert (despike(noise) != noise).mean() <= 1e-4
    flicker = 20 + 0.0625 * np.round(0.2 * WHITE)
    blurred = 0.066 * (2 - (PLACES % 4 == 0)) + 0.002 * RANDOM.integers(0, 2, SIZE)
    for y in [SIGNAL, blurred, np.sin(PLACES / 9), PLACES**2.0, flicker, np.ones(9), [1, 2], []]:
        assert_array_equal(despike(y), y)


def test_small_cases():
    assert_array_equal(despike([1, 1, 1, 100, 1, 1, 1]), [1] * 7)
    assert_array_equal(despike([1, 1, np.inf, 1, np.nan, -np.inf]), [1, 1, 1, 1, np.nan, 1])
    assert_array_equal(despike([1, 2, np.inf, 2], 3), [1, 2, 2, 2])
    assert despike(KINDS["white"].astype("f4")).dtype == np.float32


def test_large_values_by_nature():
    random = np.random.default_rng(1)
    rain = np.round(np.where(random.random(2000) < 0.3, random.gamma(0.7, 8, 2000), 0), 1)
    with pytest.warns(UserWarning, match="rain"):
        assert_array_equal(despike(rain), rain)
    with pytest.warns(UserWarning, match="width=3"):
        assert (despike(rain, threshold=5) != rain).any()
    returns = random.standard_t(3, 20_000)
    with pytest.warns(UserWarning, match="heavy tails"):
        assert (despike(returns) != returns).mean() < 0.005


def test_times_groups_and_chunks():
    y = KINDS["with gaps"][:3000]
    times = np.cumsum(np.random.default_rng(2).integers(1, 9, 3000))
    for options in [{"window": 15}, {"span": 60, "times": times, "closed": "neither"}]:
        median, mad = (moving(y, stat=stat, **options) for stat in ("median", "mad"))
        want = np.where(np.abs(y - median) > 3 * 1.4826 * mad, median, y)
        assert_array_equal(despike(y, **options), want)
        assert_array_equal(despike(da.from_array(y, 130), **options).compute(), want)
    order = np.random.default_rng(3).permutation(3000)
    assert_array_equal(despike(y[order], times=times[order]), despike(y)[order])
    assert_array_equal(despike(pd.Series(y, pd.to_datetime(times, unit="s"))), despike(y))
    frame = pl.DataFrame({"k": np.tile([0, 1], 3000), "v": np.c_[y, -y].ravel()})
    assert_array_equal(despike(frame, by="k")["v"][::2], despike(y))
    assert_array_equal(frame.select(despike(pl.col("v"), 9).over("k"))["v"][::2], despike(y, 9))
    assert despike([1, 7, 1, 1], span=9, times=[1, np.nan, 2, 3])[1] == 7
    with pytest.raises(ValueError, match="one chunk"):
        despike(da.from_array(y, 130))
    with pytest.raises(ValueError, match="give despike one"):
        despike(y, align="trailing")
