"""Calls that are easy to get wrong give the right result, or say what to write."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import boxwin

FRAME = pd.DataFrame({"k": list("aabbab"), "t": [1, 2, 3, 4, 9, 5], "v": [1.0, 2, 30, 40, 6, 80]})


def test_labelled_keys_are_aligned():
    shuffled = FRAME.iloc[[3, 0, 5, 1, 4, 2]]
    want = boxwin.smooth(FRAME.v, span=3, by=FRAME.k, times=FRAME.t)
    assert_array_equal(boxwin.smooth(FRAME.v, span=3, by=shuffled.k, times=shuffled.t), want)
    data, other = FRAME.to_xarray(), shuffled.to_xarray()
    assert_array_equal(boxwin.smooth(data.v, span=3, by=other.k, times=other.t), want)
    unrelated = FRAME.set_axis(range(10, 16))
    assert_array_equal(boxwin.smooth(FRAME.v, span=3, by=unrelated.k, times=unrelated.t), want)
    assert isinstance(data.v, xr.DataArray)


def test_a_stream_of_arrow_is_read_once():
    table = pa.table({"v": [1.0, 3, 8]})
    want = boxwin.smooth(table, 2)
    assert boxwin.smooth(table.to_reader(), 2) == want

    class Foreign:
        reader = table.to_reader()

        def __arrow_c_stream__(self, requested_schema=None):
            return self.reader.__arrow_c_stream__(requested_schema)

    assert boxwin.smooth(Foreign(), 2) == want


def test_a_null_among_encoded_times():
    times = pa.array([1, None, 2, 3]).dictionary_encode()
    for given in (times, pa.chunked_array([times])):
        assert_array_equal(boxwin.smooth([1, 50, 3, 5], span=1, times=given), [1, np.nan, 3, 5])


@pytest.mark.parametrize("dtype", ["int64", "Int64", "int64[pyarrow]"])
def test_a_table_goes_back_to_pandas(dtype):
    table = pa.Table.from_pandas(pd.DataFrame({"v": [1, 2]}, index=["a", "b"], dtype=dtype))
    back = boxwin.smooth(table, 2).to_pandas()
    assert back["v"].to_dict() == {"a": 1, "b": 1.5}


def test_an_expression_with_times_keeps_to_its_group():
    line = boxwin.smooth(pl.col("v"), span=5, times="t").over("k")
    got = pl.DataFrame(FRAME.to_dict("list")).select(line)["v"]
    assert_array_equal(got, boxwin.smooth(FRAME, span=5, times="t", by="k")["v"])


@pytest.mark.parametrize("options", [{"window": 5}, {"span": 5}])
@pytest.mark.parametrize("cut", [1, 4, 10])
def test_a_push_that_fails_changes_nothing(options, cut):
    y, t = np.random.default_rng(0).normal(size=12), np.arange(12)
    is_broken = False

    def loss(sample, x):
        if is_broken:
            raise KeyError("broken")
        return abs(sample - x)

    stream = boxwin.Stream(stat=loss, **options)
    parts = [stream.push(y[:cut], t[:cut])]
    is_broken = True
    with pytest.raises(KeyError):
        stream.push([7, 8, 9, 7, 8], t[cut] + np.arange(5))
    if cut > 1:  # One sample needs no loss.
        with pytest.raises(KeyError):
            stream.finish()
    is_broken = False
    parts += [stream.push(y[cut:], t[cut:]), stream.finish()]
    times = {"times": t} if "span" in options else {}
    assert_array_equal(np.concatenate(parts), boxwin.smooth(y, stat=loss, **options, **times))


def test_a_fit_is_short_to_print():
    assert len(repr(boxwin.fit(np.random.default_rng(0).normal(size=900)))) < 500


def test_errors_say_what_to_write():
    with pytest.raises(TypeError, match="stat='median'"):
        boxwin.smooth([1, 2, 3], 3, stat=np.nanmedian)
    with pytest.raises(TypeError, match="by="):
        boxwin.smooth(FRAME.groupby("k")["v"], 3)
    with pytest.raises(TypeError, match="columns"):
        boxwin.smooth(FRAME[["v"]] > 2, 3)
    assert boxwin.smooth(FRAME[["v"]] > 2, 2, columns="v")["v"][2] == 0.5


def test_an_offset_of_one():
    y = pd.Series([1.0, 3, 8], pd.date_range("2024", periods=3, freq="12h"))
    assert_array_equal(boxwin.smooth(y, pd.offsets.Day()), boxwin.smooth(y, "1D"))
