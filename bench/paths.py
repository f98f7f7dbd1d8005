"""The paths that people take, each beside its yardstick. Name tables to run only those."""

import itertools
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

import boxwin
import peers
from report import at_least, heading, race, row
from signals import Array
from speed import MILLION, compare, noisy_sine, ours, with_gaps

YARDSTICK = ["Work", "ms", "Yardstick", "Our time over its"]


def repeated(call: Callable[[], Any], times: int = 200) -> Callable[[], Any]:
    """Return many calls as one, to time a short one."""
    return lambda: [call() for _ in range(times)]


def off_the_path() -> None:
    """Time what differs from a plain series of doubles."""
    y = noisy_sine(MILLION)
    gappy, median = with_gaps(y), ours(y, 101, stat="median")
    heading("One step off the path, 1 million samples", *YARDSTICK)
    compare(
        "Median of 101, float32",
        ours(y.astype(np.float32), 101, stat="median"),
        "doubles",
        median,
        0.67,
    )
    compare(
        "Mean of 101, 1% missing",
        ours(gappy, 101),
        "Bottleneck",
        peers.moving("mean", gappy, 101)["Bottleneck"],
        1,
    )
    for window in [511, 512, 513, 1001, 1024, 2048, 4097]:
        compare(
            f"Mean of {window}",
            ours(y, window),
            "Bottleneck",
            peers.moving("mean", y, window)["Bottleneck"],
            1,
        )
    square = noisy_sine(4 * MILLION).reshape(2000, 2000)
    compare(
        "Mean of 21 along axis 0 of 2,000 by 2,000",
        ours(square, 21, axis=0),
        "the last axis",
        ours(square, 21),
        1.5,
    )
    compare("Huber of 101", ours(y, 101, stat="huber"), "our median", median, 20)
    finite, weights = y[:200_000], np.hanning(30_003)[1:-1]
    spoilt = np.where(np.arange(len(finite)) == 100_000, np.inf, finite)
    compare(
        "30,001 weights, one sample infinite",
        ours(spoilt, weights=weights),
        "none",
        ours(finite, weights=weights),
        2,
    )
    compare("`auto`, 1% missing", ours(gappy), "plain `auto`", ours(y), 2.5)
    compare("`auto`, trailing", ours(y, align="trailing"), "plain `auto`", ours(y), 2.5)
    compare("`auto`, median", ours(y, stat="median"), "plain `auto`", ours(y), 6)
    compare("`fit`", partial(boxwin.fit, y, threads=1), "plain `auto`", ours(y), 4)
    year = np.sin(np.arange(365) / 58) + np.random.default_rng(4).normal(size=365) / 2
    for stat, most in [("mean", 2), ("median", 4)]:
        window = boxwin.select(year, stat=stat).window  # type: ignore[arg-type]
        in_pandas = repeated(peers.moving(stat, year, window)["pandas"])
        compare(
            f"200 calls of `auto` on 365 samples, {stat}",
            repeated(ours(year, stat=stat)),
            "pandas, window known",
            in_pandas,
            most,
        )


def poisson_times(size: int) -> Any:
    """Return times that are a second apart on average."""
    return np.cumsum(np.random.default_rng(5).exponential(1e9, size)).astype("M8[ns]")


def versus(work: str, call: Callable[[], Any], others: peers.Calls, least: float) -> None:
    """Print how many times as fast a call is as the best of others, which must agree with it."""
    for other in others.values():
        np.testing.assert_allclose(np.ravel(other()), np.ravel(call()), atol=1e-8)
    seconds = race({**others, "ours": call}, rounds=5)
    best = min(others, key=lambda name: seconds[name])
    row(
        work, f"{1e3 * seconds['ours']:.3g}", best, at_least(seconds[best] / seconds["ours"], least)
    )


def over_span(stat: str, y: Array, times: Any, seconds: int) -> peers.Calls:
    """Return the peers' trailing windows of time."""
    series, column, stamps = pd.Series(y, times), pl.Series(y), pl.Series(times)
    return {
        "pandas": lambda: getattr(series.rolling(f"{seconds}s"), stat)(),
        "polars": lambda: getattr(column, f"rolling_{stat}_by")(stamps, f"{seconds}s"),
    }


def in_groups(stat: str, y: Array, labels: Any) -> peers.Calls:
    """Return the peers' trailing windows of 7 in each group, in the rows' order."""
    in_pandas, in_polars = pd.DataFrame({"k": labels, "y": y}), pl.DataFrame({"k": labels, "y": y})
    rolled = getattr(pl.col("y"), f"rolling_{stat}")(7, min_samples=1).over("k")
    return {
        "pandas": lambda: (
            getattr(in_pandas.groupby("k").y.rolling(7, 1), stat)().droplevel(0).sort_index()
        ),
        "polars": lambda: in_polars.select(rolled),
    }


def streamed(y: Array, stat: Any) -> None:
    """Push a series through a stream in pieces of 4,096."""
    stream = boxwin.Stream(101, stat=stat)
    for first in range(0, len(y), 4096):
        stream.push(y[first : first + 4096])
    stream.finish()


