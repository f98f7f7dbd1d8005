"""The flags and JSON keys of each release. These tests are only ever added to."""

import pytest

TABLE = "title\nday;shop;level\n" + "".join(
    f"{day:02}/01/2024;a;{day * day % 7},5\n" for day in range(1, 21)
)
READING = (
    "-c level --column 3 --by shop --time day --missing x --separator ; --decimal , "
    "--date-order dmy --encoding utf-8 --skip 1 --threads 1"
)
CHOOSING = "--criterion paper --min-window 3 --max-window 5 --exhaustive --align center --epsilon 1"
COMMON = {"column", "group", "samples", "missing", "window", "notes"}
SELECTED = {"criterion", "score", "windows", "scores", "exhaustive"}


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("smooth -w 3 --stat quantile --q 0.2 --edges wrap --min-count 2 -o a.csv", {"values"}),
        ("smooth --window 3 --weights 1,2,1 --output a.csv --plot a.svg", {"values"}),
        (f"smooth {CHOOSING} --stat huber --delta 1", {"values"}),
        ("smooth --adaptive", {"values"}),
        (f"select {CHOOSING} --stat quantile --q 0.2 --edges wrap --plot a.svg", SELECTED),
        ("select --vertices vertices --stat huber --delta 1", {*SELECTED, "vertex", "weights"}),
        ("score --weights 1,2,1 --stat quantile --q 0.2 --edges wrap", {"score"}),
        ("score --weights 1,2,1 --stat huber --delta 1", {"score"}),
    ],
)
def test_every_flag_and_key_of_b283457(boxwin, words, keys):
    boxwin.write("1,1,1\n1,2,1\n", "vertices")
    (series,) = boxwin.series(*words.split(), boxwin.write(TABLE), *READING.split())
    assert COMMON | keys <= set(series)
    assert (series["column"], series["group"], series["samples"]) == ("level", "a", 20)


def test_version_and_help(boxwin):
    assert boxwin.run("--version").stdout.startswith("boxwin ")
    assert boxwin.run("-h").stdout == boxwin.run("--help").stdout
