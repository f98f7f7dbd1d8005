"""Whatever is written, in any format, gives each cell back."""

import csv
import datetime
import io
import json
import re

import numpy as np
import openpyxl
import polars as pl
import pytest

DAY = datetime.datetime(2024, 3, 1)
# Each makes the cell of a row, and says what a typed cell must then be.
KINDS = {
    "whole": lambda i: (str(7 * i * i - 40), 7 * i * i - 40),
    "late fraction": lambda i: (str(i % 9) if i < 130 else "2.5", i % 9 if i < 130 else 2.5),
    "signed": lambda i: (f"{i / 8:+.4E}", i / 8),
    "infinite": lambda i: ("-inf" if i == 120 else str(i % 5), None),
    "long code": lambda i: (f"-12345678901234567{i:03}" if i % 2 else "5", None),
    "zeros": lambda i: (f"{i % 12:02}", None),
    "phone": lambda i: (f"+4930123{i * i}", None),
    "amount": lambda i: (f"${i * i}.50", None),
    "gene": lambda i: (f"23100{i % 7}E13", None),
    "month first": lambda i: (f"03/{1 + i % 28:02}/2024", DAY + datetime.timedelta(i % 28)),
    "either order": lambda i: (f"03/{1 + i % 12:02}/2024", None),
    "zoned": lambda i: (f"2024-03-01 10:{i % 60:02}:00" + ("+00:00", "Z", " IST")[i % 3], None),
    "fine": lambda i: (f"2024-03-01 10:00:00.{i:06}", None),
    "old": lambda i: (f"{1890 + i}-01-02", None),
    "text": lambda i: (
        ("_x0041_", "a\x01b", "<r>a</r>", "c\uffff", '=1+"2"', "x,\ty", "'q'")[i % 7],
        None,
    ),
}


def unescaped(cell):
    if not isinstance(cell, str):
        return cell
    return re.sub("_x([0-9A-F]{4})_", lambda found: chr(int(found[1], 16)), cell)


def columns_of(path):
    if path.suffix == ".xlsx":
        rows = [[*map(unescaped, row)] for row in openpyxl.load_workbook(path).active.values]
        return {name: cells for name, *cells in zip(*rows, strict=True)}
    if path.suffix == ".tsv":
        rows = csv.reader(io.StringIO(path.read_text()), delimiter="\t")
        return {name: cells for name, *cells in zip(*rows, strict=True)}
    return (pl.read_json if path.suffix == ".json" else pl.read_ndjson)(path).to_dict(
        as_series=False
    )


@pytest.mark.parametrize("ending", ["tsv", "json", "jsonl", "xlsx"])
@pytest.mark.parametrize("seed", range(5))
def test_write_then_read(boxwin, ending, seed):
    random = np.random.default_rng(seed)
    names = [*random.permutation([*KINDS][seed % 2 :: 2 if seed < 4 else 1])]
    values = random.normal(size=140).round(3)
    values[random.integers(140)] = random.choice([np.inf, 1e300])
    days = [DAY + datetime.timedelta(i) for i in range(140)]
    text = io.StringIO()
    rows = [
        [f"{days[i]:%Y-%m-%d}", values[i], *(KINDS[name](i)[0] for name in names)]
        for i in range(140)
    ]
    csv.writer(text).writerows([["day", "v", *names], *rows])
    out = f"out.{ending}"
    boxwin.run("smooth", boxwin.write(text.getvalue()), "-c", "v", "-w", 1, "-o", out)

    columns = columns_of(boxwin.folder / out)
    for name in names:
        cells, typed = zip(*map(KINDS[name], range(140)), strict=True)
        has_type = {"tsv": (), "xlsx": (int, float, datetime.datetime)}.get(ending, (int, float))
        assert columns[name] == list(typed if isinstance(typed[0], has_type) else cells), name
    assert [*map(float, columns["smooth_v"])] == [*values]
    (again,) = boxwin.series("smooth", out, "-c", "smooth_v", "-w", 1)
    assert again["values"] == [*values]
    if "text" in names:
        boxwin.run("smooth", out, "-c", "v", "-w", 1, "-o", "back.json")
        back = json.loads((boxwin.folder / "back.json").read_text())
        assert [row["text"] for row in back] == [KINDS["text"](i)[0] for i in range(140)]


def rows_of(make, count=40):
    return "".join(make(i) + "\n" for i in range(count))


@pytest.mark.parametrize(("in_header", "in_rows"), [("\t\t", "\t"), ("\t", "\t\t")])
def test_tabs_that_only_line_columns_up(boxwin, in_header, in_rows):
    text = in_header.join(["Step", "Left arm", "Right", "Sum"]) + "\n"
    text += rows_of(lambda i: in_rows.join(map(str, (i, i % 3 + 0.5, i % 5 + 10.5, i % 7 + 20.5))))
    (series,) = boxwin.series("smooth", boxwin.write(text), "-c", "Left arm", "-w", 1)
    assert series["values"][:3] == [0.5, 1.5, 2.5]


def test_below_a_given_header_no_row_is_skipped(boxwin):
    text = "key,lot,v\n" + rows_of(lambda i: f"k{i},{'12' if i % 3 else 'spare'},{i % 7}.5")
    (series,) = boxwin.series("smooth", boxwin.write(text), "-c", "v", "-w", 1, "--header", 1)
    assert series["samples"] == 40


def reading(boxwin, text):
    done = boxwin.run("smooth", boxwin.write(text), "-w", 1)
    return done.stderr


def test_names_and_times_in_other_spellings(boxwin):
    quoted = "'when',v\n" + rows_of(
        lambda i: f"'2024-05-01 08:{i:02}',{'Unknown' if i == 5 else i % 7}"
    )
    assert re.search("time: 'when', every 1 min.*1 missing", reading(boxwin, quoted), re.S)
    stacked = "       Soil    Air\nDay    Temp   Temp    Rain\n"
    stacked += rows_of(lambda i: f"{i:3}    {i % 7 + 10:4.1f}   {i % 5 + 20:4.1f}    {i % 3:4.1f}")
    assert "'Soil Temp', 'Air Temp', 'Rain'" in reading(boxwin, stacked)
    numbered = "t,3,4\ns,mV,mV\n" + rows_of(lambda i: f"{i / 10},{i % 7}.5,{i % 5}.5")
    assert "'3 mV', '4 mV'" in reading(boxwin, numbered)


def test_the_time_of_measuring_and_the_column_that_parts_series(boxwin):
    saved = "uploaded,taken,v\n" + rows_of(
        lambda i: f"2024-05-01 09:{i:02},2024-05-01 08:{i:02},{i % 7}"
    )
    assert "time: 'taken'" in reading(boxwin, saved)
    paired = "t,shift,phase,v\n" + rows_of(
        lambda i: f"2024-05-01 08:{i // 2:02},{'ab'[i // 20]},{'LN'[i % 2]},{i % 7}"
    )
    assert "--by phase" in reading(boxwin, paired)


def test_a_burst_does_not_shorten_the_span(boxwin):
    times = np.cumsum(np.where(np.arange(400) // 50 == 3, 1, 600))
    values = np.sin(times / 9000) + np.random.default_rng(0).normal(0, 0.003, 400)
    text = "time,v\n" + rows_of(lambda i: f"{times[i]},{values[i]}", 400)
    assert boxwin.series("smooth", boxwin.write(text))[0]["span"] >= 1200
