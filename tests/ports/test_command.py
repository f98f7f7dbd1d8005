"""The command of another system or build. BOXWIN_COMMAND holds the words that start it."""

import gzip
import json
import os
import shlex
import subprocess

import pandas as pd
import pytest

TABLE = "v\r\n1\r\n5\r\n3\r\n"
SMOOTHED = b"v,smooth_v\n1,1\n5,3\n3,3\n"
MEDIAN = ["-w", "3", "--stat", "median"]


@pytest.fixture
def run(tmp_path):
    def run(*words, given=None, status=0):
        command = [*shlex.split(os.environ["BOXWIN_COMMAND"]), "smooth", *words]
        done = subprocess.run(command, input=given, cwd=tmp_path, capture_output=True, timeout=120)
        assert done.returncode == status, done.stderr
        return done.stdout if status == 0 else done.stderr.decode()

    return run


def test_it_chooses_and_smooths(run, seattle):
    (highs,) = json.loads(run("-", "-c", "temp_max", "--json", given=seattle.read_bytes()))[
        "series"
    ]
    assert 45 <= highs["window"] <= 75
    rolled = pd.read_csv(seattle)["temp_max"].rolling(highs["window"], center=True).mean()
    assert highs["values"][50:-50] == pytest.approx(rolled[50:-50].tolist())


def test_pipes_are_binary(run):
    packed = gzip.compress(TABLE.encode(), compresslevel=0, mtime=0x1A0D0A1A)
    assert run("-", *MEDIAN, given=packed) == SMOOTHED
    assert run("-", *MEDIAN, "--stream", given=TABLE.encode()) == SMOOTHED


def test_paths_beyond_ascii_and_replacing_a_file(run, tmp_path):
    path = tmp_path / "größe 水位" / "уровень.csv"
    path.parent.mkdir()
    path.write_bytes(TABLE.encode())
    name = str(path.relative_to(tmp_path))
    assert "no column" in run(name, "-c", "w", "-o", name, status=2)
    assert path.read_bytes() == TABLE.encode()
    run(name, *MEDIAN, "-o", name)
    assert path.read_bytes() == SMOOTHED.replace(b"\n", b"\r\n")
    assert list(path.parent.iterdir()) == [path]
    assert "水.csv: cannot open it" in run("水.csv", status=1)


@pytest.mark.parametrize(
    ("name", "encoding", "flags"),
    [
        ("уровень", "cp1251", 1),
        ("水位", "shift_jis", 1),
        ("Höhe", "iso-8859-15", 1),
        ("𝄞水", "utf-16", 0),
        ("Höhe", "cp1252", 0),
    ],
)
def test_encodings(run, name, encoding, flags):
    table = TABLE.replace("v", name).encode(encoding)
    out = run("-", *MEDIAN, "-c", name, *["--encoding", encoding] * flags, given=table)
    assert out == SMOOTHED.replace(b"v", name.encode())


def test_a_workbook(run, tmp_path):
    pd.DataFrame({"v": [1, 5, 3]}).to_excel(tmp_path / "in.xlsx", index=False)
    assert run("in.xlsx", *MEDIAN) == SMOOTHED
    assert "another name" in run("in.xlsx", "-o", "in.xlsx", status=2)
