"""`moving` and `despike` beside their peers, on one thread."""

from functools import partial

import bottleneck
import numpy as np
import pandas as pd
import polars as pl
from scipy import ndimage

import boxwin
from peers import Calls
from report import at_least, at_most, heading, race, row
from signals import Array
from speed import MILLION, noisy_sine, with_gaps

WINDOWS = [7, 101, 10001]


def rivals(stat: str, y: Array, window: int) -> Calls:
    """Return the trailing statistic in each library that has it."""
    ddof = {"ddof": 1} if stat == "std" else {}
    in_polars = getattr(pl.Series(y, nan_to_null=True), f"rolling_{stat}")
    calls: Calls = {
        "Bottleneck": partial(getattr(bottleneck, f"move_{stat}"), y, window, 1, **ddof),
        "pandas": getattr(pd.Series(y).rolling(window, min_periods=1), stat),
        "polars": partial(in_polars, window, min_samples=1),
    }
    if stat in ("min", "max") and not np.isnan(y).any():
        in_scipy = getattr(ndimage, f"{stat}imum_filter1d")
        calls["SciPy"] = partial(in_scipy, y, window, mode="nearest", origin=window // 2)
    return calls


def lead(ours: "partial[Array]", calls: Calls, target: float) -> str:
    """Return our nanoseconds a sample, and how many times as fast as the fastest peer that is."""
    result = ours()
    for name, call in calls.items():
        np.testing.assert_allclose(np.asarray(call())[9:], result[9:], atol=1e-6, err_msg=name)
    seconds = race({**calls, "ours": ours})
    name = min(calls, key=lambda name: seconds[name])
    ratio = at_least(seconds[name] / seconds["ours"], target)
    return f"{1e9 * seconds['ours'] / len(result):.1f} ns; {ratio} ({name})"


def main() -> None:
    """Print both tables."""
    y = noisy_sine(2 * MILLION)
    moving = partial(boxwin.moving, align="trailing", threads=1)
    heading("`moving`, 2 million samples: times as fast", "Window", *map(str, WINDOWS))
    for name, stat, series, target in [
        ("`std`", "std", y, 1.3),
        ("`std`, 1% missing", "std", with_gaps(y), 1),
        ("`min`", "min", y, 1),
        ("`max`", "max", y, 1),
        ("`max`, 1% missing", "max", with_gaps(y), 1),
        ("`sum`", "sum", y, 1),
    ]:
        cells = (
            lead(partial(moving, series, n, stat), rivals(stat, series, n), target) for n in WINDOWS
        )
        row(name, *cells)

    times = np.cumsum(np.random.default_rng(3).integers(1, 2000, len(y))).astype("M8[ms]")
    in_pandas, in_polars = pd.Series(y, times), pl.Series(y)
    for stat in ["std", "max"]:
        spans = []
        for span in (f"{window}s" for window in WINDOWS):
            by_time = getattr(in_polars, f"rolling_{stat}_by")
            calls: Calls = {
                "pandas": getattr(in_pandas.rolling(span), stat),
                "polars": partial(by_time, pl.Series(times), span),
            }
            spans.append(lead(partial(moving, y, span, stat, times=times), calls, 3))
        row(f"`{stat}` over a span", *spans)

    ratios = []
    for window in WINDOWS:
        seconds = race({stat: partial(moving, y, window, stat) for stat in ("mad", "median")})
        ratio = at_most(seconds["mad"] / seconds["median"], 4 if window == 7 else 15)
        ratios.append(f"{1e9 * seconds['mad'] / len(y):.1f} ns; {ratio}")
    row("`mad`: times our median's time", *ratios)

    y[::200] += 12
    seconds = race(
        {
            "Without a window": partial(boxwin.despike, y, threads=1),
            "Hampel, 21": partial(boxwin.despike, y, 21, threads=1),
            "peer": partial(bottleneck.move_median, y, 21),
        }
    )
    heading(
        "`despike`, 2 million samples", "Call", "ns", "Times as fast as Bottleneck's median of 21"
    )
    for name in list(seconds)[:2]:
        row(
            name,
            f"{1e9 * seconds[name] / len(y):.1f}",
            at_least(seconds["peer"] / seconds[name], 1),
        )


if __name__ == "__main__":
    main()
