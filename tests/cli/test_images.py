"""Images through the command, in files that Pillow, tifffile and NumPy write and read."""

import io
import json
import resource
import struct
import zlib

import cv2
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin
from scipy import ndimage

MEDIAN = ("-w", "3x5", "--stat", "median")


def pixels(*shape, dtype="u1"):
    return (np.random.default_rng(0).random(shape) * (250 if dtype == "u1" else 30000)).astype(
        dtype
    )


def median(image, rows_axis=0):
    return ndimage.median_filter(image, (3, 5), axes=(rows_axis, rows_axis + 1))


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def as_png(image, **settings):
    return saved(lambda file: image.save(file, "PNG", **settings))


def as_tiff(image, **settings):
    return saved(lambda file: tifffile.imwrite(file, image, **settings))


def as_npy(image):
    return saved(lambda file: np.save(file, image))


def through(boxwin, content, name, *flags, command="smooth"):
    done = boxwin.run(command, boxwin.write(content, "in"), *flags, "-o", name)
    return boxwin.folder / name, done.stderr


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "P", "1"])
def test_png_of_each_kind_with_alpha_passed_through(boxwin, mode):
    image = Image.fromarray(pixels(30, 40, 4) | 1).convert(mode)
    path, _ = through(boxwin, as_png(image), "out.png", *MEDIAN)
    got = Image.open(path)
    given = np.atleast_3d(image.convert(got.mode))
    expected = median(given)
    if got.mode.endswith("A"):
        expected[..., -1] = given[..., -1]
    assert got.mode == {"P": "RGBA", "1": "L"}.get(mode, mode)
    assert_array_equal(np.atleast_3d(got), expected)


@pytest.mark.parametrize("channels", [1, 3])
def test_a_png_of_16_bits_gets_a_rounded_mean(boxwin, channels):
    image = pixels(30, 40, channels, dtype="u2").squeeze()
    path, said = through(boxwin, cv2.imencode(".png", image)[1].tobytes(), "out.png", "-w", 3)
    expected = ndimage.uniform_filter(image.astype(float), 3, axes=(0, 1)).round()
    assert_array_equal(cv2.imread(str(path), cv2.IMREAD_UNCHANGED), expected)
    assert "rounded to uint16" in said


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f4", "f8"])
@pytest.mark.parametrize(
    "layout",
    [
        {"rowsperstrip": 7, "byteorder": ">"},
        {"compression": "lzw", "predictor": True},
        {"compression": "zlib", "tile": (16, 32), "bigtiff": True},
        {"compression": "packbits"},
    ],
)
def test_tiff_pages_in_each_layout(boxwin, dtype, layout):
    stack = pixels(2, 30, 40, dtype=dtype)
    got = tifffile.imread(through(boxwin, as_tiff(stack, **layout), "out.tif", *MEDIAN)[0])
    assert got.dtype == stack.dtype
    assert_array_equal(got, median(stack, 1))


def test_tiff_with_separate_colours(boxwin):
    planes = pixels(3, 30, 40)
    content = as_tiff(planes, photometric="rgb", planarconfig="separate", rowsperstrip=8)
    for name, read in (("out.png", Image.open), ("out.tif", tifffile.imread)):
        path, _ = through(boxwin, content, name, *MEDIAN)
        assert_array_equal(np.asarray(read(path)), np.moveaxis(median(planes, 1), 0, -1))


def test_the_resolution_and_description_cross_formats_and_the_rest_is_named(boxwin):
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Description", "5 µm")
    texts.add_text("Author", "nobody")
    content = as_png(Image.fromarray(pixels(9, 9)), dpi=(254, 127), pnginfo=texts)
    path, said = through(boxwin, content, "out.tif", *MEDIAN)
    assert "Not carried over: Author." in said
    assert tifffile.TiffFile(path).pages[0].description == "5 µm"
    back = Image.open(through(boxwin, path.read_bytes(), "out.png", *MEDIAN)[0])
    assert (back.text["Description"], back.info["dpi"]) == ("5 µm", pytest.approx((254, 127)))


def test_a_geotiffs_no_data_is_missing(boxwin):
    image = np.full((9, 9), 7, "i2")
    image[:5] = -9999
    tags = [(42113, "s", 0, "-9999"), (33550, "d", 3, (1, 1, 0))]
    path, said = through(boxwin, as_tiff(image, extratags=tags), "out.npy", "-w", 3)
    assert_array_equal(np.load(path)[:, 0], [np.nan] * 4 + [7] * 5)
    assert "the geographic tags" in said


def test_an_ome_description_follows_the_type(boxwin):
    image = pixels(2, 30, 40, dtype="u2")
    path, _ = through(boxwin, as_tiff(image, ome=True), "out.tif", "-w", 3)
    assert 'Type="float"' in tifffile.TiffFile(path).ome_metadata
    assert_allclose(tifffile.imread(path), ndimage.uniform_filter(1.0 * image, (1, 3, 3)), 1e-6)


