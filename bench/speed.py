"""boxwin beside its peers, in memory. Name tables to run only those: `speed.py medians means`."""

import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np

import boxwin
import peers
from boxwin import _core
from report import at_least, at_most, heading, race, row
from signals import Array

MILLION = 1_000_000
WINDOWS = [3, 7, 31, 101, 1001, 10001]


def noisy_sine(size: int) -> Array:
    """Return the input of every table, unless it says otherwise."""
    y = np.random.default_rng(1).normal(size=size)
    y += 3 * np.sin(np.arange(size) / 10_000)
    return y


def with_gaps(y: Array) -> Array:
    """Return y with one sample in a hundred missing."""
    return np.where(np.random.default_rng(2).random(len(y)) < 0.01, np.nan, y)


def ours(y: Array, *window: int, threads: int = 1, **options: Any) -> Callable[[], Any]:
    """Return a call of `smooth`, by default on one thread."""
    return partial(boxwin.smooth, y, *window, threads=threads, **options)


def against(calls: peers.Calls, y: Array, span: int, **options: Any) -> tuple[str, list[float]]:
    """Return the fastest peer, and nanoseconds a sample: its own, and ours on 1 and 2 threads."""
    peers.check_agreement(calls, boxwin.smooth(y, **options), span)
    seconds = race({**calls, "one": ours(y, **options), "two": ours(y, threads=2, **options)})
    fastest = min(calls, key=lambda name: seconds[name])
    return fastest, [1e9 * seconds[name] / len(y) for name in (fastest, "one", "two")]


COLUMNS = ["Fastest peer", "its ns", "our ns", "Times as fast", "On two threads"]


def medians() -> None:
    """Time the median on a sine in noise."""
    y = noisy_sine(2 * MILLION)
    heading("Median, 2 million samples", "Window", *COLUMNS)
    for window in WINDOWS:
        calls = peers.moving("median", y, window)
        name, (peer, one, two) = against(calls, y, window, window=window, stat="median")
        row(
            window,
            name,
            f"{peer:.1f}",
            f"{one:.1f}",
            at_least(peer / one, 8),
            at_least(peer / two, 8),
        )


SHAPE_TARGETS = {
    ("half missing", 7): 4,
    ("small counts", 101): 12,
    ("small counts", 10001): 12,
    ("noisy trend", 1001): 10,
    ("random walk", 10001): 10,
    ("ramp", 1001): 6,
    ("ramp", 10001): 6,
}


def shapes() -> None:
    """Time the median on series that wander, repeat values or have holes."""
    y = noisy_sine(MILLION)
    series = {
        "ramp": np.arange(len(y), dtype=float),
        "heavy ties": np.round(y / 2),
        "noisy trend": y + np.arange(len(y)) / 100,
        "random walk": np.cumsum(np.random.default_rng(1).normal(size=len(y))),
        "small counts": np.random.default_rng(2).poisson(3, len(y)).astype(float),
        "1% missing": with_gaps(y),
        "half missing": np.where(np.random.default_rng(3).random(len(y)) < 0.5, np.nan, y),
    }
    heading("Median of other shapes, 1 million samples: times as fast", "Window", *series)
    for window in WINDOWS[1:]:
        cells = []
        for kind, shape in series.items():
            calls = peers.moving("median", shape, window)
            _, (peer, one, _) = against(calls, shape, window, window=window, stat="median")
            cells.append(at_least(peer / one, SHAPE_TARGETS.get((kind, window), 2)))
        row(window, *cells)


def means() -> None:
    """Time the mean, which memory bounds."""
    y = noisy_sine(10 * MILLION)
    columns = ["Fastest peer", "Times as fast", "As Bottleneck", "Two threads over `y.copy()`"]
    heading("Mean, 10 million samples", "Window", "our ns", *columns)
    for window in WINDOWS:
        calls = peers.moving("mean", y, window)
        peers.check_agreement(calls, boxwin.smooth(y, window), window)
        own = {"one": ours(y, window), "two": ours(y, window, threads=2), "copy": y.copy}
        seconds = race({**calls, **own})
        name = min(calls, key=lambda name: seconds[name])
        row(
            window,
            f"{1e9 * seconds['one'] / len(y):.1f}",
            name,
            f"{seconds[name] / seconds['one']:.2f}",
            at_least(seconds["Bottleneck"] / seconds["one"], 1),
            at_most(seconds["two"] / seconds["copy"], 1.25),
        )

    y = with_gaps(y[:MILLION])
    heading("Mean with 1% missing, 1 million samples", "Window", *COLUMNS)
    for window in [7, 101, 10001]:
        name, (peer, one, two) = against(peers.moving("mean", y, window), y, window, window=window)
        row(
            window,
            name,
            f"{peer:.1f}",
            f"{one:.1f}",
            at_least(peer / one, 1.1),
            f"{peer / two:.2f}",
        )


