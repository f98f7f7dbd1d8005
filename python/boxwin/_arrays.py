"""Converts to the arrays that the core takes."""

import numbers
import operator
from decimal import Decimal
from typing import Any

import numpy as np

from boxwin._types import Doubles, Floats

_FLOAT32 = np.dtype(np.float32)
_FLOAT64 = np.dtype(np.float64)


def result_dtype(dtype: np.dtype[Any], name: str = "y") -> np.dtype[Any]:
    """Return float32 for float32, and float64 for every other real type."""
    if dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {dtype}")
    return _FLOAT32 if dtype.kind == "f" and dtype.itemsize == 4 else _FLOAT64


def as_floats(values: Any, name: str = "y") -> Floats:
    """Convert to native floats, with NaN for what is masked or None. Copies only if it must."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64 and values.ndim:
        return values
    try:
        array = np.asanyarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers") from error
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    if array.dtype.kind == "O":
        for item in np.ma.compressed(array):
            if item is not None and not isinstance(item, numbers.Real | Decimal | np.bool_):
                raise TypeError(f"{name} must hold real numbers, not {item!r}")
    floats = array.astype(result_dtype(array.dtype, name), copy=False)
    return np.asarray(floats if type(floats) is np.ndarray else np.ma.filled(floats, np.nan))


def as_pixels(values: Any) -> Any:
    """Convert to an array, which keeps its type and its mask if it holds numbers."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    floats = as_floats(values)
    array = np.asarray(values)
    return array if array.dtype.kind in "biu" else floats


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


def contiguous(array: Floats) -> Floats:
    """Copy an array only if the core cannot read it in place."""
    flags = array.flags
    return array if flags.c_contiguous and flags.aligned else array.copy(order="C")


def as_series(values: Any, name: str = "y") -> Floats:
    """Convert to one contiguous series."""
    array = as_floats(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not {array.ndim}")
    return contiguous(array)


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


def nest(selections: list[Any], shape: tuple[int, ...]) -> Any:
    """Arrange one selection for each series in lists of this shape."""
    boxes = np.empty(len(selections), dtype=object)
    boxes[:] = selections
    return boxes.reshape(shape).tolist()
