"""The simulated cases that the constants of `auto` and `adaptive` are fitted to.

None of their shapes, strengths or seeds is among those that `quality.py` reports.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

import signals
from signals import Array, Random, arma, two_scales

Shapes = Sequence[Callable[[Array], Array]]


class Case(NamedTuple):
    """A series, its truth, and the kind of its noise or signal."""

    kind: str
    truth: Array
    y: Array


def _stationary(kind: str, random: Random, size: int) -> Array:
    if kind == "heavy":
        return random.standard_t(4, size) / 2**0.5
    if kind == "two scales":
        return two_scales(random.uniform(0.55, 0.88), random.uniform(0.3, 0.8))(random, size)
    radius, angle = random.uniform(0.5, 0.76), random.uniform(0.4, 0.9)
    average, feedback = {
        "white": ([1.0], [0.0]),
        "AR(1)": ([1.0], [random.uniform(0.3, 0.85 if size > 500 else 0.7)]),
        "alternating": ([1.0], [random.uniform(-0.6, -0.1)]),
        "averaged": ([1.0, random.uniform(0.3, 0.9)], [random.uniform(0, 0.6)]),
        "ringing": ([1.0], [2 * radius * np.cos(angle), -(radius**2)]),
    }[kind]
    return arma(average, feedback)(random, size)


def _weather(random: Random, size: int) -> Array:
    """Return noise as daily weather has it: of days and weeks, skewed, and stronger in winter."""
    days = arma([1, random.uniform(0, 0.3)], [random.uniform(0.2, 0.7)])(random, size)
    mixed = days + random.uniform(0, 0.45) * arma([1], [random.uniform(0.8, 0.95)])(random, size)
    skewed = np.exp(random.uniform(0.02, 0.4) * mixed)
    noise = (skewed - skewed.mean()) * (1 + random.uniform(0, 0.4) * np.sin(np.arange(size) / 58))
    return np.asarray(noise / noise.std())


def _wandering(kind: str, random: Random, size: int) -> Array:
    """Return a signal as real series have them: a price, waves of interest, or a loose cycle."""
    if kind == "walk":
        walk = np.cumsum(random.standard_t(4, size))
        return np.asarray(np.exp(walk * random.uniform(0.01, 0.8) / size**0.5))
    if kind == "waves":
        waves = arma([1], [random.uniform(0.9, 0.97)])(random, size)
        return np.exp(random.uniform(0.3, 1) * waves)
    radius, angle = random.uniform(0.85, 0.96), random.uniform(0.15, 0.65)
    return arma([1, 1], [2 * radius * np.cos(angle), -(radius**2)])(random, size)


def cases(count: int, shapes: Shapes, random: Random) -> Iterator[Case]:
    """Yield cases of 30 to 4,000 samples. Only long ones have the more elaborate noises."""
    for _ in range(count):
        size = int(random.choice([30, 100, 100, 300, 300, 300, 1000, 1000, 1000, 2000, 4000]))
        kinds = ["white"] * 3 + ["AR(1)"] * 3 + ["heavy", "alternating", "averaged"]
        kinds += ["two scales", "ringing"] * 2 if size >= 1000 else ["walk", "waves", "cycle"]
        kind = str(random.choice(kinds + ["weather"] * (4 if size >= 1000 else size // 300)))
        if kind == "weather":
            year = np.sin(np.arange(size) / 58 + random.uniform(0, 6))
            truth = np.exp(random.uniform(np.log(0.25), np.log(2))) * year
            noise = _weather(random, size)
        elif kind in ("walk", "waves", "cycle"):
            truth = _wandering(kind, random, size)
            noise = random.normal(size=size) * np.diff(truth).std() * random.uniform(0.3, 1.5)
        else:
            strength = np.exp(random.uniform(np.log(0.6), np.log(5)))
            truth = strength * signals.signal(shapes[int(random.integers(len(shapes)))], size)
            noise = _stationary(kind, random, size)
        yield Case(kind, truth, truth + noise)


def long_cases(count: int, shapes: Shapes, random: Random) -> Iterator[Case]:
    """Yield long series in noise that is easy to see, lest the fit forget those."""
    for _ in range(count):
        kind = str(random.choice(["white", "white", "alternating", "averaged"]))
        strength = np.exp(random.uniform(np.log(0.7), np.log(5)))
        truth = strength * signals.signal(shapes[int(random.integers(len(shapes)))], 4000)
        yield Case(kind, truth, truth + _stationary(kind, random, 4000))


def hard_cases(count: int, shapes: Shapes, random: Random) -> Iterator[Case]:
    """Yield more of what `cases` has too few of: correlated noise, very short or slow and long."""
    for _ in range(count):
        size = int(random.choice([100, 100, 100, 100, 100, 300, 1000, 1000, 2000, 4000, 4000]))
        feedback = random.uniform(0.5, 0.7) if size <= 300 else random.uniform(0.6, 0.88)
        slow_share = random.uniform(0.3, 0.7) if size == 1000 and random.random() < 0.6 else 1
        strength = np.exp(random.uniform(np.log(0.7), np.log(5)))
        truth = strength * signals.signal(shapes[int(random.integers(len(shapes)))], size)
        kind = "short AR(1)" if size <= 300 else "slow AR(1)" if slow_share == 1 else "two scales"
        yield Case(kind, truth, truth + two_scales(feedback, slow_share)(random, size))
