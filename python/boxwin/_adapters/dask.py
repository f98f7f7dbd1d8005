"""Dask arrays."""

from typing import Any

import dask.array as da
import numpy as np

from boxwin import _arrays
from boxwin._adapters.base import Request, Unpacked, image_axes


def unpack(y: Any, request: Request) -> Unpacked:
    """Put the series along the last axis, without empty chunks."""
    _arrays.result_dtype(y.dtype)
    if np.isnan(y.size):
        raise ValueError("y has chunks of unknown size: call y.compute_chunk_sizes() first")
    if request.is_box:
        axes = image_axes(request.axis, y.ndim)
        image = da.moveaxis(y, axes, (-2, -1))
        return Unpacked([image], lambda results: da.moveaxis(results[0], (-2, -1), axes))
    axis = _arrays.axis_number(-1 if request.axis is None else request.axis, y.ndim)
    lines = da.moveaxis(y, axis, -1)
    if 0 in lines.chunks[-1] and lines.shape[-1] > 0:
        lines = lines.rechunk({-1: tuple(size for size in lines.chunks[-1] if size)})
    return Unpacked([lines], lambda results: da.moveaxis(results[0], -1, axis))
