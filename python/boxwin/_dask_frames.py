"""Dask DataFrames and Series. Each partition is a pandas object to the rest of the package.

There are three ways to a partition's results:

- With a given window it borrows rows from its neighbours (`_borrowed_rows`).
- A window for one evenly spaced series is chosen on Dask arrays.
- Otherwise each group is brought whole to one task (`_whole_groups`).
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import dask.array as da
import dask.dataframe as dd
import numpy as np
from dask.base import compute
from dask.delayed import delayed

from boxwin import _dask, _memory
from boxwin._borrowed_rows import borrow_rows, reach_of
from boxwin._call import Call, is_given
from boxwin._selection import Selection
from boxwin._types import Floats, Options
from boxwin._whole_groups import on_whole_groups, select_whole_groups

Arrange = Callable[[Call, list[Selection]], Any]


def _settle(y: Any, window: Any, options: Options) -> tuple[Call, Options]:
    """Return the call on made-up rows, and options under which all partitions have its columns."""
    for name in ("times", "by"):
        given = options.get(name)
        if any(hasattr(x, "shape") for x in (given if isinstance(given, list) else [given])):
            raise TypeError(f"on a Dask frame, {name} must name a column or the index")
    options = options | {"threads": options.get("threads") or 1}
    call = Call(y._meta_nonempty, window, dict(options))
    if call.series.names is not None:
        options |= {"columns": list(call.series.names)}
    return call, options


def _arrays_of(call_on: Callable[[Any], Call], part: Any) -> tuple[Any, ...]:
    return tuple(call_on(part).series.arrays)


def _steps(call_on: Callable[[Any], Call], part: Any) -> tuple[int, list[Any], list[Any]]:
    """Return the length, the first and the last time, and the least and the greatest step."""
    times = call_on(part).options.get("times") if len(part) else None
    if times is None:
        return len(part), [], []
    steps = np.diff(times.array)
    return len(part), [*times.array[[0, -1]]], [steps.min(), steps.max()] if len(steps) else []


def _as_arrays(
    parts: list[Any], call: Call, call_on: Callable[[Any], Call]
) -> tuple[list[Any], list[int]] | None:
    """Return the series as Dask arrays and the partitions' lengths, unless they must be whole."""
    options = call.options
    needs_all = options.get("adaptive") or options.get("pooled") or "by" in options
    if (
        needs_all
        or options.get("function") == "despike"
        or options.get("criterion") in ("cycle", "asap")
    ):
        return None
    lengths, ends, steps = zip(
        *compute(*map(delayed(partial(_steps, call_on)), parts)), strict=True
    )
    seams = np.diff([time for pair in ends for time in pair])[1::2]
    distinct = {*seams, *(step for pair in steps for step in pair)}
    if len(distinct) > 1 or min(distinct, default=1) <= 0 or sum(lengths) == 0:
        return None
    unpacked = [*map(delayed(partial(_arrays_of, call_on)), parts)]
    arrays = [
        da.concatenate(
            [
                da.from_delayed(own[i], (n,), like.dtype)
                for own, n in zip(unpacked, lengths, strict=True)
                if n
            ]
        )
        for i, like in enumerate(call.series.arrays)
    ]
    return arrays, list(lengths)


def _without_times(options: Options) -> Options:
    return {name: value for name, value in options.items() if name != "times"}


def _call_on(window: Any, options: Options, part: Any) -> Call:
    return Call(part, window, dict(options))


def _rebuild(call_on: Callable[[Any], Call], part: Any, results: list[Floats]) -> Any:
    return call_on(part).series.rebuild(results)


def _chosen_on_arrays(arrays: list[Any], lengths: list[int], options: Options) -> list[Any]:
    blocks = [
        _dask.smooth([array], _without_times(options))[0].to_delayed(False) for array in arrays
    ]
    nothing = [np.empty(0, array.dtype) for array in arrays]
    filled = iter(zip(*blocks, strict=True))
    return [list(next(filled)) if size else nothing for size in lengths]


def apply(y: Any, window: Any, options: Options) -> Any:
    """Return a lazy frame with the partitions of y."""
    call, options = _settle(y, window, options)
    with warnings.catch_warnings(action="ignore"):
        meta = call.series.rebuild(_memory.smooth(call.series.arrays, call.options)).iloc[:0]
    call_on = partial(_call_on, window, options)
    # The optimiser may join partitions, and must have done so before they are counted.
    y = y.optimize(fuse=False)
    parts = y.to_delayed()
    if is_given(call.options) and (reach := reach_of(call.options)) is not None:
        results = borrow_rows(y, parts, call_on, reach)
    elif not is_given(call.options) and (even := _as_arrays(parts, call, call_on)) is not None:
        results = _chosen_on_arrays(*even, call.options)
    else:
        results = on_whole_groups(y, parts, call_on)
    rebuild = delayed(partial(_rebuild, call_on), name="boxwin-frame")
    return dd.from_delayed(
        [rebuild(part, own) for part, own in zip(parts, results, strict=True)],
        meta=meta,
        divisions=y.divisions if y.known_divisions else None,
        verify_meta=False,
    )


def select(y: Any, options: Options, arrange: Arrange) -> Any:
    """Return what `select` gives in memory."""
    call, options = _settle(y, None, options)
    call_on = partial(_call_on, None, options)
    y = y.optimize(fuse=False)
    parts = y.to_delayed()
    if (even := _as_arrays(parts, call, call_on)) is None:
        return select_whole_groups(y, parts, call_on, arrange)
    own = _without_times(call.options)
    return arrange(call, [_dask.select([a], own)[0] for a in even[0]])
