"""NumPy arrays, and whatever converts to one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from boxwin._adapters.base import Unpacked
from boxwin._arrays import as_floats, axis_number, masked_like
from boxwin._types import Floats, Options


def unpack(y: Any, axis: Any, options: Options) -> Unpacked:
    """Put the series along the last axis."""
    array = as_floats(y)
    last = array.ndim - 1
    axis = axis_number(axis, array.ndim)

    def rebuild(results: Sequence[Floats]) -> Floats:
        return masked_like(y, results[0] if axis == last else np.moveaxis(results[0], last, axis))

    return Unpacked([array if axis == last else np.moveaxis(array, axis, last)], rebuild)
