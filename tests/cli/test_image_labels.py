"""What an image file holds beside its pixels comes back, is mended, or is named."""

import io
import json
import struct
import subprocess
import sys
import textwrap
import zlib

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from astropy.io import fits
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms, PngImagePlugin
from scipy import ndimage

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

SAME = ("-w", 1, "--stat", "median")
MEDIAN = ("-w", 3, "--stat", "median")
STACK = np.random.default_rng(0).integers(1, 250, (6, 20, 30)).astype("u1")
GREY = STACK[0]


@pytest.fixture(autouse=True)
def _in_folder(boxwin, monkeypatch):
    monkeypatch.chdir(boxwin.folder)


@pytest.fixture
def smooth(boxwin):
    def run(*flags, source="in.tif", out="out.tif", command="smooth"):
        return boxwin.run(command, source, *flags, "-o", out).stderr

    return run


def geotiff(bands, **settings):
    count, height, width = bands.shape
    place = {"crs": "EPSG:2056", "transform": rasterio.Affine(2, 0, 26e5, 0, -2, 12e5)}
    file = rasterio.open(
        "in.tif", "w", "GTiff", width, height, count, dtype=bands.dtype, **place, **settings
    )
    file.write(bands)
    return file


def lake(no_data, dtype="i2"):
    heights = np.full((1, 40, 40), 500, dtype)
    heights[:, :, :20] = no_data
    return heights


@pytest.mark.parametrize(
    "settings", [{}, {"endianness": "big", "compress": "lzw"}, {"bigtiff": "yes", "tiled": True}]
)
@pytest.mark.parametrize("dtype", ["float32", "int16"])
def test_a_geotiff_keeps_its_place_and_meaning(smooth, settings, dtype):
    with geotiff(lake(-999), nodata=-999, **settings) as file:
        file.scales, file.offsets, file.units, file.descriptions = [0.1], [7], ["m"], ["height"]
        file.update_tags(1, STATISTICS_MAXIMUM=500, SURVEY="2019")
    said = smooth("-w", 5, "--dtype", dtype)
    with rasterio.open("in.tif") as given, rasterio.open("out.tif") as got:
        for name in ("crs", "transform", "nodata", "scales", "offsets", "units", "descriptions"):
            assert getattr(got, name) == getattr(given, name)
        assert got.tags(1) == {"SURVEY": "2019"}
        assert got.read(1)[0].tolist() == [-999] * 18 + [500] * 22
    assert "80 missing pixels filled" in said
    assert "--keep-gaps" in said
    assert "the stored statistics" in said
    assert "Not carried over" not in said


def test_a_difference_loses_the_offset_and_never_passes_for_missing(smooth):
    with geotiff(lake(0), nodata=0) as file:
        file.scales, file.offsets = [0.1], [7]
    for flags in ((), ("--dtype", "int16")):
        assert "filled" not in smooth("-w", 5, "--subtract", *flags)
        with rasterio.open("out.tif") as got:
            assert (got.scales, got.offsets) == ((0.1,), (0,))
            assert got.read(1, masked=True)[0].tolist() == [None] * 20 + [0] * 20


def test_a_mask_band_and_empty_tiles_are_missing(smooth):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), geotiff(lake(3, "u2")) as file:
        file.write_mask(lake(0)[0] > 0)
    for options in (MEDIAN, ["-w", 3]):
        smooth(*options, "--keep-gaps")
        with rasterio.open("out.tif") as got:
            assert got.read(1, masked=True)[0].tolist() == [None] * 20 + [500] * 20
    geotiff(lake(-1), nodata=-1, sparse_ok=True, tiled=True, blockxsize=16, blockysize=16).close()
    assert 0 in tifffile.TiffFile("in.tif").pages[0].dataoffsets
    smooth(*SAME, out="out.npy")
    assert_array_equal(np.load("out.npy")[0], [np.nan] * 20 + [500] * 20)


@pytest.mark.parametrize(
    ("dtype", "value", "text"),
    [
        ("f4", np.finfo("f4").min, "-3.4e+38"),
        ("f8", np.finfo("f8").max, "1.79769e+308"),
        ("f8", np.float32(-99.9), " -99.9"),
    ],
)
def test_no_data_need_not_have_all_its_digits(smooth, dtype, value, text):
    tifffile.imwrite("in.tif", lake(value, dtype)[0], extratags=[(42113, "s", 0, text)])
    smooth("-w", 3, out="out.npy")
    assert_array_equal(np.load("out.npy")[0], [np.nan] * 19 + [500] * 21)


