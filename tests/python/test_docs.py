"""What the docs, docstrings and examples show is what happens."""

import doctest
import re
import runpy
import subprocess
import sys
from pathlib import Path

import bottleneck
import numpy as np
import pandas as pd
import polars as pl
import pytest
import tifffile
from numpy.testing import assert_allclose
from scipy import ndimage, signal, stats

import boxwin

PROJECT = Path(__file__).parents[2]
PAGES = sorted([PROJECT / "README.md", *PROJECT.glob("docs/*.md")])
PYTHON_TABLE = (PROJECT / "docs/coming-from.md").read_text().split("\n## ")[1]


def assert_examples_hold(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize(
    "name", [name for name in boxwin.__all__ if name not in ("Fit", "Selection")]
)
def test_docstring(name):
    assert_examples_hold(getattr(boxwin, name).__doc__, name)


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text()], ids=str)
def test_page(page, monkeypatch):
    monkeypatch.chdir(PROJECT)
    monkeypatch.syspath_prepend(PROJECT)
    assert_examples_hold(page.read_text(), page.name)


def test_the_guide_shows_what_its_commands_print(tmp_path):
    guide = runpy.run_path(PROJECT / "scripts/run_guide.py")
    assert guide["with_outputs"](tmp_path) == guide["GUIDE"].read_text()
    assert len(list(tmp_path.glob("guide-*.svg"))) == 5


def test_the_recipes_draw_and_their_commands_run(tmp_path):
    subprocess.run([sys.executable, PROJECT / "scripts/draw_recipes.py", tmp_path], check=True)
    assert len(list(tmp_path.glob("recipe-*.png"))) == 6
    invented = runpy.run_path(PROJECT / "examples/invented.py")
    invented["sensor"]().to_csv(tmp_path / "river.csv", index_label="time", header=["temp"])
    tifffile.imwrite(
        tmp_path / "stack.tif", invented["stack"](), imagej=True, metadata={"axes": "ZYX"}
    )
    heights = invented["heights"]()
    tifffile.imwrite(tmp_path / "dem.tif", heights, extratags=[(42113, "s", 0, "-9999")])
    for command in re.findall(
        r"(?m)^boxwin \w+ \S+ .*-o .*", (PROJECT / "docs/recipes.md").read_text()
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True)
    assert pd.read_csv(tmp_path / "line.csv")["smooth_despiked_temp"].max() < 16
    assert np.median(tifffile.imread(tmp_path / "nuclei.tif")) < 10
    assert ((tifffile.imread(tmp_path / "position.tif") == -9999) == (heights == -9999)).all()


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in target.read_text().lower().replace(
                    "'", ""
                ), anchor


@pytest.mark.parametrize(("theirs", "ours"), re.findall(r"\| `(.*?)` \| `(.*?)` \|", PYTHON_TABLE))
def test_coming_from(theirs, ours):
    y = np.random.default_rng(5).normal(size=200)
    names = {"y": y, "s": pd.Series(y), "p": pl.Series(y)}
    times = pd.to_datetime(np.cumsum(1 + np.arange(200) % 5), unit="D")
    names |= {"t": pd.Series(y, times), "f": pd.DataFrame({"k": np.arange(200) % 3, "v": y})}
    names |= {"smooth": boxwin.smooth, "ndimage": ndimage, "bottleneck": bottleneck}
    names |= {
        "moving": boxwin.moving,
        "stats": stats,
        "pd": pd,
        "signal": signal,
        "x": np.cos(np.arange(200)),
    }
    assert_allclose(eval(ours, names), eval(theirs, names), atol=1e-13)


def run_example(name, *words):
    command = [sys.executable, PROJECT / "examples" / name, *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)


def test_the_picture_of_the_criteria(tmp_path):
    run_example("criteria.py", tmp_path / "criteria.svg")
    assert "cycle: 12" in (tmp_path / "criteria.svg").read_text()


def test_the_picture_of_an_image(tmp_path):
    assert "Selection(window=(" in run_example("image.py", tmp_path / "image.png").stdout
    assert (tmp_path / "image.png").exists()


def test_the_weather_example():
    printed = run_example("weather.py").stdout
    assert len(re.findall(r"^\w+ Selection\(window=\d+", printed, re.MULTILINE)) == 4


def test_the_example_of_a_loss():
    printed = run_example("own_loss.py").stdout
    of_mean, of_tukey = map(float, re.findall(r"error .*: +([\d.]+)", printed))
    assert of_tukey < 0.1 < of_mean
    assert "least G: [0, 1, 1, 1, 0]" in printed
