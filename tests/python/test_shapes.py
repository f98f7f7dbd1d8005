"""Footprints, volumes, openings and what is done with a result."""

import pickle
import subprocess
import sys
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import boxwin
from boxes import EDGES, PADS, STATS, TYPES, boxes_of, brute_force, middle, random_image


def round_footprint(box):
    offsets = np.meshgrid(*(np.linspace(-1, 1, side) * (side > 1) for side in box), indexing="ij")
    return sum(d**2 for d in offsets) <= 1 + 1e-12


def ring(side, axes=2):
    return round_footprint((side,) * axes) & ~np.pad(round_footprint((side - 4,) * axes), 2)


def random_case(random, longest=14):
    """Return an image, a footprint, and the options that ask for it."""
    axes = random.choice([2, 3])
    shape = random.integers(1, random.choice([6, 40, 70] if axes == 2 else [5, 14, 22]), axes)
    image = random_image(random, shape, random.choice(TYPES))
    box = tuple(map(int, random.integers(1, random.choice([4, longest // (axes - 1)]), axes)))
    options = {"edges": str(random.choice(EDGES)), "min_count": int(random.choice([1, 1, 5]))}
    kind = random.integers(5)
    if kind == 0:
        return image, np.ones(box, bool), options | {"window": box}
    if kind < 3:
        box = tuple(side | 1 for side in (box if kind == 1 else box[:1] * axes))
        return image, round_footprint(box), options | {"window": box, "footprint": "round"}
    footprint = ring(max(5, box[0] | 1), axes) if kind == 3 else random.random(box) < 0.6
    footprint.flat[0] |= not footprint.any()
    return image, footprint, options | {"footprint": footprint}


def filled(image):
    return np.ma.filled(image.astype(float), np.nan)


@pytest.mark.parametrize("stat", STATS)
def test_every_shape_agrees_with_brute_force(stat, target):
    random = np.random.default_rng([len(stat), *target.encode()])
    for _ in range(90 if stat == "median" else 25):
        image, footprint, options = random_case(random, {"mode": 9, "median": 22}.get(stat, 14))
        if stat == "quantile":
            options |= {"q": random.choice([0, 0.125, 0.75, 1]), "method": "linear"}
        got = filled(boxwin.moving(image, stat=stat, dtype="f8", **options))
        expected = brute_force(image, footprint, stat, **options)
        exact = stat in ("median", "min", "max", "count", "mad", "mode")
        error = 0 if exact else 1e-10
        assert_allclose(
            got, expected, error, error, err_msg=f"{image.dtype} {image.shape} {options}"
        )


def test_hampels_filter_in_any_shape():
    random = np.random.default_rng(1)
    for _ in range(40):
        image, footprint, options = random_case(random)
        options["min_count"] = 1
        boxes, values = boxes_of(image, footprint, options["edges"]), filled(image)
        with warnings.catch_warnings(action="ignore"):
            median, mad = middle(boxes)[..., 0], STATS["mad"](boxes, {})
            got = boxwin.despike(image, dtype="f8", **options)
        assert_array_equal(
            filled(got), np.where(abs(values - median) > 3 * 1.4826 * mad, median, values)
        )


@pytest.mark.parametrize(
    ("stat", "passes"), [("opening", ("min", "max")), ("closing", ("max", "min"))]
)
def test_an_opening_is_two_extremes_and_never_crosses_the_image(stat, passes):
    random = np.random.default_rng(2)
    for _ in range(120):
        image, footprint, options = random_case(random)
        got, values = filled(boxwin.moving(image, stat=stat, dtype="f8", **options)), filled(image)
        between = brute_force(image, footprint, passes[0], **options)
        expected = brute_force(between, footprint, passes[1], mirrored=True, **options)
        beyond = np.greater if stat == "opening" else np.less
        assert not beyond(got, values).any()
        assert_array_equal(got, np.where(beyond(expected, values), values, expected), str(options))


@pytest.mark.parametrize("edges", PADS)
def test_scipy_lays_a_footprint_alike(edges):
    random = np.random.default_rng(3)
    image = random.integers(60000, size=(23, 150, 170), dtype="u2")
    uneven = np.array([[1, 1, 0, 0], [0, 1, 1, 1]], bool)
    for y, footprint in (
        (image[0], uneven),
        (image[0], round_footprint((41, 41))),
        (image[:, :40], round_footprint((7, 7, 7))),
    ):
        got = boxwin.moving(
            y, stat="quantile", q=0.5, method="higher", footprint=footprint, edges=edges
        )
        assert_array_equal(got, ndimage.median_filter(y, footprint=footprint, mode=edges))
    disc = round_footprint((15, 15))
    top_hat = boxwin.moving(
        image[0], (15, 15), "opening", footprint="round", edges=edges, subtract=True
    )
    assert top_hat.dtype == np.float32
    assert_array_equal(top_hat, ndimage.white_tophat(image[0], footprint=disc, mode=edges))


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
@pytest.mark.parametrize(
    "box", [(101, 101), (161, 161), (301, 45), (3, 3, 3), (5, 5, 5), (13, 13, 13), (9, 3, 31)]
)
@pytest.mark.parametrize("footprint", [None, "round"])
def test_many_tiles_at_sampled_pixels(dtype, box, footprint):
    random = np.random.default_rng(box)
    image = (255 * random.random((330, 400) if len(box) == 2 else (40, 70, 300))).astype(dtype)
    members = round_footprint(box) if footprint else np.ones(box, bool)
    padded = np.pad(image.astype(float), [(side // 2,) * 2 for side in box], "symmetric")
    for stat in ("median", "min", "mean"):
        got = boxwin.moving(image, box, stat, footprint=footprint, edges="reflect", dtype="f8")
        for at in zip(*(random.integers(n, size=40) for n in image.shape), strict=True):
            own = padded[tuple(slice(i, i + side) for i, side in zip(at, box, strict=True))]
            assert got[at] == pytest.approx(STATS[stat](own[members], {}), rel=1e-12)


@pytest.mark.parametrize("edges", EDGES)
def test_a_box_far_larger_than_its_image(edges):
    image = np.random.default_rng(4).normal(size=(5, 7)).round(1)
    image[2, 2] = np.nan
    for stat in ("median", "mad", "max"):
        got = boxwin.moving(image, (601, 500), stat, edges=edges)
        assert_array_equal(got, brute_force(image, (601, 500), stat, edges=edges))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak of memory from /proc")
def test_a_huge_box_takes_little_memory():
    program = """
import boxwin, numpy as np
for stat in ("median", "mean", "max", "std", "mad"):
    boxwin.moving(np.random.default_rng(0).random((40, 40)), (6001, 6001), stat, edges="reflect")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) < 200_000


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("stat", ["mean", "std", "median", "opening", "mode"])
def test_dask_gives_the_bits_of_memory(edges, stat):
    random = np.random.default_rng(5)
    volume = random.normal(size=(2, 11, 21, 30)).round(1)
    volume[0][random.random((11, 21, 30)) < 0.03] = np.nan
    lazy = da.from_array(volume, (1, 4, 9, 17))
    for shape in (
        {"window": (5, 2, 3)},
        {"window": (7, 7), "footprint": "round", "subtract": True},
        {"footprint": random.random((2, 4, 3)) < 0.7, "keep_gaps": True},
    ):
        got = boxwin.moving(lazy, stat=stat, edges=edges, **shape)
        assert_array_equal(got.compute(), boxwin.moving(volume, stat=stat, edges=edges, **shape))
    series = volume[0].ravel()
    got = boxwin.moving(da.from_array(series, 1000), 12, stat, edges=edges, subtract=True)
    assert_array_equal(got.compute(), boxwin.moving(series, 12, stat, edges=edges, subtract=True))


def test_named_dimensions_of_a_volume():
    stack = np.random.default_rng(6).integers(999, size=(9, 2, 12, 13), dtype="u2")
    named = xr.DataArray(stack, dims=("z", "c", "y", "x"))
    got = boxwin.smooth(named, (3, 5, 7), dim=("z", "y", "x"), stat="median")
    assert_array_equal(got, ndimage.median_filter(stack, (3, 1, 5, 7)))
    assert_array_equal(
        boxwin.smooth(stack, 3, axis=(0, 2, 3), stat="median"),
        ndimage.median_filter(stack, (3, 1, 3, 3)),
    )
    both = boxwin.smooth(named.to_dataset(name="a"), (3, 5, 7), dim=("z", "y", "x"), stat="median")
    assert both.a.equals(got)


@pytest.mark.parametrize("stat", ["mean", "median"])
def test_three_chosen_sides_are_near_the_best(stat):
    z, y, x = np.mgrid[:40, :60, :64]
    clean = np.sin(z / 2.5) * np.cos(y / 15) + np.sin(x / 6)
    noisy = clean + np.random.default_rng(7).normal(size=clean.shape)
    chosen = boxwin.select(noisy, axis=(0, 1, 2), stat=stat)

    def error(box):
        return np.mean((boxwin.smooth(noisy, box, stat=stat) - clean) ** 2)

    best = min(error((a, b, c)) for a in (1, 3, 5) for b in (7, 11, 15) for c in (5, 7, 9))
    assert error(chosen.window) < 1.15 * best
    assert tuple(chosen.windows[chosen.scores.argmin()]) == chosen.window
    assert chosen == boxwin.select(da.from_array(noisy, 25), axis=(0, 1, 2), stat=stat)
    stored = pickle.loads(pickle.dumps(chosen))
    assert_array_equal(
        boxwin.smooth(noisy, stored), boxwin.smooth(noisy, axis=(0, 1, 2), stat=stat)
    )
    assert chosen._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("stat", ["opening", "closing", "mode"])
def test_a_series_is_an_image_of_one_row(stat):
    random = np.random.default_rng(8)
    for _ in range(60):
        y = random_image(random, (1, random.integers(1, 300)), random.choice(["i2", "f4", "f8"]))
        window = int(random.integers(1, 30))
        options = {
            "edges": str(random.choice(EDGES)),
            "min_count": min(window, int(random.choice([1, 3]))),
        }
        got = boxwin.moving(y[0], window, stat, **options)
        assert_array_equal(filled(got), filled(boxwin.moving(y, (1, window), stat, **options))[0])
    classes = pd.Series(np.int16([3, 1, 1, 3, 3, 2]))
    assert boxwin.moving(classes, 3, stat).dtype == np.int16


def test_subtract_and_keep_gaps():
    y = np.array([1, 2, np.nan, 8, 16])
    assert_array_equal(
        boxwin.smooth(y, 3, edges="shrink", keep_gaps=True), [1.5, 1.5, np.nan, 12, 12]
    )
    assert_array_equal(boxwin.moving(y, 3, "min", subtract=True), [0, 1, np.nan, 0, 8])
    assert_array_equal(
        boxwin.smooth(y[None], (1, 3), edges="shrink", keep_gaps=True), [[1.5, 1.5, np.nan, 12, 12]]
    )
    assert boxwin.moving(np.uint8([[0, 200]]), (1, 3), "max", subtract=True).tolist() == [[-200, 0]]
    stream = boxwin.Stream(3, edges="shrink", subtract=True)
    assert_array_equal([*stream.push(y), *stream.finish()], [-0.5, 0.5, np.nan, -4, 4])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"footprint": np.zeros((3, 3), bool)}, "empty"),
        ({"footprint": "round"}, "needs a box"),
        ({"footprint": "round", "window": 3}, "box|image"),
        ({"footprint": "disc", "window": (3, 3)}, "round"),
        ({"footprint": "round", "window": (4, 5)}, "odd sides"),
        ({"footprint": np.ones((3, 3), bool), "window": (5, 5)}, "3 by 3"),
        ({"footprint": np.ones((3, 3, 3), bool), "axis": (0, 1)}, "3 axes"),
        ({"footprint": np.ones(3, bool)}, "axes"),
        ({"footprint": np.full((3, 3), 0.5)}, "boolean"),
        ({"footprint": "round", "window": (9001, 9001)}, "at most"),
        ({"window": (3, 3, 3), "axis": (0, 1)}, "3 sides"),
        ({"window": 3, "stat": "opening", "align": "trailing"}, "cent"),
    ],
)
def test_what_a_shape_refuses(options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        boxwin.moving(np.ones((9, 9, 9)), **{"stat": "max", **options})
