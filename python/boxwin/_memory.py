"""Runs the core on NumPy arrays, with the series along the last axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from boxwin import _core
from boxwin._arrays import contiguous, nest
from boxwin._selection import Selection
from boxwin._types import Floats, Options


def smooth(arrays: Sequence[Floats], options: Options) -> list[Floats]:
    """Smooth each series of each array."""
    results = [np.empty(array.shape, array.dtype) for array in arrays]
    _core.smooth([*map(contiguous, arrays)], results, options)
    return results


def select(arrays: Sequence[Floats], options: Options) -> list[Any]:
    """Choose a window for each series of each array."""
    chosen = iter(_core.select([*map(contiguous, arrays)], options))
    return [
        nest([Selection(**next(chosen)) for _ in np.ndindex(array.shape[:-1])], array.shape[:-1])
        for array in arrays
    ]
