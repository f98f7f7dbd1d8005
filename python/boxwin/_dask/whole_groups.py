"""Brings each group of a Dask frame whole to one task, and its results back to their rows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dask.base import compute
from dask.delayed import delayed

from boxwin._dask.borrowing import CallOn, hashes_of, results_of
from boxwin._running import memory
from boxwin._running.call import Call

_ROW, _GROUP, _ONLY = "boxwin row", "boxwin group", "boxwin series"
_ROWS_APART = 2**40


def _tagged(call_on: CallOn, part: Any, partition_info: Any = None) -> Any:
    """Add each row's place in the whole, and a hash that is the same throughout its group."""
    call = call_on(part)
    hashes = hashes_of(call) * np.uint64(not call.options.get("pooled"))
    rows = (partition_info["number"] if partition_info else 0) * _ROWS_APART + np.arange(len(part))
    frame = part.to_frame(_ONLY) if part.ndim == 1 else part
    return frame.assign(**{_ROW: rows, _GROUP: hashes})


def _gathered(y: Any, call_on: CallOn) -> Any:
    tag = partial(_tagged, call_on)
    meta = tag(y._meta).iloc[:0]
    # Only the shuffle by tasks takes partitions whose types differ, and any objects.
    return y.map_partitions(tag, meta=meta, enforce_metadata=False).shuffle(
        _GROUP, shuffle_method="tasks"
    )


def _untagged(call_on: CallOn, frame: Any) -> tuple[Call, Any]:
    frame = frame.sort_values(_ROW)
    rows = frame[_ONLY] if _ONLY in frame.columns else frame.drop(columns=[_ROW, _GROUP])
    return call_on(rows), frame[_ROW].to_numpy()


def _results(call_on: CallOn, meta: Any, frame: Any) -> Any:
    if len(frame) == 0:
        return meta
    call, rows = _untagged(call_on, frame)
    return results_of(call).assign(**{_ROW: rows})


def on_whole_groups(call_on: CallOn, meta: Any, y: Any) -> Any:
    """Return a frame of results with the partitions of y."""
    meta = meta.assign(**{_ROW: np.zeros(0, np.int64)})
    results = _gathered(y, call_on).map_partitions(partial(_results, call_on, meta), meta=meta)
    divisions = [number * _ROWS_APART for number in range(y.npartitions + 1)]
    return results.set_index(_ROW, divisions=divisions).map_partitions(pd.DataFrame.sort_index)


def _select(call_on: CallOn, frame: Any) -> Any:
    if len(frame) == 0:
        return None
    call, _ = _untagged(call_on, frame)
    return call.arranged(memory.run(call.series.arrays, call.options)[1])


def select_on_whole_groups(y: Any, call_on: CallOn) -> Any:
    """Return the selections of all groups."""
    each = compute(*map(delayed(partial(_select, call_on)), _gathered(y, call_on).to_delayed()))
    found = [own for own in each if own is not None]
    if not found:
        raise ValueError("y has no samples")
    return found[0] if len(found) == 1 else {k: v for own in found for k, v in own.items()}
