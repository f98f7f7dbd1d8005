"""Parquet files of four times the workers' memory, with groups and a span, beside Dask's own."""

import os
import tempfile
import time
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from distributed import Client

import boxwin
from cluster import MEMORY_LIMIT, local_cluster
from report import heading, row

COLUMNS = list("abcdef")
BYTES_IN_ROW = 8 * (len(COLUMNS) + 2)
ROWS_IN_FILE = 125_000
FILES = 4 * MEMORY_LIMIT // (BYTES_IN_ROW * ROWS_IN_FILE)
SENSORS = 20
SPAN = "60s"
PATIENCE = 300


def write_file(number: int, folder: str) -> None:
    """Write ten readings a second, each from one of the sensors."""
    random = np.random.default_rng(number)
    ticks = 100 * (number * ROWS_IN_FILE + np.arange(ROWS_IN_FILE))
    times = pd.Index(
        (ticks + random.integers(100, size=ROWS_IN_FILE)).astype("M8[ms]"), name="time"
    )
    table = pd.DataFrame(random.random((ROWS_IN_FILE, len(COLUMNS))), times, COLUMNS)
    table["sensor"] = random.integers(SENSORS, size=ROWS_IN_FILE)
    table.to_parquet(Path(folder, f"{number:04}.parquet"), compression=None, use_dictionary=False)


def digest(part: pd.DataFrame) -> pd.DataFrame:
    """Return the sum of the values, and that of their bits, which no order of adding changes."""
    values = part[COLUMNS].to_numpy()
    return pd.DataFrame({"sum": [values.sum()], "bits": [values.view(np.int64).sum()]})


def run(client: Any, name: str, result: Any, kill_after: float = 0) -> tuple[float, Any]:
    """Print how long it takes to sum a result. Return that, and the sums if they came."""
    start = time.perf_counter()
    future = client.compute(result.map_partitions(digest, meta={"sum": float, "bits": np.int64}))
    if kill_after:
        time.sleep(kill_after)
        os.kill(next(iter(client.run(os.getpid).values())), 9)
    try:
        sums = future.result(timeout=PATIENCE)
    except TimeoutError:
        row(name, f"not done in {PATIENCE}")
        return PATIENCE, None
    row(name, f"{(seconds := time.perf_counter() - start):.0f}")
    return seconds, sums


def main(client: Any, folder: str) -> None:
    """Print the table."""
    client.gather(client.map(write_file, range(FILES), folder=folder))
    table = dd.read_parquet(folder, calculate_divisions=True)
    size = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e9
    heading(
        f"{size:.1f} GB of Parquet, a mean over {SPAN} for each of {SENSORS} sensors", "Work", "s"
    )
    run(client, "Reading and summing it alone", table)
    ours = boxwin.smooth(table, SPAN, by="sensor", align="trailing")
    seconds, sums = run(client, "boxwin", ours)
    _, again = run(client, "boxwin, with a worker killed midway", ours, kill_after=seconds / 2)
    np.testing.assert_array_equal(again["bits"], sums["bits"])
    _, theirs = run(client, "Dask's `rolling`", table.groupby("sensor").rolling(SPAN).mean())
    if theirs is not None:
        np.testing.assert_allclose(theirs["sum"].sum(), sums["sum"].sum(), rtol=1e-9)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data, local_cluster() as cluster, Client(cluster) as own:
        main(own, data)
