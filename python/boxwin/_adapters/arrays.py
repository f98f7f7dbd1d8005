"""NumPy and Dask arrays, and whatever converts to one."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from boxwin._adapters.base import Request, Unpacked, box_axes, is_from
from boxwin._convert.arrays import as_numbers, axis_number, masked_like, stored_as, with_masks

_first = itemgetter(0)


def _without_empty_chunks(y: Any) -> Any:
    stored_as(y.dtype)
    if np.isnan(y.size):
        raise ValueError("y has chunks of unknown size: call y.compute_chunk_sizes() first")
    return y.rechunk([tuple(filter(None, sizes)) for sizes in y.chunks]) if y.size else y


def unpack(y: Any, request: Request) -> Unpacked:
    """Put the axes that a window spans last."""
    if type(y) is np.ndarray and request.axis is None and y.ndim >= request.axes:
        return Unpacked([as_numbers(y)], _first, are_axes_assumed=y.ndim > request.axes)
    is_lazy = is_from("dask.array", ("Array",), y)
    given = y if is_lazy else with_masks(y)
    array = _without_empty_chunks(y) if is_lazy else as_numbers(given)
    if request.axes > 1:
        axes = box_axes(request, array.ndim)
    else:
        axes = (axis_number(-1 if request.axis is None else request.axis, array.ndim),)
    last = range(-len(axes), 0)

    def rebuild(results: Sequence[Any]) -> Any:
        return masked_like(given, np.moveaxis(results[0], last, axes))

    is_assumed = request.axis is None and (request.axes > 1 or not is_lazy)
    return Unpacked([np.moveaxis(array, axes, last)], rebuild, are_axes_assumed=is_assumed)
