"""Outputs reach the place that was meant, and spoil no other."""

import errno
import json
import os
import struct
import subprocess

import pytest

TABLE = "v\n1\n5\n3\n"
SMOOTHED = "v,smooth_v\n1,1\n5,5\n3,3\n"


def shell(boxwin, line):
    boxwin.write(TABLE)
    return subprocess.run(["bash", "-c", line], cwd=boxwin.folder, capture_output=True, text=True)


@pytest.mark.parametrize("path", ["/dev/fd/3", "/proc/self/fd/3", "link"])
def test_a_descriptor_that_appends_still_does(boxwin, path):
    boxwin.write("earlier\n", "log")
    (boxwin.folder / "link").symlink_to("/dev/fd/3")
    assert shell(boxwin, f"boxwin smooth in.csv -w 1 -o {path} 3>>log").returncode == 0
    assert (boxwin.folder / "log").read_text() == "earlier\n" + SMOOTHED


def test_a_link_to_nothing_gets_its_target(boxwin):
    (boxwin.folder / "sub").mkdir()
    (boxwin.folder / "sub/link").symlink_to("target.csv")
    boxwin.run("smooth", boxwin.write(TABLE), "-w", 1, "-o", "sub/link")
    assert (boxwin.folder / "sub/link").is_symlink()
    assert (boxwin.folder / "sub/target.csv").read_text() == SMOOTHED
    (boxwin.folder / "loop").symlink_to("loop")
    assert "links" in boxwin.refusal("smooth", "in.csv", "-o", "loop")


# Linux's form of an access list by which user 1234 may read too.
ENTRIES = [(1, 6, -1), (2, 4, 1234), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
ACCESS_LIST = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in ENTRIES)


@pytest.mark.parametrize(
    ("name", "value"),
    [("user.origin", b"weir"), ("system.posix_acl_access", ACCESS_LIST)],
    ids=["attribute", "access list"],
)
def test_a_replaced_file_keeps_its_attributes(boxwin, name, value):
    path = boxwin.folder / boxwin.write(TABLE)
    try:
        os.setxattr(path, name, value)
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise
        pytest.skip("this file system has no such attributes")
    if os.geteuid() == 0:
        os.chown(path, 4321, 4321)
    before = path.stat()
    boxwin.run("smooth", path, "-w", 1, "-o", path)
    assert path.read_text() == SMOOTHED
    assert os.getxattr(path, name) == value
    assert (path.stat().st_mode, path.stat().st_uid) == (before.st_mode, before.st_uid)


def test_a_closed_pipe_costs_no_other_output(boxwin):
    boxwin.write("v\n" + "1\n5\n" * 100_000, "long.csv")
    done = shell(boxwin, "boxwin smooth long.csv -w 3 -o /dev/stdout --plot p.svg | head -1")
    assert done.stdout == "v,smooth_v\n"
    assert (boxwin.folder / "p.svg").read_text().endswith("</svg>\n")


def test_notes_never_reach_another_stream(boxwin):
    done = shell(boxwin, "boxwin smooth in.csv -w 1 --json -o out.csv 2>&-")
    assert json.loads(done.stdout)["series"][0]["values"] == [1, 5, 3]
    assert (boxwin.folder / "out.csv").read_text() == SMOOTHED
    assert "cannot write standard output" in shell(boxwin, "boxwin smooth in.csv >&-").stderr


def test_a_converter_gives_up_its_last_letter(boxwin):
    name = boxwin.write("v,town\n1,Hanoi\n5,Hue".encode("cp1258"))
    assert boxwin.run("smooth", name, "-w", 1, "--encoding", "cp1258").stdout.endswith("5,Hue,5\n")
