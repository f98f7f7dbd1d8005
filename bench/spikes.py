"""How well `despike` finds spikes, and how well a window is chosen for the spread."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

import boxwin
from report import at_least, at_most, heading, row
from signals import NOISES, REPORTED, Array, Random, signal

Shapes = dict[str, Callable[[Array], Array]]
KINDS = [
    "white",
    "AR(1) 0.6",
    "changing sevenfold",
    "jumping sevenfold",
    "quantised",
    "uneven times",
]


def spiky(
    shape: Callable[[Array], Array], kind: str, size: int, height: float, random: Random
) -> tuple[Array, Array | None, Array]:
    """Return samples, their times if those are uneven, and the spikes among them."""
    places = (np.arange(size) + 0.5) / size
    deviation = {
        "changing sevenfold": 7 ** (np.sin(9 * places) / 2),
        "jumping sevenfold": np.where((places > 0.3) & (places < 0.6), 7**0.5, 7**-0.5),
    }.get(kind, np.ones(size))
    truth, times = height * signal(shape, size), None
    if kind == "uneven times":
        times = np.cumsum(random.exponential(np.where(random.random(size) < 0.02, 20, 1)))
        truth = np.interp(times / times[-1], places, truth)
    spikes = np.zeros(size)
    for at in np.flatnonzero(random.random(size) < 0.01):
        spikes[at : at + 1 + (random.random() < 0.25)] = random.choice([-1, 1]) * random.uniform(
            8, 20
        )
    y = truth + deviation * (NOISES.get(kind, NOISES["white"])(random, size) + spikes)
    return 2.5 * np.round(y / 2.5) if kind == "quantised" else y, times, spikes


def rates(despike: Callable[..., Array], shapes: Shapes, kind: str) -> tuple[Array, Array]:
    """Return for each shape the share of the spikes found, and the false alarms in 1,000."""
    random = np.random.default_rng(18)
    tallies = np.zeros((len(shapes), 4))
    for (number, shape), size, height in product(
        enumerate(shapes.values()), [1000, 4000], [2, 5, 10]
    ):
        y, times, spikes = spiky(shape, kind, size, height, random)
        changed, is_spike = despike(y, times=times) != y, spikes != 0
        tallies[number] += [changed[is_spike].sum(), is_spike.sum(), changed[~is_spike].sum(), size]
    return tallies[:, 0] / tallies[:, 1], 1000 * tallies[:, 2] / tallies[:, 3]


def spikes() -> None:
    """Count what is found and what is lost, beside Hampel's filter."""
    columns = ["Found", "Worst signal", "False alarms in 1,000", "Worst signal", "Hampel, 21"]
    heading("Spikes of 8 to 20 deviations", "Noise", *columns)
    for kind in KINDS:
        found, alarms = rates(boxwin.despike, REPORTED, kind)
        hampel = rates(partial(boxwin.despike, window=21), REPORTED, kind)
        row(
            kind,
            at_least(100 * found.mean(), 97) + "%",
            f"{found.min():.1%}",
            at_most(alarms.mean(), 0.3),
            f"{alarms.max():.2f}",
            f"{hampel[0].mean():.0%}; {hampel[1].mean():.0f}",
        )


def volatility(path: int, size: int, random: Random) -> Array:
    """Return the logarithm of a deviation that changes in one of five ways."""
    t = np.arange(size) / size
    paths: list[Array] = [
        0.7 * np.sin(19 * t),
        np.where(np.sin(13 * t) > 0.3, 1.1, 0),
        np.cumsum(random.normal(scale=0.03, size=size)),
        1.5 * np.exp(-14 * ((3 * t + 0.6) % 1)),
        1.5 * t + 0.3 * np.sin(40 * t),
    ]
    return paths[path]


def spread_ratio(stat: str, align: str, degrees: int, path: int, random: Random) -> list[float]:
    """Return the errors of the chosen window, with a trend, and of 21, over the best window's."""
    size = 2000
    logs = volatility(path, size, random)
    noise = random.standard_t(degrees, 50 * size)
    typical = np.median(np.abs(noise)) if stat == "mad" else noise.std()
    y = np.exp(logs) * noise[:size] / typical
    options: dict[str, str] = {"stat": stat, "align": align}

    def error(window: int) -> float:
        found = np.log(boxwin.moving(y, window, **options)[20:])  # type: ignore[call-overload]
        return float(np.mean((found - logs[20:]) ** 2))

    best = min(error(int(window) | 1) for window in np.geomspace(5, size, 50))
    trend = 30 * np.sin(np.arange(size) / 150) + np.arange(size) / 10
    chosen = (boxwin.select(x, **options).window for x in (y, y + trend))  # type: ignore[arg-type]
    return [error(window) / best for window in (*chosen, 21)]


def spread() -> None:
    """Measure the squared error of the logarithm, on five paths of volatility."""
    columns = ["Chosen", "Worst", "Chosen under a trend", "Always 21"]
    heading("A window for the spread, N = 2,000", "Statistic", "Window", "Noise", *columns)
    for stat, align, degrees in product(["std", "mad"], ["center", "trailing"], [1000, 5]):
        random = np.random.default_rng(19)
        ratios = np.array([spread_ratio(stat, align, degrees, i % 5, random) for i in range(40)])
        chosen, with_trend, fixed = np.exp(np.log(ratios).mean(axis=0))
        target = 1.3 if align == "center" else 1.1
        row(
            f"`{stat}`",
            align,
            "normal" if degrees > 5 else "Student's t, 5",
            at_most(chosen, target),
            f"{ratios[:, 0].max():.1f}",
            at_most(with_trend, target),
            f"{fixed:.1f}",
        )


if __name__ == "__main__":
    spikes()
    spread()
