"""Error against the true signal, over that of the best rectangle in hindsight.

No constant is fitted to these signals, strengths or seeds. BOXWIN_SHARED may name a folder whose
noise.csv holds columns of real noise. With --quick, the rivals are left out.
"""

import itertools
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import boxwin
import real_series
import rivals
import signals
from report import at_most, heading, row
from signals import Array, Random

smooth: Any = partial(boxwin.smooth, threads=1)
ANY = float("inf")
RIVALS = ["Wavelets", "Kalman", *rivals.IN_R]


class Row(NamedTuple):
    """A length and a noise, with the targets for the geometric mean and the 95th percentile."""

    size: int
    noise: str
    mean: float = ANY
    tail: float = 2


@cache
def real_noises() -> list[Array]:
    """Return the returns of prices, and the columns of noise.csv if there is one."""
    columns = real_series.returns()
    if "BOXWIN_SHARED" in os.environ:
        columns += list(
            np.loadtxt(Path(os.environ["BOXWIN_SHARED"], "noise.csv"), delimiter=",", skiprows=1).T
        )
    return columns


def with_noise(noise: str, truth: Array, random: Random) -> tuple[Array, Array]:
    """Return the truth, which for counts must be moved, and the data."""
    size = len(truth)
    if noise == "Poisson counts":
        rate = 1 + 3 * (truth - truth.min())
        return rate, random.poisson(rate).astype(float)
    if noise != "real":
        return truth, truth + signals.NOISES[noise](random, size)
    column = real_noises()[random.integers(len(real_noises()))]
    start = random.integers(len(column) - size)
    return truth, truth + column[start : start + size]


def cases(case: Row, has_spikes: bool) -> Iterator[tuple[Array, Array]]:
    """Yield the truth and the data, with the signal 1 and 3 times as strong as the noise."""
    random = np.random.default_rng([2026, case.size, *case.noise.encode()])
    draws = 10 if case.size <= 1000 else 5 if case.size <= 5000 else 1
    for _, shape, strength in itertools.product(range(draws), signals.REPORTED.values(), [1, 3]):
        truth, y = with_noise(case.noise, strength * signals.signal(shape, case.size), random)
        yield truth, y + signals.spikes(random, case.size) if has_spikes else y


def regrets(options: dict[str, Any], has_rivals: bool, case: Row) -> list[str]:
    """Return the geometric mean and 95th percentile of each method. A median has absolute error."""
    fixed = {name: value for name, value in options.items() if name != "adaptive"}
    power = 1 if "stat" in options else 2
    windows = np.unique(np.geomspace(3, case.size - 1, 150).astype(int) | ("align" not in options))
    methods = [
        partial(smooth, **options),
        partial(smooth, criterion="cv", **fixed),
        partial(smooth, window=21, **fixed),
    ]
    runs_rivals = has_rivals and case.size <= 5000 and "--quick" not in sys.argv
    if runs_rivals:
        is_white = case.noise in ("white", "heavy tails", "Poisson counts")
        methods += [partial(rival, is_white=is_white) for rival in (rivals.wavelets, rivals.kalman)]
    ratios: list[list[float]] = [[] for _ in methods]
    first_draw: list[tuple[Array, Array, float]] = []
    for number, (truth, y) in enumerate(cases(case, has_spikes=power == 1)):
        best = min(np.mean(np.abs(smooth(y, w, **fixed) - truth) ** power) for w in windows)
        # The Kalman trend takes a second to fit, and gets the first draw only.
        for method, own in zip(methods[: 5 if number < 18 else 4], ratios, strict=False):
            own.append(float(np.mean(np.abs(method(y) - truth) ** power) / best))
        first_draw += [(truth, y, best)] * (number < 18)
    if runs_rivals and rivals.IN_R:
        truths, series, least = zip(*first_draw, strict=True)
        ratios += (((rivals.in_r(list(series)) - truths) ** 2).mean(axis=-1) / least).tolist()
    means = [float(np.exp(np.log(own).mean())) for own in ratios]
    tails = [float(np.quantile(own, 0.95)) for own in ratios]
    cells = [f"{mean:.2f} ({tail:.1f})" for mean, tail in zip(means, tails, strict=True)]
    cells[0] = f"{at_most(means[0], case.mean)} ({at_most(tails[0], case.tail)})"
    return cells + [""] * ((3 + len(RIVALS)) * has_rivals - len(cells))


