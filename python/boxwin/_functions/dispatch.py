"""What `smooth`, `moving`, `despike` and `select` share."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from boxwin._adapters import is_dask_frame
from boxwin._adapters.base import is_from
from boxwin._results.selection import Selection
from boxwin._running import memory
from boxwin._running.call import Call
from boxwin._types import Duration, Options

if TYPE_CHECKING:
    import dask.array as da
    import pandas as pd
    import polars as pl
    import xarray as xr

# The containers that come back as their own type.
Kept = TypeVar(
    "Kept",
    bound="pd.DataFrame | pl.Expr | pl.Series | pl.DataFrame "
    "| xr.DataArray | xr.Dataset | da.Array",
)
Window = int | tuple[int, ...] | Duration | Selection | dict[Any, Any] | list[Any] | None


def run(call: Call) -> tuple[list[list[Any]], list[Selection]]:
    """Return each array's results and the selections, from memory or from Dask."""
    series = call.series
    for array in series.arrays:
        if not isinstance(array, np.ndarray):
            from boxwin._dask import arrays

            return arrays.run(series.arrays, call.options)
    return memory.run(series.arrays, call.options, series.keys)


def apply(function: str, y: Any, window: Any, options: Options) -> Any:
    """Return what a function makes of y, in a container of its kind."""
    if type(y) is not np.ndarray and is_from("polars", ("Expr",), y):
        from boxwin._adapters.polars import expression

        return expression(y, options, partial(apply, function, window=window))
    if type(y) is not np.ndarray and is_dask_frame(y):
        from boxwin._dask import frames

        return frames.apply(y, window, {**options, "function": function})
    call = Call(y, window, {**options, "function": function})
    return call.series.rebuild([own[0] for own in run(call)[0]])
