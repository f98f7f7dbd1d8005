"""Dask DataFrames give what pandas gives, however they are cut."""

from itertools import pairwise

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.delayed import delayed

import boxwin
from boxwin import _core
from boxwin._dask.pieces import Piece

CUTS = [0, 1, 1, 4, 150, 153, 400, 600]


def table(even=False):
    random = np.random.default_rng(0)
    seconds = np.cumsum(np.full(600, 60) if even else random.integers(0, 120, 600))
    wave = np.sin(np.arange(600) / 40) + random.normal(0, 0.3, 600)
    site = random.choice([10, 20, 30], 600)
    site[[2, 599]] = 40  # A group that is silent for most of the partitions.
    frame = {"time": pd.to_datetime(seconds, unit="s"), "site": site, "a": wave}
    return pd.DataFrame(frame).assign(b=np.where(wave > 1, np.nan, -wave).astype("f4"))


def cut(frame):
    parts = [delayed(frame.iloc[a:b]) for a, b in pairwise(CUTS)]
    return dd.from_delayed(parts, meta=frame.iloc[:0])


def assert_same(function, frame, window, **options):
    got, expected = (function(y, window, **options) for y in (cut(frame), frame))
    check = pd.testing.assert_frame_equal if frame.ndim == 2 else pd.testing.assert_series_equal
    check(got.compute(), expected, rtol=1e-6, check_freq=False)


@pytest.mark.parametrize("groups", [{"by": "site"}, {"columns": ["a", "b"]}])
@pytest.mark.parametrize(
    ("function", "window", "options"),
    [
        (boxwin.smooth, "20min", {}),
        (boxwin.smooth, "5h", {"stat": "median", "align": "trailing"}),
        (boxwin.moving, "20min", {"stat": "std", "align": "leading", "closed": "both"}),
        (boxwin.smooth, 8, {"times": False}),
        (boxwin.smooth, 31, {"times": False, "edges": "trend"}),
        (boxwin.smooth, 31, {"times": False, "edges": "wrap"}),
        (boxwin.moving, 200, {"times": False, "stat": "max", "align": "trailing"}),
        (boxwin.despike, 7, {"times": False}),
        (boxwin.smooth, None, {"times": "time"}),
        (boxwin.smooth, None, {"times": False}),
        (boxwin.smooth, None, {"times": False, "adaptive": True}),
    ],
)
def test_results_equal_those_in_memory(function, window, options, groups):
    assert_same(function, table(), window, **options, **groups)


@pytest.mark.parametrize("span", ["10min", "5h"])
def test_known_divisions_of_time(span):
    frame = table().set_index("time")
    got = boxwin.smooth(dd.from_pandas(frame, 9), span, by="site", stat="median")
    assert got.known_divisions
    pd.testing.assert_frame_equal(
        got.compute(), boxwin.smooth(frame, span, by="site", stat="median")
    )


def test_a_series_on_its_index():
    for window in ("1h", 9, None):
        assert_same(boxwin.smooth, table(even=True).set_index("time")["a"], window)


@pytest.mark.parametrize("options", [{"by": "site"}, {"by": "site", "pooled": True}, {}])
def test_select(options):
    frame, options = table(even=not options), {"columns": "a", **options}
    got, expected = (boxwin.select(y, **options) for y in (cut(frame), frame))
    assert got == expected if "by" in options else got["a"].window == expected["a"].window


def test_a_given_window_computes_nothing():
    def fail():
        raise AssertionError

    lazy = dd.from_delayed([delayed(fail)() for _ in range(3)], meta=table().iloc[:0])
    assert list(boxwin.smooth(lazy, "1h", by="site").columns) == list(lazy.columns)


def test_times_out_of_order_across_partitions_are_refused():
    with pytest.raises(ValueError, match="sort them"):
        boxwin.smooth(cut(table()[::-1]), "1h", by="site").compute()


def test_a_task_of_another_boxwin_is_refused():
    arrays = [(np.ones(5), None, None, np.empty(3))]
    with pytest.raises(RuntimeError, match="another boxwin"):
        _core.run({"window": 3}, arrays, piece=Piece([(3, 6, 2, 7, 9, 3)], stamp="older"))
    with pytest.raises(ValueError, match="do not match"):
        _core.run({"window": 3}, arrays, piece=Piece([(3, 6, 0, 7, 9, 3)]))
    stamp = _core.stamp.encode()
    for answer in (b"\0" * 99, stamp + b"\x7f", stamp + b"\1" + b"\xff" * 8):
        with pytest.raises(RuntimeError, match="another boxwin"):
            _core.add_answers([answer])


@pytest.mark.parametrize("options", [{"window": 7}, {}, {"window": 7, "edges": "wrap"}])
@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_a_result_lines_up_with_a_frame_that_was_read(tmp_path, kind, options):
    frame = table()[["a"]].assign(**{f"other{i}": 1.0 for i in range(15)})
    folder = str(tmp_path / ("*.csv" if kind == "csv" else "parts"))
    getattr(dd.from_pandas(frame, 8), f"to_{kind}")(folder)
    lazy = getattr(dd, f"read_{kind}")(folder)
    result = boxwin.smooth(lazy["a"], **options)
    expected = boxwin.smooth(frame["a"], **options).to_numpy()
    assert result.npartitions == 8
    assert np.allclose(lazy.assign(s=result).compute()["s"], expected)
    assert np.allclose((lazy["a"] - result).compute(), frame["a"] - expected)
    assert np.allclose(result.partitions[3].compute(), expected[225:300])


def test_calls_stay_apart_where_delayed_is_pure():
    lazy = dd.from_pandas(pd.Series(np.arange(30.0)), 3)
    with dask.config.set(delayed_pure=True):
        low, high = dask.compute(boxwin.moving(lazy, 3, "min"), boxwin.moving(lazy, 3, "max"))
    assert (high - low).tolist() == [1, *[2] * 28, 1]


@pytest.mark.parametrize("window", [3, None])
def test_a_label_of_two_types_is_one_group_and_objects_pass(window):
    frame = table()[["site", "a"]].assign(tags=[[i] for i in range(600)])
    parts = [frame[:300], frame[300:].astype({"site": float})]
    with dask.config.set({"dataframe.convert-string": False}):
        lazy = dd.from_delayed([*map(delayed, parts)], frame[:0], verify_meta=False)
    got = boxwin.smooth(lazy, window, by="site").compute()
    assert np.allclose(got["a"], boxwin.smooth(frame, window, by="site")["a"])
    assert got["tags"].iloc[599] == [599]


def test_named_even_times_choose_as_in_memory():
    assert_same(boxwin.smooth, table(even=True), None, times="time", columns="a")