def test_npy_in_any_order_and_the_other_commands(boxwin):
    stack = np.asfortranarray(pixels(2, 3, 20, 30, dtype=">i4"))
    assert_array_equal(
        np.load(through(boxwin, as_npy(stack), "o.npy", *MEDIAN)[0]), median(stack, 2)
    )
    hot = np.ones((9, 9, 3))
    hot[4, 4, 0] = 99
    path, _ = through(boxwin, as_npy(hot), "o.npy", "-w", 3, command="despike")
    assert (np.load(path) == 1).all()
    flags = ("-w", 3, "--stat", "max", "--dtype", "uint8")
    got = np.load(through(boxwin, as_npy(hot), "o.npy", *flags, command="moving")[0])
    assert (got.dtype, (got == 99).sum()) == ("u1", 9)


def test_a_box_is_chosen(boxwin):
    image = np.sin(np.arange(200) / 3) + np.random.default_rng(1).normal(size=(200, 200))
    name = boxwin.write(as_npy(image), "in.npy")
    chosen = json.loads(boxwin.run("select", name, "--json").stdout)["series"][0]
    rows, columns = chosen["window"]
    assert rows > 4 * columns
    assert chosen["windows"][np.argmin(chosen["scores"])] == [rows, columns]
    assert f"box {rows}x{columns}" in boxwin.run("smooth", name, "-o", "out.tif").stderr


GREY = pixels(60, 60)
WHOLE = {"png": as_png(Image.fromarray(GREY)), "tiff": as_tiff(GREY), "npy": as_npy(GREY)}
WHOLE["pages"] = as_tiff(pixels(5, 30, 30), compression="zlib")


@pytest.mark.parametrize("kind", WHOLE)
@pytest.mark.parametrize("share", [0.003, 0.02, 0.5, 0.99])
def test_a_cut_file_leaves_nothing(boxwin, kind, share):
    name = boxwin.write(WHOLE[kind][: int(share * len(WHOLE[kind]))], "in")
    assert "cut or corrupt" in boxwin.refusal("smooth", name, "-w", 3, "-o", "out.npy")
    assert not (boxwin.folder / "out.npy").exists()


def huge(kind, side):
    if kind == "npy":
        return WHOLE[kind].replace(b"(60, 60), }" + b" " * 10, b"(%7d, %7d), }" % (side, side))
    if kind == "png":
        header = b"IHDR" + struct.pack(">II", side, side) + WHOLE[kind][24:29]
        return WHOLE[kind][:12] + header + struct.pack(">I", zlib.crc32(header)) + WHOLE[kind][33:]
    file = io.BytesIO(as_tiff(GREY, compression="zlib"))
    with tifffile.TiffFile(file) as tiff:
        for tag in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            tiff.pages[0].tags[tag].overwrite(side)
    return file.getvalue()


@pytest.mark.capped
@pytest.mark.parametrize("kind", ["png", "tiff", "npy"])
def test_a_header_that_claims_too_much_is_refused_within_a_cap(boxwin, kind):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (400_000_000, 400_000_000))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    for side, words in ((10**6, "the limit is 2000000000"), (40_000, "cut or corrupt")):
        name = boxwin.write(huge(kind, side), "in")
        assert words in boxwin.refusal("smooth", name, "-o", "out.npy", preexec_fn=cap)


@pytest.mark.parametrize(
    ("content", "flags", "status", "words"),
    [
        (saved(lambda file: Image.fromarray(GREY).save(file, "JPEG")), "-o o.png", 1, "JPEG"),
        (WHOLE["png"][:200] + b"x" + WHOLE["png"][201:], "-o o.png", 1, "corrupt"),
        (as_npy(np.ones(5)), "-o o.npy", 1, "two axes"),
        (as_npy(np.ones((5, 5), complex)), "-o o.npy", 1, "whole numbers"),
        (as_npy(np.ones((5, 5))), "-w 3 -o o.png", 2, "--dtype"),
        (WHOLE["pages"], "-w 3 -o o.png", 2, "one page"),
        (WHOLE["png"], "-w 3", 2, "needs -o"),
        (WHOLE["png"], "-w 3 -o o.csv", 2, "needs -o"),
        (WHOLE["png"], "-o o.png --plot o.svg", 2, "--plot"),
        (WHOLE["png"], "-o o.png -c 2", 2, "--column"),
        (WHOLE["png"], "-o o.png -w 3x3.5", 2, "whole number"),
        (WHOLE["png"], "-o o.png -w 3x3 --stream", 2, "image"),
        (b"a\n1\n2\n", "-w 3x3", 2, "for an image"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_refusals(boxwin, content, flags, status, words):
    name = boxwin.write(content, "in")
    assert words in boxwin.refusal("smooth", name, *flags.split(), status=status)
    assert [path.name for path in boxwin.folder.iterdir()] == ["in"]
