"""Signals and noises with a known truth, each of deviation 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

Array = NDArray[np.float64]
Random = np.random.Generator

# Donoho and Johnstone, "Ideal spatial adaptation by wavelet shrinkage" (1994), table 1.
_PLACES = np.array([0.1, 0.13, 0.15, 0.23, 0.25, 0.40, 0.44, 0.65, 0.76, 0.78, 0.81])[:, None]
_STEPS = np.array([4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2])[:, None]
_HEIGHTS = np.array([4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2])[:, None]
_WIDTHS = np.array([5, 5, 6, 10, 10, 30, 10, 10, 5, 8, 5])[:, None] / 1000


def _peak(t: Array, place: float, width: float) -> Array:
    return np.exp(-(((t - place) / width) ** 2) / 2)


# Constants are fitted to TUNING, never to these.
REPORTED: dict[str, Callable[[Array], Array]] = {
    "blocks": lambda t: (_STEPS * (t > _PLACES)).sum(axis=0),
    "bumps": lambda t: (_HEIGHTS / (1 + np.abs(t - _PLACES) / _WIDTHS) ** 4).sum(axis=0),
    "heavisine": lambda t: 4 * np.sin(4 * np.pi * t) - np.sign(t - 0.3) - np.sign(0.72 - t),
    "doppler": lambda t: np.sqrt(t * (1 - t)) * np.sin(2.1 * np.pi / (t + 0.05)),
    "sine": lambda t: np.sin(10 * np.pi * t),
    "parabola": lambda t: (t - 0.5) ** 2,
    "three peaks": lambda t: _peak(t, 0.2, 0.01) + _peak(t, 0.5, 0.03) + _peak(t, 0.8, 0.06),
    "growth": lambda t: 1 / (1 + np.exp(-20 * (t - 0.6))),
    "sawtooth": lambda t: (3.5 * t) % 1,
}

TUNING: dict[str, Callable[[Array], Array]] = {
    "stairs": lambda t: np.cos(2.4 * np.floor(14 * t**1.5)),
    "spikes": lambda t: sum(
        (np.exp(-np.abs(t - p) / (0.002 + p / 200)) for p in np.arange(0.07, 1, 0.13)), 0 * t
    ),
    "chirp": lambda t: np.sin(90 * t**3),
    "beats": lambda t: np.sin(9 * t) + 0.5 * np.sin(47 * t),
    "cusp": lambda t: np.sqrt(np.abs(t - 0.37)),
    "decay": lambda t: np.exp(-4 * t) + 0.15 * (t > 0.6),
    "lines": lambda t: 1 / (1 + ((t - 0.3) / 0.01) ** 2) + 0.6 / (1 + ((t - 0.7) / 0.04) ** 2),
    "cubic": lambda t: (t - 0.4) ** 3 - t / 8,
    "wave": lambda t: np.sin(23 * t + 1) + t,
    "plateau": lambda t: np.tanh(30 * (t - 0.25)) - 0.7 * np.tanh(80 * (t - 0.7)),
    "zigzag": lambda t: np.abs((4.3 * t) % 1 - 0.5) + 0.3 * (t > 0.45),
    "pulses": lambda t: np.exp(-9 * ((2.6 * t + 0.4) % 1)),
}

# For `refit.py score`. No value is fitted to these, but they decide which constants there are.
UNSEEN: dict[str, Callable[[Array], Array]] = {
    "shifts": lambda t: np.sin(1 + 5.3 * np.floor(9 * t**0.8) ** 2),
    "switch": lambda t: np.sign(np.sin(17 * t + 0.6)),
    "ring": lambda t: np.exp(-3 * t) * np.cos(38 * t),
    "hill": lambda t: _peak(t, 0.42, 0.15),
    "echoes": lambda t: sum((_peak(t, k / 7, 0.006 * k) / k for k in range(1, 7)), 0 * t),
    "kink": lambda t: np.maximum(t - 0.55, 0) - t / 5,
    "tide": lambda t: np.sin(15 * t) + np.sin(19 * t + 2),
    "boom": lambda t: np.exp(4 * t) * np.where(t < 0.8, 1, 0.5),
    "slowing": lambda t: np.cos(45 * np.sqrt(t + 0.02)),
    "arches": lambda t: np.abs(np.sin(11 * t)),
}


def signal(shape: Callable[[Array], Array], size: int) -> Array:
    """Sample a shape from 0 to 1."""
    values = shape((np.arange(size) + 0.5) / size)
    return (values - float(values.mean())) / float(values.std())


def lines(random: Random, size: int) -> Array:
    """Return one to three narrow lines, each with a signal-to-noise ratio of 10 to 40."""
    total = np.zeros(size)
    for _ in range(random.integers(1, 4)):
        line = _peak(
            np.arange(float(size)), random.uniform(0.05, 0.95) * size, random.uniform(3, 12)
        )
        total += line * random.uniform(10, 40) / np.linalg.norm(line)
    return total


Noise = Callable[[Random, int], Array]


def arma(average: list[float], feedback: list[float]) -> Noise:
    """Return white noise through a filter with these weights on its input and its past output."""
    response = lfilter(average, [1, *np.negative(feedback)], np.eye(1, 2000)[0])

    def draw(random: Random, size: int) -> Array:
        run_in = 300
        white = random.normal(size=size + run_in)
        noise: Array = lfilter(average, [1, *np.negative(feedback)], white)
        return noise[run_in:] / float(np.linalg.norm(response))

    return draw


def two_scales(feedback: float, slow_share: float) -> Noise:
    """Return AR(1) noise with this share of the variance, plus white noise."""
    slow = arma([1], [feedback])
    return lambda random, size: np.add(
        slow_share**0.5 * slow(random, size), (1 - slow_share) ** 0.5 * random.normal(size=size)
    )


NOISES: dict[str, Noise] = {
    "white": arma([1], [0]),
    "AR(1) 0.5": arma([1], [0.5]),
    "AR(1) 0.8": arma([1], [0.8]),
    "AR(1) -0.5": arma([1], [-0.5]),
    "MA(2)": arma([1, 0.8, 0.4], [0]),
    "heavy tails": lambda random, size: random.standard_t(3, size) / 3**0.5,
    "AR(1) 0.6": arma([1], [0.6]),
    "AR(1) 0.8 plus white": two_scales(0.8, 0.5),
    "AR(2) that rings": arma([1], [1.2, -0.5]),
}


def spikes(random: Random, size: int) -> Array:
    """Hit one sample in fifty, by some fifteen deviations."""
    return np.where(random.random(size) < 0.02, random.normal(scale=15, size=size), 0.0)
