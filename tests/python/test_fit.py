"""The default on real series, the band, and a Selection applied again."""

import json
import os
import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal
from scipy.signal import lfilter

import boxwin
from series import noisy_sine


@pytest.mark.skipif("BOXWIN_SHARED" not in os.environ, reason="needs a folder of real series")
@pytest.mark.filterwarnings("ignore:The choice is unsure")
@pytest.mark.parametrize("stat", ["mean", "median"])
def test_real_series_get_a_sensible_window(stat):
    every = json.loads(Path(os.environ["BOXWIN_SHARED"], "series.json").read_text())
    chosen = [(boxwin.select(one["values"], stat=stat).window, *one["auto"]) for one in every]
    assert sum(not least <= window <= greatest for window, least, greatest in chosen) <= 2


def test_daily_weather_gets_its_seasons_at_any_length(seattle):
    weather = pd.read_csv(seattle)
    for size in range(400, 1462, 150):
        assert 31 <= boxwin.select(weather["wind"][:size]).window <= 221
    assert boxwin.select(weather["temp_max"], criterion="cycle").window == 365


def test_a_loose_cycle_is_kept_and_the_doubt_is_told():
    y = lfilter([1], [1, -1.6, 0.9], np.random.default_rng(4).normal(size=600))
    assert boxwin.select(y).window <= 5
    assert "too few" in boxwin.select(y[:10]).notes[-1]


@pytest.mark.parametrize("stat", ["mean", "median"])
@pytest.mark.parametrize("feedback", [0, 0.6])
def test_the_band_covers_and_is_narrow(stat, feedback):
    truth = 2 * np.sin(np.arange(2000) / 90)
    noise = lfilter([1], [1, -feedback], np.random.default_rng(5).normal(size=(20, 2000)))
    values, lower, upper, _ = boxwin.fit(truth + noise, stat=stat)
    assert_array_equal(values, boxwin.smooth(truth + noise, stat=stat))
    assert np.mean((lower < truth) & (truth < upper)) > 0.9
    assert np.mean(upper - lower) < 6 * np.sqrt(np.mean((values - truth) ** 2))


def test_the_band_follows_the_level_the_noise_and_the_gaps():
    y = np.random.default_rng(6).normal(size=3000) * np.repeat([1, 4, 1], 1000)
    y[2000::2] = np.nan

    def width(**options):
        line = boxwin.fit(y, 101, **options)
        return (line.upper - line.lower).reshape(3, -1)[:, 150:-150].mean(axis=1)

    calm, rough, sparse = width()
    assert 2.5 * calm < rough
    assert width(level=0.5) / width() == pytest.approx(0.6745 / 1.96, rel=1e-3)
    assert 1.15 * calm < sparse


ODD = {
    "constant": np.full(50, 0.1),
    "zeros and ones": np.random.default_rng(7).random(200) < 0.1,
    "mostly missing": noisy_sine(300, gaps=0.95),
    "huge": 1e300 * noisy_sine(100),
    "infinite": np.r_[noisy_sine(60), np.inf, noisy_sine(60)],
    **{f"{size} samples": noisy_sine(size) for size in range(1, 11)},
}


@pytest.mark.parametrize("y", ODD.values(), ids=ODD)
@pytest.mark.parametrize(
    "options", [{}, {"stat": "median"}, {"adaptive": True}, {"align": "leading"}], ids=str
)
def test_odd_series_get_a_band_or_a_reason(y, options):
    values, lower, upper, chosen = boxwin.fit(y, **options)
    assert chosen.notes
    known = np.isfinite(values)
    assert np.isfinite(values[np.isfinite(y)]).mean() > 0.5
    if len(y) < 3:
        assert "no band" in chosen.notes[-1]
    else:
        assert (lower[known] <= values[known]).all()
        assert (values[known] <= upper[known]).all()
    if y.dtype == bool:
        assert 0 <= lower.min() <= upper.max() <= 1


def test_pictures():
    frame = pd.DataFrame(
        {"$a": noisy_sine(90), "b": noisy_sine(90, 2)}, pd.date_range("2024", periods=90)
    )
    line = boxwin.fit(frame)
    ax = line.plot(Figure().subplots())
    assert_array_equal(ax.lines[3].get_ydata(), line.values["b"])
    assert len(ax.collections) == 2
    for shown in [line, line.selection["b"]]:
        assert shown._repr_png_().startswith(b"\x89PNG")


CHOICES = [
    {},
    {"stat": "quantile", "q": 0.2},
    {"align": "leading"},
    {"criterion": "paper", "epsilon": 1},
]


@pytest.mark.parametrize("options", [*CHOICES, {"criterion": "cycle"}], ids=str)
def test_a_selection_applies_as_it_was_chosen(options):
    y = noisy_sine(400) + np.arange(400) % 12 + np.arange(400) / 9
    chosen = pickle.loads(pickle.dumps(boxwin.select(y, **options)))
    want = boxwin.smooth(y, **options)
    assert_array_equal(boxwin.smooth(y, chosen), want)
    assert_array_equal(boxwin.smooth(da.from_array(y, 9), chosen), want)
    if options in CHOICES:
        assert_array_equal(boxwin.smooth(da.from_array(y, 90), **options), want)


def test_a_selection_of_the_first_release_applies_its_weights(project):
    chosen = pickle.loads((project / "tests/released/selection-1.pickle").read_bytes())
    y = noisy_sine(80)
    assert chosen.span is None
    assert_array_equal(boxwin.smooth(y, chosen), boxwin.smooth(y, weights=chosen.weights))


def test_a_selection_outlives_its_lambda():
    chosen = boxwin.select(noisy_sine(12), stat=lambda y, x: abs(y - x))
    stored = pickle.loads(pickle.dumps(chosen))
    assert stored == chosen
    with pytest.raises(ValueError, match="not stored"):
        boxwin.smooth([1, 2], stored)
