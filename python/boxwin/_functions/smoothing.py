"""`smooth`, `select` and `fit`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack, cast, overload

import numpy as np
from numpy.typing import NDArray

from boxwin import _core
from boxwin._adapters import is_dask_frame
from boxwin._convert.warn import tell
from boxwin._functions.dispatch import Kept, Window, apply, run
from boxwin._functions.keywords import check_keywords, spell_out
from boxwin._results.fit import Fit, curves_of
from boxwin._running.call import Call
from boxwin._types import FitOptions, Options, SelectOptions, SmoothOptions

if TYPE_CHECKING:
    import pandas as pd

_DOUBLE = np.dtype(np.float64)
_NEED_NO_CONVERSION = frozenset(["stat", "q", "delta", "edges", "align", "min_count", "threads"])


@overload
def smooth(
    y: NDArray[Any] | Sequence[Any],
    window: Window = None,
    **options: Unpack[SmoothOptions],
) -> NDArray[Any]: ...
@overload
def smooth(
    y: pd.Series[Any], window: Window = None, **options: Unpack[SmoothOptions]
) -> pd.Series[float]: ...
@overload
def smooth(y: Kept, window: Window = None, **options: Unpack[SmoothOptions]) -> Kept: ...
@overload
def smooth(y: object, window: Window = None, **options: Unpack[SmoothOptions]) -> Any: ...
@spell_out("smooth", SmoothOptions)
def smooth(y: Any, window: Window = None, **options: Unpack[SmoothOptions]) -> Any:
    """Return the moving mean, median or other statistic of y, with a window chosen from the data.

    Args:
        y: A NumPy or Dask array, a list, a pandas, polars, xarray or Arrow object, or a polars
            expression. NaN is missing.
        window: Samples in the window, a duration such as "7D", a pair for a box over an image, or
            a `Selection` to apply. Without it, `span` and `weights`, `criterion` chooses one for
            each series. `stat` may also be your own loss f(y, x) of two floats.
        {options}

    Returns:
        The shape and kind of y; a list gives a NumPy array. float32 stays float32, and every
        other type becomes float64. For an image, see `dtype`.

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
    given = cast("Options", options)
    is_plain = type(window) is int and (
        not given or (_NEED_NO_CONVERSION.issuperset(given) and not callable(given.get("stat")))
    )
    if is_plain and type(y) is np.ndarray and y.dtype is _DOUBLE and y.ndim == 1:
        # On a short series, unpacking would cost more than smoothing.
        out = np.empty(len(y))
        if warnings := _core.run({"window": window, **given}, [(y, None, None, out)])[1]:
            tell(warnings)
        return out
    check_keywords("smooth", options, SmoothOptions)
    return apply("smooth", y, window, given)


@spell_out("select", SelectOptions)
def select(y: Any, **options: Unpack[SelectOptions]) -> Any:
    """Choose the window that `smooth` would use, and say why.

    The criterion is one of:

    - "auto": the least estimated error against the noise-free signal.
    - "cycle": the dominant period, which a mean of that window removes.
    - "asap": Rong and Bailis's rule for dashboards.
    - "cv": leave-one-out cross-validation, which takes correlated noise for signal.
    - "paper": Gokcesu and Gokcesu's objective, whose optimum is 3, 5 or 7.

    For the `stat` "var", "std" or "mad", it is the window that `moving` would use.

    Args:
        y: As for `smooth`.
        {options}

    Returns:
        A `Selection` for one series. For an array of more dimensions, nested lists of them; for a
        frame or a Dataset, a dict of them by name. With `by`, a dict of all that by label, and
        with `pooled` or a pair of axes one Selection.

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
    if is_dask_frame(y):
        from boxwin._dask import frames

        return frames.select(y, {**options, "function": "select"})
    call = Call(y, None, {**options, "function": "select"})
    return call.arranged(run(call)[1])


@spell_out("fit", FitOptions)
def fit(y: Any, window: Window = None, **options: Unpack[FitOptions]) -> Fit:
    """Return the moving mean or median of y, with a band that holds the noise-free signal.

    The band allows for noise and for blur. It holds the signal with about the probability `level`,
    but less often at sharp steps and peaks.

    Args:
        y: A NumPy array, a list, or a pandas, polars, xarray or Arrow object, or a Dask array.
            NaN is missing.
        window: Samples in the window, a duration such as "7D", or a `Selection`. Without it, the
            window of least estimated error is chosen.
        {options}

    Returns:
        A `Fit`, with `values`, `lower`, `upper`, `selection` and `plot()`.

    Examples:
        >>> import boxwin, numpy as np
        >>> signal = np.sin(np.arange(2000) / 100)
        >>> line = boxwin.fit(signal + np.random.default_rng(0).normal(size=2000))
        >>> bool(np.mean((line.lower < signal) & (signal < line.upper)) > 0.9)
        True
    """
    check_keywords("fit", options, FitOptions)
    if is_dask_frame(y):
        raise TypeError("fit takes no Dask frame: pass a column's to_dask_array(lengths=True)")
    call = Call(y, window, {**options, "function": "fit"})
    results, selections = run(call)
    values, lower, upper = (call.series.rebuild(part) for part in zip(*results, strict=True))
    selection = call.arranged(selections) if selections else None
    return Fit(
        values,
        lower,
        upper,
        selection,
        curves_of(call.series, call.labels(), call.options, results, selections),
    )
