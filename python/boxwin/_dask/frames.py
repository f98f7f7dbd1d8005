"""Dask DataFrames and Series. Each partition is a pandas object to the rest of the package.

The core says how far a call reaches. If it must first survey one evenly spaced series, that is done
on Dask arrays. With a window in hand, each partition borrows rows from the others. Any other call
brings each group whole to one task.
"""

from functools import cached_property, partial
from typing import Any

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask._collections import new_collection
from dask.base import compute
from dask.dataframe.dask_expr._cumulative import CumulativeAggregations
from dask.dataframe.dask_expr._expr import Partitions
from dask.delayed import delayed

from boxwin import _core
from boxwin._adapters.base import BESIDE
from boxwin._convert.arrays import as_floats
from boxwin._convert.warn import tell
from boxwin._dask import arrays, borrowing
from boxwin._dask.arrays import Reach
from boxwin._dask.borrowing import CallOn
from boxwin._dask.whole_groups import on_whole_groups, select_on_whole_groups
from boxwin._results.selection import Selection
from boxwin._running import memory
from boxwin._running.call import Call
from boxwin._running.choices import CHOOSING, selections_in
from boxwin._types import Options


class Beside(CumulativeAggregations):
    """Results that line up with a frame's partitions, as Dask knows those of a running sum to.

    The optimiser may still join partitions. So the tasks are made only once it is done: from the
    frame's expression by `make_layer`, or as another frame by `make_frame`.
    """

    _parameters = ["frame", "meta", "make_layer", "make_frame"]  # noqa: RUF012

    @cached_property
    def _meta(self) -> Any:
        return self.operand("meta")

    def _simplify_up(self, parent: Any, dependents: Any) -> Any:
        """Fix the partitions before some are picked by number, so that none is joined later."""
        if not isinstance(parent, Partitions):
            return None
        with dask.config.set({"optimization.tune.active": False}):
            parts = new_collection(self).to_delayed()
        return dd.from_delayed(
            [parts[i] for i in parent.partitions], self._meta, parent.divisions, verify_meta=False
        ).expr

    def _lower(self) -> Any:
        return self.make_frame and self.make_frame(new_collection(self.frame)).expr

    def _layer(self) -> Any:
        return self.make_layer(self._name, self.frame)


def _call_on(window: Any, options: Options, part: Any) -> Call:
    return Call(part, window, dict(options))


def _made_up_rows(y: Any) -> Any:
    rows = y._meta_nonempty
    # Made-up columns could have the index's values by chance, so it gets others.
    is_timed = isinstance(rows.index, pd.DatetimeIndex)
    return rows.set_axis(rows.index + pd.Timedelta(days=12345)) if is_timed else rows


def _settle(y: Any, window: Any, options: Options) -> tuple[Call, Reach, Options]:
    """Return the call on made-up rows, its reach, and options that fix all partitions' columns."""
    for name in ("times", "by", *BESIDE):
        given = options.get(name)
        if any(hasattr(x, "shape") for x in (given if isinstance(given, list) else [given])):
            raise TypeError(f"on a Dask frame, {name} must name a column or the index")
    options = options | {"threads": options.get("threads") or 1}
    distinct = {(one.window, one.span, repr(one.options)): one for one in selections_in(window)}
    reaches, rows = [], _made_up_rows(y)
    for one in distinct.values() or [window]:
        call = _call_on(one, options, rows)
        data = map(memory.described, call.series.arrays, call.series.keys)
        reaches.append(Reach(*_core.reach_of(call.options, list(data))))
    tell([note for note in reaches[0].warnings if note[2] == "columns"])
    if call.series.names is not None:
        options |= {"columns": list(call.series.names)}
    widths = [one.width for one in reaches if one.width is not None]
    greatest = [max(field) for field in zip(*(one[:4] for one in reaches), strict=True)]
    wraps = any(one.wraps for one in reaches)
    return call, Reach._make([*greatest, max(widths, default=None), wraps, [], False]), options


