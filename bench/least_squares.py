"""Polynomials, pairs and places: their speed on one thread, and the quality of their windows."""

import itertools
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import bottleneck
import numbagg
import numpy as np
import pandas as pd
import polars as pl
from scipy import interpolate, signal
from whittaker_eilers import WhittakerSmoother

import boxwin
import signals
from moving import lead
from peers import Calls
from report import at_least, at_most, heading, race, row
from signals import Array

smooth: Any = partial(boxwin.smooth, threads=1)
trailing: Any = partial(boxwin.moving, align="trailing", threads=1)
SMOOTH = ["doppler", "sine", "parabola", "three peaks", "growth"]
FOR_TUNING = ["chirp", "beats", "lines", "cubic", "wave", "plateau"]


def rivals(stat: str, y: Array, x: Array, window: int) -> Calls:
    """Return the trailing statistic in each library that has it."""
    rolling, both = pd.Series(y).rolling(window, min_periods=1), pl.DataFrame({"y": y, "x": x})
    sizes: dict[str, Any] = {"window": window, "min_count": 1}
    if stat == "corr":
        return {
            "numbagg": partial(numbagg.move_corr, y, x, **sizes),
            "pandas": partial(rolling.corr, pd.Series(x)),
            "polars": lambda: both.select(
                pl.rolling_corr("y", "x", window_size=window, min_samples=2)
            )["y"],
        }
    if stat == "slope":
        return {"numbagg": lambda: numbagg.move_cov(y, x, **sizes) / numbagg.move_var(x, **sizes)}
    if stat == "rank":
        counts = np.minimum(np.arange(len(y)), window - 1)
        return {
            "pandas": rolling.rank,
            "Bottleneck": lambda: (bottleneck.move_rank(y, window, 1) + 1) * counts / 2 + 1,
        }
    if stat == "argmax":
        return {"Bottleneck": lambda: -bottleneck.move_argmax(y, window, 1)}
    return {
        "pandas": rolling.skew,
        "polars": partial(both["y"].rolling_skew, window, bias=False, min_samples=3),
    }


def speed() -> None:
    """Print the table of speeds."""
    y, x = np.random.default_rng(0).normal(size=(2, 500_000))
    heading("Pairs, places and parabolas: times as fast", "Window", "11", "101", "1001", "10001")
    for stat, target in (("corr", 2), ("slope", 2), ("rank", 8), ("argmax", 2), ("skew", 4)):
        other = x if stat in ("corr", "slope") else None
        windows = (11, 101, 1001, 10001)[: 3 if stat == "rank" else 4]
        row(
            f"`{stat}`",
            *(
                lead(
                    partial(trailing, y, n, stat, other=other),
                    rivals(stat, y, x, n),
                    target * (stat != "rank" or n > 11),
                )
                for n in windows
            ),
        )
    cells = []
    for n, target in ((11, 3), (101, 5), (1001, 30)):
        seconds = race(
            {
                "ours": partial(smooth, y, n, degree=2),
                "SciPy": partial(signal.savgol_filter, y, n, 2),
            }
        )
        ratio = at_least(seconds["SciPy"] / seconds["ours"], target)
        cells.append(f"{1e9 * seconds['ours'] / len(y):.1f} ns; {ratio} (SciPy)")
    row("Parabola", *cells)
    holed = np.where(x > 1.3, np.nan, y)
    times = np.cumsum(np.random.default_rng(1).random(len(y)) * 2)
    for name, work in (
        ("10% missing", lambda n: smooth(holed, n, degree=2)),
        ("over a span", lambda n: smooth(y, span=n, times=times, degree=2)),
    ):
        taken = race({n: partial(work, n) for n in (11, 101, 1001, 10001)})
        row(f"Parabola, {name}", *(f"{1e9 * one / len(y):.0f} ns" for one in taken.values()))


