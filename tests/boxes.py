"""Statistics of boxes by brute force, and awkward images."""

import warnings

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

PADS = {"reflect": "symmetric", "mirror": "reflect", "nearest": "edge", "wrap": "wrap"}
EDGES = [*PADS, "shrink"]
TYPES = ["u1", "i1", "u2", ">u2", "i2", "i4", "u8", "f4", ">f4", "f8"]


def middle(boxes):
    return np.nanmedian(boxes, -1, keepdims=True)


STATS = {
    "mean": lambda boxes, _: np.nanmean(boxes, -1),
    "sum": lambda boxes, _: np.nansum(boxes, -1),
    "count": lambda boxes, _: np.sum(~np.isnan(boxes), -1).astype(float),
    "min": lambda boxes, _: np.nanmin(boxes, -1),
    "max": lambda boxes, _: np.nanmax(boxes, -1),
    "var": lambda boxes, _: np.nanvar(boxes, -1, ddof=1),
    "std": lambda boxes, _: np.nanstd(boxes, -1, ddof=1),
    "median": lambda boxes, _: np.nanmedian(boxes, -1),
    "mad": lambda boxes, _: np.nanmedian(abs(boxes - middle(boxes)), -1),
    "mode": lambda boxes, _: commonest(boxes),
    "quantile": lambda boxes, own: sorted_quantile(boxes, own["q"], own["method"]),
}


def sorted_quantile(boxes, q, method):
    counts, ordered = np.sum(~np.isnan(boxes), -1), np.sort(boxes, -1)
    out = np.full(counts.shape, np.nan)
    for count in np.setdiff1d(counts, 0):
        out[counts == count] = np.quantile(ordered[counts == count, :count], q, -1, method=method)
    return out


def commonest(boxes):
    ordered = np.sort(boxes, -1)
    times = (ordered[..., None] == ordered[..., None, :]).sum(-1)
    return np.take_along_axis(ordered, times.argmax(-1)[..., None], -1)[..., 0]


def boxes_of(image, box, edges, mirrored=False):
    """Return the pixels in each box. That is its sides, or an array of booleans."""
    footprint = np.ones(box, bool) if isinstance(box, tuple) else box
    values = np.ma.filled(image.astype(float), np.nan)
    widths = [(side // 2, (side - 1) // 2) for side in footprint.shape]
    if mirrored:
        footprint, widths = np.flip(footprint), [pair[::-1] for pair in widths]
    fill = {"constant_values": np.nan} if edges == "shrink" else {"mode": PADS[edges]}
    return sliding_window_view(np.pad(values, widths, **fill), footprint.shape)[..., footprint]


def brute_force(image, box, stat, mirrored=False, **options):
    boxes = boxes_of(image, box, options["edges"], mirrored)
    with warnings.catch_warnings(action="ignore"):
        out = STATS[stat](boxes, options)
    least = max(1, options.get("min_count", 1))
    return out if stat == "count" else np.where(np.sum(~np.isnan(boxes), -1) < least, np.nan, out)


def random_image(random, shape, dtype):
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        image = (random.normal(size=shape) * 100).round(random.choice([-2, 5])).astype(dtype)
        image[random.random(shape) < random.choice([0, 0, 0.01, 0.5])] = np.nan
    else:
        low, high = max(np.iinfo(dtype).min, -(2**30)), min(np.iinfo(dtype).max, 2**30)
        image = random.integers(low, random.choice([low + 4, high + 1]), shape).astype(dtype)
    layout = random.integers(6)
    if layout == 0:
        return np.ma.masked_array(image, random.random(shape) < 0.05)
    return {1: np.asfortranarray(image), 2: image[::-1, ::-1]}.get(layout, image)
