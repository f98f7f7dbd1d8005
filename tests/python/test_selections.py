"""A Selection, or all that `select` returns, is applied as the call that chose it would be."""

import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import boxwin
from series import noisy_sine

Y = noisy_sine(600)
PANEL = pd.DataFrame({"shop": np.repeat(["a", "b", "c"], 200), "x": Y, "z": Y[::-1] ** 2})


@pytest.mark.parametrize("stat", ["sum", "count", "min", "std"])
def test_a_period_describes_as_many_samples(stat):
    period = boxwin.select(np.tile([0, 0, 1, 5, 2, 0], 100) + Y / 9, criterion="cycle")
    plain = boxwin.moving(Y, 6, stat)
    assert_array_equal(boxwin.moving(Y, period, stat), plain)
    assert_array_equal(boxwin.moving(Y, 6, stat, criterion="cycle"), plain)
    assert len(period.weights) == 7


def test_none_leaves_a_selections_value():
    chosen = boxwin.select(Y, stat="quantile", q=0.2, edges="mirror")
    assert_array_equal(boxwin.smooth(Y, chosen, q=None, edges=None), boxwin.smooth(Y, chosen))


@pytest.mark.parametrize("edges", [None, "reflect"])
def test_moving_keeps_only_edges_that_were_given(edges):
    chosen = pickle.loads(pickle.dumps(boxwin.select(Y, criterion="cv", edges=edges)))
    expected = boxwin.smooth(Y, chosen.window, edges=edges or "shrink")
    assert_array_equal(boxwin.moving(Y, chosen), expected)


@pytest.mark.parametrize("by", [None, "shop"])
def test_a_dict_is_applied_by_label_and_by_name(by):
    chosen, expected = boxwin.select(PANEL, by=by), boxwin.smooth(PANEL, by=by)
    pd.testing.assert_frame_equal(boxwin.smooth(PANEL, chosen, by=by), expected)
    pd.testing.assert_series_equal(
        boxwin.smooth(PANEL["z"], chosen, by=by and PANEL[by]), expected["z"]
    )
    lazy = boxwin.smooth(dd.from_pandas(PANEL, 4), chosen, by=by).compute()
    pd.testing.assert_frame_equal(lazy, expected, check_dtype=False)


def test_a_dict_is_applied_to_other_rows_of_some_groups():
    chosen = boxwin.select(PANEL["x"], by=PANEL["shop"])
    later = PANEL[::-1][:300]
    got = boxwin.smooth(later["x"], chosen, by=later["shop"])
    assert_array_equal(got[:200], boxwin.smooth(later["x"][:200], chosen["c"]))
    with pytest.raises(ValueError, match="no label 'd'"):
        boxwin.smooth([1, 2], chosen, by=["a", "d"])
    with pytest.raises(ValueError, match="no column 'w'"):
        boxwin.smooth(PANEL.assign(w=1.0), boxwin.select(PANEL))


def test_nested_lists_are_applied_along_the_other_axes():
    y = np.stack([Y, np.cumsum(Y)])
    for array in (y, da.from_array(y, (1, 250))):
        assert_array_equal(boxwin.smooth(array, boxwin.select(y)), boxwin.smooth(y))