def cases(
    noise: str, derivative: int, shapes: list[Callable[[Array], Array]]
) -> Iterator[tuple[Array, Array]]:
    """Yield the truth and 1,000 samples, with the signal 1, 3 and 10 times the noise."""
    random = np.random.default_rng([2027, *noise.encode()])
    for shape, strength, _ in itertools.product(shapes, [1, 3, 10], range(3)):
        clean = strength * signals.signal(shape, 1000)
        yield (
            np.gradient(clean, edge_order=2) if derivative else clean,
            clean + signals.NOISES[noise](random, 1000),
        )


def methods(derivative: int, has_rivals: bool) -> dict[str, Callable[[Array], Array]]:
    """Return each way to a value or a derivative."""
    fit, t = partial(smooth, degree=2, derivative=derivative), np.arange(1000.0)

    def whittaker(y: Array) -> Array:
        tuned = WhittakerSmoother(1, 2, len(y)).smooth_optimal(
            list(y), break_serial_correlation=False
        )
        line: Array = np.array(tuned.get_optimal().get_smoothed())
        return np.gradient(line) if derivative else line

    ours = {
        "Chosen": fit,
        "`adaptive`": partial(fit, adaptive=True),
        "Window of 21": partial(fit, window=21),
    }
    others = {
        "Smoothing spline": lambda y: interpolate.make_smoothing_spline(t, y)(t, derivative),
        "Whittaker": whittaker,
    }
    return {**ours, **(others if has_rivals else {})}


def summary(ratios: list[float], target: float) -> str:
    """Show the geometric mean, and the worst."""
    return f"{at_most(float(np.exp(np.mean(np.log(ratios)))), target)} ({max(ratios):.1f})"


def quality(is_tuning: bool) -> None:
    """Print the errors over that of the best window in hindsight."""
    shapes = (
        [signals.TUNING[name] for name in FOR_TUNING]
        if is_tuning
        else [signals.REPORTED[name] for name in SMOOTH]
    )
    windows = np.unique(np.geomspace(3, 999, 70).astype(int) | 1)
    heading(
        "A parabola's error over the best window's (the worst)", "Of", *methods(0, not is_tuning)
    )
    for derivative, noise in itertools.product([0, 1], ["white", "AR(1) 0.6"]):
        ratios: dict[str, list[float]] = {}
        for truth, y in cases(noise, derivative, shapes):
            best = min(
                np.mean((smooth(y, n, degree=2, derivative=derivative) - truth) ** 2)
                for n in windows
            )
            for name, method in methods(derivative, not is_tuning).items():
                ratios.setdefault(name, []).append(np.mean((method(y) - truth) ** 2) / best)
        targets = {"Chosen": 1.5, "`adaptive`": 1.2} if derivative else {"Chosen": 1.25}
        row(
            f"{'Derivative' if derivative else 'Value'}, {noise}",
            *(summary(own, targets.get(name, np.inf)) for name, own in ratios.items()),
        )

    heading("A drifting slope on `other`, trailing: the same", "Noise", "Chosen", "Window of 21")
    for noise in ("white", "AR(1) 0.6"):
        random, ratios = np.random.default_rng(3), {"Chosen": [], "21": []}
        for shape, strength, _ in itertools.product(shapes, [0.3, 1], range(3)):
            slope, x = strength * signals.signal(shape, 2000), random.normal(size=2000)
            y = slope * x + signals.NOISES[noise](random, 2000)
            errors = {
                n: np.mean((trailing(y, n, "slope", other=x) - slope)[30:] ** 2)
                for n in [None, 21, *windows]
            }
            for name, n in (("Chosen", None), ("21", 21)):
                ratios[name].append(errors[n] / min(errors[n] for n in windows))
        row(noise, summary(ratios["Chosen"], 1.25), summary(ratios["21"], np.inf))


if __name__ == "__main__":
    if "--tuning" not in sys.argv:
        speed()
    quality("--tuning" in sys.argv)
