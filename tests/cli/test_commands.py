"""smooth, select and score, their flags, and wrong calls."""

import csv
import io

import pytest

TABLE = "day,level,flow\n1,3,10\n2,9,\n3,0,40\n4,6,20\n5,3,90\n"


def test_smooth_adds_columns_and_keeps_cells(boxwin):
    text = 'day,note,level\n1,"a, b",1.50\n2,=A1,2.5e0\n3,,\n4,x,\n'
    done = boxwin.run("smooth", "-", "-w", 2, input=text)
    assert done.stdout == (
        'day,note,level,smooth_level\n1,"a, b",1.50,1.5\n2,=A1,2.5e0,2\n3,,,2.5\n4,x,,\n'
    )
    assert "level: window 2" in done.stderr


def test_the_output_keeps_the_dialect(boxwin):
    name = boxwin.write("Tag;Höhe\r\n1;1,5\r\n2;2,0\r\n3;1\r\n".encode("cp1252"))
    want = "Tag;Höhe;smooth_Höhe\n1;1,5;1,5\n2;2,0;1,75\n3;1;1,5\n"
    assert boxwin.run("smooth", name, "-w", 2).stdout == want


def test_numbers_read_back_to_the_same_double(boxwin, seattle):
    rows = list(csv.DictReader(io.StringIO(boxwin.run("smooth", seattle).stdout)))
    series = boxwin.series("smooth", seattle)
    assert [one["column"] for one in series] == ["precipitation", "temp_max", "temp_min", "wind"]
    assert len({one["window"] for one in series}) > 1
    for one in series:
        assert [float(row["smooth_" + one["column"]]) for row in rows] == one["values"]


@pytest.mark.parametrize(
    ("flags", "want"),
    [
        ("-w 3", [5, 4, 5, 3, 4]),
        ("-w 3 --stat median --edges wrap", [3, 3, 6, 3, 3]),
        ("-w 3 --stat quantile --q 1 --align trailing --min-count 2", [None, 9, 9, 9, 6]),
        ("-w 3 --stat huber --delta 100 --threads 1", [5, 4, 5, 3, 4]),
        ("-w 3 --epsilon 1", [4.5, 5.25, 3.75, 3.75, 3.75]),
        ("--weights 1,0,2", [7, 1, 7, 2, 4]),
        ("--criterion cv --min-window 5 --max-window 5", [4.8, 4.2, 4.2, 4.2, 3.6]),
    ],
)
def test_flags(boxwin, flags, want):
    (level,) = boxwin.series("smooth", boxwin.write(TABLE), "-c", "LEVEL", *flags.split())
    assert level["values"] == pytest.approx(want)


def test_adaptive(boxwin, seattle):
    (wind,) = boxwin.series("smooth", seattle, "-c", "wind", "--adaptive")
    assert wind["values"] != boxwin.series("smooth", seattle, "-c", "wind")[0]["values"]
    assert "mixture of windows" in wind["notes"][-1]


def test_json_of_select(boxwin):
    (flow,) = boxwin.series("select", boxwin.write(TABLE), "-c", 3, "--criterion", "cv")
    assert flow.pop("notes")
    assert flow == {
        "column": "flow",
        "group": None,
        "span": None,
        "step": 1,
        "samples": 5,
        "missing": 1,
        "window": flow["windows"][flow["scores"].index(min(flow["scores"]))],
        "criterion": "cv",
        "exhaustive": True,
        "score": min(flow["scores"]),
        "windows": [3, 5],
        "scores": pytest.approx(
            [(20**2 + 45**2 + 35**2) / 4, (15**2 + (160 / 3) ** 2 + 47.5**2) / 4]
        ),
    }


def test_score_and_vertices(boxwin):
    name = boxwin.write("0\n0\n3\n")
    assert boxwin.run("score", name, "--weights", "1,1,1").stdout == "column 1: G = 6\n"
    assert boxwin.series("score", name, "--weights", "1,1", "--stat", "median")[0]["score"] == 3
    vertices = boxwin.write("# two windows\n1,1,1\n1 4 1\n", "vertices.txt")
    (best,) = boxwin.series("select", name, "--vertices", vertices)
    assert (best["vertex"], best["weights"], best["scores"]) == (1, [1, 4, 1], [6, 4.5])
    assert "ragged" in boxwin.refusal("select", name, "--vertices", boxwin.write("1,1\n1\n", "bad"))


def test_each_group_is_a_series(boxwin):
    text = "day,shop,sales\n" + "".join(f"{d},b,{d * d}\n{d},a,{-d}\n" for d in range(1, 5))
    series = boxwin.series("smooth", boxwin.write(text), "--by", "shop", "-w", 2)
    assert [(one["group"], one["values"]) for one in series] == [
        ("b", [1, 2.5, 6.5, 12.5]),
        ("a", [-1, -1.5, -2.5, -3.5]),
    ]
    written = boxwin.run("smooth", "in.csv", "--by", "shop", "-w", 2).stdout
    assert written.splitlines()[3:5] == ["2,b,4,2.5", "2,a,-2,-1.5"]
    assert "--by shop" in boxwin.run("smooth", "in.csv").stderr


def test_a_new_header_is_no_formula_and_no_duplicate(boxwin):
    name = boxwin.write('"=a;=b",smooth_v,v\n5,3,1\n2,8,7\n4,1,2\n')
    header = boxwin.run("smooth", name, "-c", 1, "-c", "v", "-w", 1).stdout.splitlines()[0]
    assert header == '"=a;=b",smooth_v,v,"smooth_=a;=b",smooth_v_2'


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "give a command"),
        ("smoth in.csv", "Did you mean 'smooth'?"),
        ("smooth", "give a FILE"),
        ("smooth in.csv --windwo 3", "Did you mean '--window'?"),
        ("smooth in.csv --stat medain", "Did you mean 'median'?"),
        ("smooth in.csv -w 0", "window must be at least 1"),
        ("smooth in.csv -w 1000001", "at most 1000000"),
        ("smooth in.csv -w 2.5", "--window needs a whole number"),
        ("smooth in.csv --weights 1,x", "--weights needs a number, not 'x'"),
        ("smooth in.csv --min-window 9 --max-window 3", "--min-window 9 exceeds --max-window 3"),
        ("smooth in.csv -c levle", "there are 'day', 'level', 'flow'. Did you mean 'level'?"),
        ("smooth in.csv --plot out.png", ".svg"),
        ("smooth in.csv other.csv", "one argument too many"),
        ("score in.csv", "needs --weights"),
    ],
)
def test_wrong_calls(boxwin, words, message):
    boxwin.write(TABLE)
    assert message in boxwin.refusal(*words.split(), status=2)


def test_help_has_examples(boxwin):
    assert "boxwin smooth data.csv --plot out.svg" in boxwin.run("--help").stdout
    assert "--min-count" in boxwin.run("smooth", "--help").stdout
