"""Real files from data/ in the folder that BOXWIN_SHARED names."""

import json
import math
import os
import re
from pathlib import Path

import pytest

FOLDER = Path(os.environ["BOXWIN_SHARED"], "data") if "BOXWIN_SHARED" in os.environ else None
SAMPLES = json.loads((FOLDER / "expected.json").read_text()) if FOLDER else []
CRITERIA = ["auto", "cycle", "asap"]

# A word in the description of a note, and what boxwin then says.
NOTES = {
    "steps back": "steps back once",
    "uneven": "uneven step",
    "newest first": "newest first",
    "--by": "--by ",
    "footer": "Skipped .*footer",
}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["file"])
def test_sample(boxwin, sample):
    words = [FOLDER / sample["file"], "-c", sample["column"]]
    (series,) = boxwin.series("smooth", *words, "-w", 1)
    assert (series["samples"], series["missing"]) == (sample["samples"], sample["missing"])
    assert math.fsum(filter(None, series["values"])) == pytest.approx(sample["sum"], rel=1e-9)
    if "note" in sample:
        (pattern,) = [said for word, said in NOTES.items() if word in sample["note"]]
        assert re.search(pattern, " ".join(series["notes"]))
    for criterion in set(CRITERIA) & set(sample):
        least, greatest = sample[criterion]
        assert (
            least
            <= boxwin.series("select", *words, "--criterion", criterion)[0]["window"]
            <= greatest
        )
    boxwin.run("smooth", words[0], "--plot", "out.svg")
