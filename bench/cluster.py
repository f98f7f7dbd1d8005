"""A series four times the workers' memory, on a local Dask cluster, beside xarray."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from distributed import Client, LocalCluster

import boxwin
from report import at_least, at_most, heading, row
from signals import Array

WORKERS = 2
MEMORY_LIMIT = 1_000_000_000
SAMPLES = 4 * MEMORY_LIMIT // 8
CHUNK = 2_000_000
PERIOD = 50_000
WINDOW = 101


def make_chunk(block_id: tuple[int]) -> Array:
    """Return a slow wave under noise. It is cheap to make, so that the smoothing shows."""
    chunk = np.random.default_rng(block_id[0]).random(CHUNK)
    waves = chunk.reshape(-1, PERIOD)
    waves += np.sin(2 * np.pi * np.arange(PERIOD) / PERIOD)
    return chunk


def timed(smooth: Callable[[], Any]) -> tuple[float, float]:
    """Return the seconds to smooth and sum the series, and that sum away from the ends."""
    start = time.perf_counter()
    total = float(smooth().data[WINDOW:-WINDOW].sum().compute())
    return time.perf_counter() - start, total


def main() -> None:
    """Print the table."""
    chunks = ((CHUNK,) * (SAMPLES // CHUNK),)
    y = xr.DataArray(da.map_blocks(make_chunk, chunks=chunks, meta=np.empty(0)), dims="t")
    title = f"{8 * SAMPLES / 1e9:g} GB on {WORKERS} workers with {MEMORY_LIMIT / 1e9:g} GB in all"
    heading(title, "Work", "our s", "xarray's s", "Times as fast")
    row("Making and summing the series alone", f"{timed(lambda: y)[0]:.1f}", "", "")
    seconds = {}
    for stat in ("mean", "median"):
        ours, our_total = timed(partial(boxwin.smooth, y, WINDOW, stat=stat))
        theirs, their_total = timed(getattr(y.rolling(t=WINDOW, center=True), stat))
        np.testing.assert_allclose(our_total, their_total, rtol=1e-9)
        row(f"{stat} of {WINDOW}", f"{ours:.1f}", f"{theirs:.1f}", at_least(theirs / ours, 1))
        seconds[stat] = ours
    chosen = timed(lambda: boxwin.smooth(y))[0]
    over = at_most(chosen / seconds["mean"], 2.5)
    row("mean, chosen by `auto` and smoothed", f"{chosen:.1f} ({over} of the mean of 101)", "", "")


def image() -> None:
    """Print the table for an image."""
    side = int(np.sqrt(2 * MEMORY_LIMIT / 4))
    pixels = da.random.default_rng(0).random((side, side), np.float32, chunks=2048)
    heading(f"An image of {pixels.nbytes / 1e9:.0f} GB", "Work", "s")
    works: dict[str, Callable[[], Any]] = {
        "Making and summing it alone": lambda: pixels,
        "mean, in a chosen box": partial(boxwin.smooth, pixels, axis=(0, 1)),
        "median of 31 by 31": partial(boxwin.smooth, pixels, (31, 31), stat="median"),
    }
    time_each(works)


def volume() -> None:
    """Print the table for a volume."""
    shape = (3 * MEMORY_LIMIT // 4 // 1024**2, 1024, 1024)
    voxels = da.random.default_rng(0).random(shape, np.float32, chunks=(64, 256, 256))
    heading(f"A volume of {voxels.nbytes / 1e9:.0f} GB", "Work", "s")
    median = partial(boxwin.smooth, voxels, (3, 3, 3), stat="median")
    time_each({"Making and summing it alone": lambda: voxels, "median of 3 by 3 by 3": median})


def time_each(works: dict[str, Callable[[], Any]]) -> None:
    """Print the seconds to make and average each result."""
    for name, work in works.items():
        start = time.perf_counter()
        np.testing.assert_allclose(work().mean(dtype=float).compute(), 0.5, rtol=1e-3)
        row(name, f"{time.perf_counter() - start:.1f}")


def local_cluster() -> LocalCluster:
    """Start the workers."""
    return LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=MEMORY_LIMIT // WORKERS,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.ERROR,
    )


if __name__ == "__main__":
    # Without Bottleneck, xarray's mean is several times slower and its median runs out of memory.
    with local_cluster() as cluster, Client(cluster), xr.set_options(use_bottleneck=True):
        main()
        image()
        volume()
