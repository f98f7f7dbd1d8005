"""Boxes over images, against brute force and the peers."""

import pickle

import cv2
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import boxwin
from boxes import EDGES, PADS, STATS, TYPES, boxes_of, brute_force, middle, random_image


@pytest.mark.parametrize("stat", STATS)
def test_every_type_box_edge_and_hole_agrees_with_brute_force(stat, target):
    random = np.random.default_rng([len(stat), *target.encode()])
    for _ in range(120 if stat in ("median", "quantile") else 40):
        shape = random.integers(1, random.choice([6, 40, 90]), 2)
        longest = random.choice([4, 8] if stat == "mode" else [4, 8, 20])
        box = tuple(map(int, random.integers(1, longest, 2)))
        image = random_image(random, shape, random.choice(TYPES))
        options = {"edges": str(random.choice(EDGES)), "min_count": int(random.choice([1, 1, 5]))}
        if stat == "quantile":
            method = random.choice(["linear", "lower", "higher", "averaged_inverted_cdf"])
            options |= {"q": random.choice([0, 0.125, 0.75, 1]), "method": str(method)}
        got = np.ma.filled(boxwin.moving(image, box, stat, dtype="f8", **options), np.nan)
        expected = brute_force(image, box, stat, **options)
        case = f"{image.dtype} {shape} {box} {options}"
        if stat in ("median", "min", "max", "count", "mad", "mode"):
            assert_array_equal(got, expected, err_msg=case)
        else:
            assert_allclose(got, expected, rtol=1e-10, atol=1e-10, err_msg=case)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("box", [(3, 3), (7, 7), (1, 9), (31, 31), (300, 5), (3, 700), (280, 270)])
