"""Brings each group of a Dask frame whole to one task, and its results back to their rows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.base import compute
from dask.delayed import delayed

from boxwin import _memory
from boxwin._call import Call
from boxwin._types import Floats

_ROW, _GROUP, _ONLY = "boxwin row", "boxwin group", "boxwin series"
_ROWS_APART = 2**40


def _tagged(call_on: Callable[[Any], Call], number: int, part: Any) -> Any:
    """Add each row's place in the whole, and a hash that is the same throughout its group."""
    call = call_on(part)
    hashes: Any = np.zeros(len(part), np.uint64)
    for key in [] if call.options.get("pooled") else call.keys:
        hashes = hashes * 31 + pd.util.hash_pandas_object(key, index=False).to_numpy()
    frame = part.to_frame(_ONLY) if part.ndim == 1 else part
    return frame.assign(**{_ROW: number * _ROWS_APART + np.arange(len(part)), _GROUP: hashes})


def _gathered(y: Any, parts: list[Any], call_on: Callable[[Any], Call]) -> Any:
    tag = delayed(partial(_tagged, call_on), name="boxwin-tag")
    meta = _tagged(call_on, 0, y._meta_nonempty).iloc[:0]
    return dd.from_delayed(
        [tag(*pair) for pair in enumerate(parts)], meta, verify_meta=False
    ).shuffle(_GROUP)


def _untagged(call_on: Callable[[Any], Call], frame: Any) -> tuple[Call, Any]:
    frame = frame.sort_values(_ROW)
    rows = frame[_ONLY] if _ONLY in frame.columns else frame.drop(columns=[_ROW, _GROUP])
    return call_on(rows), frame[_ROW].to_numpy()


def _smooth_groups(call_on: Callable[[Any], Call], frame: Any) -> Any:
    call, rows = _untagged(call_on, frame)
    arrays = call.series.arrays
    results = _memory.smooth(arrays, call.options) if len(rows) else arrays
    return pd.DataFrame({_ROW: rows} | {str(i): result for i, result in enumerate(results)})


def _columns(frame: Any) -> list[Floats]:
    return [column.to_numpy() for _, column in frame.items()]


def on_whole_groups(y: Any, parts: list[Any], call_on: Callable[[Any], Call]) -> list[Any]:
    """Return each partition's results, lazily."""
    gathered, smooth = _gathered(y, parts, call_on), partial(_smooth_groups, call_on)
    results = gathered.map_partitions(smooth, meta=smooth(gathered._meta))
    divisions = [number * _ROWS_APART for number in range(len(parts) + 1)]
    return [*map(delayed(_columns), results.set_index(_ROW, divisions=divisions).to_delayed())]


def _select_groups(call_on: Callable[[Any], Call], arrange: Any, frame: Any) -> Any:
    call, rows = _untagged(call_on, frame)
    return arrange(call, _memory.select(call.series.arrays, call.options)) if len(rows) else None


def select_whole_groups(
    y: Any, parts: list[Any], call_on: Callable[[Any], Call], arrange: Any
) -> Any:
    """Return the selections of all groups."""
    choose = delayed(partial(_select_groups, call_on, arrange))
    found = [
        own
        for own in compute(*map(choose, _gathered(y, parts, call_on).to_delayed()))
        if own is not None
    ]
    if not found:
        raise ValueError("y has no samples")
    return found[0] if len(found) == 1 else {k: v for own in found for k, v in own.items()}
