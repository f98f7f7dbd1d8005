"""What `smooth`, `moving`, `despike` and `select` share."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from boxwin import _images, _memory
from boxwin._adapters import is_dask_frame, is_from
from boxwin._call import Call, is_given, under_selection
from boxwin._selection import Selection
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
Window = int | tuple[int, int] | Duration | Selection | None


def run(step: str, call: Call) -> Any:
    """Smooth, select or fit: all arrays at once if they are in memory, and else one by one."""
    arrays = call.series.arrays
    if call.is_box:
        return getattr(_images, step)(arrays, call.options)
    for array in arrays:
        if type(array) is not np.ndarray:
            break
    else:
        return getattr(_memory, step)(arrays, call.options)
    from boxwin import _dask

    options, pooled = call.options, []
    if options.get("pooled") and not is_given(options):
        pooled = [_dask.pool(arrays, options)]
        if step == "select":
            return pooled
        options = under_selection(pooled[0], options)
    parts = [
        getattr(_memory if type(a) is np.ndarray else _dask, step)([a], options) for a in arrays
    ]
    if step != "fit":
        return [item for part in parts for item in part]
    return [part[0][0] for part in parts], pooled or [one for part in parts for one in part[1]]


def apply(function: str, y: Any, window: Any, options: Options) -> Any:
    """Return what a function makes of y, in a container of its kind."""
    if type(y) is not np.ndarray and is_from("polars", ("Expr",), y):
        from boxwin._adapters.polars import expression

        return expression(y, options, partial(apply, function, window=window))
    if type(y) is not np.ndarray and is_dask_frame(y):
        from boxwin import _dask_frames

        return _dask_frames.apply(y, window, {**options, "function": function})
    call = Call(y, window, {**options, "function": function})
    return call.series.rebuild(run("smooth", call))