def test_large_images_and_boxes_at_sampled_pixels(dtype, box):
    random = np.random.default_rng(box)
    image = (random.random((700, 1100)) * 200 + np.arange(1100) / 20).astype(dtype)
    if dtype == "f8":
        image[random.random(image.shape) < 0.01] = np.nan
    padded = np.pad(image.astype(float), [(n // 2, (n - 1) // 2) for n in box], "symmetric")
    places = [
        (0, 0),
        (699, 1099),
        *zip(*(random.integers(n, size=60) for n in image.shape), strict=True),
    ]
    for stat in ("median", "max", "mean", "std"):
        got = boxwin.moving(image, box, stat, edges="reflect", dtype="f8")
        alone = boxwin.moving(image, box, stat, edges="reflect", dtype="f8", threads=1)
        assert_array_equal(got, alone)
        for y, x in places:
            expected = STATS[stat](padded[y : y + box[0], x : x + box[1]].ravel(), {})
            assert got[y, x] == pytest.approx(
                expected, rel=0 if stat in "median max" else 1e-11, abs=0
            )


def test_means_of_whole_numbers_as_floats(target):
    random = np.random.default_rng(7)
    for _ in range(80):
        image = random_image(random, random.integers(1, 50, 2), random.choice(TYPES[:5]))
        box, edges = tuple(map(int, random.integers(1, 20, 2))), str(random.choice(EDGES))
        got = np.ma.filled(boxwin.smooth(image, box, edges=edges), np.nan)
        assert_allclose(got, brute_force(image, box, "mean", edges=edges), rtol=2**-23)
    for side in (181, 182):  # Around the largest sum that 32 bits hold.
        assert (boxwin.smooth(np.full((9, 5000), 65535, "u2"), (side, side)) == 65535).all()


def test_scipy_and_opencv_agree():
    image = np.random.default_rng(0).integers(256, size=(90, 130), dtype="u1")
    for edges in PADS:
        expected = ndimage.median_filter(image, (5, 9), mode=edges)
        assert_array_equal(boxwin.smooth(image, (5, 9), stat="median", edges=edges), expected)
        expected = ndimage.uniform_filter(image.astype(float), (4, 7), mode=edges)
        assert_allclose(boxwin.smooth(image, (4, 7), edges=edges), expected, rtol=1e-6)
    for side in (3, 5, 21):
        got = boxwin.smooth(image, (side, side), stat="median", edges="nearest")
        assert_array_equal(got, cv2.medianBlur(image, side))
    assert_array_equal(
        boxwin.moving(image, (9, 5), "max"), cv2.dilate(image, np.ones((9, 5), "u1"))
    )


def test_despike_is_hampels_rule_and_keeps_the_type():
    image = np.random.default_rng(1).integers(100, 120, (40, 50)).astype("u2")
    image[[0, 7, 39], [0, 9, 20]] = 60000
    boxes = boxes_of(image, (5, 5), "shrink")
    median = middle(boxes)[..., 0]
    is_spike = abs(image - median) > 3 * 1.4826 * STATS["mad"](boxes, {})
    got = boxwin.despike(image, (5, 5))
    assert got.dtype == image.dtype
    assert_array_equal(got, np.where(is_spike, median.round(), image))
    assert_array_equal(np.isnan(boxwin.despike(image, (5, 5), replace="nan")), is_spike)


@pytest.mark.parametrize(
    ("given", "stat", "result"),
    [
        ("u1", "median", "u1"),
        (">i2", "max", "i2"),
        ("u2", "mean", "f4"),
        ("i4", "std", "f8"),
        ("u1", "sum", "f8"),
        ("f4", "sum", "f4"),
        ("f2", "mean", "f2"),
        ("?", "max", "?"),
    ],
)
def test_the_type_of_a_result(given, stat, result):
    assert boxwin.moving(np.ones((4, 4), given), (3, 3), stat).dtype == np.dtype(result)


def test_whole_numbers_round_to_even_saturate_and_never_stand_for_nan():
    assert boxwin.smooth(np.uint8([[1, 2, 3]]), (1, 2), stat="median").tolist() == [[1, 2, 2]]
    assert boxwin.smooth([[-5.0, 300]], (1, 1), dtype="u1").tolist() == [[0, 255]]
    with pytest.raises(ValueError, match="missing"):
        boxwin.smooth([[np.nan]], (1, 1), dtype="u1")
    with pytest.raises(ValueError, match="rounded"):
        boxwin.smooth(np.array([[2**60 + 1]]), (1, 1), stat="median")


def test_a_huge_or_infinite_pixel_spoils_only_its_own_boxes():
    image = np.ones((30, 30))
    image[3, 3], image[10, 10] = 1e300, np.inf
    assert (boxwin.smooth(image, (3, 3))[12:] == 1).all()
    assert (boxwin.moving(image, (3, 3), "std")[12:] == 0).all()
    assert boxwin.smooth(image, (3, 3))[10, 10] == np.inf


def test_stacks_channels_and_named_dimensions():
    stack = np.random.default_rng(2).integers(999, size=(2, 20, 30, 3), dtype="u2")
    got = boxwin.smooth(stack, 5, axis=(1, 2), stat="median")
    assert_array_equal(got, ndimage.median_filter(stack, (1, 5, 5, 1)))
    named = xr.DataArray(stack, dims=("t", "y", "x", "band"), attrs={"units": "K"})
    expected = named.copy(data=ndimage.median_filter(stack, (1, 7, 3, 1)))
    assert boxwin.smooth(named, (3, 7), dim=("x", "y"), stat="median").identical(expected)
    both = xr.Dataset({"a": named, "b": named.t})
    assert boxwin.smooth(both, (7, 3), dim=("y", "x"), stat="median").a.equals(expected)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("stat", ["mean", "var", "median", "min"])
def test_dask_gives_the_bits_of_memory(edges, stat):
    random = np.random.default_rng(3)
    image = random.normal(size=(2, 41, 60))
    image[0][random.random((41, 60)) < 0.03] = np.nan
    for box, chunks in (((4, 5), (1, 16, 25)), ((27, 131), (2, (1, 30, 10), 35))):
        lazy = da.from_array(image, chunks)
        got = boxwin.moving(lazy, box, stat, edges=edges)
        assert got.chunks == lazy.chunks
        assert_array_equal(got.compute(), boxwin.moving(image, box, stat, edges=edges))


def waves(rows=300, columns=320):
    y, x = np.mgrid[:rows, :columns]
    return np.sin(y / 40) * np.cos(x / 7) + (np.hypot(y - 100, x - 150) < 60)


def regret(noisy, clean, **options):
    def error(box):
        return np.nanmean(
            (boxwin.smooth(noisy, box, stat=options.get("stat", "mean")) - clean) ** 2
        )

    sides = (1, 3, 5, 7, 9, 13, 17, 25)
    best = min(error((rows, columns)) for rows in sides for columns in sides)
    return error(boxwin.select(noisy, axis=(0, 1), **options).window) / best


@pytest.mark.parametrize("criterion", ["auto", "cv"])
@pytest.mark.parametrize("stat", ["mean", "median"])
@pytest.mark.parametrize("missing", [0, 0.2])
def test_the_chosen_box_is_near_the_best_in_white_noise(criterion, stat, missing):
    random = np.random.default_rng(4)
    noisy = waves() + random.normal(size=(300, 320))
    noisy[random.random(noisy.shape) < missing] = np.nan
    assert regret(noisy, waves(), criterion=criterion, stat=stat) < 1.1


def test_auto_allows_for_correlated_noise_and_for_impulses():
    random = np.random.default_rng(5)
    grain = ndimage.gaussian_filter(random.normal(size=(300, 320)), 0.7)
    assert regret(waves() + 2 * grain, waves()) < 1.25
    peppered = np.where(random.random(grain.shape) < 0.3, np.sign(grain) * 3, waves())
    assert regret(peppered, waves(), stat="median") < 1.1


def test_a_chosen_box_meets_min_count():
    with pytest.warns(UserWarning, match="unsure"):  # There is no noise to take out.
        assert np.isfinite(boxwin.smooth(waves(), axis=(0, 1), min_count=9)).all()


def test_a_selection_applies_pickles_plots_and_is_the_same_on_dask():
    noisy = waves(900, 800) + np.random.default_rng(6).normal(size=(900, 800))
    chosen = boxwin.select(noisy, axis=(0, 1))
    assert chosen.window[0] > chosen.window[1]
    assert tuple(chosen.windows[chosen.scores.argmin()]) == chosen.window
    assert chosen == boxwin.select(da.from_array(noisy, 250), axis=(0, 1), threads=1)
    stored = pickle.loads(pickle.dumps(chosen))
    assert_array_equal(boxwin.smooth(noisy, stored), boxwin.smooth(noisy, axis=(0, 1)))
    assert chosen._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("stat", ["mean", "median"])
def test_images_with_nothing_to_go_by(stat):
    for image in (np.zeros((20, 20)), np.ones((3, 2)), np.eye(30) * 1e308):
        assert len(boxwin.select(image, axis=(0, 1), stat=stat).window) == 2
    with pytest.warns(UserWarning, match="too few"):
        assert np.isnan(boxwin.smooth(np.full((9, 9), np.nan), axis=(0, 1), stat=stat)).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda y: boxwin.smooth(y, (3, 3, 3, 3)), "two axes or three"),
        (lambda y: boxwin.smooth(y, (3, 0)), "sides"),
        (lambda y: boxwin.smooth(y, (3, 2.5)), "integer"),
        (lambda y: boxwin.smooth(y, (3, 3), axis=0), "an axis for each side"),
        (lambda y: boxwin.smooth(y, (3, 3), axis=(1, -1)), "different"),
        (lambda y: boxwin.smooth(y[0], (3, 3)), "one axis"),
        (lambda y: boxwin.smooth(y, (3, 3), stat="huber"), "huber"),
        (lambda y: boxwin.smooth(y, (3, 3), align="trailing"), "align"),
        (lambda y: boxwin.smooth(y, (3, 3), edges="trend"), "trend"),
        (lambda y: boxwin.smooth(y, "3s", axis=(0, 1)), "span"),
        (lambda y: boxwin.smooth(y, axis=(0, 1), adaptive=True, stat="median"), "adaptive"),
        (lambda y: boxwin.select(y, axis=(0, 1), criterion="paper"), "criterion"),
        (lambda y: boxwin.moving(y, None, "std", axis=(0, 1)), "give one"),
        (lambda y: boxwin.despike(y, axis=(0, 1), width=3), "width"),
        (lambda y: boxwin.fit(y, (3, 3)), "band"),
        (lambda y: boxwin.Stream((3, 3)), "image"),
        (lambda y: boxwin.smooth(y, 3, dtype="f4"), "box"),
        (lambda y: boxwin.smooth(pd.DataFrame(y), (3, 3)), "table"),
        (lambda y: boxwin.smooth(y, (10**5, 10**5)), "at most"),
    ],
)
def test_what_a_box_refuses(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(np.ones((9, 9)))
