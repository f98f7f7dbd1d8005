"""Runs the core on NumPy arrays, whose last axes a window spans."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from boxwin import _core
from boxwin._convert.arrays import as_numbers, stored_as
from boxwin._convert.warn import tell
from boxwin._results.selection import Selection, from_core
from boxwin._types import Options

_RESULTS = {"select": 0, "fit": 3}
_DOUBLE = np.dtype(np.float64)


def described(array: Any, name: str | None = None) -> tuple[Any, Any, str | None]:
    """Return the samples, their mask and their name, as the core takes them."""
    if type(array) is np.ndarray and array.dtype.char in "dflhHB":
        return array, None, name
    array = as_numbers(array)
    mask = np.ma.getmask(array)
    samples = np.asarray(array).astype(stored_as(array.dtype), copy=False)
    return samples, None if mask is np.ma.nomask else mask, name


def stand_in(array: Any) -> Any:
    """Return zeros of the shape and type of an array, which may be lazy, in no memory."""
    dtype = stored_as(array.dtype)
    is_masked = np.ma.isMaskedArray(getattr(array, "_meta", array))
    mask = np.broadcast_to(False, array.shape) if is_masked else None
    return np.broadcast_to(np.zeros((), dtype), array.shape), mask, None


def result_dtype(array: Any, options: Options) -> np.dtype[Any]:
    """Return the type of an array's results."""
    if (asked := options.get("dtype")) is not None:
        if np.dtype(asked).kind not in "iuf":
            raise TypeError(f"dtype must be a type of whole numbers or floats, not {asked!r}")
        return np.dtype(np.dtype(asked))
    own: np.dtype[Any] = array.dtype
    if own.char in "df":
        return own if own.isnative else own.newbyteorder("=")
    if own.char == "e" and "axes" not in options:
        return np.dtype(np.float64)
    is_plain = type(array) is np.ndarray and own.kind in "iu"
    result = np.dtype(
        _core.result_type(options, [(array, None, None) if is_plain else stand_in(array)])
    )
    is_kept = result == stored_as(own).newbyteorder("=") and own.kind != "O" and own.itemsize <= 8
    return own.newbyteorder("=") if is_kept else result


def _place_for(y: Any, dtype: np.dtype[Any], options: Options, piece: Any) -> Any:
    """Return an array for results. An image keeps its layout, and a series lies in one stretch."""
    if dtype is not _DOUBLE:
        dtype = stored_as(dtype).newbyteorder("=")
    shape = y.shape if piece is None else piece.shape()
    return np.empty_like(y, dtype, shape=shape) if "axes" in options else np.empty(shape, dtype)


def run(
    arrays: Sequence[Any],
    options: Options,
    names: Sequence[str | None] | None = None,
    piece: Any = None,
) -> tuple[list[list[Any]], list[Selection]]:
    """Return each array's results, and for `select` and `fit` the selections."""
    count, types = _RESULTS.get(options["function"], 1), []
    data: list[tuple[Any, ...]] = []
    for number, array in enumerate(arrays):
        y, mask, name = described(array, names[number] if names else None)
        types.append(result_dtype(array, options))
        data.append(
            (y, mask, name, *[_place_for(y, types[-1], options, piece) for _ in range(count)])
        )
    chosen, warnings = _core.run(options, data, count != 1 and piece is None, piece)
    tell(warnings)
    results = [
        [place.astype(dtype, copy=False) for place in own[3:]]
        for own, dtype in zip(data, types, strict=True)
    ]
    if not chosen:
        return results, []
    each = options.get("each") or [options] * len(chosen)
    return results, [from_core(*pair) for pair in zip(chosen, each, strict=False)]
