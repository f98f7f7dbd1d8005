"""Invented files in the forms of real ones, from the folder that BOXWIN_SHARED names."""

import json
import math
import os
from pathlib import Path

import pandas as pd
import pytest

SHARED = os.environ.get("BOXWIN_SHARED")
FORMS = [
    form | {"path": listing.parent / form["file"]}
    for folder in (["files", "forms"] if SHARED else [])
    for listing in Path(SHARED, folder).glob("expected.json")
    for form in json.loads(listing.read_text())
]


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form["file"])
def test_form(boxwin, form):
    words = ["smooth", form["path"], *form.get("flags", [])]
    words += ["--by", form["by"]] if "by" in form else []
    series, *_ = boxwin.series(*words, "-c", form["column"], "-w", 1)
    assert (series["samples"], series["missing"]) == (form["samples"], form["missing"])
    assert math.fsum(filter(None, series["values"])) == pytest.approx(form["sum"], rel=1e-9)

    every = boxwin.series(*words, "-w", 3, *(["-c", form["column"]] if "by" in form else []))
    names = [one["column"] for one in every]
    assert names == form.get("series", names)
    assert len(names) == form.get("count", len(names))
    assert not set(names) & set(form.get("never_named", []))
    if "step" in form:
        assert every[0]["step"] == pd.Timedelta(form["step"]).total_seconds()
    for row, mean in form.get("mean_of_3", {}).items():
        assert every[0]["values"][int(row)] == pytest.approx(mean)

    said = boxwin.run(*words).stderr
    assert form.get("said", "") in said
    assert "unsaid" not in form or form["unsaid"] not in said
    if "flags" in form:
        assert form["flags"][0] in boxwin.refusal(*words[:2])
