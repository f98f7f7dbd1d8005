"""`despike` on images without a box, beside astroscrappy, which is told the noise.

BOXWIN_SHARED may name a folder whose real/ holds cosmic_rays.npy and stars.npy.
"""

import os
from functools import partial
from pathlib import Path
from typing import Any

import astroscrappy
import numpy as np

import boxwin
from report import at_least, at_most, heading, race, row
from signals import Array, Random

SIDE = 600


def stars(width: float, random: Random) -> Array:
    """Return 300 stars of this width at half height, with peaks of 30 to 30,000 counts."""
    field, (y, x) = np.zeros((SIDE, SIDE)), np.mgrid[-12:13, -12:13]
    for top, left in random.integers(0, SIDE - 25, (300, 2)):
        down, across = random.uniform(-0.5, 0.5, 2)
        shape = 0.5 ** (4 * ((y - down) ** 2 + (x - across) ** 2) / width**2)
        field[top : top + 25, left : left + 25] += 30 * 1000 ** random.random() * shape
    return field


def hits(random: Random) -> Array:
    """Return hot pixels and tracks of up to 12 pixels, 10 to 300 deviations of a sky of 1 high."""
    field = np.zeros((SIDE, SIDE))
    for length in [1] * 200 + [*random.integers(2, 13, 100)]:
        start, angle = random.uniform(13, SIDE - 13, 2), random.uniform(0, np.pi)
        path = start[:, None] + np.outer([np.sin(angle), np.cos(angle)], np.arange(length))
        field[tuple(path.astype(int))] = 10 * 20 ** random.random() * random.uniform(1, 1.5, length)
    return field


def thick_tracks(random: Random) -> Array:
    """Return tracks of up to 30 pixels, as high, whose charge has spread to the pixels beside."""
    field = np.zeros((SIDE, SIDE))
    for _ in range(80):
        start, angle = random.uniform(40, SIDE - 40, 2), random.uniform(0, np.pi)
        steps = np.arange(0, random.uniform(1, 30), 1 / 300)
        path = start[:, None] + np.outer([np.sin(angle), np.cos(angle)], steps)
        places = random.normal(path, random.uniform(0.25, 0.5)).round().astype(int)
        np.add.at(field, tuple(places), 10 * 30 ** random.random() / 200)
    return field


def by_astroscrappy(image: Array, read_noise: float = 3) -> Any:
    """Return the cleaned image."""
    settings = {"gain": 1, "readnoise": read_noise, "satlevel": np.inf, "cleantype": "medmask"}
    return astroscrappy.detect_cosmics(image, **settings)[1]


def by_boxwin(image: Array) -> Any:
    """Return the cleaned image."""
    return boxwin.despike(image, axis=(0, 1), threads=1)


def simulated() -> None:
    """Count the hit pixels that go, and the light that the stars lose."""
    columns = ["Hits taken, %", "Starlight lost, %", "Others changed in 10^6", "astroscrappy"]
    heading("Hot pixels and cosmic rays among stars", "Star width", "Sky", *columns)
    thin = [(2.5, 100, hits), (2.5, 5, hits), (2.5, 5000, hits), (4, 100, hits)]
    for width, sky, make in [(2.5, 100, thick_tracks), *thin]:
        random = np.random.default_rng(25)
        light, extra = stars(width, random), make(random) * np.sqrt(sky + 9)
        clean = (random.poisson(light + sky) + random.normal(0, 3, light.shape)).astype("f4")
        image, is_hit, figures = clean + extra.astype("f4"), extra > 0, []
        for method in (by_boxwin, by_astroscrappy):
            result = method(image)
            lost = (clean - result)[~is_hit & (light > 1)].sum() / light.sum()
            # The rim of a thick track fades into the noise.
            is_plain = is_hit if make is hits else extra > 6 * np.sqrt(light + sky + 9)
            taken = ((result - clean) < extra / 2)[is_plain].mean()
            figures.append((100 * taken, 100 * lost, 1e6 * (result != image)[~is_hit].mean()))
        (taken, lost, others), theirs = figures
        cells = [at_least(taken, 95), at_most(lost, 1), f"{others:.0f}"]
        row(
            width,
            sky if make is hits else f"{sky}; thick tracks",
            *cells,
            "{:.1f}; {:.2f}; {:.0f}".format(*theirs),
        )
    seconds = race({method: partial(method, image) for method in (by_boxwin, by_astroscrappy)}, 3)
    ratio = at_least(seconds[by_astroscrappy] / seconds[by_boxwin], 20)
    print(f"\n{seconds[by_boxwin] / image.size * 1e9:.0f} ns a pixel: {ratio} times as fast.")


def real(folder: Path) -> None:
    """Compare what each takes out of real frames."""
    heading("Real frames", "Frame", "Pixels changed", "astroscrappy", "Of the light that it takes")
    for name in ("cosmic_rays.npy", "stars.npy"):
        image = np.load(folder / name)
        ours, theirs = image - by_boxwin(image), image - by_astroscrappy(image, 10)
        share = f"{ours[theirs != 0].sum() / theirs.sum():.1%}" if theirs.any() else ""
        row(name, np.count_nonzero(ours), np.count_nonzero(abs(theirs) > 1e-2), share)


if __name__ == "__main__":
    simulated()
    if "BOXWIN_SHARED" in os.environ:
        real(Path(os.environ["BOXWIN_SHARED"], "real"))
