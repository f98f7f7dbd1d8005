"""The same random calls give the same results through every front end."""

import json
import random
import subprocess

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import boxwin

ESTIMATES = [
    {"stat": "mean"},
    {"stat": "median"},
    {"stat": "quantile", "q": 0.3},
    {"stat": "huber"},
]
SPREADS = [{"stat": "var", "ddof": 0}, {"stat": "std"}, {"stat": "mad"}]
DESCRIPTIONS = [{"stat": name} for name in ("sum", "count", "min", "max")]
COLUMNS = ("times", "by", "other", "sample_weights")
EDGES = ["reflect", "mirror", "nearest", "wrap", "shrink", "trend", "season"]


def random_table(seed, is_even):
    draw = np.random.default_rng(seed)
    size = draw.integers(150, 400)
    steps = np.full(size, 60) if is_even else draw.integers(1, 120, size)
    y = np.sin(np.arange(size) / 15) + draw.normal(0, 0.3, size) + 9 * (draw.random(size) < 0.01)
    y[draw.random(size) < draw.choice([0, 0.05])] = np.nan
    times = pd.to_datetime(1_700_000_000 + np.cumsum(steps), unit="s")
    return pd.DataFrame({"t": times, "g": draw.integers(3, size=size), "y": y}).assign(
        x=draw.integers(1, 9999, size) / 64
    )


def random_call(seed):
    pick = random.Random(seed)
    function = pick.choice(["smooth", "smooth", "moving", "moving", "despike"])
    kind = pick.choice(["samples", "span", "chosen", "chosen span"])
    options = {"by": "g"} if pick.random() < 0.3 else {}
    if "span" in kind:
        options["times"] = "t"
    if kind == "samples":
        options["window"] = pick.choice([1, 4, 9, 30, 171])
    if kind == "span":
        options |= {"window": pick.choice(["5min", "2h"]), "closed": pick.choice(["left", "both"])}
    if function == "despike":
        options |= pick.choice([{}, {"direction": "up"}, {"min_height": 2.5}])
    if function == "despike" and "chosen" in kind:
        return function, options
    if function != "despike":
        others = SPREADS + DESCRIPTIONS * ("chosen" not in kind)
        options |= pick.choice(ESTIMATES + others * (function == "moving"))
    if "span" not in kind and pick.random() < 0.5:
        options["edges"] = pick.choice(EDGES)
    if kind == "chosen" and options["stat"] == "mean":
        options["criterion"] = pick.choice(["auto", "cv", "paper", "cycle"])
    options["align"] = pick.choice(["center", "center", "trailing", "leading"])
    if kind == "chosen" and options["stat"] in ("var", "std") and options["align"] != "center":
        options |= {"adaptive": True, "max_window": 50}
    return function, options | ({"min_count": 3} if pick.random() < 0.2 else {})


def random_fit(seed):
    pick = random.Random(seed)
    kinds = [
        {"degree": 2},
        {"derivative": 1},
        {"stat": pick.choice(["cov", "corr", "slope", "intercept"]), "other": "x"},
        {"stat": pick.choice(["mean", "sum", "std"]), "sample_weights": "x"},
        {"stat": pick.choice(["rank", "argmin", "argmax", "skew", "kurt", "mode"])},
        {"stat": "median", "subtract": True, "keep_gaps": True},
    ]
    options = kinds[seed % len(kinds)] | pick.choice([{}, {"by": "g"}])
    options |= pick.choice([{"window": 9}, {"window": 40}, {"window": "1h", "times": "t"}])
    options |= pick.choice([{}, {"align": "trailing"}, {"align": "trailing", "closed": "left"}])
    if "stat" not in options:
        options["times"] = "t"
    if options.get("stat", "slope") == "slope" and pick.random() < 0.4:
        options = {k: v for k, v in options.items() if k not in ("window", "closed")}
    return "moving" if "stat" in options else "smooth", options


def with_arrays(table, options):
    return {k: table[v].to_numpy() if k in COLUMNS else v for k, v in options.items()}


def on_dask_array(function, table, options):
    is_whole = "by" in options or options.get("criterion") == "cycle"
    is_whole |= options.get("window") is None and ("times" in options or function is boxwin.despike)
    lazy = da.from_array(table["y"].to_numpy(), -1 if is_whole else 67)
    return function(lazy, **with_arrays(table, options)).compute()


def on_frame(convert):
    def run(function, table, options):
        result = function(convert(table), **{"times": False, "columns": "y"} | options)
        return dask.compute(result)[0]["y"].to_numpy()

    return run


PYTHON = {
    "pandas": on_frame(pd.DataFrame),
    "polars": on_frame(pl.from_pandas),
    "Dask frame": on_frame(lambda table: dd.from_pandas(table, 3)),
    "Dask array": on_dask_array,
    "expression": lambda function, table, options: (
        pl.from_pandas(table).select(function(pl.col("y"), **options))["y"].to_numpy()
    ),
}


def in_cpp(name, table, options, *more):
    seconds = table["t"].astype("M8[s]").astype(int)
    rows = table.assign(t=seconds)[["y", "t", "g", "x"]].to_csv(
        None, sep=" ", na_rep="nan", header=False, index=False
    )
    words = ["boxwin_caller", name, *more, *(f"{k}={v}" for k, v in options.items())]
    return np.array(subprocess.check_output(words, input=rows, text=True).split(), float)


def in_command(name, table, options):
    flags = {"time": options.get("times", "none")} | options
    words = [f"--{k.replace('_', '-')}={v}" for k, v in flags.items() if k != "times"]
    text = subprocess.check_output(
        ["boxwin", name, "-", "-cy", "--json", *words], input=table.to_csv(index=False), text=True
    )
    values = np.empty(len(table))
    for own in json.loads(text)["series"]:
        rows = slice(None) if own["group"] is None else table["g"] == int(own["group"])
        values[rows] = np.array(own["values"], float)
    return values


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(128))
def test_all_front_ends_agree(seed):
    name, options = random_call(seed) if seed < 80 else random_fit(seed)
    function, table = getattr(boxwin, name), random_table(seed, "times" not in options)
    expected = function(table["y"].to_numpy(), **with_arrays(table, options))
    got = {"C++": in_cpp(name, table, options), "command": in_command(name, table, options)}
    with dask.config.set(scheduler="sync"):
        got |= {front: run(function, table, options) for front, run in PYTHON.items()}
        if "window" not in options and name != "despike" and "adaptive" not in options:
            chosen = boxwin.select(table["y"], **with_arrays(table, options))
            rest = {"window": chosen} | {k: options[k] for k in COLUMNS if k in options}
            got |= {f"{front}, chosen": run(function, table, rest) for front, run in PYTHON.items()}
            got["C++, chosen"] = in_cpp(name, table, options, "chosen")
    for front, values in got.items():
        assert_allclose(values, expected, 1e-11, 1e-12, err_msg=f"{front}: {name} {options}")
