"""Discs, rings and volumes beside their peers, on one thread."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import cv2
import diplib
import numpy as np
import SimpleITK
import skimage
from scipy import ndimage

import boxwin
from images import Image, photograph
from report import at_least, at_most, heading, race, row

moving = partial(boxwin.moving, edges="nearest", threads=1)
disk, ball = skimage.morphology.disk, skimage.morphology.ball


def volume(dtype: str) -> Image:
    """Return 64 noisy slices of a picture that drifts."""
    picture = photograph(dtype, 320, 256) * 0.9
    noise = np.random.default_rng(1).random((64, 256, 256)) * picture.max() * 0.1
    return np.array(np.stack([picture[z : z + 256] for z in range(64)]) + noise, dtype)


def rivals(stat: str, part: Image, footprint: Image) -> dict[str, Callable[[], Any]]:
    """Return the peers that have this filter."""
    kernel = diplib.Kernel(diplib.Image(footprint, None))
    if stat == "mean":
        weights = np.float32(footprint / footprint.sum())
        return {
            "OpenCV": partial(cv2.filter2D, part, cv2.CV_32F, weights),
            "DIPlib": partial(diplib.Uniform, part, kernel),
        }
    if stat == "opening":
        return {
            "OpenCV": partial(cv2.morphologyEx, part, cv2.MORPH_OPEN, footprint.view("u1")),
            "DIPlib": partial(diplib.Opening, part, diplib.SE(diplib.Image(footprint, None))),
        }
    calls: dict[str, Callable[[], Any]] = {"DIPlib": partial(diplib.MedianFilter, part, kernel)}
    if footprint.sum() < 200:
        calls["SciPy"] = partial(ndimage.median_filter, part, footprint=footprint)
    if footprint.all():
        image = SimpleITK.GetImageFromArray(part)
        calls["SimpleITK"] = partial(SimpleITK.Median, image, [len(footprint) // 2] * 3)
    if part.dtype == np.uint16 and footprint.sum() > 500:
        calls["scikit-image"] = partial(skimage.filters.rank.median, part, footprint)
    return calls


def lead(stat: str, image: Image, footprint: Image, target: float) -> str:
    """Return our nanoseconds a pixel, and how many times as fast as the fastest peer that is."""
    side = 200 if image.ndim == 2 else 36
    part = image[(slice(-side, None),) * image.ndim].copy() if stat == "median" else image
    peers = rivals(stat, part, footprint)
    seconds = race({**peers, "ours": partial(moving, image, stat=stat, footprint=footprint)})
    name = min(peers, key=lambda name: seconds[name])
    ours = seconds["ours"] / image.size
    return f"{1e9 * ours:.1f} ns; {at_least(seconds[name] / part.size / ours, target)} ({name})"


def main() -> None:
    """Print the tables."""
    heading("Footprints and volumes: times as fast", "Work", "16 bits", "float32")
    works = {
        "Median, disc of 7": ("median", disk(3), 60),
        "Median, disc of 31": ("median", disk(15), 100),
        "Median, disc of 101": ("median", disk(50), 300),
        "Median, cube of 3": ("median", np.ones((3, 3, 3)), 80),
        "Median, cube of 5": ("median", np.ones((5, 5, 5)), 25),
        "Median, cube of 11": ("median", np.ones((11, 11, 11)), 70),
        "Median, ball of 11": ("median", ball(5), 30),
        "Median, ring of 31": ("median", disk(15) - np.pad(disk(11), 4), 30),
        "Opening, disc of 101": ("opening", disk(50), 10),
        "Mean, disc of 31": ("mean", disk(15), 2),
    }
    images = {
        axes: [make(dtype) for dtype in ("u2", "f4")]
        for axes, make in ((2, photograph), (3, volume))
    }
    for name, (stat, footprint, target) in works.items():
        row(name, *(lead(stat, image, footprint > 0, target) for image in images[footprint.ndim]))
    for side in (31, 101):
        medians = [partial(moving, image, (side, side), "median") for image in images[2]]
        times = [race({"disc": partial(one, footprint="round"), "square": one}) for one in medians]
        row(
            f"Disc of {side}: time over its square's",
            *(at_most(t["disc"] / t["square"], 1.2) for t in times),
        )
    medians = [
        partial(moving, image, (11, 11, 11), "median", footprint="round") for image in images[3]
    ]
    times = [race({"two": partial(one, threads=2), "one": one}) for one in medians]
    row("Ball of 11 on two threads", *(at_least(t["one"] / t["two"], 1.8) for t in times))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "Bad rank filter performance")
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    SimpleITK.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    main()
