"""Windows of time, groups and streams, from each library's containers."""

import datetime
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import boxwin
from series import STATS, noisy_sine

TIMES = np.datetime64("2024-03-30", "s") + np.cumsum(
    np.random.default_rng(2).integers(1, 4000, 500)
)
Y = noisy_sine(500, gaps=0.05)
SERIES = pd.Series(Y, TIMES)


@pytest.mark.parametrize("closed", ["left", "right", "both", "neither"])
@pytest.mark.parametrize("stat", ["mean", "median"])
def test_against_pandas_and_polars(stat, closed):
    coarse = np.unique(TIMES.astype("M8[h]")).astype("M8[us]")
    y = Y[: len(coarse)]
    ours = boxwin.smooth(y, "5h", times=coarse, stat=stat, align="trailing", closed=closed)
    assert_allclose(ours, getattr(pd.Series(y, coarse).rolling("5h", closed=closed), stat)())
    whole = np.nan_to_num(y)
    rolling = getattr(pl.col("y"), f"rolling_{stat}_by")
    rolled = pl.DataFrame({"t": coarse, "y": whole}).select(
        rolling("t", "5h", closed=closed.replace("neither", "none"))
    )["y"]
    ours = boxwin.smooth(whole, "5h", times=coarse, stat=stat, align="trailing", closed=closed)
    assert_allclose(ours, rolled, atol=1e-12)


CONTAINERS = {
    "nanoseconds in a zone": lambda: SERIES.tz_localize("UTC").tz_convert("Europe/Oslo"),
    "durations": lambda: pd.Series(Y, TIMES - TIMES[0]),
    "periods": lambda: SERIES.to_period("s"),
    "Arrow index": lambda: pd.Series(Y, pd.Index(TIMES, dtype="timestamp[s][pyarrow]")),
    "pandas column": lambda: pd.DataFrame({"t": TIMES, "v": Y}),
    "polars": lambda: pl.DataFrame({"t": TIMES.astype("M8[ms]"), "v": Y}),
    "Arrow": lambda: pa.table({"t": TIMES, "v": Y}),
    "xarray": lambda: xr.DataArray(Y, {"time": TIMES.astype("M8[ns]")}),
}


@pytest.mark.parametrize("make", CONTAINERS.values(), ids=CONTAINERS)
def test_own_times(make):
    for span in ["3h", None]:
        out = boxwin.smooth(make(), span)
        values = out if isinstance(out, pd.Series | xr.DataArray) else out["v"]
        assert_array_equal(np.asarray(values), boxwin.smooth(Y, span, times=TIMES))


@pytest.mark.parametrize(
    "span",
    [
        "1.5h",
        "1h30m",
        "90 minutes",
        "5400000ms",
        datetime.timedelta(minutes=90),
        np.timedelta64(90, "m"),
        pd.Timedelta("90min"),
        pd.offsets.Minute(90),
    ],
    ids=str,
)
def test_spellings_of_a_duration(span):
    assert boxwin.smooth(SERIES, span).equals(boxwin.smooth(SERIES, span="90min"))


def test_times_are_exact():
    y = np.arange(6.0) ** 2
    want = boxwin.smooth(y, 3, edges="shrink")
    days = [datetime.date(1500, 1, 1 + n) for n in range(6)]
    for span, times in [
        (3, 2**62 + np.arange(6)),
        (3, 2**63 + np.arange(6, dtype=np.uint64)),
        (0.3, np.arange(6, dtype=np.float32) / 10),
        ("3D", days),
    ]:
        assert_allclose(boxwin.smooth(y, span=span, times=times), want)
    with_null = pl.Series([2**62, None, 2**62 + 1, 2**62 + 3])
    assert_array_equal(boxwin.smooth([1, 2, 3, 4], span=3, times=with_null), [2, np.nan, 2, 4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "0s"}, "above 0"),
        ({"window": "-3h"}, "above 0"),
        ({"window": "1M"}, "ambiguous.*'1mo'"),
        ({"window": "soon"}, "such as '7D'"),
        ({"window": "3h", "span": "3h"}, "not both"),
        ({"window": 3, "span": "3h"}, "not both"),
        ({"span": "3h", "times": np.arange(500)}, "give span as a number"),
        ({"span": "3h", "times": TIMES[:9]}, "give one for each"),
        ({"span": "3h", "times": False}, "give times"),
        ({"span": "3h", "weights": [1, 2]}, "weights needs a window of samples"),
        ({"times": "tine"}, "Did you mean 'time'"),
        ({"by": "shop"}, "no column 'shop'"),
        ({"columns": ["w"]}, "no column 'w'"),
    ],
)
def test_errors_say_what_to_do(options, message):
    with pytest.raises(ValueError, match=message):
        boxwin.smooth(pd.DataFrame({"time": TIMES, "v": Y}), **options)


def test_a_chosen_span_is_reported_and_applies_elsewhere():
    chosen = pickle.loads(pickle.dumps(boxwin.select(SERIES, stat="median")))
    assert np.timedelta64(chosen.span) == chosen.spans[chosen.scores.argmin()]
    assert " h" in repr(chosen)
    assert boxwin.smooth(SERIES[100:], chosen).equals(
        boxwin.smooth(SERIES[100:], chosen.span, stat="median")
    )