def weighted() -> None:
    """Time the weighted mean."""
    y = noisy_sine(MILLION)
    heading("Weighted mean, 1 million samples", "Weights", *COLUMNS)
    for count in [5, 31, 101, 255, 301, 1001, 10001]:
        weights = np.hanning(count + 2)[1:-1]
        calls = peers.weighted_means(y, weights / weights.sum())
        name, (peer, one, two) = against(calls, y, count, weights=weights)
        row(count, name, f"{peer:.1f}", f"{one:.1f}", at_least(peer / one, 1), f"{peer / two:.2f}")


def compare(
    work: str, call: Callable[[], Any], yardstick: str, other: Callable[[], Any], most: float
) -> None:
    """Print one call's time, and that over another's."""
    seconds = race({"ours": call, "other": other}, rounds=7)
    row(
        work,
        f"{1e3 * seconds['ours']:.3g}",
        yardstick,
        at_most(seconds["ours"] / seconds["other"], most),
    )


def statistics() -> None:
    """Time quantiles, the weighted median and short calls."""
    y = noisy_sine(MILLION)
    heading("Other filters, on one thread", "Work", "ms", "Yardstick", "Our time over its")
    for window in [7, 101, 1001]:
        quantile = ours(y, window, stat="quantile", q=0.9)
        compare(
            f"Quantile 0.9 of {window}", quantile, "our median", ours(y, window, stat="median"), 1.3
        )

    weights = np.random.default_rng(3).random(101)
    median = ours(y, stat="median", weights=weights)
    in_numpy = partial(peers.weighted_median, y, weights)
    np.testing.assert_array_equal(median()[50:-50], in_numpy())
    compare("Weighted median of 101", median, "`numpy.quantile`", in_numpy, 0.1)

    def thousand_of(call: Callable[[], Any]) -> Callable[[], Any]:
        return lambda: [call() for _ in range(1000)]

    for stat in ("mean", "median"):
        short = thousand_of(partial(boxwin.smooth, y[:100], 7, stat=stat))
        in_scipy = thousand_of(peers.moving(stat, y[:100], 7)["SciPy"])
        compare(
            f"1,000 calls of a {stat} of 7 on 100 samples", short, "`scipy.ndimage`", in_scipy, 1
        )


def choosing() -> None:
    """Time the criteria as a user calls them, with the default threads, and on one."""
    y, prime, long = noisy_sine(MILLION), noisy_sine(1_000_003), noisy_sine(10 * MILLION)
    for threads in (2, 1):
        heading(f"Choosing, threads={threads}", "Work", "ms", "Yardstick", "Our time over its")
        paper = partial(boxwin.select, criterion="paper", threads=threads)
        every = partial(paper, y, exhaustive=True)
        np.testing.assert_allclose(every().scores, peers.paper_scores(y), rtol=1e-6)
        compare(
            "`paper`, every window, 1M", every, "`scipy.fft`", partial(peers.paper_scores, y), 0.67
        )
        compare("The same, N prime", partial(paper, prime, exhaustive=True), "N = 1M", every, 3)
        pass_of_7 = ours(y, 7, stat="median", threads=threads)
        compare(
            "`paper`, median, 1M",
            partial(paper, y, stat="median"),
            "our median of 7",
            pass_of_7,
            10,
        )

        window = boxwin.select(y, stat="median", criterion="cv").window
        by_cv = ours(y, stat="median", criterion="cv", threads=threads)
        one_pass = peers.moving("median", y, window)["Bottleneck"]
        compare("`cv` median, chosen and smoothed, 1M", by_cv, "one Bottleneck pass", one_pass, 5)

        auto = ours(long, threads=threads)
        in_pandas = peers.moving("mean", long, boxwin.select(long).window)["pandas"]
        compare("`auto`, chosen and smoothed, 10M", auto, "pandas, window known", in_pandas, 0.5)
        compare("The same", auto, "N = 1M", ours(y, threads=threads), 15)
        compare("`adaptive`, 10M", ours(long, adaptive=True, threads=threads), "`auto`", auto, 12)
        fast = np.random.default_rng(1).normal(size=4 * MILLION)
        fast += 3 * np.sin(np.arange(len(fast)) / 50)
        adaptive = ours(fast, adaptive=True, threads=threads)
        compare(
            "`adaptive`, 4M, short windows", adaptive, "`auto`", ours(fast, threads=threads), 12
        )


def targets() -> None:
    """Time each instruction set of this machine."""
    y = noisy_sine(2 * MILLION)
    names = _core.targets()

    def on(target: str, call: Callable[[], Any]) -> None:
        _core.use_target(target)
        call()
        _core.use_target(names[0])

    heading("Nanoseconds a sample by instruction set, on one thread", "Work", *names)
    for stat, window in [("mean", 101), *(("median", window) for window in WINDOWS)]:
        seconds = race({name: partial(on, name, ours(y, window, stat=stat)) for name in names}, 5)
        row(f"{stat} of {window}", *(f"{1e9 * seconds[name] / len(y):.1f}" for name in names))


if __name__ == "__main__":
    libraries = ["numpy", "scipy", "pandas", "polars", "bottleneck", "numbagg"]
    print(", ".join(f"{name} {version(name)}" for name in libraries))
    for table in [medians, shapes, means, weighted, statistics, choosing, targets]:
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
