"""NumPy arrays and lists, bad arguments, and the Selection."""

import pickle
import tracemalloc

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

import boxwin
from series import noisy_sine

SMALL = np.array([1, 0, 1, 1, 0, 0, 1, 1])


@pytest.mark.parametrize(
    "dtype", ["?", "i1", "u2", ">i4", "i8", "f2", ">f8", "g", "O", "f4", ">f4"]
)
def test_every_real_type(dtype):
    result = boxwin.smooth(SMALL.astype(dtype), 4)
    assert result.dtype == (np.float32 if dtype.endswith("f4") else np.float64)
    assert result.tolist() == [0.5, 0.75, 0.75, 0.5, 0.5, 0.5, 0.5, 0.75]


def test_strides_alignment_and_read_only_memory():
    y = noisy_sine(300)
    unaligned = np.frombuffer(b"\0" + y.tobytes(), offset=1)
    for view in [y[::-1], y[::3], unaligned, np.broadcast_to(2.0, 50), y.tolist(), range(9)]:
        assert_array_equal(boxwin.smooth(view), boxwin.smooth(np.array(view, dtype=float)))


def test_masked_samples_are_missing():
    y = np.ma.masked_array([1, 99, 99, 99, 5], mask=[0, 1, 1, 1, 0])
    assert boxwin.smooth(y, 3).tolist() == [1, 1, None, 5, 5]


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_each_line_gets_its_own_window(axis):
    lines = np.stack([noisy_sine(200, seed) for seed in range(6)]).reshape(2, 3, 200)
    y = np.moveaxis(lines, -1, axis)
    assert_array_equal(boxwin.smooth(y, axis=axis), np.apply_along_axis(boxwin.smooth, axis, y))
    assert boxwin.select(y, axis=axis) == [[boxwin.select(one) for one in row] for row in lines]


def test_many_short_series_and_none():
    y = noisy_sine(200_000).reshape(-1, 20)
    assert_array_equal(boxwin.smooth(y, 5, threads=3), [boxwin.smooth(line, 5) for line in y])
    assert boxwin.smooth(np.empty((0, 5)), 3).shape == (0, 5)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_contiguous_input_is_not_copied(dtype):
    y = noisy_sine(1_000_000).astype(dtype)
    y.flags.writeable = False
    tracemalloc.start()
    boxwin.smooth(y, 5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert y.nbytes <= peak < 1.1 * y.nbytes


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"y": [], "window": 0}, ValueError, "window must be at least 1"),
        ({"y": 3.0}, TypeError, "y must be a sequence"),
        ({"y": ["1", "2"]}, TypeError, "y must hold real numbers"),
        ({"y": [1, None, "2"]}, TypeError, "y must hold real numbers, not '2'"),
        ({"y": [1j]}, TypeError, "y must hold real numbers"),
        ({"y": [[1], [1, 2]]}, ValueError, "y must be a rectangular"),
        ({"window": 0}, ValueError, "window must be at least 1"),
        ({"window": 10**30}, ValueError, "window may span"),
        ({"window": 2.5}, TypeError, "window must be an integer"),
        ({"window": True}, TypeError, "window must be an integer"),
        ({"stat": "medain"}, ValueError, "Did you mean 'median'"),
        ({"stat": 3}, TypeError, "stat must be"),
        ({"stat": "quantile", "q": "half"}, TypeError, "q must be a number"),
        ({"stat": lambda y, x: np.nan, "window": 3}, ValueError, "the loss returned NaN"),
        ({"stat": lambda y, x: None, "window": 3}, TypeError, "what the loss returns"),
        ({"stat": lambda y, x: 1 / 0, "window": 3}, ZeroDivisionError, "division"),
        ({"weights": [[1, 2]]}, ValueError, "weights must have one dimension"),
        ({"weights": [1, -1]}, ValueError, "weights must not be negative"),
        ({"adaptive": "no"}, TypeError, "adaptive must be True or False"),
        ({"axis": 1}, ValueError, "axis 1"),
        ({"dim": "time"}, TypeError, "axis must be an integer"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        boxwin.smooth(**{"y": SMALL, **arguments})


def test_a_python_loss_chooses_as_the_built_in_one_does():
    y = noisy_sine(40)
    for criterion in ["paper", "cv"]:
        own = boxwin.select(y, stat=lambda y, x: abs(y - x), criterion=criterion, max_window=9)
        built_in = boxwin.select(y, stat="median", criterion=criterion, max_window=9)
        assert own.window == built_in.window
        assert own.score == pytest.approx(built_in.score)


def test_vertices_are_rows():
    assert boxwin.best_vertex(SMALL, np.array([[1, 1], [0, 1]])) == 1
    with pytest.raises(ValueError, match="ragged"):
        boxwin.best_vertex(SMALL, [[1, 1], [1]])


def test_a_selection_prints_pickles_and_plots():
    selection = boxwin.select(noisy_sine(500))
    assert repr(selection).startswith(f"Selection(window={selection.window}, score=")
    assert selection.notes[0] in repr(selection)
    assert pickle.loads(pickle.dumps(selection)) == selection != boxwin.select(SMALL)

    curve, choice = selection.plot(Figure().add_subplot()).lines
    assert_array_equal(curve.get_xdata(), selection.windows)
    assert choice.get_xydata().tolist() == [[selection.window, selection.score]]
