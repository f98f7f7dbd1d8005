"""The Python signatures and the reference agree with the core's table of options."""

import inspect
import re
import subprocess
import sys
import typing

import pytest

import boxwin
from boxwin import _core, _types

TASKS = ["smooth", "moving", "despike", "select", "fit", "Stream"]
TABLE = [
    {"name": name, **row}
    for name, row in {k: v for task in TASKS for k, v in _core.options_of(task).items()}.items()
]
PYTHON_TYPES = {"flag": bool, "integer": int, "number": float}


def leaves(annotation):
    parts = typing.get_args(annotation)
    return [leaf for part in parts for leaf in leaves(part)] if parts else [annotation]


@pytest.mark.parametrize("option", TABLE, ids=lambda option: option["name"])
def test_option(option, project):
    name = option["name"]
    for task in TASKS:
        parameters = inspect.signature(getattr(boxwin, task)).parameters
        assert (name in parameters) == (name in _core.options_of(task))
    annotations = {"window": int | None}
    for keywords in (_types.FitOptions, _types.DespikeOptions, _types.StreamOptions):
        annotations |= keywords.__annotations__
    types = leaves(annotations[name])
    assert [word for word in types if isinstance(word, str)] == option["choices"]
    assert (type(None) in types) == (option["default"] is None)
    if option["type"] in PYTHON_TYPES:
        assert PYTHON_TYPES[option["type"]] in types

    reference = (project / "docs/reference.md").read_text()
    assert all(f"`{word}`" in reference for word in [name, *option["choices"]])
    if option["default"] not in (None, False):
        default = option["default"]
        shown = rf"`{default}` \(default\)|\| `{name}` \| `?{default}`? \|"
        assert re.search(shown, reference)


def test_an_unknown_keyword_is_named():
    with pytest.raises(TypeError, match=r"argument 'min_cuont'.*Did you mean 'min_count'"):
        boxwin.smooth([1, 2], min_cuont=1)
    with pytest.raises(TypeError, match="unexpected keyword argument 'adaptive'"):
        boxwin.select([1, 2], adaptive=True)


def test_a_type_checker_knows_what_comes_back(project, tmp_path):
    (tmp_path / "use.py").write_text(
        "from typing import assert_type\nimport boxwin, pandas as pd, polars as pl\n"
        "assert_type(boxwin.smooth(pd.Series([1, 2]), 3), 'pd.Series[float]')\n"
        "assert_type(boxwin.smooth(pl.DataFrame(), stat='median'), pl.DataFrame)\n"
        "boxwin.smooth([1], stat='mode')  # type: ignore[call-overload]\n"
    )
    command = [sys.executable, "-m", "mypy", tmp_path / "use.py"]
    done = subprocess.run(command, cwd=project, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
