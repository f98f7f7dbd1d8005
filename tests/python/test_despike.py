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


def awkward(seed):
    """Stretches of noise, stuck runs, steps, bursts, counters and coarse readings, with spikes."""
    draw = np.random.default_rng(seed)
    kinds = [
        lambda n: draw.normal(0, 1, n),
        lambda n: np.full(n, draw.choice([0, 7999])),
        lambda n: draw.normal(50, 0.1, n),
        lambda n: draw.normal(0, 1, n) - 90 * (np.arange(n) % 11 < 4),
        lambda n: np.cumsum(draw.exponential(1, n) * (draw.random(n) < 0.3)),
        lambda n: np.round(draw.normal(0, 0.4, n)),
        lambda n: draw.standard_t(2, n),
    ]
    y = np.concatenate([kinds[k](draw.integers(3, 90)) for k in draw.integers(7, size=6)]) * 1.0
    for at in [*draw.integers(len(y), size=5), *draw.choice([0, 1, len(y) - 2, len(y) - 1], 1)]:
        y[at : at + draw.integers(1, 5)] += draw.normal(0, 60)
    y[draw.random(len(y)) < 0.03] = np.nan
    return y, {"width": int(draw.choice([1, 2, 2, 9]))}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_guarantees():
    changes = 0
    for seed in range(400):
        y, options = awkward(seed)
        z, present = despike(y, **options), ~np.isnan(y)
        assert_array_equal(np.isnan(z), ~present)
        assert_array_equal(despike(y * -0.37, **options) != y * -0.37, z != y, f"units, {seed}")
        y, z = y[present], z[present]
        kept = np.flatnonzero(y == z)
        for at in np.flatnonzero(y != z):
            after = np.searchsorted(kept, at)
            sides = y[kept[max(0, after - 1) : after + 1]]
            assert not sides.min() <= y[at] <= sides.max(), seed
            assert sides.min() <= z[at] <= sides.max(), seed
            changes += 1
        for ordered in (np.sort(y), np.sort(y)[::-1]):
            assert_array_equal(despike(ordered, **options), ordered)
    assert changes > 1000


@pytest.mark.parametrize("seed", range(10))
def test_what_is_left_is_told_with_the_option_that_takes_it(seed):
    draw = np.random.default_rng(seed)
    y, length = draw.normal(20, 1, 2000), draw.integers(3, 25)
    for at in (300, 900, 1500):
        y[at : at + length] -= 60
    with pytest.warns(UserWarning, match=f"3 were left.*width={length}"):
        assert despike(y).min() < 0
    assert despike(y, width=length).min() > 14


@pytest.mark.parametrize("pause", [1, 2, 3, 5])
def test_a_burst_right_after_another_goes(pause):
    clean = np.random.default_rng(pause).normal(size=600)
    y = clean.copy()
    y[300:304] -= 40
    y[304 + pause : 313 + pause] -= 40
    result = despike(y, width=12)
    assert abs(result - clean).max() < 5
    assert_array_equal(result[304 : 304 + pause], clean[304 : 304 + pause])


def test_direction_and_height():
    y = np.random.default_rng(0).normal(0, 0.1, 300)
    y[[50, 150, 250]] += [9, -9, 3]
    for window in (None, 21):

        def taken(window=window, **options):
            return np.flatnonzero(abs(despike(y, window, **options) - y) > 1).tolist()

        assert taken() == [50, 150, 250]
        assert taken(direction="up") == [50, 250]
        assert taken(direction="down") == [150]
        assert taken(min_height=5) == [50, 150]


def test_hampel_warns_of_a_coarse_sensor():
    y = np.round(np.random.default_rng(0).normal(0, 0.4, 500))
    with pytest.warns(UserWarning, match="MAD is 0.*min_height"):
        despike(y, 11)
    assert_array_equal(despike(y, 11, min_height=2.5), y)


def sky(seed):
    """Return stars 2.5 pixels wide in photon noise, and hot pixels and a track to add to them."""
    draw, (y, x) = np.random.default_rng(seed), np.mgrid[:150, :170]
    light = sum(
        peak * 0.5 ** (((y - row) ** 2 + (x - column) ** 2) / 1.25**2)
        for peak, row, column in draw.uniform([50, 5, 5], [20_000, 100, 165], (25, 3))
    )
    hits = np.zeros(y.shape, "u2")
    hits[110:150:13, ::17] = 900
    hits[130, 20:29] = 2000
    return draw.poisson(light + 100).astype("u2"), hits


def test_hits_leave_an_image_and_stars_stay():
    clean, hits = sky(0)
    result = despike(clean + hits, axis=(0, 1))
    assert result.dtype == "u2"
    assert (result[hits > 0] < 150).all()
    assert (result != clean)[hits == 0].sum() <= 2


def test_a_thick_track_goes_with_its_rim():
    clean, _ = sky(1)
    y, x = np.mgrid[:150, :170]
    track = 2500 * np.exp(-0.5 * ((y - 110 - 0.4 * (x - 60)) / 0.55) ** 2) * (abs(x - 90) < 30)
    assert (despike(clean + track, axis=(0, 1)) - clean).max() < 80


def test_stacks_masks_and_chunks_of_images():
    stack = np.array([sum(sky(seed)) for seed in range(3)], "f4")
    stack[:, 40:44, 10:90] = np.nan
    expected = np.array([despike(one, axis=(0, 1)) for one in stack])
    assert_array_equal(np.isnan(expected), np.isnan(stack))
    assert_array_equal(despike(stack, axis=(1, 2)), expected)
    assert_array_equal(despike(da.from_array(stack, (2, 60, 47)), axis=(1, 2)).compute(), expected)
    masked = np.ma.array(np.nan_to_num(stack, nan=1e6), mask=np.isnan(stack))
    assert_array_equal(despike(masked, axis=(1, 2)).filled(np.nan), expected)
