"""The wheel in the folder that BOXWIN_WHEELS names, installed outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

(WHEEL,) = Path(os.environ["BOXWIN_WHEELS"]).glob("*cp311*.whl")
BUNDLED = [
    "cli11",
    "dragonbox",
    "ducc0",
    "expat",
    "fastfloat",
    "fmt",
    "hwy",
    "libc++",
    "nanobind",
    "nlohmann_json",
    "spng",
    "tiff",
    "zlib",
]


def run(*words, **settings):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **settings).stdout


def test_it_suits_an_old_glibc():
    assert "manylinux_2_28" in WHEEL.name
    minor = re.search(r'platform\s+tag:\s+"manylinux_2_(\d+)_', run("auditwheel", "show", WHEEL))[1]
    assert int(minor) <= 28


def test_it_has_the_licence_of_all_that_it_bundles():
    with zipfile.ZipFile(WHEEL) as archive:
        texts = [item.filename for item in archive.infolist() if item.file_size > 500]
    assert [
        name for name in BUNDLED if not any(f"/licenses/{name}/" in path for path in texts)
    ] == []


def test_it_follows_the_guide_with_only_the_c_library(tmp_path, project):
    venv = tmp_path / "venv"
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    run(sys.executable, "-m", "pip", "--python", venv, "install", "-q", WHEEL, "pandas")
    for binary in [venv / "bin/boxwin", *venv.glob("lib/*/site-packages/boxwin/_core*.so")]:
        for needed in run("ldd", binary).splitlines():
            assert re.search(r"linux-vdso|ld-linux|lib(c|m|dl|rt|util|resolv|pthread)\.so", needed)
    run(venv / "bin/python", "-m", "doctest", "docs/guide.md", "docs/recipes.md", cwd=project)
    assert "smooth_wind" in run(venv / "bin/boxwin", "smooth", project / "examples/seattle.csv")
    cells = np.asarray(Image.open(project / "examples/cells.png"))
    Image.fromarray(cells).save(tmp_path / "in.tif", compression="tiff_adobe_deflate")
    for source, name in ((project / "examples/cells.png", "a.tif"), (tmp_path / "in.tif", "b.png")):
        run(
            venv / "bin/boxwin",
            "smooth",
            source,
            "-w",
            "3",
            "--stat",
            "median",
            "-o",
            tmp_path / name,
        )
        assert (np.asarray(Image.open(tmp_path / name)) == ndimage.median_filter(cells, 3)).all()
