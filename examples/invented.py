"""Invented data for docs/recipes.md, with the flaws that real data has."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.floating]


def sensor() -> "pd.Series[float]":
    """Return five days of a river's temperature, with spikes, a burst and an outage."""
    random = np.random.default_rng(1)
    hours = np.arange(1440) / 12
    degrees = 14 + 1.5 * np.sin(hours * np.pi / 12) - 2 * (hours > 78) + random.normal(0, 0.2, 1440)
    degrees[random.choice(1440, 12)] += random.choice([-4, 5], 12)
    degrees[400:405] += 6
    degrees[600:680] = np.nan
    return pd.Series(degrees, pd.date_range("2025-06-01", periods=1440, freq="5min"))


def prices() -> pd.DataFrame:
    """Return three years of two shares, with a row for each day and share."""
    random = np.random.default_rng(2)
    days, t = pd.bdate_range("2023-01-02", periods=780), np.arange(780)
    market = random.normal(size=780) * (0.008 + 0.02 * np.exp(-(((t - 480) / 40) ** 2)))
    shares = []
    for ticker, beta in (("ACME", 0.4 + t / 600), ("BOLT", np.full(780, 0.6))):
        gain = beta * market + random.normal(0, 0.005, 780)
        own = {"day": days, "ticker": ticker, "gain": gain, "market": market}
        own |= {"price": 50 * np.exp(gain.cumsum()), "volume": random.lognormal(9, 1, 780)}
        shares.append(pd.DataFrame(own))
    return pd.concat(shares).sort_values(["day", "ticker"], ignore_index=True)


def spectrum() -> tuple[Array, Array]:
    """Return wavenumbers and counts: peaks at 520, 960 and 1,330 on a slope, and a cosmic ray."""
    x = np.linspace(200, 1800, 1601)
    peaks = [(520, 9, 900), (960, 14, 400), (1330, 12, 600)]
    light = 1500 - x / 2 + sum(h * np.exp(-(((x - at) / w) ** 2) / 2) for at, w, h in peaks)
    counts = np.random.default_rng(3).poisson(light).astype(float)
    counts[520] += 1200
    return x, counts


def _spots(random: np.random.Generator, shape: tuple[int, ...], count: int, width: float) -> Array:
    places, total = np.indices(shape), np.zeros(shape)
    for centre in random.random((count, len(shape))) * shape:
        squares = sum((axis - at) ** 2 for axis, at in zip(places, centre, strict=True))
        total += random.uniform(0.3, 1) * np.exp(-squares / (2 * width**2))
    return total


def stack() -> NDArray[np.uint16]:
    """Return 16 slices of nuclei under an uneven lamp, with hot pixels."""
    random = np.random.default_rng(4)
    lamp = 100 + 120 * np.exp(-(((np.arange(160) - 40) / 70) ** 2))
    photons = random.poisson(lamp + 90 * _spots(random, (16, 120, 160), 50, 3.0))
    photons[:, random.integers(120, size=25), random.integers(160, size=25)] += 500
    return np.asarray(photons, np.uint16)


def frame() -> Array:
    """Return stars on a bright sky, with cosmic rays and a dead column."""
    random = np.random.default_rng(5)
    sky = 300 + np.add.outer(np.arange(150), np.arange(200)) / 2
    light = random.poisson(sky + 900 * _spots(random, (150, 200), 30, 1.5)).astype(np.float32)
    for row, column in random.integers(5, 140, (15, 2)):
        light[row + np.arange(4), column + np.arange(4)] += 1500
    light[:, 170] = np.nan
    return light


def heights() -> Array:
    """Return hills in metres, with a lake and specks of -9999 for no data."""
    random = np.random.default_rng(6)
    metres = 400 + 60 * _spots(random, (150, 200), 60, 12.0) + random.normal(0, 1.5, (150, 200))
    rows, columns = np.indices(metres.shape)
    lake = np.hypot(rows - 100, (columns - 60) / 2) < 14
    return np.where(lake | (random.random(metres.shape) < 0.003), -9999, metres).astype(np.float32)
