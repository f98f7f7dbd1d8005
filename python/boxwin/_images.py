"""Runs the core on images: arrays whose last two axes are rows and columns."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boxwin import _core
from boxwin._selection import Selection, from_core
from boxwin._types import Options
from boxwin._warn import warn

Pair = tuple[int, int]


def _stored(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Return the nearest type that the core reads and writes."""
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    if dtype.kind in "iu" or (dtype.kind == "f" and dtype.itemsize in (4, 8)):
        return dtype
    return np.dtype(np.float32 if dtype.itemsize == 2 else np.float64)


def _with_mask(image: Any) -> tuple[NDArray[Any], NDArray[np.uint8] | None]:
    mask = np.ma.getmask(image)
    pixels = np.asarray(image).astype(_stored(image.dtype), copy=False)
    return pixels, None if mask is np.ma.nomask else np.asarray(mask).view(np.uint8)


def plan_for(image: Any, options: Options) -> _core.BoxPlan:
    """Check the options for an image."""
    return _core.BoxPlan({k: v for k, v in options.items() if k != "dtype"}, image.shape[-2:])


def _result_type(image: Any, plan: _core.BoxPlan, asked: Any) -> np.dtype[Any]:
    if asked is not None:
        dtype: np.dtype[Any] = np.dtype(asked)
        if dtype.kind not in "iuf":
            raise TypeError(f"dtype must be a type of whole numbers or floats, not {asked!r}")
        return dtype
    stored = _stored(image.dtype).str[1:]
    is_masked = isinstance(getattr(image, "_meta", image), np.ma.MaskedArray)
    result = plan.result_type(stored, is_masked)
    is_kept = result == stored and image.dtype.itemsize <= 8
    return np.dtype(image.dtype.newbyteorder("=") if is_kept else result)


def filter_piece(
    piece: Any, plan: _core.BoxPlan, dtype: np.dtype[Any], origin: Pair, start: Pair, size: Pair
) -> NDArray[Any]:
    """Return `size` results from `start` on. The piece lies at `origin`, with their margins."""
    pixels, mask = _with_mask(piece)
    stored = _stored(dtype).newbyteorder("=")
    out = np.empty_like(pixels, stored, shape=(*piece.shape[:-2], *size))
    plan.filter(pixels, mask, origin, out, start)
    return out.astype(dtype, copy=False)


def _choose(image: Any, options: Options) -> Selection:
    plan, stack = plan_for(image, options), image.shape[:-2]
    parts = [
        image[(*map(int, np.unravel_index(number, stack)), rows, columns)]
        for number, rows, columns in plan.sample_regions(math.prod(stack))
    ]
    if not isinstance(image, np.ndarray):
        from boxwin._dask_images import fetch

        parts = fetch(parts)
    fields = plan.choose([_with_mask(part) for part in parts])
    fields["weights"] = np.full(fields["window"], 1 / math.prod(fields["window"]))
    return from_core(fields, options)


def select(images: Sequence[Any], options: Options) -> list[Selection]:
    """Choose one box for each array."""
    return [_choose(image, options) for image in images]


def _filter(image: Any, options: Options) -> Any:
    if options.get("window") is None:
        chosen = _choose(image, options)
        for note in chosen.notes:
            if note.startswith("Warning: "):
                warn(note.removeprefix("Warning: "))
        options = options | {"window": chosen.window}
    plan = plan_for(image, options)
    dtype = _result_type(image, plan, options.get("dtype"))
    if isinstance(image, np.ndarray):
        return filter_piece(image, plan, dtype, (0, 0), (0, 0), image.shape[-2:])
    from boxwin._dask_images import filter_lazily

    return filter_lazily(image, options, dtype)


def smooth(images: Sequence[Any], options: Options) -> list[Any]:
    """Filter each array, in memory or on Dask."""
    return [_filter(image, options) for image in images]
