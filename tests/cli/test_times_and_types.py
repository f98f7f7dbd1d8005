"""Years, zones, durations and typed cells are read as they were meant."""

import datetime
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest


def table(times, header="when,v"):
    return header + "\n" + "".join(f'"{time}",{i * i % 7}\n' for i, time in enumerate(times))


def assert_in_order(boxwin, times, *flags):
    done = boxwin.run("smooth", boxwin.write(table(times)), "-w", 2, "--json", *flags)
    (series,) = json.loads(done.stdout)["series"]
    values = np.arange(len(times)) ** 2 % 7
    assert series["values"][1:] == list((values[1:] + values[:-1]) / 2)
    assert "time: 'when'" in done.stderr
    for word in ["back", "readable", "newest"]:
        assert word not in done.stderr
    return series


@pytest.mark.parametrize(
    "times",
    [
        [f"{year}-06-15" for year in range(1969, 2069)],
        [f"06/15/{year % 100:02}" for year in range(1921, 1986)],
        [f"06/15/{year % 100:02}" for year in range(1880, 2020)],
        [f"06/15/{year if year > 1950 else year % 100:02}" for year in range(1940, 1980)],
        [f"06/15/{year if year < 2075 else year % 100:02}" for year in range(2050, 2090)],
    ],
)
def test_centuries(boxwin, times):
    assert assert_in_order(boxwin, times)["step"] == pytest.approx(365 * 86400, rel=0.01)


def test_a_written_year_never_moves(boxwin):
    times = [f"{year}-01-01" for year in range(1969, 2069)]
    text = "when,run,v\n" + "".join(f"{t},{r},{i}\n" for r in "ab" for i, t in enumerate(times))
    first, _ = boxwin.series("smooth", boxwin.write(text), "--by", "run", "-c", "v", "-w", 3)
    assert first["values"][1:-1] == list(range(1, 99))


def test_zones(boxwin):
    clocks = ["00:30 EDT", "01:00 EDT", "01:30 EDT", "01:00 EST", "01:30 EST", "02:00 EST"]
    times = [f"2024-11-03 {clock}" for clock in clocks]
    assert assert_in_order(boxwin, times)["step"] == 1800
    unknown = table(time.replace("EDT", "FKST").replace("EST", "FKT") for time in times)
    assert "FKST is not known" in boxwin.run("smooth", boxwin.write(unknown)).stderr
    constant = table(time[:-3] + "FKT" for time in times)
    assert "not known" not in boxwin.run("smooth", boxwin.write(constant)).stderr


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (["20240131T100000+0100", "20240131T100000+0000", "20240131T120000+0100"], 3600),
        (["20240131T100000.000Z", "20240131T100000.500Z", "20240131T100001.000Z"], 0.5),
        (["2024-01-31T22Z", "2024-01-31T23Z", "2024-02-01T00Z"], 3600),
        (["2024-W05-6", "2024-W05-7", "2024-W06-1"], 86400),
        (["2024-365", "2024-366", "2025-001"], 86400),
        (["2024-01-30/2024-01-31", "2024-01-31/2024-02-01", "2024-02-01/P1D"], 86400),
        ([f"31.01.2024 0{h}:00 - 31.01.2024 0{h + 1}:00" for h in range(3)], 3600),
        (["10:00-11:00", "11:00-12:00", "12:00-13:00"], 3600),
        (["2024-01-31 12:00", "2024-01-31 12:00,5", "2024-01-31 12:01"], 30),
        ([f"2300-01-01 00:00:0{s}.123456789" for s in range(3)], 1),
    ],
)
def test_iso_8601(boxwin, times, step):
    assert assert_in_order(boxwin, times)["step"] == step


def test_a_leap_second_and_an_hour_too_many(boxwin):
    clocks = ["31T23:59:59.5", "31T23:59:60", "31T23:59:60.5"]
    assert_in_order(boxwin, [f"2016-12-{clock}Z" for clock in clocks] + ["2017-01-01T00:00:00Z"])
    for clock in ["45:00", "45:00:00"]:
        text = table(["2024-01-01 22:00", "2024-01-01 24:00", f"2024-01-02 {clock}"])
        assert "line 4" in boxwin.refusal("smooth", boxwin.write(text))


def test_durations(boxwin):
    text = "day,km,pace,sleep\n2024-03-01,3.5,5:12,7:41:09\n2024-03-03,5,6:01,\n"
    text += "2024-03-05,4,4:58.5,6:59:51\n2024-03-07,9,5:30,8:00:00\n"
    (km,) = boxwin.read(text)
    assert (km["column"], km["step"]) == ("km", 2 * 86400)
    assert boxwin.read(text, "-c", "pace")[0]["values"] == [312, 361, 298.5, 330]
    rows = boxwin.run("smooth", "in.csv", "-c", "pace", "-c", "sleep", "-w", 2).stdout.splitlines()
    assert [row.split(",")[4:] for row in rows[2:]] == [
        ["5:36.5", "7:41:09"],
        ["5:29.75", "6:59:51"],
        ["5:14.25", "7:29:55.5"],
    ]
    (lap,) = boxwin.read("runner,lap\na,1:05\nb,1:01\nc,1:09\nd,1:02\n")
    assert lap["values"] == [65, 61, 69, 62]


