"""Every spelling of a table gives its values, or a refusal that names the cause."""

import gzip
import re

import pytest

HEAD = "date,level\n"
ROWS = "2024-03-01,1234.5\n2024-03-02,-0.25\n2024-03-03,\n2024-03-04,7\n2024-03-05,12.75\n"
CLEAN = HEAD + ROWS
VALUES = [1234.5, -0.25, None, 7, 12.75]
MARKED = CLEAN.replace(",\n", ",NA\n")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SPELLINGS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 LE without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 BE without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.replace("12.75", "12.75 €").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line ending": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "joined gzip": gzip.compress(HEAD.encode(), mtime=0) + gzip.compress(ROWS.encode(), mtime=0),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": MARKED.replace(",", "    "),
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "line breaks in cells": "note," + HEAD + ROWS.replace("2024", '"one\n2,3",2024'),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "decimal commas": GERMAN,
    "thousands by points": GERMAN.replace("1234", "1.234"),
    "thousands by spaces": GERMAN.replace("1234", "1\u202f234"),
    "thousands by commas": CLEAN.replace("1234.5", '"$1,234.50"'),
    "percent": CLEAN.replace("12.75", "12.75%"),
    "Unicode minus": CLEAN.replace("-0.25", "\u22120.25"),
    "Fortran": CLEAN.replace("1234.5", "1.2345D+03"),
    "title": "River gauge, station 12\n\n" + CLEAN,
    "comments": "# exported 2024-04-01\n" + CLEAN.replace("2024-03-04", "# check\n2024-03-04"),
    "preamble": "Device,GX-200\nSerial,4471\nRate,0.5,Hz\n\n" + CLEAN,
    "units": HEAD + ",[cm]\n" + ROWS,
    "repeated header": CLEAN.replace("2024-03-04", HEAD + "2024-03-04"),
    "empty rows": CLEAN.replace("2024-03-04", "\n,\n2024-03-04") + "\n\n",
    "footer": CLEAN + "Total,1254\n\nSource: the water board, 2024\n",
    "full-width digits": CLEAN.replace("12.75", "\uff11\uff12\uff0e\uff17\uff15"),
    "footnotes": CLEAN.replace("12.75", "12.75*").replace(",7", ",7 (p)"),
    "a scale": CLEAN.replace("1234.5", "1.2345K"),
    "a unit on each": re.sub(r"(,[-\d.]+)\n", r"\1 crates\n", CLEAN),
    "bounds": CLEAN.replace(",7", ",<14").replace("12.75", ">12.75"),
    "a table below": CLEAN + "\nprobe,offset\nA,1\nB,2\n",
    "a table above": "lat,lon\n52.1,4.3\n\n" + CLEAN,
    "remarks below the names": "# site,"
    + HEAD
    + "# Use as you like\n# No warranty\n#\n"
    + ROWS.replace("2024", "A,2024"),
    "widths behind a comment mark": "site,"
    + HEAD
    + "#5s,10d,8s\n"
    + ROWS.replace("2024", "A,2024"),
    "out of range": MARKED.replace("NA", "High"),
    "one column": "level\n1234.5\n-0.25\n\n7\n12.75\n",
    **{
        f"missing as {mark}": MARKED.replace("NA", mark)
        for mark in ["NA", "NaN", "null", "?", "-", "#N/A", "#NV", "#N/D", "*****", "MM"]
    },
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_spelling(boxwin, content):
    assert [(one["column"], one["values"]) for one in boxwin.read(content)] == [("level", VALUES)]


