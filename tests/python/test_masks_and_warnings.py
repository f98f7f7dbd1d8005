"""What a container marks as missing is missing, and what is likely a mistake is warned of."""

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.nddata import CCDData, StdDevUncertainty
from astropy.utils.masked import Masked
from astropy.wcs import WCS
from numpy.testing import assert_array_equal

import boxwin

IMAGE = np.where(np.eye(6, 7) > 0, -99, 4).astype("i2")
IS_BAD = IMAGE < 0


@pytest.mark.parametrize("window", [3, (3, 3)])
def test_astropys_masks(window):
    assert_array_equal(boxwin.smooth(Masked(IMAGE, IS_BAD), window).unmasked, 4)
    result = boxwin.moving(Masked(IMAGE * u.m, IS_BAD), window, "var", ddof=0)
    assert result.unit == u.m**2
    assert_array_equal(result.value.unmasked, 0)


def test_ccddata_comes_back_as_it_came():
    errors = StdDevUncertainty(np.ones(IMAGE.shape))
    frame = CCDData(IMAGE, errors, IS_BAD, unit="adu", meta={"EXPTIME": 3}, wcs=WCS(naxis=2))
    result = boxwin.smooth(frame, (3, 3), stat="median")
    assert (type(result), result.unit, result.meta) == (CCDData, u.adu, frame.meta)
    assert result.wcs.naxis == 2
    assert_array_equal(result.uncertainty.array, 1)
    assert_array_equal(result.data, 4)
    assert not result.mask.any()


@pytest.mark.parametrize("data", [IMAGE, da.from_array(IMAGE, 4)])
@pytest.mark.parametrize("key", ["_FillValue", "missing_value"])
def test_xarrays_fill_value(data, key):
    y = xr.DataArray(data, attrs={key: -99})
    assert_array_equal(boxwin.smooth(y, (3, 3)), 4)
    result = boxwin.smooth(y, 1)
    assert_array_equal(result, np.where(IS_BAD, np.nan, 4))
    assert (result.attrs, result.encoding) == ({}, {key: -99})


def warning_of(call):
    with pytest.warns(UserWarning, match=r"\w") as caught:
        call()
    (warning,) = {(one.message.code, one.message.option) for one in caught}
    return warning


@pytest.mark.parametrize("wrap", [np.asarray, xr.DataArray, da.from_array])
def test_colours_last(wrap):
    picture = wrap(np.zeros((9, 8, 3), "u1"))
    assert warning_of(lambda: boxwin.smooth(picture, (3, 3))) == ("colours_last", "axis")
    boxwin.smooth(picture, (3, 3), axis=(1, 2))


@pytest.mark.parametrize(
    "wrap",
    [
        np.array,
        list,
        pd.Series,
        pl.Series,
        pa.array,
        lambda y: pd.Series([*y, None], dtype="Int64"),
    ],
)
def test_whole_numbers_that_a_double_cannot_hold(wrap):
    assert warning_of(lambda: boxwin.smooth(wrap([1, 2**53 + 1]), 1)) == ("rounded", None)
    boxwin.smooth(wrap([1, 2**53 - 1]), 1)


def test_polars_expressions_with_groups():
    frame = pl.DataFrame({"a": [1.0, 10, 3, 30], "b": [2, 4, 6, 8], "g": list("xxxx")})
    several = boxwin.smooth(pl.col("a", "b"), 2, by=["g", pl.Series([0, 1, 0, 1])])
    assert frame.select(several).to_dict(as_series=False) == {
        "a": [1, 10, 2, 20],
        "b": [2, 4, 4, 6],
    }
    assert warning_of(lambda: boxwin.smooth(pl.col("a"), pooled=True)) == ("not_pooled", "by")


def test_a_statistic_without_a_kernel_for_boxes():
    image = np.random.default_rng(0).normal(size=(5, 6))
    mean = boxwin.smooth(image, (3, 2))
    assert np.allclose(boxwin.smooth(image, (3, 2), stat="huber", delta=99), mean)
    assert np.allclose(
        boxwin.smooth(image, (3, 2), stat=lambda y, x: (y - x) ** 2), mean, atol=1e-6
    )