def _arrays_of(call_on: CallOn, part: Any) -> tuple[Any, ...]:
    return tuple(map(as_floats, call_on(part).series.arrays))


def _steps(call_on: CallOn, part: Any) -> tuple[int, list[Any], list[Any]]:
    """Return the length, the first and the last time, and the least and the greatest step."""
    times = call_on(part).options.get("times") if len(part) else None
    if times is None:
        return len(part), [], []
    steps = np.diff(times.array)
    return len(part), [*times.array[[0, -1]]], [steps.min(), steps.max()] if len(steps) else []


def _survey(y: Any, call: Call, call_on: CallOn, reach: Reach) -> list[tuple[Selection, Selection]]:
    """Return each column's choice and what applies it, or nothing if the series must be whole."""
    if (
        reach.needs_whole
        or reach.width is not None
        or call.options.keys() & {*BESIDE}
        or call.options.get("pooled")
    ):
        return []
    parts = y.to_delayed()
    lengths, ends, steps = zip(
        *compute(*map(delayed(partial(_steps, call_on)), parts)), strict=True
    )
    seams = np.diff([time for pair in ends for time in pair])[1::2]
    distinct = {*seams, *(step for pair in steps for step in pair)}
    if len(distinct) > 1 or min(distinct, default=1) <= 0 or np.count_nonzero(lengths) < 2:
        return []
    unpacked = [*map(delayed(partial(_arrays_of, call_on)), parts)]
    options, found = {k: v for k, v in call.options.items() if k != "times"}, []
    for i, like in enumerate(call.series.arrays):
        pairs = zip(unpacked, lengths, strict=True)
        chunks = [da.from_delayed(own[i], (n,), as_floats(like).dtype) for own, n in pairs if n]
        found.append(arrays.survey([da.concatenate(chunks)], options)[:2])
    return found


def _rebuild(options: Options, meta: Any, part: Any, results: Any) -> Any:
    if len(part) == 0:
        return meta
    about_rows = {"function": "smooth", "columns": options.get("columns"), "times": False}
    series = Call(part, None, about_rows | {"stat": options.get("stat")}).series
    return series.rebuild([column.to_numpy() for _, column in results.items()])


def apply(y: Any, window: Any, options: Options) -> Any:
    """Return a lazy frame that is blockwise on y."""
    call, reach, settled = _settle(y, window, options)
    call_on = partial(_call_on, window, settled)
    is_plain = reach.needs_survey and not isinstance(window, dict)
    if is_plain and (found := _survey(y, call, call_on, reach)):
        rest = {k: v for k, v in settled.items() if k not in CHOOSING} | {"times": False}
        return apply(y, call.arranged([own[1] for own in found]), rest)
    empty = [np.empty(0, memory.result_dtype(a, call.options)) for a in call.series.arrays]
    columns = pd.DataFrame({str(i): own for i, own in enumerate(empty)})
    if reach.needs_survey or reach.wraps:
        results = Beside(y.expr, columns, None, partial(on_whole_groups, call_on, columns))
    else:
        is_divided = borrowing.is_divided_by_time(y, call, _made_up_rows(y))
        results = Beside(
            y.expr, columns, partial(borrowing.layer, call_on, reach, is_divided), None
        )
    zeros = [np.zeros(len(a), own.dtype) for a, own in zip(call.series.arrays, empty, strict=True)]
    meta = call.series.rebuild(zeros).iloc[:0]
    rebuild = partial(_rebuild, settled, meta)
    return y.map_partitions(rebuild, new_collection(results), meta=meta, enforce_metadata=False)


def select(y: Any, options: Options) -> Any:
    """Return what `select` gives in memory."""
    call, reach, options = _settle(y, None, options)
    call_on = partial(_call_on, None, options)
    if found := _survey(y, call, call_on, reach):
        return call.arranged([own[0] for own in found])
    return select_on_whole_groups(y, call_on)