@pytest.mark.parametrize("content", [ROWS, "1234.5\n-0.25\n\n7\n12.75\n"])
def test_no_header(boxwin, content):
    assert [one["values"] for one in boxwin.read(content)] == [VALUES]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (SPELLINGS["title"], "Skipped a line above the data, line 1: 'River gauge, station 12'"),
        (SPELLINGS["repeated header"], "Skipped a repeated header, line 5"),
        (SPELLINGS["footer"], "Skipped 2 footer lines"),
        (SPELLINGS["Windows-1252"], "Windows-1252"),
        (CLEAN.replace("03-05", "03-25"), "uneven step"),
        (CLEAN.replace("03-04", "03-03"), "duplicate"),
        (CLEAN.replace("03-04", "02-04"), "steps back once"),
        ("v,wait\n4,5 minutes\n1,12 hours\n3,-2 minutes\n", "Column 'wait' was left out"),
        (SPELLINGS["out of range"], "out of range, were read as missing"),
        ("v\n1.5\n-99.99\n2.5\n1\n", "--missing -99.99"),
        ("day,v\n01/02/2024,3\n03/04/2024,1\n05/06/2024,2\n", "--date-order"),
    ],
)
def test_notes(boxwin, content, note):
    assert note in " ".join(boxwin.read(content)[0]["notes"])


def test_a_clean_file_gets_no_note(boxwin, seattle):
    assert [one["notes"] for one in boxwin.read(seattle.read_text())] == [[]] * 4


def test_newest_first_is_smoothed_in_time_order(boxwin):
    name = boxwin.write("date,v\n3 Jan 2024,10\n2 Jan 2024,4\n1 Jan 2024,2\n")
    (series,) = boxwin.series("smooth", name, "-w", 2, "--align", "trailing")
    assert series["values"] == [7, 3, 2]
    assert "newest first" in series["notes"][0]


@pytest.mark.parametrize(
    ("content", "flag", "want"),
    [
        ("v\n1\nerr\n-5\n3\n", "--missing err --missing -5", [1, None, None, 3]),
        ("t;v\n1;1.234\n2;5.678\n3;2.500\n", "--decimal ,", [1234, 5678, 2500]),
        ("12,5\n7,25\n9,5\n", "--decimal ,", [12.5, 7.25, 9.5]),
        ("12,5\n7,25\n9,5\n", "--separator , -c 2", [5, 25, 5]),
    ],
)
def test_a_flag_settles_what_is_refused(boxwin, content, flag, want):
    assert flag.split()[0] in boxwin.refusal("smooth", boxwin.write(content))
    assert boxwin.read(content, *flag.split())[0]["values"] == want


