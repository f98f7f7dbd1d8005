"""A container is read by what it means, and a likely mistake gets a warning."""

from decimal import Decimal

import astropy.units
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import boxwin
from series import noisy_sine

Y = [0, 3, 0, 3, 0, 9]
SMOOTHED = [1, 1, 2, 1, 4, 6]
DAYS = pd.date_range("2024", periods=3)


def test_arrow_comes_back_as_it_came():
    table = pa.table({"a": Y, "b": Y[::-1], "name": list("uvwxyz")})
    for given in [table, table.to_batches()[0]]:
        out = boxwin.smooth(given, 3)
        assert type(out) is type(given)
        assert out.to_pydict() == {"a": SMOOTHED, "b": SMOOTHED[::-1], "name": list("uvwxyz")}
    assert boxwin.smooth(pa.array([1, None]), 1) == pa.array([1.0, None])
    assert boxwin.smooth(pa.chunked_array([Y[:2], Y[2:]]), 3) == pa.chunked_array([SMOOTHED], "f8")


def test_a_polars_expression():
    frame = pl.LazyFrame({"k": [1, 2] * 6, "v": np.repeat(Y, 2), "t": np.repeat(range(6), 2)})
    out = frame.select(
        over=boxwin.smooth(pl.col("v"), 3).over("k"),
        by=boxwin.smooth(pl.col("v"), 3, by="k"),
        span=boxwin.smooth(pl.col("v"), span=3, times="t").over("k"),
    ).collect()
    assert out["over"].to_list() == out["by"].to_list() == np.repeat(SMOOTHED, 2).tolist()
    assert out["span"][::2].to_list() == [1.5, 1, 2, 1, 4, 4.5]


MISTAKES = {
    "columns, or the groups with by": [
        pd.DataFrame({"year": [2020, 2021, 2022], "v": Y[:3]}),
        pl.DataFrame({"shop": [1, 1, 1, 2, 2, 2], "v": Y}),
        pa.table({"sensor_id": [17, 4, 9, 4, 17, 9], "v": Y}),
    ],
    "tells them apart with by": [pd.Series(Y, pd.MultiIndex.from_product([["A", "B"], DAYS]))],
    "axis=0": [np.ones((5, 1))],
    "dim='time'": [xr.DataArray(np.ones((3, 4)), {"time": DAYS}, ["time", "x"])],
    "looks into the future": [pd.Series(Y[:3], DAYS[::-1])],
}


@pytest.mark.parametrize(("words", "y"), [(words, y) for words, ys in MISTAKES.items() for y in ys])
def test_a_likely_mistake_gets_a_warning(words, y):
    with pytest.warns(UserWarning, match=words) as caught:
        boxwin.smooth(y, 2, align="trailing")
    assert [warning.filename for warning in caught] == [__file__]


def test_counts_get_no_warning():
    counts = np.random.default_rng(1).poisson([0.2, 3, 2020], (300, 3))
    frame = pd.DataFrame(counts).assign(total=counts[:, 0].cumsum())
    assert_array_equal(boxwin.smooth(frame, 5), boxwin.smooth(frame.to_numpy(), 5, axis=0))


def test_numbers_that_are_kept_as_objects():
    decimals = list(map(Decimal, Y))
    frame = pd.DataFrame({"a": decimals, "b": pd.Series(Y, dtype=object), "c": list("123456")})
    assert boxwin.smooth(frame, 3).to_dict("list") == {
        "a": SMOOTHED,
        "b": SMOOTHED,
        "c": list("123456"),
    }
    assert boxwin.smooth(pl.DataFrame({"a": decimals}), 3)["a"].to_list() == SMOOTHED


def test_masks_and_units_are_kept():
    row = np.ma.masked_equal([1, 99, 3], 99)
    assert boxwin.smooth([row, row], 1).tolist() == [[1, None, 3]] * 2
    for metre in [astropy.units.m, pint.UnitRegistry().m]:
        assert (boxwin.smooth(np.array(Y) * metre, 3) == np.array(SMOOTHED) * metre).all()


def test_the_bounds_of_an_axis_are_not_smoothed():
    cells = np.arange(12.0).reshape(6, 2)
    data = xr.Dataset(
        {"v": ("x", Y), "cells": (("x", "side"), cells)},
        {"x": ("x", range(6), {"bounds": "cells"})},
    )
    out = boxwin.smooth(data, 3, dim="x")
    assert_array_equal(out["v"], SMOOTHED)
    assert_array_equal(out["cells"], cells)


@pytest.mark.parametrize(
    "empty", [np.empty(0), np.empty((3, 0)), pd.Series([], dtype=float), pl.Series(dtype=float)]
)
def test_nothing_gives_nothing(empty):
    assert boxwin.smooth(empty).shape == boxwin.smooth(empty, 3).shape == empty.shape


def test_options_that_mean_well():
    y = noisy_sine(100)
    assert_array_equal(
        boxwin.smooth(y, weights=np.blackman(5)), boxwin.smooth(y, weights=np.blackman(5).clip(0))
    )
    assert_array_equal(boxwin.smooth(y, 5, min_count=0), boxwin.smooth(y, 5))
    assert boxwin.select(y).window < 21 <= boxwin.select(y, min_count=21).window
    assert np.isfinite(boxwin.smooth(y, min_count=21)).all()


@pytest.mark.parametrize(("rows", "columns"), [(70, 45), (23, 130), (4100, 35)])
def test_columns_of_a_matrix(rows, columns):
    y = noisy_sine(rows * columns, gaps=0.1).reshape(rows, columns)
    for matrix in [y, y.astype(np.float32)]:
        assert_array_equal(
            boxwin.smooth(matrix, axis=0).T, [boxwin.smooth(column) for column in matrix.T]
        )
