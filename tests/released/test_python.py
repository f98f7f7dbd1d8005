"""The Python interface and the pickles of each release. These tests are only ever added to."""

import dataclasses
import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest

import boxwin

REQUIRED = inspect.Parameter.empty
LOSS = {"stat": "mean", "q": None, "delta": None}
CHOOSING = {
    **LOSS,
    "criterion": "auto",
    "epsilon": 0.0,
    "edges": None,
    "align": "center",
    "min_window": None,
    "max_window": None,
    "axis": -1,
    "dim": None,
    "threads": None,
}
# For each function of b283457: its positional arguments, and its keywords, with their defaults.
SIGNATURES = {
    "smooth": (
        {"y": REQUIRED, "window": None},
        {**CHOOSING, "weights": None, "min_count": 1, "adaptive": False},
    ),
    "select": ({"y": REQUIRED}, {**CHOOSING, "exhaustive": False}),
    "objective": ({"y": REQUIRED, "weights": REQUIRED}, {**LOSS, "edges": "wrap"}),
    "best_vertex": ({"y": REQUIRED, "vertices": REQUIRED}, {**LOSS, "edges": "wrap"}),
    "decompose": ({"weights": REQUIRED}, {}),
    "autocorrelation": ({"y": REQUIRED}, {}),
}
VALUES = {"y": [1, 4, 2, 8, 5, 7], "weights": [1, 2, 1], "vertices": [[1, 1, 1], [1, 2, 1]]}
FIELDS = ["window", "weights", "score", "windows", "scores", "exhaustive", "notes"]


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_keyword_and_default(name):
    function, (positional, keywords) = getattr(boxwin, name), SIGNATURES[name]
    parameters = inspect.signature(function).parameters
    assert list(parameters)[: len(positional)] == list(positional)
    released = positional | keywords
    assert {key: parameters[key].default for key in released} == released

    required = {key: VALUES[key] for key, value in released.items() if value is REQUIRED}
    np.testing.assert_equal(function(**released | required), function(*required.values()))


def test_every_name_and_word():
    assert {*SIGNATURES, "Selection"} <= set(boxwin.__all__)
    assert boxwin.__version__.count(".") == 2
    words = {
        "stat": ["mean", "median", "huber"],
        "edges": ["reflect", "mirror", "nearest", "wrap", "shrink"],
        "align": ["center", "trailing"],
        "criterion": ["auto", "paper", "cv", "cycle", "asap"],
    }
    for option, choices in words.items():
        for word in choices:
            assert len(boxwin.smooth(VALUES["y"], **{option: word})) == 6
    assert boxwin.smooth([1, 2], 2, stat="quantile", q=0).tolist() == [1, 1]


def test_a_selection_is_built_from_its_fields():
    values = [3, np.ones(3) / 3, 0.5, np.array([3]), np.array([0.5]), True, ["why"]]
    selection = boxwin.Selection(*values)
    assert selection == boxwin.Selection(**dict(zip(FIELDS, values, strict=True)))
    assert list(dataclasses.asdict(selection))[: len(FIELDS)] == FIELDS


def test_a_pickle_of_format_1_opens_whole():
    # Made by b283457, as select([0, 0, 0, 4] * 10, criterion="cycle").
    selection = pickle.loads((Path(__file__).parent / "selection-1.pickle").read_bytes())
    assert selection.window == 4
    assert selection.weights.tolist() == [0.125, 0.25, 0.25, 0.25, 0.125]
    assert selection.windows.tolist() == [4]
    assert selection.scores[0] == selection.score == pytest.approx(0.0127323, abs=1e-7)
    assert not selection.exhaustive
    assert selection.notes[0].startswith("The series repeats every 4 samples")
    assert pickle.loads(pickle.dumps(selection)) == selection
