"""A known table in random mixtures of forms comes back whole or is refused, never misread."""

import datetime
import json
import random
import subprocess

TIMES = {
    "ISO": (["when"], ["%Y-%m-%d"]),
    "stamp": (["when"], ["%Y-%m-%dT%H:%M:%SZ"]),
    "dotted": (["Datum"], ["%d.%m.%Y"]),
    "American": (["Date"], ["%m/%d/%Y"]),
    "year first": (["Date"], ["%y.%m.%d"]),
    "named month": (["Date"], ["%d-%b-%Y"]),
    "compact": (["DATE"], ["%Y%m%d"]),
    "compact stamp": (["TIMESTAMP"], ["%Y%m%d%H%M"]),
    "date and clock": (["DATE", "TIME"], ["%y%m%d", "%H%M%S"]),
    "parts": (["year", "month", "day"], ["%Y", "%m", "%d"]),
    "parts backwards": (["day", "month", "year"], ["%d", "%b", "%Y"]),
    "parts by other names": (["a", "b", "c"], ["%Y", "%m", "%d"]),
    "Unix": (["ts"], [None]),
}
PREAMBLES = [
    [],
    ["Readings of the north weir", ""],
    ["# These levels were taken daily", "# 2 probes, 1 gauge", "#"],
    ["site{0}lat{0}lon", "weir{0}52{0}4", ""],
    ["Serial{0}4471", "Rate{0}1", "Firmware{0}7"],
    ["! logger 7", "! started 2021-01-02"],
]
FOOTERS = [
    [],
    [""],
    ["", "Source: the water board, 2024"],
    ["", "probe{0}offset", "A{0}1", "B{0}2"],
]


def dress(rng):
    """Return a file, and the values of its series in the file's order."""
    separator = rng.choice([",", ";", "\t", "|", " ", "   "])
    by_blanks = separator[0] == " "
    decimal = "," if separator in ";\t" and rng.random() < 0.4 else "."
    missing = rng.choice(["NA", "MM", "---", "null"] + [""] * (not by_blanks))
    names, formats = TIMES[rng.choice(list(TIMES))]
    start = datetime.datetime(2021, rng.randint(1, 12), rng.randint(1, 28), 6, tzinfo=datetime.UTC)
    days = [start + datetime.timedelta(n) for n in range(rng.randint(35, 70))]
    if rng.random() < 0.25:
        days.reverse()
    extras = {"station": lambda n: "412", "record": str, "flag": lambda n: "AB"[n % 5 == 0]}
    extras = {name: cell for name, cell in extras.items() if rng.random() < 0.3}
    lead = rng.random() < 0.5
    series = {
        name: [None if rng.random() < 0.07 else rng.randint(-900, 9000) / 100 for _ in days]
        for name in ["level", "flow"][: rng.randint(1, 2)]
    }
    mark = rng.choice(["", "", "", "*", "#"])

    def cell(value):
        if value is None:
            return missing
        return f"{value:.2f}".replace(".", decimal) + mark * (rng.random() < 0.2)

    def line(time, others, values):
        return separator.join([*others, *time, *values] if lead else [*time, *others, *values])

    header = line(names, extras, series)
    lines = [text.format(separator) for text in rng.choice(PREAMBLES)]
    lines.append(rng.choice(["", "", "", "#", "# "]) + header)
    if rng.random() < 0.25:
        lines.append(line(["-"] * len(names), ["-"] * len(extras), ["[cm]"] * len(series)))
    for n, day in enumerate(days):
        time = [day.strftime(form) if form else str(int(day.timestamp())) for form in formats]
        lines.append(
            line(time, [f(n) for f in extras.values()], [cell(v[n]) for v in series.values()])
        )
        if n == 20:
            lines += rng.choice([[], [], [""], ["# probe cleaned"], [header]])
    lines += [text.format(separator) for text in rng.choice(FOOTERS)]
    return rng.choice(["\n", "\r\n"]).join([*lines, ""]), series


def test_no_form_is_misread():
    refused = []
    for seed in range(300):
        text, series = dress(random.Random(seed))
        command = ["boxwin", "smooth", "-", "-w", "1", "--json"]
        done = subprocess.run(command, input=text.encode(), capture_output=True)
        if done.returncode == 1 and b"line " in done.stderr:
            refused.append(seed)
            continue
        assert done.returncode == 0, (seed, text, done.stderr)
        found = json.loads(done.stdout)["series"]
        assert {one["column"]: one["values"] for one in found} == series, (seed, text)
        assert found[0]["step"] == 86400, (seed, text)
    assert len(refused) < 15, refused
