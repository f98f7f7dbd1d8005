"""Filters an image on Dask. Each chunk gets the margins that its boxes need."""

from itertools import accumulate, pairwise
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute

from boxwin import _core
from boxwin._types import Options


def fetch(parts: list[Any]) -> list[Any]:
    """Compute parts of an image together."""
    return list(compute(*parts))


def _with_margins(
    image: Any, axis: int, margins: tuple[int, int], edges: str
) -> tuple[Any, list[int]]:
    """Return the image with overlapping chunks along an axis, and where each of them starts."""
    size, (before, after) = image.shape[axis], margins
    cuts = list(pairwise(accumulate(image.chunks[axis], initial=0)))
    first, last = (0, size) if edges == "shrink" else (-before, size + after)
    beyond = [
        da.take(image, _core.samples_at(a, b, size, {"window": 1, "edges": edges}), axis)
        if a < b
        else None
        for a, b in ((first, 0), (size, last))
    ]
    padded = da.concatenate(
        [part for part in (beyond[0], image, beyond[1]) if part is not None], axis
    )
    reaches = [(max(first, a - before), min(last, b + after)) for a, b in cuts]
    pieces = [
        padded[(slice(None),) * axis + (slice(a - first, b - first),)].rechunk({axis: -1})
        for a, b in reaches
    ]
    return da.concatenate(pieces, axis), [a for a, _ in reaches]


def _filter_chunk(
    piece: Any, stamp: str, options: Options, size: Any, origins: Any, result: Any, block_info: Any
) -> Any:
    from boxwin._images import filter_piece

    _core.check_stamp(stamp)
    own = block_info[None]
    origin = [starts[i] for starts, i in zip(origins, own["chunk-location"][-2:], strict=True)]
    (top, bottom), (left, right) = own["array-location"][-2:]
    plan = _core.BoxPlan(options, size)
    return filter_piece(
        piece, plan, result, (origin[0], origin[1]), (top, left), (bottom - top, right - left)
    )


def filter_lazily(image: Any, options: Options, dtype: np.dtype[Any]) -> Any:
    """Return the result in the chunks of the image. The options give the box."""
    # Dask has its own threads.
    options = {k: v for k, v in options.items() if k != "dtype"} | {
        "threads": options.get("threads") or 1
    }
    plan = _core.BoxPlan(options, image.shape[-2:])
    if any(0 in sizes for sizes in image.chunks):
        image = image.rechunk([tuple(filter(None, sizes)) for sizes in image.chunks])
    pieces, tops = _with_margins(image, image.ndim - 2, plan.margins[0], plan.edges)
    pieces, lefts = _with_margins(pieces, image.ndim - 1, plan.margins[1], plan.edges)
    result = pieces.map_blocks(
        _filter_chunk,
        stamp=_core.stamp,
        options=options,
        size=image.shape[-2:],
        origins=(tops, lefts),
        result=dtype,
        chunks=image.chunks,
        meta=np.empty((0,) * image.ndim, dtype),
    )
    return (
        da.ma.masked_array(result, da.isnan(result)) if np.ma.isMaskedArray(image._meta) else result
    )
