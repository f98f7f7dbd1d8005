"""Workbooks and JSON, as people save them."""

import datetime
import json
import resource
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

DAYS = [datetime.date(2024, 2, 27) + datetime.timedelta(n) for n in range(4)]
VALUES = [1.5, None, 4, 2.25]


def save_workbook(boxwin, counts_from_1904=False):
    book = openpyxl.Workbook()
    if counts_from_1904:
        book.epoch = CALENDAR_MAC_1904
    book.active.title = "About"
    book.active.append(["Revision", 3])
    sheet = book.create_sheet("Levels & flows")
    sheet["B1"] = "North weir"
    for row, cells in enumerate(
        [("day", "level", "note"), *zip(DAYS, VALUES, "abcd", strict=True)], 3
    ):
        for column, value in enumerate(cells, 2):
            sheet.cell(row, column, "#DIV/0!" if value is None else value)
    sheet["D4"] = "=1+1"
    sheet["D4"].data_type = "s"
    book.save(boxwin.folder / "in.xlsx")
    return "in.xlsx"


@pytest.mark.parametrize("counts_from_1904", [False, True])
def test_workbook(boxwin, counts_from_1904):
    done = boxwin.run("smooth", save_workbook(boxwin, counts_from_1904), "-w", 1)
    assert done.stdout.splitlines()[:4] == [
        ",day,level,note,smooth_level",
        ",2024-02-27,1.5,'=1+1,1.5",
        ",2024-02-28,#DIV/0!,b,",
        ",2024-02-29,4,c,4",
    ]
    assert "sheet 'Levels & flows'" in done.stderr
    assert "--sheet" in done.stderr


def test_sheets_and_outputs(boxwin):
    name = save_workbook(boxwin)
    before = (boxwin.folder / name).read_bytes()
    assert boxwin.series("smooth", name, "--sheet", "about")[0]["values"] == [3]
    assert "'About', 'Levels & flows'" in boxwin.refusal("smooth", name, "--sheet", "x", status=2)
    assert "another name" in boxwin.refusal("smooth", name, "-o", f"./{name}", status=2)
    assert (boxwin.folder / name).read_bytes() == before


def zipped(boxwin, parts):
    with zipfile.ZipFile(boxwin.folder / "in.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", '<workbook><sheet name="S" id="1"/></workbook>')
        archive.writestr("xl/_rels/workbook.xml.rels", '<r><a Id="1" Target="/xl/s.xml"/></r>')
        with archive.open("xl/s.xml", "w") as sheet:
            for part in parts:
                sheet.write(part.encode())
    return "in.xlsx"


def test_inline_strings_and_formulas(boxwin):
    cells = [
        '<x:c t="inlineStr"><x:is><x:r><x:t>le</x:t></x:r><x:r><x:t>vel</x:t></x:r></x:is></x:c>',
        "<x:c><x:v>0.10000000000000001</x:v></x:c>",
        "<x:c><x:f>A2*3</x:f><x:v>0.3</x:v></x:c>",
        "<x:c><x:f>A3*3</x:f></x:c>",
        "<x:c><x:v>7</x:v></x:c>",
    ]
    name = zipped(boxwin, ["<x:s>", *(f"<x:row>{cell}</x:row>" for cell in cells), "</x:s>"])
    (series,) = boxwin.series("smooth", name, "-w", 1)
    assert (series["column"], series["values"]) == ("level", [0.1, 0.3, None, 7])
    assert "formulas without a stored value (1)" in series["notes"][0]


@pytest.mark.capped
@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (["<s>", *["<row>" + " " * 10**6 + "</row>"] * 200], "unpack to over"),
        (["<s>" * 100], "nested deeper"),
        (['<!DOCTYPE s [<!ENTITY a "b">]><s/>'], "damaged"),
        (['<s><row r="2000000000"><c r="XFD1"><v>1</v></c></row></s>'], "limit"),
    ],
    ids=["endless", "deep", "entities", "sparse"],
)
def test_limits_are_met_within_a_cap(boxwin, parts, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    assert message in boxwin.refusal("smooth", zipped(boxwin, parts), preexec_fn=cap)


RECORDS = [{"day": str(day), "at": {"level": v}} for day, v in zip(DAYS, VALUES, strict=True)]
JSON = {
    "records": json.dumps(RECORDS),
    "indented and wrapped": json.dumps({"tags": ["a"], "data": RECORDS}, indent=2),
    "lines": "".join(json.dumps(record) + "\n" for record in RECORDS),
    "Python's NaN": "\n".join(map(json.dumps, RECORDS)).replace("null", "NaN"),
    "an absent key": json.dumps(RECORDS).replace(', "at": {"level": null}', ""),
    "columns": json.dumps({"daily": {"day": list(map(str, DAYS)), "at.level": VALUES}}),
}


@pytest.mark.parametrize("content", JSON.values(), ids=JSON)
def test_json(boxwin, content):
    (series,) = boxwin.read(content)
    assert (series["column"], series["values"], series["step"]) == ("at.level", VALUES, 86400)
    assert "another name" in boxwin.refusal("smooth", "in.csv", "-o", "in.csv", status=2)
