"""Windows of time, the band, pooling and --stream."""

import resource
import select
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import boxwin as library


@pytest.fixture
def uneven(boxwin):
    random = np.random.default_rng(1)
    seconds = np.cumsum(random.exponential(600, 400)).astype(int)
    level = np.sin(seconds / 20_000) + random.normal(0, 0.3, 400)
    frame = pd.DataFrame(
        {"at": pd.to_datetime(seconds + 17 * 10**8, unit="s"), "level": level.round(3)}
    )
    boxwin.write(frame.assign(site=["a", "b"] * 200).to_csv(index=False))
    return frame.set_index("at")["level"]


def test_a_given_span(boxwin, uneven):
    (series,) = boxwin.series("smooth", "in.csv", "-w", "90min", "--align", "trailing")
    assert series["span"] == 5400
    assert_allclose(series["values"], library.smooth(uneven, "1h30m", align="trailing"))
    assert "give a duration" in boxwin.refusal("smooth", "in.csv", "--span", 2, status=2)
    assert "--time" in boxwin.refusal("smooth", "in.csv", "-w", "2h", "--time", "none", status=2)
    assert "'1mo'" in boxwin.refusal("smooth", "in.csv", "-w", "1M", status=2)


def test_a_span_along_a_wavelength(boxwin):
    name = boxwin.write("wavelength,y\n400.1,1\n400.2,2\n400.3,6\n400.9,5\n")
    assert boxwin.series("smooth", name, "--span", 0.3)[0]["values"] == [1.5, 3, 4, 5]


def test_uneven_times_get_a_span_and_a_band(boxwin, uneven):
    line = library.fit(uneven, level=0.8)
    (series,) = boxwin.series("smooth", "in.csv", "--band", "--level", 0.8)
    assert series["span"] == line.selection.span.total_seconds()
    assert_allclose([series["lower"], series["upper"]], [line.lower, line.upper])
    done = boxwin.run("smooth", "in.csv", "--band", "--plot", "p.svg")
    assert done.stdout.splitlines()[0] == "at,level,site,smooth_level,lower_level,upper_level"
    assert " h" in done.stderr
    assert "fill-opacity" in (boxwin.folder / "p.svg").read_text()


@pytest.mark.usefixtures("uneven")
def test_pooled(boxwin):
    first, second = boxwin.series("select", "in.csv", "--by", "site", "--pooled")
    assert first["span"] == second["span"] > 0


@pytest.mark.usefixtures("uneven")
@pytest.mark.parametrize(
    "flags", ["-w 21", "-w 3h", "-w 5 --by site", "-w 2h --by site --align leading"]
)
def test_a_stream_writes_what_a_whole_run_does(boxwin, flags):
    words = ["smooth", "in.csv", "--stat", "median", *flags.split()]
    assert boxwin.run(*words, "--stream").stdout == boxwin.run(*words).stdout


def test_a_stream_of_more_groups_than_a_read_has_rows(boxwin):
    rows = (f"{i // 5000},{i * i % 97},sensor number {i % 5000}\n" for i in range(45_000))
    name = boxwin.write("t,y,site\n" + "".join(rows))
    words = ["smooth", name, "-c", "y", "-w", "3", "--stat", "median", "--by", "site"]
    assert boxwin.run(*words, "--stream").stdout == boxwin.run(*words).stdout


def test_rows_come_out_while_the_pipe_is_open():
    command = ["boxwin", "smooth", "-", "--stream", "-w", "21", "--align", "trailing"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:

        def next_line():
            assert select.select([process.stdout], [], [], 60)[0]
            return process.stdout.readline()

        process.stdin.write(b"t,v\n1,2\n2,4\n3,9\n4,")
        assert [next_line() for _ in range(4)] == [
            b"t,v,smooth_v\n",
            b"1,2,2\n",
            b"2,4,3\n",
            b"3,9,5\n",
        ]
        process.stdin.write(b"1\n")
        assert next_line() == b"4,1,4\n"
        process.stdin.close()
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("row", "flags", "cause"), [("4,1O", "-w 3", "'1O'"), ("2,5", "--span 3", "steps back")]
)
def test_a_bad_row_ends_a_stream_after_the_earlier_ones(boxwin, row, flags, cause):
    name = boxwin.write(f"t,v\n1,3\n2,6\n3,0\n{row}\n5,1\n6,2\n7,1\n")
    done = boxwin.run("smooth", name, "--stream", *flags.split(), status=1)
    assert [line[:3] for line in done.stdout.splitlines()] == ["t,v", "1,3", "2,6", "3,0"]
    assert "line 5" in done.stderr
    assert cause in done.stderr


@pytest.mark.capped
def test_a_table_larger_than_memory_streams(boxwin):
    cap = 50_000_000
    rows = "".join(f"{n % 89}.5,a remark that makes the row longer\n" for n in range(2_000_000))
    assert len(rows) > 1.5 * cap
    name = boxwin.write("v,remark\n" + rows)
    boxwin.run(
        "smooth",
        name,
        "--stream",
        "-w",
        1001,
        "-o",
        "out.csv",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )
    assert (boxwin.folder / "out.csv").read_bytes().count(b"\n") == 2_000_001
