"""`Stream`."""

from typing import Any, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from boxwin import _core
from boxwin._adapters import adapter_for
from boxwin._adapters.base import Request
from boxwin._convert.arrays import as_series, as_weights
from boxwin._convert.times import Times, as_times
from boxwin._functions.keywords import check_keywords, spell_out
from boxwin._results.selection import Selection
from boxwin._running.call import needs_times, settle_window
from boxwin._types import Doubles, Duration, Floats, StreamOptions

# Whole numbers up to here are compared as floats without error, so a later piece may hold either.
_SMALL = 2**40
_WHOLE = Request()
_DOUBLE = np.dtype(np.float64)


def _is_plain(y: object) -> bool:
    if type(y) is not np.ndarray or y.dtype is not _DOUBLE or y.ndim != 1:
        return False
    flags = y.flags
    return flags.aligned and flags.c_contiguous


class Stream:
    """Computes a moving statistic of a series that comes in pieces, in memory for one window.

    Give it a window and any `stat` of `smooth` or `moving`. `push` takes samples as they come, and
    returns the results whose windows are complete; `finish` returns the rest. Joined, they are the
    results for the whole series, and where the input is cut never changes a bit. A call that fails
    leaves the stream as it was.

    Examples:
        >>> import boxwin
        >>> stream = boxwin.Stream(3, stat="median")
        >>> stream.push([1, 2, 90])
        array([1., 2.])
        >>> stream.push(4)
        array([4.])
        >>> stream.finish()
        array([4.])
    """

    __module__ = "boxwin"

    @spell_out("Stream", StreamOptions)
    def __init__(
        self, window: int | Duration | Selection | None = None, **options: Unpack[StreamOptions]
    ) -> None:
        """Start a stream.

        Args:
            window: Samples in the window, a duration such as "7D", or a `Selection`.
            {options}
        """
        check_keywords("Stream", options, StreamOptions)
        given = settle_window(window, {**options, "function": "Stream"})
        self._stream = _core.Stream(given)
        self._needs_times = needs_times(given)
        self._dtype: np.dtype[Any] | None = None
        self._takes_floats: bool | None = None

    def _times(self, given: Any) -> Times:
        """Bring each piece's times to one type and unit."""
        times = as_times(given)
        array = times.array
        is_missing = array == np.iinfo(np.int64).min
        if times.unit > 1:
            if (np.abs(array[~is_missing]) > np.iinfo(np.int64).max // times.unit).any():
                raise ValueError("a stream's times must lie from 1678 to 2261, as nanoseconds do")
            return Times(np.where(is_missing, array, array * times.unit), 1, zone=times.zone)
        if times.unit == 0 and self._takes_floats is None and len(array) > 0:
            self._takes_floats = array.dtype.kind == "f" or bool(np.abs(array).max() < _SMALL)
        if times.unit == 0 and self._takes_floats:
            return Times(np.where(is_missing, np.nan, array), 0)
        return times

    def _typed(self, results: Doubles) -> Floats:
        return results if self._dtype is None else results.astype(self._dtype, copy=False)

    def push(
        self,
        y: ArrayLike | None,
        times: Any = None,
        *,
        other: ArrayLike | None = None,
        sample_weights: ArrayLike | None = None,
    ) -> Floats:
        """Take more samples, or one, and return the results that have become final.

        Args:
            y: The samples. NaN and None are missing.
            times: Their times, for a span or a polynomial. Default: a pandas index. If they step
                back under a span, the piece is refused whole and the stream stays usable.
            other: Those of the second series, for a statistic of pairs.
            sample_weights: Their weights.
        """
        if times is other is sample_weights is None and self._dtype is _DOUBLE and _is_plain(y):
            # Unpacking would cost as much as smoothing a few thousand samples.
            return self._stream.push(cast("Doubles", y), None)
        piece = adapter_for(y).unpack(np.array([y]) if y is None or np.isscalar(y) else y, _WHOLE)
        if len(piece.arrays) > 1:
            raise ValueError("a stream takes one series, but y has several columns")
        samples = as_series(piece.arrays[0])
        if times is None and self._needs_times:
            times = piece.own_times
        stamps = None if times is None else self._times(times)
        beside = [
            None if given is None else as_weights([given] if np.isscalar(given) else given, name)
            for name, given in (("other", other), ("sample_weights", sample_weights))
        ]
        results = self._stream.push(samples.astype(np.float64, copy=False), stamps, *beside)
        if self._dtype is None and len(samples) > 0:
            self._dtype = samples.dtype
        return self._typed(results)

    def finish(self) -> Floats:
        """Return the rest of the results. The stream then takes no more."""
        return self._typed(self._stream.finish())
