"""A given window over a Dask frame.

The last rows of each group are handed on from partition to partition, and the first rows back, so
a window may reach across any number of them.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dask.delayed import delayed
from numpy.typing import NDArray

from boxwin import _core, _memory
from boxwin._call import Call
from boxwin._times import as_times
from boxwin._types import Floats, Options


@dataclass(frozen=True)
class Reach:
    """How much is borrowed on a side: so many rows, and all within a width along the times."""

    rows: int
    width: float | None
    looks_ahead: bool


def reach_of(options: Options) -> Reach | None:
    """Return None if a result depends on samples at any distance."""
    if options.get("edges") == "wrap" or (
        options.get("edges") is None and options.get("criterion") == "paper"
    ):
        return None
    if options.get("stat") == "huber" and options.get("delta") is None:
        return None
    length, width = _core.extent_of(options)
    is_causal = options.get("align") == "trailing" and options.get("edges") in (None, "shrink")
    # Twice the window covers every edge rule. Samples at one time share a span.
    return Reach(2 * length, width, not is_causal or width is not None)


def _places(call: Call, count: int, reach: Reach) -> tuple[Any, Any]:
    """Return each row's group, and its time if that orders the rows. NaN is none."""
    groups = call.options.get("by", np.zeros(count, np.int64))
    times = call.options.get("times")
    if times is None or (reach.width is None and not times.is_named):
        return groups, None
    values = pd.Series(times.array)
    return groups, values if values.dtype.kind == "f" else values.astype("Int64").mask(
        values == np.iinfo(np.int64).min
    )


def _end_rows(call_on: Callable[[Any], Call], reach: Reach, is_tail: bool, *parts: Any) -> Any:
    """Return the rows at one end of each group that a neighbour may need."""
    rows = _join(parts)
    if len(rows) == 0:
        return rows
    call = call_on(rows)
    groups, times = _places(call, len(rows), reach)
    order = (
        np.arange(len(rows))
        if times is None
        else times.dropna().sort_values(kind="stable").index.to_numpy()
    )
    counts = pd.Series(order).groupby(groups[order]).cumcount(ascending=not is_tail)
    is_kept = np.zeros(len(rows), bool)
    is_kept[order[counts.to_numpy() < reach.rows]] = True
    if reach.width is not None:
        width = reach.width * (1e9 / unit if (unit := call.options["times"].unit) else 1)
        distance = (times - times.groupby(groups).transform("max" if is_tail else "min")).abs()
        is_kept |= (distance <= 1.000001 * width).to_numpy(bool, na_value=False)
    return rows.iloc[np.flatnonzero(is_kept)]


def _join(parts: Any) -> Any:
    filled = [part for part in parts if len(part)]
    return pd.concat(filled) if len(filled) > 1 else (filled or parts)[0]


def _check_order(groups: NDArray[np.int64], times: Any, first: int) -> None:
    if times is None or first == 0:
        return
    latest, earliest = (
        times[:first].groupby(groups[:first]).max(),
        times[first:].groupby(groups[first:]).min(),
    )
    if ((earliest - latest) < 0).any():
        raise ValueError(
            "the times are out of order across partitions: sort them, as with y.sort_values(...)"
        )


def _smooth_between(
    call_on: Callable[[Any], Call], reach: Reach, before: Any, part: Any, after: Any
) -> list[Floats]:
    if len(part) == 0:
        return list(call_on(part).series.arrays)
    rows = _join([before, part, after])
    call = call_on(rows)
    _check_order(*_places(call, len(rows), reach), len(before))
    results = _memory.smooth(call.series.arrays, call.options)
    return [result[len(before) : len(before) + len(part)] for result in results]


def _is_divided_by_time(y: Any, call_on: Callable[[Any], Call]) -> bool:
    """Tell whether the known divisions are along the very times that the span uses."""
    index = y._meta.index
    if not y.known_divisions or not isinstance(index, pd.DatetimeIndex):
        return False
    # Made-up columns could have the index's values by chance, so it gets others.
    rows = y._meta_nonempty
    rows = rows.set_axis(rows.index + pd.Timedelta(days=12345))
    return np.array_equal(call_on(rows).options["times"].array, as_times(rows.index).array)


def borrow_rows(
    y: Any, parts: list[Any], call_on: Callable[[Any], Call], reach: Reach
) -> list[Any]:
    """Return each partition's results, lazily."""
    last_rows, first_rows = (partial(_end_rows, call_on, reach, end) for end in (True, False))
    before, after = [y._meta], [y._meta] * len(parts)
    for part in parts[:-1]:
        before.append(
            delayed(last_rows, name="boxwin-tail")(
                before[-1], delayed(last_rows, name="boxwin-tail")(part)
            )
        )
    heads = [*map(delayed(first_rows, name="boxwin-head"), parts)]
    if reach.width is not None and _is_divided_by_time(y, call_on):
        # Only the next few matter, so no partition has to wait for all later ones to be read.
        width = pd.Timedelta(seconds=1.000001 * reach.width + 1e-6)
        for i, start in enumerate(y.divisions[1:-1]):
            near = heads[i + 1 : bisect_right(y.divisions, start + width)]
            after[i] = delayed(first_rows, name="boxwin-head")(*near)
    elif reach.looks_ahead:
        for i in reversed(range(len(parts) - 1)):
            after[i] = delayed(first_rows, name="boxwin-head")(heads[i + 1], after[i + 1])
    smooth = delayed(partial(_smooth_between, call_on, reach), name="boxwin-smooth")
    return [smooth(*three) for three in zip(before, parts, after, strict=True)]