def test_flags_overrule_what_would_be_found(boxwin):
    assert (
        boxwin.read("уровень\n4\n1\n".encode("cp1251"), "--encoding", "cp1251")[0]["column"]
        == "уровень"
    )
    assert boxwin.read("9\n9\nv\n1\n5\n", "--skip", 2)[0]["values"] == [1, 5]
    assert len(boxwin.read("t,v\n1,5\n2,3\n3,9\n", "--time", "none")) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1234.5", "12O4.5"), "line 2, column 'level': '12O4.5'"),
        (CLEAN.replace("12.75", "12O4.5"), "line 6, column 'level': '12O4.5'"),
        ("1\n2\nthree\n4\n", "line 3, column '1': 'three'"),
        (CLEAN + "2024-03-06,1\n" * 5000 + "2024-03-07,1.2.3\n", "line 5007"),
        (CLEAN.replace(",7", ",7,5"), "line 5 has 3 cells"),
        ("", "no samples"),
        (HEAD, "no rows of numbers"),
        ("name,2019,2020,2021,2022,2023,2024\na,4,2,6,1,5,3\nb,7,1,2,9,4,4\n", "--transpose"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged or cut short"),
        (b"PK\x03\x04" + bytes(40), "damaged"),
        (b"PAR1\x15" + bytes(40), "a Parquet file"),
        (b"\xd0\xcf\x11\xe0" + bytes(40), "old Excel workbook"),
        ('[{"a": 1},\n {"a": 2,}]', "line 2 is not valid JSON"),
        ("[" * 100, "nested deeper"),
        (CLEAN.replace(",7", ",7 kg"), "'7 kg' is not a number"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusal(boxwin, content, message):
    assert message in boxwin.refusal("smooth", boxwin.write(content), "-o", "out.csv")
    assert boxwin.files() == ["in.csv"]


def test_what_is_no_file(boxwin):
    assert "absent.csv: cannot open it" in boxwin.refusal("smooth", "absent.csv")
    assert "directory" in boxwin.refusal("smooth", ".")


def test_one_line_says_how_the_file_was_read(boxwin):
    rows = "".join(f"{n},0041,2024-03-{n + 1:02},3,ok,{n * n % 7}.5,1\n" for n in range(9))
    name = boxwin.write("Gauge report\n\nrecord,station,date,month,flag,level,gain\n" + rows)
    assert boxwin.run("smooth", name).stderr.splitlines()[0] == (
        "Read 9 rows from line 4; time: 'date', every 1 d; series: 'level'; passed through: "
        "'record' (a counter), 'station' (an identifier), 'month' (a part of the date), "
        "'flag' (text), 'gain' (a constant)."
    )
    assert boxwin.series("smooth", name, "-c", "station", "-w", 1)[0]["values"] == [41] * 9


def test_one_row_is_told_in_the_singular(boxwin):
    told = boxwin.run("smooth", boxwin.write("level\n4.5\n"), "-w", 1).stderr
    assert "Read 1 row from" in told
    assert "; 1 sample\n" in told


def test_a_close_rival_is_named_and_can_be_chosen(boxwin):
    content = CLEAN + "\n" + CLEAN.replace("level", "flow").replace(",7", ",8")
    (first,) = boxwin.read(content)
    assert first["values"] == VALUES
    assert "--header 8" in " ".join(first["notes"])
    (second,) = boxwin.read(content, "--header", 8)
    assert (second["column"], second["values"][3]) == ("flow", 8)


def test_words_among_the_rows_are_not_taken_for_another_table(boxwin):
    name = boxwin.write(CLEAN.replace("2024-03-04", "sensor,fault\n2024-03-04"))
    assert "line 5" in boxwin.refusal("smooth", name)
    assert boxwin.series("smooth", name, "--comment", "sensor", "-w", 1)[0]["values"] == VALUES


def test_names_on_two_lines(boxwin):
    content = "date,air,,soil\n,low,high,low\n2024-03-01,1,5,2\n2024-03-02,3,9,4\n"
    assert [one["column"] for one in boxwin.read(content)] == ["air low", "air high", "soil low"]
    assert boxwin.read(content, "-c", "air low")[0]["values"] == [1, 3]


def test_blank_and_touching_cells_of_fixed_width(boxwin):
    content = (
        "year     a     b\n2001   1.5   2.5\n2002         3.5\n2003   0.5-100.5\n2004   4.5   1.5\n"
    )
    assert [one["values"] for one in boxwin.read(content)] == [
        [1.5, None, 0.5, 4.5],
        [2.5, 3.5, -100.5, 1.5],
    ]


def test_rows_are_smoothed_in_time_order(boxwin):
    name = boxwin.write("date,v\n2024-01-03,4\n2024-01-01,1\n2024-01-04,8\n2024-01-02,2\n")
    (series,) = boxwin.series("smooth", name, "-w", 2, "--align", "trailing")
    assert series["values"] == [3, 1, 6, 1.5]


def test_a_time_in_chosen_columns(boxwin):
    content = "v,a,b,c\n" + "".join(f"{n % 3}.5,2024,2,{n}\n" for n in range(1, 9))
    (series,) = boxwin.read(content, "--time", "a", "--time", "b", "--time", "c")
    assert series["step"] == 86400


def test_transpose(boxwin):
    content = "name,code,2000,2005,2010,2015,2020,2025\n=a,X,4,2,6,1,5,3\nb,X,7,1,,9,4,4\n"
    assert "--transpose" in boxwin.refusal("smooth", boxwin.write(content))
    table = boxwin.run("smooth", "in.csv", "--transpose", "-w", 1).stdout.splitlines()
    assert table[0] == "time,'=a,b,smooth_=a,smooth_b"
    assert table[3] == "2010,6,,6,"


HOURS = [(day, hour) for day in (1, 2, 3) for hour in range(24)]


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("time", "2024030{0}:{1:02}00"),
        ("time", "2024-03-0{0} {1:02}:00:00+0100 [Europe/Oslo]"),
        ("period", "2024-03-0{0}T{1:02}:00:00/2024-03-0{0}T{1:02}:59:59"),
        ("month,day,hour", "3,{0},{1}"),
        ("year,doy,PST", "2024,{0},{1}00"),
        ("Day,Hour", "{0},{1}.5"),
    ],
)
def test_more_spellings_of_an_hour(boxwin, header, time):
    rows = "".join(f"{time.format(*at)},{n % 7}.5\n" for n, at in enumerate(HOURS))
    (series,) = boxwin.read(f"{header},v\n{rows}")
    assert (series["column"], series["step"]) == ("v", 3600)


