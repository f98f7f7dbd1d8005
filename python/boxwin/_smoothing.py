"""`smooth` and `select`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from boxwin import _memory
from boxwin._adapters import adapter_for
from boxwin._adapters.base import Unpacked
from boxwin._arrays import as_weights
from boxwin._keywords import check_keywords, spell_out
from boxwin._types import Options, SelectOptions, SmoothOptions

if TYPE_CHECKING:
    import dask.array as da
    import pandas as pd
    import polars as pl
    import xarray as xr

# The containers that come back as their own type.
Kept = TypeVar(
    "Kept", bound="pd.DataFrame | pl.Series | pl.DataFrame | xr.DataArray | xr.Dataset | da.Array"
)


def _unpack(y: Any, options: Options) -> Unpacked:
    """Take the series out of y, and the keywords about containers out of the options."""
    axis, dim = options.pop("axis", -1), options.pop("dim", None)
    if dim is not None and axis != -1:
        raise ValueError("give axis or dim, not both")
    if options.get("weights") is not None:
        options["weights"] = as_weights(options["weights"])
    return adapter_for(y).unpack(y, axis if dim is None else dim, options)


def _run(task: str, arrays: Sequence[Any], options: Options) -> Any:
    """Smooth or select: all arrays at once if they are in memory, and else one by one."""
    for array in arrays:
        if type(array) is not np.ndarray:
            break
    else:
        return getattr(_memory, task)(arrays, options)
    from boxwin import _dask

    return [
        _run(task, [array], options)[0]
        if type(array) is np.ndarray
        else getattr(_dask, task)(array, options)
        for array in arrays
    ]


@overload
def smooth(
    y: NDArray[Any] | Sequence[Any],
    window: int | None = None,
    **options: Unpack[SmoothOptions],
) -> NDArray[Any]: ...
@overload
def smooth(
    y: pd.Series[Any], window: int | None = None, **options: Unpack[SmoothOptions]
) -> pd.Series[float]: ...
@overload
def smooth(y: Kept, window: int | None = None, **options: Unpack[SmoothOptions]) -> Kept: ...
@overload
def smooth(y: object, window: int | None = None, **options: Unpack[SmoothOptions]) -> Any: ...
@spell_out(SmoothOptions)
def smooth(y: Any, window: int | None = None, **options: Unpack[SmoothOptions]) -> Any:
    """Return the moving mean, median or other statistic of y, with a window chosen from the data.

    Args:
        y: A NumPy or Dask array, a list, or a pandas, polars or xarray object. NaN is missing.
        window: Samples in the window. Without it and without `weights`, `criterion` chooses one
            for each series. `stat` may also be your own loss f(y, x) of two floats.
        {options}

    Returns:
        The shape and kind of y; a list gives a NumPy array. float32 stays float32, and every
        other type becomes float64.

    Examples:
        >>> import boxwin, numpy as np
        >>> boxwin.smooth([1, 2, 90, 4, 5], 3, stat="median")
        array([1., 2., 4., 5., 5.])
        >>> boxwin.smooth([3, None, 6, 9], 2, align="trailing")
        array([3. , 3. , 6. , 7.5])
        >>> signal = np.sin(np.arange(2000) / 100)
        >>> noisy = signal + np.random.default_rng(0).normal(size=2000)
        >>> bool(np.std(boxwin.smooth(noisy) - signal) < 0.15)
        True
    """
    check_keywords("smooth", options, SmoothOptions)
    given: Options = {"window": window, **options}
    series = _unpack(y, given)
    return series.rebuild(_run("smooth", series.arrays, given))


@spell_out(SelectOptions)
def select(y: Any, **options: Unpack[SelectOptions]) -> Any:
    """Choose the window that `smooth` would use, and say why.

    The criterion is one of:

    - "auto": the least estimated error against the noise-free signal.
    - "cycle": the dominant period, which a mean of that window removes.
    - "asap": Rong and Bailis's rule for dashboards.
    - "cv": leave-one-out cross-validation, which takes correlated noise for signal.
    - "paper": Gokcesu and Gokcesu's objective, whose optimum is 3, 5 or 7.

    Args:
        y: As for `smooth`.
        {options}

    Returns:
        A `Selection` for one series. For an array of more dimensions, nested lists of them; for a
        frame or a Dataset, a dict of them by name.

    Examples:
        >>> import boxwin, numpy as np
        >>> week = np.tile([5, 6, 6, 6, 7, 2, 1], 30)
        >>> sales = week + np.random.default_rng(0).normal(size=210)
        >>> boxwin.select(sales, criterion="cycle").window
        7
        >>> boxwin.select(np.arange(100.0) ** 2, criterion="paper").windows.tolist()
        [3, 5, 7]
    """
    check_keywords("select", options, SelectOptions)
    given: Options = {**options}
    series = _unpack(y, given)
    if series.names is None:
        return _run("select", series.arrays, given)[0]
    if len(set(series.names)) < len(series.names):
        raise ValueError("y must not repeat a column name: the selections are returned by name")
    return dict(zip(series.names, _run("select", series.arrays, given), strict=True))
