"""Dask arrays give what memory gives."""

import os

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import boxwin
from series import EDGES, STATS, noisy_sine


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    cluster = LocalCluster(n_workers=2, **settings)
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(autouse=True)
def scheduler(request):
    """The cluster for a test that asks for it, and this thread for the others."""
    on_cluster = "client" in request.fixturenames
    with dask.config.set(scheduler=request.getfixturevalue("client") if on_cluster else "sync"):
        yield


def assert_same_choice(y, chunks, **options):
    got = boxwin.select(da.from_array(y, chunks), **options)
    want = boxwin.select(y, **options)
    assert got.window == want.window
    assert_array_equal(got.windows, want.windows)
    assert_allclose(got.scores, want.scores, rtol=1e-7)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("stat", [*STATS, {"weights": np.arange(14) % 4}])
def test_every_statistic_and_edge(stat, edges):
    y = noisy_sine(70, gaps=0.1)
    chunked = da.from_array(y, ((3, 1, 0, 40, 2, 24),))
    for window in [14] if "weights" in stat else [1, 14, 171]:
        for align in ["center", "trailing"]:
            options = {"window": window, "edges": edges, "align": align, **stat}
            assert_array_equal(boxwin.smooth(chunked, **options), boxwin.smooth(y, **options))


@pytest.mark.parametrize("edges", ["reflect", "wrap", "shrink"])
@pytest.mark.parametrize("stat", ["mean", "median"])
@pytest.mark.parametrize("criterion", ["paper", "cv", "auto"])
def test_the_choice_in_short_chunks(criterion, stat, edges):
    options = {"criterion": criterion, "stat": stat, "edges": edges}
    assert_same_choice(noisy_sine(200), 37, **options)
    assert_same_choice(noisy_sine(900, gaps=0.05), 400, max_window=61, **options)
    assert_same_choice(noisy_sine(200), 70, align="trailing", **options)


@pytest.mark.parametrize("stat", ["mean", "median"])
@pytest.mark.parametrize("criterion", ["paper", "cv", "auto"])
def test_the_choice_on_a_cluster(client, criterion, stat):
    y = lfilter([1], [1, -0.5], noisy_sine(200_000))
    options = {"criterion": criterion, "stat": stat, "max_window": 5001}
    assert_same_choice(y, 70_000, **options)
    assert_array_equal(
        boxwin.smooth(da.from_array(y, 70_000), **options), boxwin.smooth(y, **options)
    )


def test_xarray_on_a_cluster(client):
    y = xr.DataArray(noisy_sine(3000).reshape(1000, 3).astype("f4"), dims=["time", "site"])
    for chunks in [{"time": 300, "site": 2}, {"site": 1}]:
        for window in [None, 31]:
            lazy = boxwin.smooth(y.chunk(chunks), window, dim="time")
            assert lazy.chunks == y.chunk(chunks).chunks
            xr.testing.assert_identical(lazy.compute(), boxwin.smooth(y, window, dim="time"))
        windows = [
            [one.window for one in boxwin.select(z, dim="time")] for z in (y, y.chunk(chunks))
        ]
        assert windows[0] == windows[1]


def test_a_lost_worker_changes_nothing(client, tmp_path):
    death = tmp_path / "death"

    def die_once(chunk, block_id):
        if block_id == (5,) and not death.exists():
            death.touch()
            os._exit(1)
        return chunk

    y = noisy_sine(40_000)
    fragile = da.from_array(y, 5000).map_blocks(die_once, meta=y[:0])
    assert_array_equal(boxwin.smooth(fragile, max_window=2001), boxwin.smooth(y, max_window=2001))
    assert death.exists()


def test_a_given_window_computes_nothing():
    def fail(chunk):
        raise RuntimeError("computed")

    lazy = boxwin.smooth(da.zeros(100, chunks=10).map_blocks(fail, meta=np.empty(0)), 31)
    with pytest.raises(RuntimeError, match="computed"):
        lazy.compute()


def test_a_loss_of_ones_own_travels(client):
    y = noisy_sine(30)
    options = {"stat": lambda y, x: abs(y - x) ** 1.5, "criterion": "paper"}
    assert_array_equal(boxwin.smooth(da.from_array(y, 11), **options), boxwin.smooth(y, **options))


def test_the_default_max_window():
    y = da.from_array(noisy_sine(150_000), 50_000)
    assert boxwin.select(y, criterion="cv").windows[-1] == 65_535


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (da.ones(100, chunks=10), {"criterion": "cycle"}, "whole series"),
        (da.ones(100, chunks=10), {"criterion": "asap"}, "whole series"),
        (da.ones(100, chunks=10), {"adaptive": True}, "one chunk"),
        (da.ones(100, chunks=100), {"window": 0}, "window must be"),
        (da.ones((500, 20), chunks=10), {}, "rechunk"),
        (da.ones(9)[da.ones(9) > 0], {"window": 3}, "unknown size"),
    ],
)
def test_refusals(y, options, message):
    with pytest.raises(ValueError, match=message):
        boxwin.smooth(y, **options)


