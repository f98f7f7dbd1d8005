"""`moving` and `despike`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack, cast, overload

from numpy.typing import NDArray

from boxwin._functions.dispatch import Kept, Window, apply
from boxwin._functions.keywords import check_keywords, spell_out
from boxwin._types import Description, DespikeOptions, MovingOptions, Options, Stat

if TYPE_CHECKING:
    import pandas as pd


class _Default(str):
    """A word that nobody gave, so that a Selection's own may take its place."""

    __slots__ = ()


_MEAN = cast("Stat", _Default("mean"))


@overload
def moving(
    y: NDArray[Any] | Sequence[Any],
    window: Window = None,
    stat: Stat | Description = "mean",
    **options: Unpack[MovingOptions],
) -> NDArray[Any]: ...
@overload
def moving(
    y: pd.Series[Any],
    window: Window = None,
    stat: Stat | Description = "mean",
    **options: Unpack[MovingOptions],
) -> pd.Series[float]: ...
@overload
def moving(
    y: Kept,
    window: Window = None,
    stat: Stat | Description = "mean",
    **options: Unpack[MovingOptions],
) -> Kept: ...
@overload
def moving(
    y: object,
    window: Window = None,
    stat: Stat | Description = "mean",
    **options: Unpack[MovingOptions],
) -> Any: ...
@spell_out("moving", MovingOptions)
def moving(
    y: Any,
    window: Window = None,
    stat: Stat | Description = _MEAN,
    **options: Unpack[MovingOptions],
) -> Any:
    """Return the moving deviation, extreme, sum or other statistic of y.

    It describes the samples in each window, so at the ends the window shrinks and no sample counts
    twice. A variance is never negative, is 0 for equal samples, and forgets a huge value as soon as
    that has left its window.

    Args:
        y: A NumPy or Dask array, a list, a pandas, polars, xarray or Arrow object, or a polars
            expression. NaN is missing.
        window: Samples in the window, a duration such as "7D", or a `Selection`. Without it, "var",
            "std" and "mad" get the one that best follows the changing size of the noise, and the
            statistics of `smooth` the one that it would choose.
        stat: "sum", "count", "min", "max", "var", "std" or "mad", which is the median distance from
            the median; "mode"; "opening" or "closing", which lie under or over the peaks; "rank",
            "argmin", "argmax", "skew" or "kurt"; with `other`, "cov", "corr", "slope" or
            "intercept"; or "mean", "median", "quantile", "huber" or your own loss f(y, x).
        {options}

    Returns:
        The shape and kind of y; a list gives a NumPy array. float32 stays float32, and every
        other type becomes float64.

    Examples:
        >>> import boxwin
        >>> boxwin.moving([1, 3, 5, 1e60, 2, 2, 2], 3, "std", align="trailing")[[2, 6]]
        array([2., 0.])
        >>> boxwin.moving([4, None, 1, 7], 3, "max")
        array([4., 4., 7., 7.])
    """
    check_keywords("moving", options, MovingOptions)
    given: Options = {**options} if stat is _MEAN else {**options, "stat": stat}
    return apply("moving", y, window, given)


@overload
def despike(
    y: NDArray[Any] | Sequence[Any], window: Window = None, **options: Unpack[DespikeOptions]
) -> NDArray[Any]: ...
@overload
def despike(
    y: pd.Series[Any], window: Window = None, **options: Unpack[DespikeOptions]
) -> pd.Series[float]: ...
@overload
def despike(y: Kept, window: Window = None, **options: Unpack[DespikeOptions]) -> Kept: ...
@overload
def despike(y: object, window: Window = None, **options: Unpack[DespikeOptions]) -> Any: ...
@spell_out("despike", DespikeOptions)
def despike(y: Any, window: Window = None, **options: Unpack[DespikeOptions]) -> Any:
    """Return y with its spikes replaced by the median around them, and all else as it is.

    Without a window, a spike is a run of up to `width` samples that jumps out of the local noise,
    and jumps back. Steps, slopes and peaks with shoulders stay, and a warning tells of all that is
    left on purpose. On an image (`axis=(0, 1)`) hot pixels and cosmic rays go, and stars stay.

    With a window it is Hampel's filter: a spike lies more than `threshold` times 1.4826 times the
    median distance from the window's median.

    Args:
        y: A NumPy or Dask array, a list, a pandas, polars, xarray or Arrow object, or a polars
            expression. NaN is missing, and an infinite sample is always a spike.
        window: Samples in the window, a duration such as "7D", or a box such as (5, 5).
        {options}

    Returns:
        The shape and kind of y; a list gives a NumPy array. An image keeps its type. Of a series,
        float32 stays float32, and every other type becomes float64.

    Examples:
        >>> import boxwin
        >>> boxwin.despike([1, 2, 1, 90, 2, 1, 2, 8, 9, 8, 9])
        array([1., 2., 1., 2., 2., 1., 2., 8., 9., 8., 9.])
    """
    check_keywords("despike", options, DespikeOptions)
    return apply("despike", y, window, {**options})
