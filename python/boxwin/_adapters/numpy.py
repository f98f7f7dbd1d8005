"""NumPy arrays, and whatever converts to one."""

from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from boxwin._adapters.base import Request, Unpacked, image_axes
from boxwin._arrays import as_floats, as_pixels, axis_number, masked_like, with_masks
from boxwin._types import Floats
from boxwin._warn import warn

_first = itemgetter(0)


def unpack(y: Any, request: Request) -> Unpacked:
    """Put the series along the last axis."""
    given = y if type(y) is np.ndarray else with_masks(y)
    if request.is_box:
        image = as_pixels(given)
        axes = image_axes(request.axis, image.ndim)
        return Unpacked(
            [np.moveaxis(image, axes, (-2, -1))],
            lambda results: masked_like(given, np.moveaxis(results[0], (-2, -1), axes)),
        )
    array = as_floats(given)
    if request.axis is None and array.ndim > 1 and array.shape[-1] == 1 and array.size > 1:
        warn(f"y has the shape {array.shape}, so each series has one sample: give axis=0")
    if request.axis is None and type(given) is np.ndarray:
        return Unpacked([array], _first)
    axis = -1 if request.axis is None else axis_number(request.axis, array.ndim)
    return Unpacked([np.moveaxis(array, axis, -1)], partial(_rebuild, given, axis))


def _rebuild(given: Any, axis: int, results: Sequence[Floats]) -> Floats:
    return masked_like(given, np.moveaxis(results[0], -1, axis))