def test_labels_beside_a_date_are_no_hours(boxwin):
    rows = "".join(f"2024-03-{n // 3 + 1:02},{n % 3 + 1},{n % 7}.5\n" for n in range(60))
    assert "--by shop" in " ".join(boxwin.read("date,shop,v\n" + rows)[-1]["notes"])


def test_rows_whose_order_only_seems_wrong_keep_it(boxwin):
    through_1969 = [f"{year}0701" for year in range(60, 80)]
    typical_year = [
        f"{1990 + month * 5 % 7}-{month:02}-{day:02}"
        for month in (1, 2, 3)
        for day in range(1, 32)
        if day < 29 or month != 2
    ]
    for dates in [through_1969, typical_year]:
        name = boxwin.write("date,v\n" + "".join(f"{d},{n * n}.5\n" for n, d in enumerate(dates)))
        (series,) = boxwin.series("smooth", name, "-w", 2, "--align", "trailing")
        assert series["values"] == sorted(series["values"])


@pytest.mark.parametrize(
    ("name", "value", "role"),
    [
        ("packet", lambda n: (n + 5) % 16, "a counter"),
        ("No.", lambda n: n % 50 + 1, "a counter"),
        ("sweep", lambda n: n + 129, "a counter"),
        ("Index", lambda n: n // 30 + 1, "a counter"),
        ("Index", lambda n: 100 + n // 3, None),
        ("Step_Time(s)", lambda n: n % 70 * 1.5 + n % 2 / 10, "a time"),
        ("Cycle_Index", lambda n: n // 30, "an identifier"),
        ("response_time", lambda n: n * n % 11, None),
        ("UV index", lambda n: n // 30, None),
    ],
)
def test_the_bookkeeping_of_an_instrument_is_no_series(boxwin, name, value, role):
    rows = "".join(f"{n / 4},{value(n)},{n % 7}.5\n" for n in range(120))
    line = boxwin.run("smooth", boxwin.write(f"t,{name},v\n{rows}")).stderr.splitlines()[0]
    assert line.endswith(f"passed through: '{name}' ({role})." if role else f"'{name}', 'v'.")


def test_a_first_column_that_only_rises_is_the_axis(boxwin):
    rows = "".join(f"{n**1.5 + n % 3 / 4:.2f},{n % 7}.5\n" for n in range(120))
    assert [one["column"] for one in boxwin.read("ka BP,v\n" + rows)] == ["v"]


def test_compact_dates_need_neither_a_name_nor_an_order(boxwin):
    rows = "".join(f"1997{n * 5 % 12 + 1:02}{n % 28 + 1:02} {n % 7}.5\n" for n in range(40))
    assert [one["column"] for one in boxwin.read(rows)] == ["2"]


def test_a_setting_is_no_half_of_a_name(boxwin):
    content = "Inverted =,NO,NO\nTime (s),Volt,Volt\n0,1.5,2\n1,0.5,7\n2,3.5,1\n"
    assert [one["column"] for one in boxwin.read(content)] == ["Volt", "Volt"]


@pytest.mark.parametrize("header", ["", "year mo dy hr mn sc by\n"])
def test_seconds_within_the_first_hour(boxwin, header):
    rows = "".join(f"2024 04 10 00 {n // 12:02} {n % 12 * 5:02} {n % 7}.5\n" for n in range(30))
    (series,) = boxwin.read(header + rows)
    assert (series["column"], series["step"]) == ("by" if header else "7", 5)
