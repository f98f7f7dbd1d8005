"""What the releases after the first offered and stored. Each wrote its own two files here."""

import functools
import inspect
import json
import pickle
import re
from pathlib import Path

import pytest
from numpy.testing import assert_allclose, assert_equal

import boxwin as package

HERE = Path(__file__).parent
pytestmark = pytest.mark.parametrize("release", ["b977f07", "a6af7ae"])


def interface(release):
    return json.loads((HERE / f"interface-{release}.json").read_text())


def test_every_argument_keeps_its_place_and_default(release):
    offered = interface(release)
    for name, defaults in offered["defaults"].items():
        now = inspect.signature(functools.reduce(getattr, name.split("."), package)).parameters
        positional = offered["positional"][name].split()
        assert [key for key in now if key != "self"][: len(positional)] == positional
        for key, default in defaults.items():
            assert now[key].default == (
                inspect.Parameter.empty if default == "required" else default
            )


def test_every_flag_and_key(release, boxwin):
    offered = interface(release)
    for command, flags in offered["flags"].items():
        listed = re.findall(r"(?m)^  (?:-\w,)?(--[\w-]+)", boxwin.run(command, "--help").stdout)
        assert set(flags.split()) <= set(listed)
    table = boxwin.write("t,y\n" + "".join(f"{i * i},{i * i % 7}.5\n" for i in range(60)))
    for words, keys in offered["keys"].items():
        printed = json.loads(boxwin.run(*words.split(), table, "-cy", "--json").stdout)
        assert set(keys.split()) <= {*printed, *printed["series"][0]}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_kind_of_selection_opens_whole_and_gives_what_it_gave(release):
    stored = pickle.loads((HERE / f"stored-{release}.pickle").read_bytes())
    for kind, case in stored["selections"].items():
        selection = case["selection"]
        assert_equal({name: getattr(selection, name) for name in case["fields"]}, case["fields"])
        values = getattr(package, case["function"])(case["y"], selection, **case["keywords"])
        assert_allclose(values, case["values"], rtol=1e-12, atol=1e-14, err_msg=kind)
    fit = stored["fit"]
    assert_equal([fit.values, fit.lower, fit.upper], stored["band"])
    assert fit.selection == stored["selections"]["auto"]["selection"]
    assert fit.plot() is not None
