"""The largest steps in time between neighbouring windows, boxes and types, on one thread."""

import itertools
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import boxwin
from report import at_most, heading, race, row

moving: Any = partial(boxwin.moving, threads=1)
Sweep = tuple[str, dict[Any, Any]]
STATS = ["mean", "median", "std", "mad", "max", "mode"]
OF_SERIES = ["sum", "rank", "argmax", "skew"]
TYPES = ["u1", "i2", "u2", "i4", "f4", "f8"]


def sweeps_of_series() -> Iterator[Sweep]:
    """Yield calls by window, each about half as long again as the last."""
    random = np.random.default_rng(0)
    y = random.normal(size=100_000)
    inputs = {
        "noise": y,
        "a walk": y.cumsum(),
        "counts": random.poisson(3, len(y)).astype(float),
        "1% missing": np.where(random.random(len(y)) < 0.01, np.nan, y),
    }
    windows = np.unique(np.geomspace(3, 30_000, 24).astype(int))
    for stat, (name, data) in itertools.product(STATS + OF_SERIES, inputs.items()):
        yield f"`{stat}` of {name}", {n: partial(moving, data, n, stat) for n in windows}


def sweeps_of_images() -> Iterator[Sweep]:
    """Yield calls by side, and by type."""
    image = np.random.default_rng(1).random((384, 384)) * 250
    typed = {name: image.astype(name) for name in TYPES}
    sides = [2, 3, 4, 5, 6, 7, 9, 11, 15, 21, 31, 45, 67, 101]
    on = partial(moving, edges="reflect")
    for stat, name in itertools.product(STATS, ["u1", "u2", "f4"]):
        for shape, box in (("square", lambda n: (n, n)), ("column", lambda n: (n, 1))):
            calls = {n: partial(on, typed[name], box(n), stat) for n in sides}
            yield f"`{stat}` in a {shape} of {name}", calls
        calls = {
            n: partial(on, typed[name], (n, n), stat, footprint="round") for n in sides if n % 2
        }
        yield f"`{stat}` in a disc of {name}", calls
    for stat, side in itertools.product(STATS, [3, 7, 31]):
        by_type = {name: partial(on, data, (side, side), stat) for name, data in typed.items()}
        yield f"`{stat}` in a square of {side}", by_type


def steps() -> None:
    """Print the ten largest."""
    found = []
    for work, calls in itertools.chain(sweeps_of_series(), sweeps_of_images()):
        for (a, first), (b, second) in itertools.pairwise(race(calls, rounds=2).items()):
            found.append((max(first / second, second / first), work, a, b, first, second))
    heading(f"The largest of {len(found)} steps", "Work", "From", "To", "ms", "Ratio")
    for ratio, work, a, b, first, second in sorted(found, key=lambda step: -step[0])[:10]:
        row(work, a, b, f"{1e3 * first:.2g} to {1e3 * second:.2g}", at_most(ratio, 5))


def short_series() -> None:
    """Print what a window far longer than the series costs."""
    y = np.random.default_rng(2).normal(size=(500, 10))
    edges = ["shrink", "reflect", "nearest"]
    heading("Series of 10 samples: a window of 10,001 over one of 21", "Statistic", *edges)
    for stat in ["mean", "median", "std", "max"]:
        taken = [
            race({n: partial(moving, y, n, stat, edges=rule) for n in (21, 10_001)})
            for rule in edges
        ]
        row(f"`{stat}`", *(at_most(one[10_001] / one[21], 3) for one in taken))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    short_series()
    steps()
