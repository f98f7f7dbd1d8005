"""Filters in a box beside their peers, on one thread."""

from collections.abc import Callable
from functools import partial
from typing import Any

import cv2
import diplib
import numpy as np
import skimage
from numpy.typing import NDArray
from scipy import ndimage

import boxwin
from report import at_least, at_most, heading, race, row

Image = NDArray[Any]
median: Any = partial(boxwin.moving, stat="median", edges="nearest", threads=1)
BRIGHTEST = {"u1": 255, "u2": 65535, "f4": 1, "f8": 1}


def photograph(dtype: str, rows: int = 1024, columns: int = 1024) -> Image:
    """Return scikit-image's camera man at this size, with noise of 5% of its range."""
    clean = skimage.transform.resize(skimage.data.camera(), (rows, columns))
    noisy = clean + np.random.default_rng(0).normal(0, 0.05, clean.shape)
    return np.array(np.clip(noisy, 0, 1) * BRIGHTEST[dtype], dtype)


def rivals(image: Image, side: int) -> dict[str, tuple[Callable[[], Any], int]]:
    """Return each peer's median, and its pixels. The slow ones get a part of the image."""
    if side <= 5 or image.dtype == np.uint8:
        return {"OpenCV": (partial(cv2.medianBlur, image, side), image.size)}
    part = image[400:656, 400:656].copy()
    box = diplib.Kernel([side, side], "rectangular")
    calls: dict[str, tuple[Callable[[], Any], int]] = {
        "DIPlib": (partial(diplib.MedianFilter, part, box), part.size)
    }
    if side <= 15:
        calls["SciPy"] = (partial(ndimage.median_filter, part, side), part.size)
    if image.dtype == np.uint16 and side > 15:
        ones = np.ones((side, side), bool)
        calls["scikit-image"] = (partial(skimage.filters.rank.median, part, ones), part.size)
    return calls


def lead(image: Image, side: int, target: float) -> str:
    """Return our nanoseconds a pixel, and how many times as fast as the fastest peer that is."""
    peers = rivals(image, side)
    calls = {name: call for name, (call, _) in peers.items()}
    seconds = race({**calls, "ours": partial(median, image, (side, side))})
    name = min(peers, key=lambda name: seconds[name] / peers[name][1])
    ours = seconds["ours"] / image.size
    return (
        f"{1e9 * ours:.2f} ns; {at_least(seconds[name] / peers[name][1] / ours, target)} ({name})"
    )


def medians() -> None:
    """Print the median's table."""
    heading("The median in a box: times as fast", "Side", "8 bits", "16 bits", "float32")
    images = [photograph(dtype) for dtype in ("u1", "u2", "f4")]
    targets = {3: (1, 1), 5: (1, 1), 7: (3, 40), 15: (1, 70), 31: (1, 150), 101: (1, 300)}
    for side, (of_bytes, of_more) in targets.items():
        row(str(side), *(lead(i, side, of_bytes if i.itemsize == 1 else of_more) for i in images))
    row("255", lead(images[0], 255, 1), "", "")


def harder_medians() -> None:
    """Print what holes, doubles, quantiles, huge boxes and a second thread cost."""
    heading("Time over that of the plain median of float32", "Side", "1% NaN", "float64", "q = 0.9")
    plain, doubles = photograph("f4"), photograph("f8")
    holed = np.where(np.random.default_rng(1).random(plain.shape) < 0.01, np.nan, plain)
    for side in (3, 5, 7, 15, 31, 101):
        run = partial(median, window=(side, side))
        calls = {"holed": partial(run, holed), "doubles": partial(run, doubles)}
        calls["quantile"] = partial(run, plain, stat="quantile", q=0.9)
        seconds = race({**calls, "plain": partial(run, plain)})
        row(str(side), *(at_most(seconds[name] / seconds["plain"], 2.5) for name in calls))
    heading("Off the plain path", "Work", "Its time over the yardstick's")
    seconds = race(
        {
            "median": partial(median, plain, (5, 5)),
            "`mad`": partial(median, plain, (5, 5), stat="mad"),
            "Hampel's filter": partial(boxwin.despike, plain, (5, 5), edges="nearest", threads=1),
        }
    )
    for name in ("`mad`", "Hampel's filter"):
        row(f"{name} in 5 by 5, over the median", at_most(seconds[name] / seconds["median"], 12))
    choose = partial(boxwin.select, axis=(0, 1), stat="median", threads=1)
    noise = np.random.default_rng(2).random((700, 700), np.float32)
    seconds = race({"noise": partial(choose, noise), "one": partial(choose, plain[:700, :700])})
    ratio = at_most(seconds["noise"] / seconds["one"], 1)
    row(f"Choosing a median's box on noise ({seconds['noise']:.1f} s), over a picture", ratio)
    large = partial(median, photograph("f4", 2048, 2560))
    calls = {"513": partial(large, (513, 513)), "101": partial(large, (101, 101))}
    seconds = race({**calls, "two": partial(large, (101, 101), threads=2)})
    heading("On 2,048 by 2,560 floats", "Measure", "Ratio")
    row("Side 513, over side 101", at_most(seconds["513"] / seconds["101"], 5))
    row("Two threads: times as fast", at_least(seconds["101"] / seconds["two"], 1.7))


def others() -> None:
    """Print the table of the mean and the maximum."""
    heading("The mean and the maximum: times as fast", "Case", "8 bits", "16 bits", "float32")
    images = [photograph(dtype) for dtype in ("u1", "u2", "f4")]

    def against(stat: str, side: int, peer: Callable[[Image], Any], target: float) -> list[str]:
        ours = partial(boxwin.moving, window=(side, side), stat=stat, edges="reflect", threads=1)
        times = [race({"ours": partial(ours, i), "peer": partial(peer, i)}) for i in images]
        return [at_least(seconds["peer"] / seconds["ours"], target) for seconds in times]

    for side in (3, 31):
        in_scipy = partial(ndimage.uniform_filter, size=side, output=np.float32)
        in_opencv = partial(cv2.boxFilter, ddepth=cv2.CV_32F, ksize=(side, side))
        row(f"Mean of {side}, SciPy", *against("mean", side, in_scipy, 8))
        row(f"Mean of {side}, OpenCV", *against("mean", side, in_opencv, 1))
    dilate = partial(cv2.dilate, kernel=np.ones((31, 31), np.uint8))
    row("Maximum of 31, OpenCV", *against("max", 31, dilate, 1.5))
    cells = []
    for dtype in ("u1", "u2", "f4"):
        image = photograph(dtype, 4096, 4096)
        choose = partial(boxwin.select, image, axis=(0, 1), threads=1)
        seconds = race(
            {"choose": choose, "pass": partial(boxwin.smooth, image, choose(), threads=1)}
        )
        cells.append(at_most(seconds["choose"] / seconds["pass"], 10))
    row("Choosing on 16 megapixels, in passes", *cells)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    medians()
    harder_medians()
    others()
