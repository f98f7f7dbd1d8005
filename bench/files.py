"""From file to file: the `boxwin` command beside polars."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from report import at_most, heading, race, row

ROWS = 5_000_000
WINDOW = 101


def write_table(
    path: Path, rows: int, columns: int = 1, groups: int = 0, dates: bool = False
) -> None:
    """Write an axis, noisy series with five decimals and, if there are groups, their labels."""
    steps = np.arange(rows) // max(1, groups)
    values = np.sin(steps / 10_000) + np.random.default_rng(1).normal(size=(columns, rows))
    frame = pl.DataFrame({"t": steps, **{f"y{i}": y for i, y in enumerate(values)}})
    if dates:
        frame = frame.with_columns(t=pl.from_epoch(pl.col("t") + 1_700_000_000))
    if groups:
        frame = frame.with_columns(group=pl.Series(np.arange(rows) % groups).cast(pl.String) + "g")
    frame.write_csv(path, float_precision=5, datetime_format="%Y-%m-%d %H:%M:%S")


def run_boxwin(path: Path, *flags: str) -> None:
    """Smooth into a new file."""
    output = path.with_name("boxwin.csv")
    output.unlink(missing_ok=True)
    command = ["boxwin", "smooth", str(path), "-w", str(WINDOW), "-o", str(output), *flags]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)


def run_polars(path: Path) -> None:
    """Do the same in this process, so that starting Python costs polars nothing."""
    output = path.with_name("polars.csv")
    output.unlink(missing_ok=True)
    smoothed = pl.col("y0").rolling_mean(WINDOW, center=True)
    pl.read_csv(path).with_columns(smooth_y0=smoothed).write_csv(output)


def peak_megabytes(path: Path, *flags: str) -> float:
    """Measure under a small parent, since a child inherits its parent's peak."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = ["boxwin", "smooth", str(path), "-w", str(WINDOW), "-o", os.devnull, *flags]
    done = subprocess.run([sys.executable, "-c", script, *command], check=True, capture_output=True)
    return int(done.stdout) * 1024 / 1e6


def beside_polars(path: Path) -> None:
    """Print the times and the memory for 5 million rows."""
    columns = ["File MB", "our s", "Our time over polars'", "Peak MB", "Over 3 files + 100 MB"]
    heading("File to file, 5 million rows", "First column", *columns)
    for axis in ["numbers", "dates"]:
        write_table(path, ROWS, dates=axis == "dates")
        seconds = race({"ours": partial(run_boxwin, path), "polars": partial(run_polars, path)}, 15)
        ours, theirs = (
            pl.read_csv(path.with_stem(name), infer_schema_length=2 * WINDOW)["smooth_y0"]
            for name in ["boxwin", "polars"]
        )
        np.testing.assert_allclose(ours[WINDOW:-WINDOW], theirs[WINDOW:-WINDOW], atol=1e-9)
        size, peak = path.stat().st_size / 1e6, peak_megabytes(path)
        speed = at_most(seconds["ours"] / seconds["polars"], 0.7)
        row(
            axis,
            f"{size:.0f}",
            f"{seconds['ours']:.2f}",
            speed,
            f"{peak:.0f}",
            at_most(peak / (3 * size + 100), 1),
        )


def growth(path: Path) -> None:
    """Print what ten times the table costs."""
    heading("Ten times the table", "More of", "Times the time", "Times the memory")
    shapes = {
        "rows": [(500_000, 1, 0), (5_000_000, 1, 0)],
        "columns": [(1000, 1000, 0), (1000, 10_000, 0)],
        "groups": [(500_000, 1, 5000), (5_000_000, 1, 50_000)],
    }
    for name, sizes in shapes.items():
        flags = ["--by", "group"] if name == "groups" else []
        costs = []
        for size in sizes:
            write_table(path, *size)
            seconds = race({"ours": partial(run_boxwin, path, *flags)}, 3)["ours"]
            costs.append(np.array([seconds, peak_megabytes(path, *flags)]))
        row(name, *(f"{ratio:.1f}" for ratio in costs[1] / costs[0]))


def many_groups(path: Path) -> None:
    """Print what `--stream` costs for many groups, and for rows after those fall silent."""
    whole = partial(run_boxwin, path, "--by", "group", "--align", "trailing")
    heading("`--by`, trailing", "Rows", "s", "With `--stream`")

    def show(name: str) -> None:
        seconds = race({"whole": whole, "stream": partial(whole, "--stream")}, 2)
        row(name, f"{seconds['whole']:.2f}", f"{seconds['stream']:.2f}")

    write_table(path, 1_000_000, groups=100_000)
    show("1 million, of 100,000 groups in turn")
    write_table(path, 100_000, groups=100_000)
    show("One for each of 100,000 groups")
    silent = path.read_bytes()
    write_table(path, ROWS, groups=10)
    show("5 million, of 10 groups")
    path.write_bytes(silent + path.read_bytes().partition(b"\n")[2])
    show("The last two, one after the other")


if __name__ == "__main__":
    ram_disk = Path("/dev/shm")
    with tempfile.TemporaryDirectory(dir=ram_disk if ram_disk.is_dir() else None) as folder:
        beside_polars(Path(folder) / "in.csv")
        growth(Path(folder) / "in.csv")
        many_groups(Path(folder) / "in.csv")