def test_classes_keep_their_palette(boxwin, smooth):
    classes = np.full((1, 9, 9), 2, "u1")
    classes[0, 4, 4], classes[0, :, 0] = 1, 0
    colours = {0: (0, 0, 0, 0), 1: (200, 0, 0, 255), 2: (0, 90, 250, 255)}
    with geotiff(classes, nodata=0, photometric="palette") as file:
        file.write_colormap(1, colours)
    assert "--stat mode" in boxwin.refusal("smooth", "in.tif", "-w", 3, "-o", "o.tif", status=2)
    flags = ("-w", 3, "--stat", "mode", "--keep-gaps")
    smooth(*flags, command="moving")
    with rasterio.open("out.tif") as got:
        assert (got.colormap(1)[2], got.nodata, got.read(1)[4].tolist()) == (
            colours[2],
            0,
            [0] + [2] * 8,
        )
    picture = Image.fromarray(classes[0])
    picture.putpalette([part for colour in colours.values() for part in colour[:3]])
    picture.save("in.png", bits=2, transparency=0)
    smooth(*flags, command="moving", source="in.png", out="out.png")
    assert np.asarray(Image.open("out.png"))[4].tolist() == [0] + [2] * 8
    assert np.asarray(Image.open("out.png").convert("RGBA"))[4, :2].tolist() == [
        [0] * 4,
        [*colours[2]],
    ]


def test_a_grey_image_keeps_its_colour_table(smooth):
    green = np.outer([0, 257, 0], range(256)).astype("u2")
    tifffile.imwrite("in.tif", GREY, colormap=green)
    smooth(*MEDIAN)
    assert_array_equal(tifffile.TiffFile("out.tif").pages[0].colormap, green)
    assert_array_equal(tifffile.imread("out.tif"), ndimage.median_filter(GREY, 3))
    assert "Not carried over: the colour table, which needs the input's --dtype." in smooth("-w", 3)


@pytest.mark.parametrize("byteorder", "<>")
def test_imagej_finds_its_labels_and_its_pixels_in_one_stretch(smooth, byteorder):
    labels = {
        "axes": "ZCYX",
        "Labels": list("abcdeµ"),
        "Ranges": (1.5, 9.0, 2.0, 8.0),
        "spacing": 0.4,
    }
    tifffile.imwrite(
        "in.tif", STACK.reshape(3, 2, 20, 30), imagej=True, metadata=labels, byteorder=byteorder
    )
    assert "Not carried over" not in smooth("-w", 3)
    assert (
        tifffile.TiffFile("out.tif").imagej_metadata == tifffile.TiffFile("in.tif").imagej_metadata
    )
    assert_allclose(
        tifffile.memmap("out.tif").reshape(STACK.shape),
        ndimage.uniform_filter(1.0 * STACK, (1, 3, 3)),
        1e-6,
    )


@pytest.mark.parametrize(
    ("kind", "axes", "along"),
    [
        ("imagej", "TZCYX", 1),
        ("imagej", "TCYX", 0),
        ("ome", "ZCTYX", 0),
        ("ome", "CTYX", 1),
        ("ome", "TZYXS", 1),
        ("shaped", "ZCYX", 0),
        ("shaped", "QYX", 0),
    ],
)
def test_a_volume_runs_along_z_or_time_and_never_across_channels(smooth, kind, axes, along):
    shape = [{"T": 4, "Z": 5, "C": 2, "S": 3}.get(letter, 8) for letter in axes]
    stack = np.random.default_rng(1).integers(256, size=shape, dtype="u1")
    photometric = "rgb" if "S" in axes else "minisblack"
    tifffile.imwrite(
        "in.tif", stack, metadata={"axes": axes}, photometric=photometric, **{kind: True}
    )
    assert "box 3x3x5" in smooth("-w", "3x3x5", "--stat", "median")
    expected = ndimage.median_filter(
        stack, (3, 3, 5), axes=(along, axes.index("Y"), axes.index("X"))
    )
    assert_array_equal(tifffile.imread("out.tif"), expected)