def assert_same_fit(y, chunks, **options):
    got, want = boxwin.fit(da.from_array(y, chunks), **options), boxwin.fit(y, **options)
    assert got.lower.chunks == da.from_array(y, chunks).chunks
    assert got.lower.dtype == want.lower.dtype
    assert_array_equal(got.values, want.values)
    tolerance = 1e-5 if y.dtype == np.float32 else 1e-7
    assert_allclose(got.lower, want.lower, atol=tolerance)
    assert_allclose(got.upper, want.upper, atol=tolerance)
    return got.selection, want.selection


@pytest.mark.parametrize("align", ["center", "trailing", "leading"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"stat": "median"},
        {"stat": "median", "window": 9},
        {"window": 40, "edges": "shrink", "level": 0.8},
        {"weights": [1, 3, 2, 1]},
        {"span": 25.0, "times": np.cumsum(np.random.default_rng(1).exponential(size=3000))},
    ],
)
def test_a_band_across_chunks(options, align):
    # Counts have a floor, and noise that grows with them.
    rates = 8 * np.sin(np.arange(3000) / 150) ** 4
    y = np.random.default_rng(0).poisson(rates) + 0 * noisy_sine(3000, gaps=0.03)
    got, want = assert_same_fit(y, ((700, 5, 1295, 1000),), align=align, **options)
    assert got.window == want.window


def test_a_band_of_many_series(client):
    y = noisy_sine(1800).reshape(3, 600).astype("f4")
    for chunks in [(2, 600), (2, 250)]:
        got, want = assert_same_fit(y, chunks)
        assert [one.window for one in got] == [one.window for one in want]
    lazy = boxwin.fit(da.from_array(y, 250))
    assert lazy._repr_png_() is None
    with pytest.raises(ValueError, match="compute a part"):
        lazy.plot()
    with pytest.raises(ValueError, match="rechunk"):
        boxwin.fit(da.from_array(y, 250), edges="wrap")


@pytest.mark.parametrize("chunks", [(7, 100), (7, 30)])
def test_a_pooled_window(chunks):
    y = np.sin(np.arange(100) / 12) + np.random.default_rng(0).normal(size=(20, 100))
    lazy = da.from_array(y, chunks)
    assert boxwin.select(lazy, pooled=True) == boxwin.select(y, pooled=True)
    assert_array_equal(boxwin.smooth(lazy, pooled=True), boxwin.smooth(y, pooled=True))
    spread = {"stat": "std", "pooled": True}
    assert_array_equal(boxwin.moving(lazy, **spread), boxwin.moving(y, **spread))
    got, want = assert_same_fit(y, chunks, pooled=True)
    assert got == want


def test_a_window_pooled_from_more_than_a_task_holds(monkeypatch):
    monkeypatch.setattr("boxwin._dask.arrays._MOST_POOLED", 1000)
    y = np.sin(np.arange(2000) / 60) + np.random.default_rng(0).normal(size=(32, 2000))
    chosen = boxwin.select(da.from_array(y, (8, 1000)), pooled=True, criterion="cv")
    assert chosen.window == boxwin.select(y[::2], pooled=True, criterion="cv").window
    assert "16 series, spread evenly among all 32" in chosen.notes[-1]


@pytest.mark.parametrize(("stat", "passes"), [("mean", 1), ("median", 2)])
def test_choosing_makes_the_series_seldom(stat, passes):
    made = []

    def note(chunk):
        made.append(len(chunk))
        return chunk

    y = noisy_sine(400_000)
    boxwin.select(da.from_array(y, 100_000).map_blocks(note, meta=y[:0]), stat=stat)
    assert sum(made) == passes * len(y)


def test_a_very_long_series_gets_the_window_that_it_gets_in_memory():
    y = np.random.default_rng(3).normal(size=12_000_000) + 30 * np.sin(np.arange(12_000_000) / 1000)
    in_memory = boxwin.select(y, max_window=9999).window
    assert boxwin.select(da.from_array(y, 1_700_001), max_window=9999).window == in_memory
    # 1 / L + 450 (L^2 / 24e6)^2 is least at 200. A cycle that leaks makes the window far shorter.
    assert 170 < in_memory < 230


@pytest.mark.parametrize("chunks", [(0, 100, 200), (100, 0, 200), (100, 200, 0)])
def test_a_span_across_an_empty_chunk(chunks):
    times = np.cumsum(np.random.default_rng(0).exponential(size=300))
    y = noisy_sine(300)
    got, want = (boxwin.fit(a, span=9.0, times=times) for a in (da.from_array(y, (chunks,)), y))
    assert_array_equal(got.values, want.values)
    assert_allclose(got.lower, want.lower, atol=1e-7)