def test_stamps_that_end_their_periods(boxwin):
    ends = pd.date_range("2023-12-20", periods=50)
    starts = ends - pd.Timedelta("1D")
    frame = pd.DataFrame({"t": ends, "a": starts.year, "k": starts.month, "v": np.sin(range(50))})
    assert [series["column"] for series in boxwin.read(frame.to_csv(index=False))] == ["v"]


@pytest.mark.parametrize(
    "last", ['"slot {} of the long day","-"', '"slot {} of the long day","","EUR"', '"a: {}",NA']
)
def test_rows_without_a_value_are_no_footer(boxwin, last):
    rows = [f'"slot {i} of the long day",{i % 7}.5,"EUR"' for i in range(40)]
    rows += [last.format(i) for i in range(30)]
    (series,) = boxwin.read("\n".join(["slot,price,unit", *rows, "Source: the exchange"]))
    assert (series["samples"], series["missing"]) == (70, 30)


def workbook(boxwin, rows, formats=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
        for cell, code in zip(book.active[book.active.max_row], formats, strict=False):
            cell.number_format = code
    book.save(boxwin.folder / "in.xlsx")
    return "in.xlsx"


@pytest.mark.parametrize(("code", "first"), [("h:mm", 21), ("[h]:mm:ss", 997)])
def test_a_clock_runs_on(boxwin, code, first):
    rows = [("time", "v"), *(((first + i) / 24, i * i) for i in range(6))]
    (series,) = boxwin.series("smooth", workbook(boxwin, rows, [code]), "-w", 1)
    assert (series["step"], series["notes"]) == (3600, [])


def test_typed_cells_are_not_guessed_at(boxwin):
    rows = [("#7", 1.125, "1,5"), ("# a", 2.25, "2,5"), ("b", 3.375, "3,5"), ("c", "4,5", "1,5")]
    records = json.dumps([dict(zip("kvw", row, strict=True)) for row in rows])
    for name in [workbook(boxwin, [tuple("kvw"), *rows]), boxwin.write(records, "in.json")]:
        v, w = boxwin.series("smooth", name, "-w", 1)
        assert (v["values"], w["values"]) == ([1.125, 2.25, 3.375, 4.5], [1.5, 2.5, 3.5, 1.5])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("[null,1,2,4]", [None, 1, 2, 4]),
        ("[1,2,null,null]", [1, 2, None, None]),
        ('{"v":[1,2,null]}', [1, 2, None]),
        ('[{"v":null},{"v":1},{"v":null},{},{"v":3},null]', [None, 1, None, None, 3, None]),
        ('[{"k":null,"v":null},{"k":"a","v":1},{"k":"b","v":3},{"k":null}]', [None, 1, 3, None]),
        ('[{"page":1},[{"v":5},{"v":2}]]', [5, 2]),
        ('{"results":[{"rows":[{"v":5},{"v":2},{"v":3}]}]}', [5, 2, 3]),
        (pd.DataFrame({"v": [5, 2, 3]}, index=[9, 4, 17]).to_json(orient="split"), [5, 2, 3]),
        (pd.Series([5, 2, 3], index=[9, 4, 17]).to_json(orient="split"), [5, 2, 3]),
    ],
)
def test_json(boxwin, text, values):
    (series,) = boxwin.read(text)
    assert series["values"] == values


def test_split_json_keeps_names_and_times(boxwin):
    days = [int(datetime.datetime(2024, 1, n, tzinfo=datetime.UTC).timestamp()) for n in (1, 2, 3)]
    split = {"columns": ["a", "b"], "index": [1000 * day for day in days]}
    a, b = boxwin.read(json.dumps(split | {"data": [[1, 7], [3, 2], [2, 9]]}))
    assert (a["column"], b["column"], b["step"]) == ("a", "b", 86400)


def archive(boxwin, rows):
    link = '<Relationship Id="{}" Type="http://x/{}" Target="{}"/>'.format
    parts = {
        "_rels/.rels": link("a", "officeDocument", "book/main.xml"),
        "book/main.xml": '<sheet name="S" id="s"/>',
        "book/_rels/main.xml.rels": link("s", "worksheet", "../one.xml")
        + link("t", "sharedStrings", "/words.xml"),
        "words.xml": "<si><t>level</t></si>",
        "one.xml": '<row><c t="s"><v>0</v></c></row>' + rows,
    }
    with zipfile.ZipFile(boxwin.folder / "in.xlsx", "w") as zipped:
        for name, text in parts.items():
            zipped.writestr(name, f"<root>{text}</root>")
    return "in.xlsx"


def test_parts_are_found_by_their_relationships(boxwin):
    name = archive(boxwin, "<row><c><v>4</v></c></row><row><c><v>6</v></c></row>")
    (series,) = boxwin.series("smooth", name, "-w", 1)
    assert (series["column"], series["values"]) == ("level", [4, 6])
    for row in [10**8, 10**20]:
        name = archive(boxwin, f'<row r="{row}"><c><v>4</v></c></row>')
        assert "rows" in boxwin.refusal("smooth", name)


def test_angles(boxwin):
    name = boxwin.write("speed,dir\n3,355\n4,5\n2,15\n5,350\n")
    assert "modulo" in boxwin.run("smooth", name, "-w", 3).stderr
    assert "-c" in boxwin.refusal("smooth", name, "--modulo", 360, status=2)
    (series,) = boxwin.series("smooth", name, "--modulo", 360, "-c", "dir", "-w", 3)
    assert (series["values"][1], series["notes"]) == (pytest.approx(5), [])
