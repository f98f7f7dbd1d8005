"""Converts to the arrays that the core takes."""

import numbers
import operator
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boxwin._types import Doubles, Floats

_FLOAT32 = np.dtype(np.float32)
_FLOAT64 = np.dtype(np.float64)


def stored_as(dtype: np.dtype[Any], name: str = "y") -> np.dtype[Any]:
    """Return the nearest type that the core reads and writes."""
    if dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {dtype}")
    if dtype.kind in "iu" or dtype.char in "df":
        return dtype
    return np.dtype({"?": np.uint8, "e": np.float32}.get(dtype.char, np.float64))


def as_numbers(values: Any, name: str = "y") -> Any:
    """Convert to an array that keeps its type and its mask. None becomes NaN."""
    if type(values) is np.ndarray and values.dtype.kind in "biuf" and values.ndim:
        return values
    if hasattr(values, "unmasked"):  # astropy's
        values = np.ma.masked_array(np.asarray(values.unmasked), values.mask)
    try:
        array = values if np.ma.isMaskedArray(values) else np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers") from error
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    dtype = stored_as(array.dtype, name)
    if array.dtype.kind != "O":
        return array
    for item in np.ma.compressed(array):
        if item is not None and not isinstance(item, numbers.Real | Decimal | np.bool_):
            raise TypeError(f"{name} must hold real numbers, not {item!r}")
    return np.where(np.ma.getmaskarray(array), np.nan, np.ma.getdata(array)).astype(dtype)


def as_floats(values: Any, name: str = "y") -> Floats:
    """Convert to native floats, with NaN for what is missing. float32 stays so."""
    array = as_numbers(values, name)
    floats = array.astype(_FLOAT32 if array.dtype.char == "f" else _FLOAT64, copy=False)
    return np.asarray(np.ma.filled(floats, np.nan))


def whole_numbers(values: Any, is_missing: Any) -> Any:
    """Keep whole numbers whole, with a mask if any is missing."""
    return np.ma.masked_array(values, is_missing) if np.any(is_missing) else values


def with_masks(values: Any) -> Any:
    """Join a list of masked arrays into one, since NumPy would drop their masks."""
    if not isinstance(values, list | tuple):
        return values
    kinds = set(map(type, values))
    if any(issubclass(kind, list | tuple) for kind in kinds):
        values = [with_masks(item) for item in values]
        kinds = set(map(type, values))
    if not any(issubclass(kind, np.ma.MaskedArray) for kind in kinds):
        return values
    return np.ma.stack([np.ma.asarray(item) for item in values])


def as_series(values: Any, name: str = "y") -> Floats:
    """Convert to one contiguous series."""
    array = as_floats(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not {array.ndim}")
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy()


def as_weights(values: Any, name: str = "weights") -> Doubles:
    """Convert to contiguous doubles."""
    return as_series(values, name).astype(np.float64, copy=False)


def axis_number(axis: Any, ndim: int) -> int:
    """Check an axis, and count it from 0."""
    try:
        number = operator.index(axis)
    except TypeError:
        raise TypeError(f"axis must be an integer for this kind of y, not {axis!r}") from None
    if not -ndim <= number < ndim:
        raise np.exceptions.AxisError(number, ndim)
    return number % ndim


def masked_like(given: Any, result: Floats) -> Floats:
    """Mask the missing results, if a masked array was given."""
    if type(given) is not np.ndarray and isinstance(given, np.ma.MaskedArray):
        return np.ma.masked_array(result, np.isnan(result))
    return result


def as_footprint(footprint: Any) -> NDArray[np.bool_]:
    """Return a footprint as booleans in C order."""
    array = np.asarray(footprint)
    if array.dtype.kind not in "biuf" or not np.isin(array, (0, 1)).all():
        raise ValueError("footprint must be 'round' or an array of booleans: it has no weights")
    if array.ndim not in (2, 3):
        raise ValueError(f"a footprint has two axes or three, not {array.ndim}")
    return np.ascontiguousarray(array, bool)
