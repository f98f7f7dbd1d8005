"""A file holds what its name says, and writing over the input loses no line."""

import datetime
import gzip
import json

import openpyxl
import pytest

TABLE = """\
Gauge 7
day;code;note;level
31.01.2024;007;=1+1;1,5
01.02.2024;012;"a;b";-
02.02.2024;013;ü;4
"""


def written(boxwin, name, content=TABLE, *flags):
    boxwin.run("smooth", boxwin.write(content), "-w", 1, "-o", name, *flags)
    return boxwin.folder / name


def test_tsv(boxwin):
    want = "day\tcode\tnote\tlevel\tsmooth_level\n31.01.2024\t007\t=1+1\t1,5\t1,5\n"
    assert written(boxwin, "out.tsv").read_text().startswith(want + "01.02.2024\t012\ta;b\t-\t\n")
    assert gzip.decompress(written(boxwin, "OUT.TSV.GZ").read_bytes()).decode().startswith(want)
    assert written(boxwin, "out.dat").read_text().startswith("day;code;")


def test_json(boxwin):
    records = json.loads(written(boxwin, "out.json").read_text())
    assert records[:2] == [
        {"day": "31.01.2024", "code": "007", "note": "=1+1", "level": 1.5, "smooth_level": 1.5},
        {"day": "01.02.2024", "code": "012", "note": "a;b", "level": None, "smooth_level": None},
    ]
    assert [*map(json.loads, written(boxwin, "out.jsonl").read_text().splitlines())] == records
    assert boxwin.series("smooth", "out.json", "-c", "level", "-w", 1)[0]["values"] == [
        1.5,
        None,
        4,
    ]


def test_workbook(boxwin):
    sheet = openpyxl.load_workbook(written(boxwin, "out.xlsx")).active
    assert list(sheet.values)[:3] == [
        ("day", "code", "note", "level", "smooth_level"),
        (datetime.datetime(2024, 1, 31), "007", "=1+1", 1.5, 1.5),
        (datetime.datetime(2024, 2, 1), "012", "a;b", "-", None),
    ]
    assert sheet["C2"].data_type == "s"
    assert boxwin.files() == ["in.csv", "out.xlsx"]


def test_a_workbook_comes_back_with_its_types(boxwin):
    rows = [
        (datetime.datetime(2024, 1, n, 6, 30), "12", " =A1", n % 2 == 0, datetime.time(n, 5), n / 8)
        for n in range(1, 5)
    ]
    book = openpyxl.Workbook()
    for row in [tuple("abcdef"), *rows]:
        book.active.append(row)
    book.save(boxwin.folder / "in.xlsx")
    boxwin.run("smooth", "in.xlsx", "-c", "f", "-w", 1, "-o", "out.xlsx")
    back = list(openpyxl.load_workbook(boxwin.folder / "out.xlsx").active.values)
    assert back[1:] == [(*row, row[-1]) for row in rows]


@pytest.mark.parametrize("name", ["x.parquet", "x.xls", "x.csv.zip", "x.xlsx.gz", "x.PNG"])
def test_a_promise_that_cannot_be_kept(boxwin, name):
    assert ".csv" in boxwin.refusal("smooth", boxwin.write(TABLE), "-o", name, status=2)
    assert boxwin.files() == ["in.csv"]


def test_too_much_for_a_sheet(boxwin):
    assert "at most" in boxwin.refusal(
        "smooth", boxwin.write("v\n" + "1\n" * 2**20), "-o", "x.xlsx"
    )
    long_text = f"a,v\n{'x' * 40_000},1\nb,2\n"
    assert "32,767" in boxwin.refusal("smooth", boxwin.write(long_text), "-o", "x.xlsx")
    assert boxwin.files() == ["in.csv"]


@pytest.mark.parametrize("flags", [[], ["--stream"]])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_writing_over_the_input(boxwin, flags, ending):
    lines = [
        "Gauge 7",
        "",
        "t,v{}",
        "1,2.5{}",
        "# moved",
        "2,4{}",
        "t,v{}",
        "3,1{}",
        "Total,7.5",
        "",
    ]
    lines += [] if flags else ["Source: the water board"]
    text = ending.join(lines)
    after = written(boxwin, "in.csv", text.replace("{}", ""), *flags).read_bytes().decode()
    assert after == text.format(",smooth_v", ",2.5", ",4", ",smooth_v", ",1")
    assert boxwin.series("smooth", "in.csv", "-c", "smooth_v", "-w", 1)[0]["values"] == [2.5, 4, 1]


def test_what_would_lose_lines_is_refused(boxwin):
    name = boxwin.write("n,2001,2002,2003,2004,2005,2006\na,1,2,3,4,5,7\n")
    assert "another name" in boxwin.refusal("smooth", name, "--transpose", "-o", name, status=2)
    assert "--stream" in boxwin.refusal(
        "smooth", boxwin.write(TABLE), "--stream", "-w", 1, "-o", "x.json", status=2
    )