def test_footprints_and_chosen_volumes(boxwin, smooth):
    tifffile.imwrite("in.tif", STACK)
    smooth("--volume", *MEDIAN, "--footprint", "round")
    ball = ndimage.generate_binary_structure(3, 1)
    assert_array_equal(tifffile.imread("out.tif"), ndimage.median_filter(STACK, footprint=ball))
    corner = np.array([[1, 0, 0, 0, 0], [1, 0, 0, 0, 1]], bool)
    Image.fromarray(corner).save("corner.png")
    smooth("--stat", "median", "--footprint", "corner.png")
    assert_array_equal(
        tifffile.imread("out.tif"), ndimage.median_filter(STACK, footprint=corner[None])
    )
    (chosen,) = boxwin.series("select", "in.tif", "--volume")
    assert chosen["windows"][np.argmin(chosen["scores"])] == chosen["window"]
    assert len(chosen["window"]) == 3
    tifffile.imwrite("in.tif", STACK[:2], imagej=True, metadata={"axes": "CYX"})
    assert "only channels" in boxwin.refusal(
        "smooth", "in.tif", "-w", "3x3x3", "-o", "o.tif", status=2
    )


def test_despike_counts_its_changes(boxwin):
    frame = np.random.default_rng(2).normal(100, 2, (60, 60)).astype("u2")
    frame[[10, 40], [20, 7]] = 900
    np.save("in.npy", frame)
    said = boxwin.run("despike", "in.npy", "-o", "out.npy", "--json").stdout
    assert json.loads(said)["series"][0]["changed"] == np.sum(np.load("out.npy") != frame) == 2


def test_ome_no_longer_names_the_input(smooth):
    tifffile.imwrite("in.tif", STACK, ome=True)
    xml = tifffile.tiffcomment("in.tif")
    link = '><UUID FileName="in.tif">urn:uuid:1</UUID></TiffData>'
    tifffile.tiffcomment("in.tif", xml.replace('PlaneCount="6"/>', 'PlaneCount="6"' + link))
    assert "FileName" in tifffile.tiffcomment("in.tif")
    smooth(*MEDIAN, out="out.ome.tif")
    assert "UUID" not in tifffile.tiffcomment("out.ome.tif")
    assert_array_equal(tifffile.imread("out.ome.tif"), ndimage.median_filter(STACK, (1, 3, 3)))


@pytest.mark.parametrize(
    "layout",
    [
        {"truncate": True},
        {"truncate": True, "imagej": True, "byteorder": ">"},
        {"volumetric": True},
    ],
)
def test_a_stack_in_one_directory_is_read_whole(smooth, layout):
    tifffile.imwrite("in.tif", 3 * STACK.astype("u2"), **layout)
    assert len(tifffile.TiffFile("in.tif").pages) == 1
    smooth(*SAME, out="in.tif")
    assert_array_equal(tifffile.imread("in.tif"), 3 * STACK.astype("u2"))


def test_what_cannot_be_read_whole_is_refused(boxwin):
    tifffile.imwrite("in.tif", STACK, volumetric=True, tile=(2, 16, 16))
    assert "describes 6 pages" in boxwin.refusal("smooth", "in.tif", *SAME, "-o", "o.npy")
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        for page in STACK:
            writer.write(page, metadata=None)
    for size in np.random.default_rng(3).integers(8, len(file.getvalue()) - 16, 25):
        name = boxwin.write(file.getvalue()[:size], "cut.tif")
        assert "cut or corrupt" in boxwin.refusal("smooth", name, *SAME, "-o", "o.npy")


def test_an_input_is_not_overwritten_at_a_loss(boxwin, smooth):
    with geotiff(lake(1)) as file:
        file.build_overviews([2])
    before = (boxwin.folder / "in.tif").read_bytes()
    assert "pyramid" in boxwin.refusal("smooth", "in.tif", *SAME, "-o", "in.tif", status=2)
    assert (boxwin.folder / "in.tif").read_bytes() == before
    boxwin.write("2\n", "in.tfw")
    assert "Not carried over: the pyramid of smaller pages, the file in.tfw." in smooth(*SAME)