EVEN = {
    "months": pd.date_range("2020", periods=60, freq=pd.offsets.MonthEnd()),
    "working days": pd.bdate_range("2024-03-01", periods=61, tz="Asia/Tokyo").delete(17),
    "an odd Saturday": pd.bdate_range("2024-03-01", periods=59).insert(
        11, pd.Timestamp("2024-03-16")
    ),
    "jitter": pd.to_datetime(
        np.arange(60) + np.random.default_rng(1).uniform(0, 0.2, 60), unit="s"
    ),
}


@pytest.mark.parametrize("index", EVEN.values(), ids=EVEN)
def test_what_counts_as_even(index):
    series = pd.Series(Y[:60], pd.DatetimeIndex(list(index)))
    assert boxwin.select(series).span is None
    assert_array_equal(boxwin.smooth(series, 5), boxwin.smooth(Y[:60], 5))


@pytest.mark.parametrize("options", STATS, ids=str)
def test_a_span_across_chunks(options):
    lazy = boxwin.smooth(da.from_array(Y, 37), "1D", times=TIMES, **options)
    assert lazy.chunksize == (37,)
    assert_array_equal(lazy.compute(), boxwin.smooth(Y, "1D", times=TIMES, **options))


@pytest.mark.parametrize("align", ["center", "trailing", "leading"])
@pytest.mark.parametrize("span", [0.5, 30.0, 9000.0])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_chunks_change_no_bit_of_a_long_mean(align, span, dtype):
    random = np.random.default_rng(3)
    times = np.cumsum(random.integers(0, 5, 60_000))
    y = random.normal(size=(2, 60_000)).astype(dtype)
    y[0, 20_000:20_500] = np.nan
    y[1, 8000:30_000] = 0.1
    options = {"span": span, "times": times, "align": align, "closed": "neither"}
    lazy = boxwin.smooth(da.from_array(y, (2, (8192, 1, 0, 11_807, 25_000, 15_000))), **options)
    assert_array_equal(lazy.compute(), boxwin.smooth(y, **options), strict=True)


LABELS = [["b", "a", None][n % 3] for n in range(500)]


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_groups_of_a_frame(kind):
    frame = kind({"shop": LABELS, "half": np.arange(500) // 250, "v": Y, "w": Y})
    out = boxwin.smooth(frame, 5, by=["shop", "half"], columns="v")
    assert_array_equal(np.asarray(out["v"])[1:250:3], boxwin.smooth(Y[1:250:3], 5))
    assert_array_equal(np.asarray(out["w"]), Y)
    chosen = boxwin.select(frame, by="shop", columns=["v"])
    assert list(chosen) == ["b", "a", None]
    assert chosen[None]["v"] == boxwin.select(Y[2::3])


def test_groups_of_an_array_and_of_an_index():
    want = boxwin.smooth(Y, "6h", times=TIMES, by=np.arange(500) % 3)
    assert_array_equal(want[::3], boxwin.smooth(Y[::3], "6h", times=TIMES[::3]))
    for labels in [LABELS, np.array([1.5, 2.5, np.nan] * 200)[:500]]:
        assert_array_equal(boxwin.smooth(Y, "6h", times=TIMES, by=labels), want)
    stacked = pd.Series(Y, pd.MultiIndex.from_arrays([LABELS, TIMES], names=["shop", "at"]))
    assert_array_equal(boxwin.smooth(stacked, "6h", by="shop"), want)


def test_a_pooled_window_suits_the_kind_whatever_the_units():
    truth = np.sin(np.arange(80) / 8)
    y = truth + np.random.default_rng(3).normal(size=(200, 80))
    scales = np.geomspace(1e-6, 1e9, 200)[:, None]
    chosen = boxwin.select(y * scales, pooled=True)
    assert chosen.window == boxwin.select(y, pooled=True).window
    errors = [np.mean((boxwin.smooth(y, w, edges="trend") - truth) ** 2) for w in range(3, 60, 2)]
    pooled = boxwin.smooth(y, pooled=True)
    assert_array_equal(pooled, boxwin.smooth(y, chosen))
    assert np.mean((pooled - truth) ** 2) < 1.1 * min(errors)


def test_a_stream_of_a_selection():
    for series in [pd.Series(Y), SERIES]:
        chosen = boxwin.select(series)
        stream = boxwin.Stream(chosen)
        parts = [stream.push(series.iloc[first : first + 7]) for first in range(0, 500, 7)]
        assert_allclose(
            np.concatenate([*parts, stream.finish()]), boxwin.smooth(series), atol=1e-13
        )
    with pytest.raises(ValueError, match="make a new one"):
        stream.push(1.0, TIMES[-1])


def test_a_step_back_leaves_a_stream_usable():
    stream = boxwin.Stream(span=2, align="trailing")
    assert stream.push([1, 3], [0, 1]).tolist() == [1]
    with pytest.raises(ValueError, match="steps back"):
        stream.push([100, 100], [2, 1])
    assert stream.push(8, 2.5).tolist() == [2]
    assert stream.finish().tolist() == [5.5]