def spans() -> None:
    """Time windows of time, groups and streams."""
    y, times = noisy_sine(MILLION), poisson_times(MILLION)
    heading("Spans and groups, 1 million samples", "Work", "ms", "Better peer", "Times as fast")
    for stat, seconds in itertools.product(["mean", "median"], [7, 101, 1001, 10001]):
        call = ours(y, span=f"{seconds}s", times=times, stat=stat, align="trailing")
        least = 5 if stat == "mean" or seconds == 7 else 13 if seconds == 101 else 8
        versus(
            f"{stat} over a span of {seconds}, one thread",
            call,
            over_span(stat, y, times, seconds),
            least,
        )
    orders = {"sorted": np.arange(MILLION) // 100, "interleaved": np.arange(MILLION) % 10_000}
    for stat, (order, labels) in itertools.product(["mean", "median"], orders.items()):
        call = ours(y, 7, by=labels, stat=stat, align="trailing", threads=2)
        versus(f"{stat} of 7 in 10,000 groups, {order}", call, in_groups(stat, y, labels), 2)
    heading("A span of 101 on shuffled times", *YARDSTICK)
    shuffled, four = np.random.default_rng(6).permutation(times), np.tile(y, (4, 1))
    for work, data, stat in [
        ("mean", y, "mean"),
        ("4 means", four, "mean"),
        ("median", y, "median"),
    ]:
        on = partial(ours, data, span="101s", stat=stat)
        compare(work, on(times=shuffled), "sorted times", on(times=times), 3)
    heading("A stream in pieces of 4,096", *YARDSTICK)
    for stat in ["mean", "median"]:
        compare(
            f"{stat} of 101", partial(streamed, y, stat), "`smooth`", ours(y, 101, stat=stat), 3
        )


def cliffs() -> None:
    """Cross statistics and windows with departures from the plain call, and list the costliest."""
    y = noisy_sine(MILLION // 4)
    size, count = len(y), np.arange(len(y))
    inputs: dict[str, tuple[Any, dict[str, Any]]] = {
        "float32": (y.astype(np.float32), {}),
        "integers": ((100 * y).astype(np.int32), {}),
        "every other sample of an array": (np.repeat(y, 2)[::2], {}),
        "axis 0": (y.reshape(-1, 10), {"axis": 0}),
        "1% missing": (with_gaps(y), {}),
        "half missing": (np.where(y[::-1] % 0.1 < 0.05, np.nan, y), {}),
        "an infinity in 10,000": (np.where(count % 10_000 == 0, np.inf, y), {}),
        "ties": (np.round(y), {}),
        "sorted": (np.sort(y), {}),
        "two levels in turn": (y + 100 * (count % 2), {}),
        "edges trend": (y, {"edges": "trend"}),
        "edges shrink": (y, {"edges": "shrink"}),
        "25 interleaved groups": (y, {"by": count % 25}),
        "a span": (y, {"times": poisson_times(size)}),
        "a span on shuffled times": (
            y,
            {"times": np.random.default_rng(6).permutation(poisson_times(size))},
        ),
    }
    stats: list[dict[str, Any]] = [
        {"stat": "mean"},
        {"stat": "median"},
        {"stat": "quantile", "q": 0.9},
        {"stat": "huber"},
    ]
    cells = []
    for stat, window in itertools.product(stats, [7, 101, 3001]):
        if stat["stat"] == "huber" and window > 101:
            continue
        calls = {"plain": ours(y, window, **stat)}
        for name, (data, more) in inputs.items():
            calls[name] = ours(
                data, window=f"{window}s" if "times" in more else window, **stat, **more
            )
        seconds = race(calls, rounds=3)
        cells += [
            (seconds[name] / seconds["plain"], stat["stat"], window, name, seconds[name])
            for name in inputs
        ]
    heading(
        f"The ten costliest of {len(cells)} cells",
        "Statistic",
        "Window",
        "Input",
        "ns",
        "Over the plain call",
    )
    for ratio, *names, spent in sorted(cells, reverse=True)[:10]:
        row(*names, f"{1e9 * spent / size:.0f}", f"{ratio:.1f}")


def growth() -> None:
    """Time ten times the work."""
    heading("Ten times the work", "Work", "ms", "Yardstick", "Our time over its")

    def calls(size: int) -> dict[str, Callable[[], Any]]:
        y = noisy_sine(size)
        return {
            "samples, median of 101": ours(y, 101, stat="median"),
            "samples, a chosen span": ours(y, times=poisson_times(size)),
            "columns of 100, `auto`": ours(y.reshape(-1, 100).T.copy(), axis=0),
            "groups of 100, mean of 7": ours(y, 7, by=np.arange(size) % (size // 100)),
        }

    for (work, large), small in zip(
        calls(MILLION).items(), calls(MILLION // 10).values(), strict=True
    ):
        compare(f"1 million in {work}", large, "a tenth", small, 15)


if __name__ == "__main__":
    for table in [off_the_path, spans, cliffs, growth]:
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