@pytest.mark.parametrize("kind", ["assocalpha", "unassalpha"])
def test_alpha_keeps_its_meaning(smooth, kind):
    alpha = np.tile(np.uint8([0, 0, 51, 255, 102, 255]), (5, 1))
    colour = 200 * (alpha / 255 if kind == "assocalpha" else alpha > 0)
    image = np.dstack([colour, alpha, np.full_like(alpha, 9)]).astype("u1")
    tifffile.imwrite("in.tif", image, photometric="minisblack", extrasamples=[kind, "unspecified"])
    smooth("-w", 3, "--dtype", "uint16")
    got = tifffile.TiffFile("out.tif").pages[0]
    assert got.extrasamples == tifffile.TiffFile("in.tif").pages[0].extrasamples
    assert_array_equal(got.asarray()[:, 2:], image[:, 2:] * [1, 257, 1])
    assert not got.asarray()[:, :2, 1].any()


def test_private_tags_exif_and_profiles_pass_through(smooth):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    exif = Image.Exif()
    exif[315], exif[65000], exif[34665] = "somebody", "gain 3", {36867: "2020:01:02 03:04:05"}
    Image.fromarray(np.dstack(STACK[:3])).save("in.tif", icc_profile=profile, exif=exif.tobytes())
    assert "Not carried over" not in smooth(*MEDIAN)
    got = Image.open("out.tif")
    assert (got.tag_v2[315], got.tag_v2[65000], got.info["icc_profile"]) == (
        "somebody",
        "gain 3",
        profile,
    )
    assert got.getexif().get_ifd(34665) == {36867: "2020:01:02 03:04:05"}
    assert "Exif, its maker's own metadata" in smooth(*MEDIAN, out="out.png")
    assert Image.open("out.png").info["icc_profile"] == profile
    assert "--dtype uint8" in smooth("-w", 3)


def test_a_png_keeps_its_chunks(boxwin, smooth):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_itxt("Author", "Zoë", zip=True)
    chunks.add(b"gAMA", struct.pack(">I", 50000))
    chunks.add(b"prVt", b"own")
    Image.fromarray(GREY).save("in.png", pnginfo=chunks, transparency=7)
    smooth(*MEDIAN, source="in.png", out="in.png")
    got = Image.open("in.png")
    assert (got.text, got.info["gamma"]) == ({"Author": "Zoë"}, 0.5)
    assert (
        b"prVtown" + struct.pack(">I", zlib.crc32(b"prVtown"))
        in (boxwin.folder / "in.png").read_bytes()
    )


@pytest.mark.parametrize("bits", [1, 4, 12, 14])
def test_odd_numbers_of_bits(smooth, bits):
    values = np.random.default_rng(bits).integers(
        2**bits, size=(1, 9, 13), dtype="u2" if bits > 8 else "u1"
    )
    geotiff(values, nbits=bits, compress="deflate", photometric="minisblack").close()
    smooth(*SAME, out="out.npy")
    assert_array_equal(np.load("out.npy"), values[0])


def test_halves_and_booleans(smooth):
    halves = np.arange(2**16, dtype="u2").view("f2").reshape(256, 256)
    tifffile.imwrite("in.tif", halves)
    np.save("in.npy", np.asfortranarray(halves.astype(">f2")))
    np.save("mask.npy", GREY > 99)
    for source, expected in (("in.tif", halves), ("in.npy", halves), ("mask.npy", GREY > 99)):
        smooth(*SAME, source=source, out="out.npy")
        assert_array_equal(np.load("out.npy"), expected)


@pytest.mark.parametrize("kind", ["FITS", "NIfTI"])
def test_the_lines_for_fits_and_nifti_do_the_job(boxwin, kind):
    noisy = np.random.default_rng(4).normal(40000, 50, (12, 30, 30)).astype("u2")
    fits.writeto("in.fits", noisy[0], fits.Header({"OBJECT": "M31"}))
    nibabel.save(nibabel.Nifti1Image(noisy, np.diag([2, 2, 3, 1])), "in.nii.gz")
    said = boxwin.run(
        "smooth", "in.fits" if kind == "FITS" else "in.nii.gz", "-o", "o.tif", status=1
    ).stderr
    assert kind in said
    subprocess.run([sys.executable, "-c", textwrap.dedent(said.split("Python:")[1])], check=True)
    if kind == "FITS":
        got, header = fits.getdata("out.fits", header=True)
        assert header["OBJECT"] == "M31"
    else:
        got = nibabel.load("out.nii.gz").get_fdata()
        assert nibabel.load("out.nii.gz").header.get_zooms() == (2, 2, 3)
    assert abs(got - 40000).max() < 50