def table(title: str, rows: list[Row], has_rivals: bool = False, **options: Any) -> None:
    """Print one row for each length and noise."""
    heading(title, "N", "Noise", "boxwin", "`cv`", "21", *RIVALS * has_rivals)
    with ProcessPoolExecutor() as pool:
        for case, cells in zip(
            rows, pool.map(partial(regrets, options, has_rivals), rows), strict=True
        ):
            row(case.size, case.noise, *cells)


def lone_lines() -> None:
    """Print how `auto`, a span and `adaptive` keep a few narrow lines in a long, empty spectrum."""
    ways = ["`auto`", "A span", "`adaptive`", "A parabola, over the best one"]
    heading("Lone lines: geometric mean (worst)", "N", "Noise", *ways)
    for size, noise in itertools.product((2000, 20_000), ("white", "AR(1) 0.5", "heavy tails")):
        random, ratios = np.random.default_rng([25, size, *noise.encode()]), []
        for _ in range(40):
            # Correlated noise needs stronger lines to show them as clearly.
            truth = signals.lines(random, size) * (1.7 if "AR" in noise else 1)
            y, times = truth + signals.NOISES[noise](random, size), np.arange(size)
            windows = np.unique(np.geomspace(3, size - 1, 80).astype(int) | 1)
            flat, curved = (
                min(np.mean((smooth(y, w, degree=degree) - truth) ** 2) for w in windows)
                for degree in (0, 2)
            )
            fits = (
                smooth(y),
                smooth(y, times=times),
                smooth(y, adaptive=True),
                smooth(y, degree=2),
            )
            ratios.append(np.mean((fits - truth) ** 2, axis=1) / [flat, flat, flat, curved])
        pairs = zip(np.exp(np.log(ratios).mean(0)), np.max(ratios, 0), strict=True)
        row(
            size, noise, *(f"{at_most(mean, 1.1)} ({at_most(worst, 1.6)})" for mean, worst in pairs)
        )


LONG = [Row(4096, noise) for noise in list(signals.NOISES)[:6]]
AUTO = [
    *(Row(size, "white", 1.15) for size in (100, 300)),
    *(Row(size, "AR(1) 0.6", 1.25) for size in (100, 300)),
    Row(1000, "white", 1.07),
    Row(1000, "AR(1) 0.5", 1.18),
    Row(1000, "AR(1) 0.8", 1.22),
    Row(1000, "real", 1.18),
    *(Row(size, noise, 1.25) for noise in list(signals.NOISES)[-2:] for size in (1000, 3000)),
    *LONG,
    *(Row(100_000, noise) for noise in ("white", "AR(1) 0.5", "AR(1) 0.8")),
]
ADAPTIVE = [
    Row(300, "white"),
    Row(1000, "white", 0.62),
    Row(1000, "AR(1) 0.6", 0.88),
    Row(5000, "white", 0.5),
    Row(5000, "Poisson counts", 0.75, 1.6),
]

if __name__ == "__main__":
    table("`auto`, mean", AUTO, has_rivals=True)
    lone_lines()
    table("`auto`, median, with spikes", LONG, stat="median")
    table("`adaptive`, mean", ADAPTIVE, has_rivals=True, adaptive=True)
    table("`adaptive`, median, with spikes", [LONG[0], LONG[1]], adaptive=True, stat="median")
    table(
        "`adaptive`, trailing",
        [Row(1000, "white", 0.85), Row(1000, "AR(1) 0.6")],
        adaptive=True,
        align="trailing",
    )
