"""A given window over a Dask frame: each partition borrows the nearest rows of its groups.

Which partitions hold those is not known beforehand. So the rows at the ends of the partitions are
merged in a binary tree, of which a few nodes cover all that lies on one side of a partition.
"""

import numbers
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from boxwin._convert.times import Origin, as_times
from boxwin._dask.arrays import Reach
from boxwin._running import memory
from boxwin._running.call import Call

CallOn = Callable[[Any], Call]


class _Ends(NamedTuple):
    """Rows at one end of their groups, and an index of them by their groups' hashes."""

    rows: Any
    hashes: NDArray[np.uint64]
    order: NDArray[np.intp]


def _hashes_of_key(key: Any) -> NDArray[np.uint64]:
    """Hash by value, since one partition may hold a label as 1 and another as 1.0."""
    codes, labels = pd.factorize(key)
    values = np.asarray(labels, object if labels.dtype.kind not in "biuf" else float)
    is_number = np.array(
        [isinstance(x, numbers.Real) for x in values] if values.dtype == object else True, bool
    ) & np.ones(len(values), bool)
    hashes = np.zeros(len(values) + 1, np.uint64)  # The last is for a missing label.
    hashes[:-1][is_number] = pd.util.hash_array(values[is_number].astype(float) + 0.0)
    hashes[:-1][~is_number] = pd.util.hash_array(values[~is_number].astype(str).astype(object))
    return hashes[codes]


def hashes_of(call: Call) -> NDArray[np.uint64]:
    """Return a number for each row that is the same throughout its group, in any partition."""
    hashes = np.zeros(call.series.arrays[0].shape[-1], np.uint64)
    for key in call.keys:
        hashes = hashes * np.uint64(31) + _hashes_of_key(key)
    return hashes


def _places(call: Call, reach: Reach) -> tuple[Any, Any]:
    """Return each row's group, and its time if that orders the rows. NA is none."""
    groups = call.options.get("by", np.zeros(call.series.arrays[0].shape[-1], np.int64))
    times = call.options.get("times")
    if times is None or (reach.width is None and times.origin != Origin.NAMED):
        return groups, None
    values = pd.Series(times.array)
    return groups, values if values.dtype.kind == "f" else values.astype("Int64").mask(
        values == np.iinfo(np.int64).min
    )


def _join(parts: Any) -> Any:
    filled = [part for part in parts if len(part)]
    return pd.concat(filled) if len(filled) > 1 else (filled or parts)[0]


def _end_rows(call_on: CallOn, reach: Reach, is_tail: bool, *parts: Any) -> _Ends:
    """Return the rows at one end of each group that a neighbour may need."""
    rows = _join([part.rows if isinstance(part, _Ends) else part for part in parts])
    if len(rows) == 0:
        return _Ends(rows, np.zeros(0, np.uint64), np.zeros(0, np.intp))
    call = call_on(rows)
    groups, times = _places(call, reach)
    order = (
        np.arange(len(rows))
        if times is None
        else times.dropna().sort_values(kind="stable").index.to_numpy()
    )
    counts = pd.Series(order).groupby(groups[order]).cumcount(ascending=not is_tail)
    is_kept = np.zeros(len(rows), bool)
    # One row more shows whether the times are in order.
    is_kept[order[counts.to_numpy() <= (reach.before if is_tail else reach.after)]] = True
    if reach.width is not None and times is not None:
        width = reach.width * (1e9 / unit if (unit := call.options["times"].unit) else 1)
        distance = (times - times.groupby(groups).transform("max" if is_tail else "min")).abs()
        is_kept |= (distance <= 1.000001 * width).to_numpy(bool, na_value=False)
    hashes = hashes_of(call)[is_kept]
    by_hash = np.argsort(hashes, kind="stable")
    return _Ends(rows.iloc[np.flatnonzero(is_kept)], hashes[by_hash], by_hash)


def _of_groups(ends: _Ends, wanted: NDArray[np.uint64]) -> Any:
    first, last = (np.searchsorted(ends.hashes, wanted, side) for side in ("left", "right"))
    sizes = last - first
    found = np.repeat(last - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
    return ends.rows.iloc[np.sort(ends.order[found])]


def _check_order(groups: NDArray[np.int64], times: Any, first: int) -> None:
    if times is None or first == 0:
        return
    latest = times[:first].groupby(groups[:first]).max()
    if ((times[first:].groupby(groups[first:]).min() - latest) < 0).any():
        raise ValueError(
            "the times are out of order across partitions: sort them, as with y.sort_values(...)"
        )


def results_of(call: Call, rows: slice = slice(None)) -> Any:
    """Return the results of some rows, as a frame with a column for each series."""
    results, _ = memory.run(call.series.arrays, call.options)
    return pd.DataFrame({str(i): own[0][rows] for i, own in enumerate(results)}, copy=False)


def _work(call_on: CallOn, reach: Reach, earlier: int, part: Any, *nodes: _Ends) -> Any:
    if len(part) == 0:
        return pd.DataFrame()
    wanted = np.unique(hashes_of(call_on(part)))
    lent = [_of_groups(node, wanted) for node in nodes]
    # Only the nearest of them follow each other without a gap.
    before, after = (
        _end_rows(call_on, reach, is_tail, *side).rows
        if len(side) > 1
        else [*side, part.iloc[:0]][0]
        for is_tail, side in ((True, lent[:earlier]), (False, lent[earlier:]))
    )
    call, first = call_on(_join([before, part, after])), len(before)
    _check_order(*_places(call, reach), first)
    return results_of(call, slice(first, first + len(part)))


def is_divided_by_time(y: Any, call: Call, rows: Any) -> bool:
    """Tell whether the divisions are along the very times of a call on these made-up rows."""
    if not y.known_divisions or not isinstance(rows.index, pd.DatetimeIndex):
        return False
    times = call.options.get("times")
    return times is not None and np.array_equal(times.array, as_times(rows.index).array)


def layer(call_on: CallOn, reach: Reach, is_divided: bool, name: str, frame: Any) -> Any:
    """Return the tasks that give each partition's results."""
    tasks: dict[Any, Any] = {}

    def node(is_tail: bool, first: int, size: int) -> Any:
        key = (f"{'tail' if is_tail else 'head'}-{name}", first, size)
        if key not in tasks:
            halves = [(first, size // 2), (first + size // 2, size // 2)]
            below = (
                [node(is_tail, *half) for half in halves] if size > 1 else [(frame._name, first)]
            )
            tasks[key] = (partial(_end_rows, call_on, reach, is_tail), *below)
        return key

    def cover(is_tail: bool, first: int, last: int) -> list[Any]:
        keys = []
        while first < last:
            size = min(first & -first or last, 1 << ((last - first).bit_length() - 1))
            keys.append(node(is_tail, first, size))
            first += size
        return keys

    for i in range(frame.npartitions):
        # Samples of one time share a span, so even a trailing one looks ahead.
        last = frame.npartitions if reach.after > 0 or reach.width is not None else i + 1
        if reach.width is not None and is_divided and frame.known_divisions:
            # Only the next few matter, so no partition waits for all later ones to be read.
            end = frame.divisions[i + 1] + pd.Timedelta(seconds=1.000001 * reach.width + 1e-6)
            last = min(last, bisect_right(frame.divisions, end))
        before, after = cover(True, 0, i), cover(False, i + 1, last)
        work = partial(_work, call_on, reach, len(before))
        tasks[(name, i)] = (work, (frame._name, i), *before, *after)
    return tasks
