"""The commands `moving` and `despike`."""

import pytest

TABLE = "t,v\n" + "".join(f"{t},{v}\n" for t, v in enumerate([1, 2, 1, 90, 2, 1, 2, 1, 3, 2]))


@pytest.mark.parametrize("flags", [[], ["--stream"]])
def test_several_statistics(boxwin, flags):
    stats = ["--stat", "max", "--stat", "quantile", "--q", 0, "--stat", "var", "--ddof", 0]
    done = boxwin.run("moving", boxwin.write(TABLE), "-w", 3, *stats, "--stat", "mean", *flags)
    assert done.stdout.splitlines()[:2] == ["t,v,max_v,quantile_v,var_v,mean_v", "0,1,2,1,0.25,1.5"]


def test_json_and_refusals(boxwin, seattle):
    std, mad = boxwin.series("moving", seattle, "-c", "wind", "--stat", "std", "--stat", "mad")
    assert (std["stat"], mad["stat"]) == ("std", "mad")
    assert (
        boxwin.series("select", seattle, "-c", "wind", "--stat", "std")[0]["window"]
        == std["window"]
    )
    assert "moving" in boxwin.refusal("smooth", seattle, "-w", 3, "--stat", "max", status=2)
    assert "window" in boxwin.refusal("moving", seattle, "--stat", "max", status=2)
    assert "quantile" in boxwin.refusal("moving", seattle, "--stat", "std", "--q", 0.5, status=2)


@pytest.mark.parametrize("flags", [[], ["-w", 7, "--threshold", 5]])
def test_despike(boxwin, flags):
    done = boxwin.run(
        "despike", boxwin.write(TABLE), "--plot", "out.svg", "--replace", "nan", *flags
    )
    assert done.stdout.splitlines()[:5] == ["t,v,despiked_v", "0,1,1", "1,2,2", "2,1,1", "3,90,"]
    assert "1 sample changed" in done.stderr
    assert (boxwin.folder / "out.svg").read_text().count('stroke-width="5"') == 2
    assert boxwin.series("despike", "in.csv", *flags)[0]["spikes"] == [3]
