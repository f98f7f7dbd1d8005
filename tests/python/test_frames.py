"""pandas, polars and xarray."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import boxwin
from series import noisy_sine

DAYS = pd.date_range("2024-01-01", periods=300, name="day")
SLOW = noisy_sine(300, gaps=0.05)
FAST = np.sin(np.arange(300) / 3) + np.random.default_rng(0).normal(0, 0.1, 300)
WORDS = ["north", "south"] * 150


def test_pandas_keeps_all_that_is_no_number():
    frame = pd.DataFrame({"slow": SLOW, "side": WORDS, 7: FAST, "flag": FAST > 0}, index=DAYS)
    frame.attrs["unit"] = "m"
    before = frame.copy()
    want = frame.copy()
    want["slow"], want[7] = boxwin.smooth(SLOW), boxwin.smooth(FAST)

    result = frame.pipe(boxwin.smooth)
    pd.testing.assert_frame_equal(result, want)
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_series_equal(boxwin.smooth(frame["slow"]), want["slow"])
    assert result.attrs == {"unit": "m"}
    assert boxwin.select(frame) == {"slow": boxwin.select(SLOW), 7: boxwin.select(FAST)}


def test_pandas_with_repeated_labels():
    frame = pd.DataFrame([[1, 2, "a"], [3, 6, "b"]], index=[0, 0], columns=["x", "x", "y"])
    assert boxwin.smooth(frame, 2).to_numpy().tolist() == [[1, 2, "a"], [2, 4, "b"]]
    with pytest.raises(ValueError, match="repeat a column name"):
        boxwin.select(frame)


@pytest.mark.parametrize(
    ("given", "returned"),
    [
        ("Int64", "Float64"),
        ("Float32", "Float32"),
        ("int32[pyarrow]", "double[pyarrow]"),
        ("float[pyarrow]", "float[pyarrow]"),
        ("object", "float64"),
    ],
)
def test_pandas_nullable_types(given, returned):
    result = boxwin.smooth(pd.Series([2, None, pd.NA, 4, 6], dtype=given), 2)
    pd.testing.assert_series_equal(result, pd.Series([2, 2, None, 4, 5], dtype=returned))


def test_pandas_groups():
    frame = pd.DataFrame({"side": WORDS, "slow": SLOW, "fast": FAST})
    result = frame.groupby("side").transform(boxwin.smooth, stat="median")
    assert_array_equal(result["slow"][1::2], boxwin.smooth(SLOW[1::2], stat="median"))
    assert_array_equal(result["fast"][::2], boxwin.smooth(FAST[::2], stat="median"))


def test_uneven_times_get_a_warning():
    times = DAYS.delete([2, 3])
    y = FAST[2:]
    for uneven in [
        pd.Series(y, times),
        pd.Series(y, times.tz_localize("Europe/Oslo")),
        pl.DataFrame({"day": times.to_numpy(), "y": y}),
        xr.DataArray(y, coords=[times]),
    ]:
        with pytest.warns(UserWarning, match="unevenly spaced") as caught:
            boxwin.smooth(uneven, 3)
        assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="newest first"):
        boxwin.smooth(pd.Series(FAST, DAYS[::-1]), 3, align="trailing")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("step", ["MS", "B", "h", "YS"])
def test_calendar_steps_are_even(step):
    times = pd.date_range("1800-01-01", periods=300, freq=step)
    assert boxwin.smooth(pd.Series(FAST, pd.DatetimeIndex(times.to_numpy())), 3).index.equals(times)


def test_polars():
    frame = pl.DataFrame({"count": [2, None, None, 4], "side": WORDS[:4], "f": np.ones(4, "f4")})
    result = boxwin.smooth(frame, 2)
    assert result.equals(frame.with_columns(count=pl.Series([2.0, 2.0, None, 4.0])))
    assert result.dtypes == [pl.Float64, pl.String, pl.Float32]
    assert boxwin.smooth(frame["count"], 2).equals(result["count"], check_names=True)
    assert boxwin.select(pl.DataFrame({"slow": SLOW})) == {"slow": boxwin.select(SLOW)}


def test_xarray():
    coords = {"day": DAYS, "site": ["a", "b"]}
    y = xr.DataArray(np.c_[SLOW, FAST], coords, name="level", attrs={"unit": "m"})
    want = y.copy(data=np.c_[boxwin.smooth(SLOW), boxwin.smooth(FAST)])
    xr.testing.assert_identical(boxwin.smooth(y, dim="day"), want)
    assert boxwin.select(y, axis="day") == [boxwin.select(SLOW), boxwin.select(FAST)]

    dataset = xr.Dataset({"level": y, "height": ("site", [3, 9])}, attrs={"source": "gauge"})
    xr.testing.assert_identical(boxwin.smooth(dataset, dim="day"), dataset.assign(level=want))
    with pytest.raises(ValueError, match="dim must be one of"):
        boxwin.smooth(y, dim="time")


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (pd.Series(["1", "2"]), "real numbers"),
        (pd.Series(DAYS), "real numbers"),
        (pd.DataFrame({"side": WORDS}), "no numeric column"),
        (pl.Series(WORDS), "real numbers"),
        (pl.LazyFrame({"y": FAST}), "collect"),
    ],
)
def test_what_holds_no_numbers_is_refused(y, message):
    with pytest.raises(TypeError, match=message):
        boxwin.smooth(y, 3)
