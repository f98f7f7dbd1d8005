"""Fits the constants of `auto`, and scores them on cases outside the fit.

    refit.py refit    searches from the values in src/noise/tuning.hpp, and writes the best there
    refit.py score    prints the unseen score, and what each constant adds to it

Both are seeded. They set the constants in the running process, so nothing is compiled on the way.
"""

import re
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

import cma
import numpy as np

import boxwin
import real_series
import signals
import tuning
from boxwin import _core
from report import heading, row
from signals import Array

HEADER = Path(__file__).parents[1] / "src" / "noise" / "tuning.hpp"
CONSTANT = re.compile(r"^(  double (\w+) = )(-?[\d.]+);", re.MULTILINE)
USES: dict[str, dict[str, Any]] = {
    "mean": {},
    "median": {"stat": "median"},
    "trailing": {"align": "trailing"},
}
# Of usual, hard and long cases.
COUNTS = {"mean": (1300, 750, 200), "median": (250, 300, 100), "trailing": (250, 50, 0)}
GENERATIONS = 50
POPULATION = 16


class Trial(NamedTuple):
    """A series, with the logarithm of each window's error over that of the best."""

    use: str
    kind: str
    y: Array
    windows: Array
    regrets: Array


def trials_of(use: str, cases: Iterable[tuning.Case], random: signals.Random) -> list[Trial]:
    """Score the windows against the truth. A median gets spikes, and absolute error."""
    trials = []
    for kind, truth, clean in cases:
        size, power = len(truth), 1 if use == "median" else 2
        y = clean + (clean - truth).std() * signals.spikes(random, size) * (use == "median")
        windows = np.unique(np.geomspace(3, size - 1, 50).astype(int) | (use != "trailing"))
        lines = (boxwin.smooth(y, int(w), threads=1, **USES[use]) for w in windows)
        errors = np.log([np.mean(np.abs(line - truth) ** power) for line in lines])
        trials.append(Trial(use, kind, y, windows, errors - errors.min()))
    return trials


@cache
def simulated(is_unseen: bool) -> list[Trial]:
    """Return the trials by length, since `auto` keeps what depends on that alone."""
    shapes = list((signals.UNSEEN if is_unseen else signals.TUNING).values())
    random = np.random.default_rng(int(is_unseen))
    trials = []
    for use, counts in COUNTS.items():
        kinds = (tuning.cases, tuning.hard_cases, tuning.long_cases)
        for cases, count in zip(kinds, counts, strict=True):
            trials += trials_of(use, cases(count, shapes, random), random)
    return sorted(trials, key=lambda trial: len(trial.y))


@cache
def real(is_unseen: bool) -> list[tuple[str, Array, tuple[int, int]]]:
    """Return the labelled series."""
    return list(real_series.labelled(real_series.UNSEEN if is_unseen else real_series.FITTED))


def chosen(y: Array, use: str) -> int:
    """Return the window of `auto`."""
    return int(boxwin.select(y, threads=1, **USES[use]).window)


def regrets(is_unseen: bool) -> Array:
    """Return that of the chosen window in each trial."""
    return np.array(
        [np.interp(chosen(t.y, t.use), t.windows, t.regrets) for t in simulated(is_unseen)]
    )


def misses(is_unseen: bool) -> Array:
    """Return the logarithm of how far outside its range each real series' mean and median lie."""
    return np.log(
        [
            [max(1, low / (w := chosen(y, use)), w / high) for use in ("mean", "median")]
            for _, y, (low, high) in real(is_unseen)
        ]
    )


def losses_under(values: Sequence[float], is_unseen: bool) -> Array:
    """Return the mean regret, with more for a bad choice, and the real series' mean miss."""
    vars(_core)["use_constants"](list(values))  # Only the build of `make refit` has it.
    own = regrets(is_unseen)
    tail = np.maximum(0, own - np.log(1.5))
    return np.array([np.mean(own + tail + tail**2), misses(is_unseen).mean()])


def loss(values: Sequence[float]) -> float:
    """Return what the fit makes least."""
    return float(losses_under(values, is_unseen=False) @ [1, 0.5])


def constants() -> dict[str, float]:
    """Return those in the header, in its order."""
    return {name: float(value) for _, name, value in CONSTANT.findall(HEADER.read_text())}


def refit() -> None:
    """Search by CMA-ES, and keep the centre of the last generation if it is better."""
    start = np.array(list(constants().values()))
    settings = {"seed": 1, "popsize": POPULATION, "CMA_stds": 0.1 + np.abs(start) / 2}
    search = cma.CMAEvolutionStrategy(start, 0.15, settings | {"verbose": -9})
    before = loss(start.tolist())
    with Pool() as pool:
        for generation in range(GENERATIONS):
            candidates = search.ask()
            search.tell(candidates, losses := pool.map(loss, candidates))
            print(f"generation {generation + 1}: {np.median(losses):.4f}", flush=True)
    best = search.result.xfavorite.round(2)
    print(f"loss {before:.4f} before, and {(after := loss(best)):.4f} after")
    if after < before:
        values = iter(best)
        HEADER.write_text(
            CONSTANT.sub(lambda found: f"{found[1]}{next(values):.2f};", HEADER.read_text())
        )


def score() -> None:
    """Print the tables."""
    values = constants()
    whole = losses_under(list(values.values()), is_unseen=True)
    ratios = np.exp(regrets(is_unseen=True))
    heading("Unseen cases: error over the best window's", "Cases", "Geometric mean", "95%")
    groups = [(t.use, f"{t.use}, {t.kind}") for t in simulated(is_unseen=True)]
    for name in sorted({name for pair in groups for name in pair}):
        own = ratios[[name in pair for pair in groups]]
        if len(own) >= 80:
            row(name, f"{np.exp(np.log(own).mean()):.3f}", f"{np.quantile(own, 0.95):.2f}")
    heading("Real series whose window is in its range", "Series", "Mean", "Median", "Outside")
    for name, is_unseen in [("fitted", False), ("unseen", True)]:
        fits = misses(is_unseen) == 0
        outside = [one[0] for one, ok in zip(real(is_unseen), fits, strict=True) if not ok.all()]
        row(f"{len(fits)} {name}", *fits.sum(axis=0), "; ".join(outside))
    heading("Unseen losses with one constant at 0", "Constant", "Simulated", "Real")
    row("None", *(f"{part:.3f}" for part in whole))
    for name in values:
        without = losses_under(list((values | {name: 0.0}).values()), is_unseen=True)
        row(name, *(f"{part:+.3f}" for part in without - whole))


if __name__ == "__main__":
    {"refit": refit, "score": score}[sys.argv[1]]()
