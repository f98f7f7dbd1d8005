"""Runs the core on NumPy arrays, with the series along the last axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from boxwin import _core
from boxwin._arrays import contiguous
from boxwin._selection import Selection, from_core
from boxwin._types import Floats, Options
from boxwin._warn import warn

_WARNINGS = {
    "uneven": "the times are unevenly spaced, but this window counts samples: give a duration such "
    "as '7D', or times=False to ignore them",
    "newest first": "the times run newest first, so a trailing window looks into the future: sort "
    "them, or give align='leading'",
}


def _tell(warnings: list[str]) -> None:
    for warning in warnings:
        warn(_WARNINGS.get(warning) or warning.removeprefix("Warning: "))


def _run(
    arrays: Sequence[Floats], results: list[Any], options: Options, wanted: bool
) -> list[Selection]:
    chosen, warnings = _core.run([*map(contiguous, arrays)], results, options, wanted)
    _tell(warnings)
    return [from_core(fields, options) for fields in chosen] if wanted else []


def smooth_plainly(y: Floats, out: Floats, options: Options) -> bool:
    """Smooth at the least cost, or return False if the array or the options are not plain."""
    warnings = _core.smooth_plainly(y, out, options)
    if warnings:
        _tell(warnings)
    return warnings is not None


def smooth(arrays: Sequence[Floats], options: Options) -> list[Floats]:
    """Smooth each series of each array."""
    results = [np.empty(array.shape, array.dtype) for array in arrays]
    if (
        len(arrays) > 1
        or not arrays[0].flags.aligned
        or not smooth_plainly(arrays[0], results[0], options)
    ):
        _run(arrays, [*zip(results)], options, False)
    return results


def select(arrays: Sequence[Floats], options: Options) -> list[Selection]:
    """Choose a window for each series of each array, and within it for each group."""
    return _run(arrays, [()] * len(arrays), options, True)


def fit(arrays: Sequence[Floats], options: Options) -> tuple[list[Any], list[Selection]]:
    """Return the values, the lower and the upper bound of each array, and the selections."""
    results = [[np.empty(array.shape, array.dtype) for _ in range(3)] for array in arrays]
    return results, _run(arrays, results, options, True)
