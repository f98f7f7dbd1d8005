"""Polynomials, pairs, weights and places, against exact arithmetic and the peers."""

import json
import math
from fractions import Fraction

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import savgol_filter

import boxwin

PAIRS = ["cov", "corr", "slope", "intercept"]
PLACES = ["rank", "argmin", "argmax"]
PADS = {"reflect": "symmetric", "mirror": "reflect", "nearest": "edge", "wrap": "wrap"}


def exact_polynomial(x, y, w, degree, derivative):
    """Solve the normal equations in fractions, with the sample's own abscissa at 0."""
    if len(set(x)) <= degree:
        return math.nan
    terms = range(degree + 1)
    rows = [[sum(w * x ** (i + j)) for j in terms] + [sum(w * y * x**i)] for i in terms]
    for i in terms:
        for k in terms:
            if k != i:
                rows[k] = [
                    a - rows[k][i] / rows[i][i] * b for a, b in zip(rows[k], rows[i], strict=True)
                ]
    return math.factorial(derivative) * rows[derivative][-1] / rows[derivative][derivative]


def exact_moments(stat, x, y, w):
    n, total = len(y), sum(w)
    dy, dx = y - sum(w * y) / total, x - sum(w * x) / total
    yy, xx, xy, rest = sum(w * dy**2), sum(w * dx**2), sum(w * dx * dy), total - sum(w**2) / total
    formulas = {
        "mean": lambda: sum(w * y) / total,
        "sum": lambda: sum(w * y),
        "var": lambda: yy / rest,
        "std": lambda: math.sqrt(yy / rest),
        "cov": lambda: xy / rest,
        "corr": lambda: math.sqrt(xy**2 / (xx * yy)) * (1 if xy > 0 else -1),
        "slope": lambda: xy / xx,
        "intercept": lambda: (sum(w * y) - xy / xx * sum(w * x)) / total,
        "skew": lambda: (
            math.sqrt((n - 1) * (Fraction(n, n - 2) * sum(dy**3)) ** 2 / yy**3)
            * (1 if sum(dy**3) > 0 else -1)
        ),
        "kurt": lambda: (
            Fraction(n - 1, (n - 2) * (n - 3)) * ((n + 1) * n * sum(dy**4) / yy**2 - 3 * (n - 1))
        ),
    }
    try:
        return formulas[stat]()
    except ZeroDivisionError:
        return math.nan


def members(size, i, times, options):
    """Return the positions in a window, which may lie beyond the ends."""
    align = options["align"]
    closed = options.get("closed") or ("right" if align == "trailing" else "left")
    width = Fraction(options.get("span") or options["window"])
    start = {"center": -width / 2, "trailing": -width, "leading": 0}[align]
    reach = range(size) if "span" in options else range(i - int(width), i + int(width) + 1)
    found = []
    for k in reach:
        at = (int(times[k]) - int(times[i]) if "span" in options else k - i) - start
        if (
            0 < at < width
            or (at == 0 and closed in "left both")
            or (at == width and closed in "right both")
        ):
            found.append(k)
    if options["edges"] == "inward":
        shift = max(0, -found[0]) or min(0, size - 1 - found[-1])
        found = [k + shift for k in found]
    return found if options["edges"] in PADS else [k for k in found if 0 <= k < size]


def reference(y, options):
    size, stat, edges, times = len(y), options["stat"], options["edges"], options.get("times")
    source = np.pad(np.arange(size), 99, PADS.get(edges, "edge"))
    x, w = options.get("other", np.zeros(size)), options.get("sample_weights", np.ones(size))
    out = np.full(size, np.nan)
    for i in range(size):
        held = [(k, source[k + 99]) for k in members(size, i, times, options)]
        held = [(k, at) for k, at in held if w[at] > 0 and not np.isnan(y[at] + x[at])]
        if len(held) < options["min_count"]:
            continue
        places, own = map(np.array, zip(*held, strict=True))
        xs, ys, ws = (np.array([*map(Fraction, one[own])]) for one in (x, y, w))
        if stat == "rank":
            out[i] = sum(ys < y[i]) + (sum(ys == y[i]) + 2 - (i in places)) / 2 + 0 * y[i]
        elif stat in PLACES:
            out[i] = places[ys == (min(ys) if stat == "argmin" else max(ys))][-1] - i
        elif options.get("degree"):
            steps = places - i if times is None else times[own] - times[i]
            xs = np.array([Fraction(int(step)) for step in steps])
            out[i] = exact_polynomial(xs, ys, ws, options["degree"], options["derivative"])
        else:
            out[i] = exact_moments(stat, xs, ys, ws)
    return out


def random_case(random, stat):
    size = int(random.integers(1, random.choice([8, 45])))

    def series():
        values = random.normal(size=size).round(random.choice([0, 6])) + random.choice([0, 1e9])
        values[random.random(size) < random.choice([0, 0.1, 0.5])] = np.nan
        return values

    options = {"stat": stat, "align": str(random.choice(["center", "trailing", "leading"]))}
    options |= {
        "min_count": int(random.choice([1, 1, 4])),
        "closed": random.choice([None, None, "left", "right", "both", "neither"]),
    }
    options["edges"] = str(random.choice(["shrink", "shrink", "inward", *PADS]))
    if stat == "polynomial":
        degree = int(random.integers(1, 5))
        options |= {
            "stat": "mean",
            "degree": degree,
            "derivative": int(random.integers(degree + 1)),
        }
    if options["edges"] not in PADS and random.random() < 0.5:
        options["times"] = 1_700_000_000_000_000_000 + np.cumsum(
            random.choice([0, 1, 2, 3, 400], size)
        )
    if "times" in options and options["edges"] == "shrink" and random.random() < 0.6:
        options["span"] = int(random.choice([7, 20, 1500]))
    else:
        options["window"] = int(random.integers(options.get("degree", 1) + 1, 16))
    if stat in PAIRS:
        options["other"] = series()
    if stat in ("mean", "sum", "var", "std") or (
        stat in ("polynomial", *PAIRS) and random.random() < 0.4
    ):
        options["sample_weights"] = random.choice([0, np.nan, 0.1, 1, 2.5, 40, 40], size)
    return series(), options


EVERY = ["polynomial", "mean", "sum", "var", "std", "skew", "kurt", *PAIRS, *PLACES]


@pytest.mark.parametrize("stat", EVERY)
def test_against_exact_arithmetic(stat):
    random = np.random.default_rng([*stat.encode()])
    for _ in range(150 if stat == "polynomial" else 60):
        y, options = random_case(random, stat)
        expected = reference(y, options)
        error = 0 if stat in PLACES else 1e-8 if stat == "polynomial" else 1e-11
        # An intercept is a difference of terms as large as the offsets.
        floor = (
            1e-4 if stat == "intercept" and np.nanmax([0, *y, *options["other"]]) > 1e8 else error
        )
        assert_allclose(boxwin.moving(y, **options), expected, error, floor, err_msg=str(options))


@pytest.mark.parametrize("stat", EVERY)
def test_streams_and_chunks_agree_with_memory(stat):
    random = np.random.default_rng([1, *stat.encode()])
    for _ in range(60):
        y, options = random_case(random, stat)
        expected = boxwin.moving(y, **options)
        if "span" in options or "times" not in options or "degree" in options:
            lazy = boxwin.moving(da.from_array(y, 7), **options).compute(scheduler="sync")
            assert_allclose(
                lazy,
                expected,
                1e-8 * ("times" in options),
                1e-8 * ("times" in options),
                err_msg=str(options),
            )
        if options["edges"] == "wrap":
            continue
        beside = {
            name: options.pop(name)
            for name in ("times", "other", "sample_weights")
            if name in options
        }
        results = []
        for step in (1, 5, 99):
            stream = boxwin.Stream(**options)
            parts = [
                stream.push(
                    y[i : i + step], **{name: own[i : i + step] for name, own in beside.items()}
                )
                for i in range(0, len(y), step)
            ]
            results.append(np.concatenate([*parts, stream.finish()]))
            assert_array_equal(results[-1], results[0], str(options))
        assert_allclose(
            results[0], expected, 1e-8, 1e-4 if stat == "intercept" else 1e-8, err_msg=str(options)
        )


@pytest.mark.parametrize("window", [5, 101, 1001])
def test_long_series_against_the_peers(window, target):
    random = np.random.default_rng(window)
    y, x = random.normal(size=(2, 30_000)).round(2)
    rolling = pd.Series(y).rolling(window)
    peers = {
        "corr": rolling.corr(pd.Series(x)),
        "cov": rolling.cov(pd.Series(x)),
        "rank": rolling.rank(),
        "skew": rolling.skew(),
        "kurt": rolling.kurt(),
    }
    peers["argmax"] = -rolling.apply(lambda own: own[::-1].argmax(), raw=True)
    for stat, expected in peers.items():
        got = boxwin.moving(y, window, stat, align="trailing", other=x if stat in PAIRS else None)
        assert_allclose(got[window:], expected[window:], 1e-7, 1e-6, err_msg=stat)
    for degree, derivative in ((2, 0), (3, 1), (4, 2))[: 1 if window > 101 else 3]:
        got = boxwin.smooth(
            y, window, degree=degree, derivative=derivative, times=np.arange(len(y)) / 4
        )
        assert_allclose(got, savgol_filter(y, window, degree, derivative, 0.25), 1e-7, 1e-8)


@pytest.mark.parametrize(
    "options", [{"degree": 2}, {"stat": "corr"}, {"stat": "kurt"}, {"stat": "argmin"}]
)
@pytest.mark.parametrize("huge", [1e30, -1e300, np.inf])
def test_a_huge_sample_leaves_no_trace_and_any_scale_will_do(options, huge):
    y, x = np.random.default_rng(2).normal(size=(2, 500))
    options = options | ({"other": x} if options.get("stat") == "corr" else {})
    spoilt = np.where(np.arange(500) == 200, huge, y)
    far = abs(np.arange(500) - 200) > 10
    plain = boxwin.moving(y, 21, **options)
    assert_array_equal(boxwin.moving(spoilt, 21, **options)[far], plain[far])
    for scale in (1e-200, 1e200):
        assert_allclose(
            boxwin.moving(y * scale, 21, **options),
            plain * (scale if "degree" in options else 1),
            1e-9,
            0,
        )


def test_a_weightless_outlier_costs_no_accuracy():
    y, w = np.tile([1.0, 2, 3, 1e12], 9), np.tile([1, 1, 1, 1e-40], 9)
    for weights in (w, w * 1e20):
        assert_allclose(boxwin.moving(y, 4, sample_weights=weights)[2:-2], 2, 1e-14)
        assert_allclose(boxwin.moving(y, 4, "var", sample_weights=weights)[2:-2], 1, 1e-14)


@pytest.mark.parametrize("stat", ["mean", "median", "huber", "sum", "max", "std", "mad", "mode"])
@pytest.mark.parametrize("align", ["center", "trailing", "leading"])
def test_closed_and_inward_for_the_other_statistics(stat, align):
    y = np.random.default_rng(3).normal(size=60).round(1)
    for window in (4, 7):
        for closed in ("left", "right", "both", "neither"):
            options = {"stat": stat, "align": align, "closed": closed} | (
                {"delta": 1} if stat == "huber" else {}
            )
            expected = boxwin.moving(y, span=window, times=np.arange(60), **options)
            assert_allclose(boxwin.moving(y, window, **options), expected, atol=1e-13)
            assert_allclose(
                boxwin.moving(da.from_array(y, 9), window, **options), expected, atol=1e-13
            )
            stream = boxwin.Stream(window, edges="shrink", **options)
            assert_allclose(
                [*np.concatenate([*map(stream.push, y)]), *stream.finish()], expected, atol=1e-13
            )
    got, whole = (
        boxwin.moving(y, 7, **options | {"closed": None}, **more)
        for more in ({"edges": "inward"}, {"min_count": 7})
    )
    assert_allclose(got, pd.Series(whole).ffill().bfill(), atol=1e-13)


def test_a_chosen_window_that_is_closed_left_never_sees_its_own_sample():
    y = np.random.default_rng(4).normal(size=400)
    chosen = boxwin.select(y, stat="std", align="trailing", closed="left")
    usual = boxwin.moving(y, chosen.window, "std", align="trailing")
    assert_allclose(boxwin.moving(y, chosen)[1:], usual[:-1])
    usual = boxwin.moving(y, None, "std", align="trailing", adaptive=True)
    assert_allclose(
        boxwin.moving(y, None, "std", align="trailing", adaptive=True, closed="left")[1:],
        usual[:-1],
    )


@pytest.mark.parametrize("zone", [None, "America/New_York"])
@pytest.mark.parametrize(("span", "months"), [("1mo", 1), ("3 months", 3), ("1y", 12)])
@pytest.mark.parametrize("closed", ["right", "both"])
def test_months_follow_the_calendar_and_the_clock(zone, span, months, closed):
    times = pd.date_range("2023-01-01 05:00", periods=1500, freq="8h").tz_localize(zone)
    y = pd.Series(np.random.default_rng(5).normal(size=1500), times)
    first = times.searchsorted(
        times - pd.DateOffset(months=months), "left" if closed == "both" else "right"
    )
    options = {"align": "trailing", "closed": closed}
    for stat in ("sum", "median"):
        expected = [y.iloc[k : i + 1].agg(stat) for i, k in enumerate(first)]
        assert_allclose(boxwin.moving(y, span, stat, **options), expected, atol=1e-11)
    in_polars = pl.from_pandas(y.rename("y").reset_index())
    assert_allclose(boxwin.moving(in_polars, span, "median", **options)["y"], expected)
    assert_allclose(
        boxwin.moving(da.from_array(y.to_numpy(), 90), span, "median", times=times, **options),
        expected,
    )
    stream = boxwin.Stream(span, stat="median", **options)
    assert_allclose(
        np.concatenate(
            [*(stream.push(y.iloc[i : i + 3]) for i in range(0, 1500, 3)), stream.finish()]
        ),
        expected,
    )


def test_months_in_the_command_go_by_the_written_clock(boxwin):
    text = "t,v\n" + "".join(
        f"2024-{m:02}-01T00:00+0{1 + (m > 3)}:00,{2**m}\n" for m in range(1, 7)
    )
    (series,) = boxwin.series(
        "moving", boxwin.write(text), "-w", "2mo", "--stat", "sum", "--align", "trailing"
    )
    assert series["values"] == [2, 6, 12, 24, 48, 96]


def test_the_command_streams_pairs_and_derivatives(boxwin):
    name = boxwin.write(
        "t,y,x,w\n"
        + "".join(f"{i * i},{3 * i * i + 1},{i % 4 + i * i},{1 + i % 3}\n" for i in range(30))
    )
    for flags in (
        ("--derivative", 1, "--sample-weights", "w", "-c", "y"),
        ("--stat", "slope", "--other", "t", "-c", "y"),
    ):
        for more in ((), ("--stream",)):
            lines = boxwin.run("moving", name, "-w", 5, *flags, *more).stdout.splitlines()
            assert_allclose([float(line.split(",")[-1]) for line in lines[1:]], 3)
    assert [
        one["column"]
        for one in json.loads(
            boxwin.run("moving", name, "--stat", "corr", "--other", "x", "--json").stdout
        )["series"]
    ] == ["y", "w"]


def test_containers_name_and_align_what_comes_beside():
    index = pd.to_datetime([0, 1, 3, 4, 9, 10], unit="m")
    frame = pd.DataFrame({"y": [0.0, 120, 360, 480, 1080, 1200], "x": [0.0, 1, 3, 4, 9, 10]}, index)
    assert_allclose(boxwin.smooth(frame["y"], 3, derivative=1), 2)
    assert_allclose(boxwin.moving(frame, 3, "slope", other="x", times=False), frame.assign(y=120))
    assert_allclose(boxwin.moving(frame["y"], 3, "slope", other=frame["x"][::-1], times=False), 120)
    assert_allclose(boxwin.moving(xr.Dataset(frame), 3, "slope", other="x", times=False)["y"], 120)
    assert_allclose(boxwin.smooth(np.arange(6.0) * u.m, 3, derivative=1), 1)


def error_of(y, truth, **options):
    return np.mean((boxwin.smooth(y, **options) - truth) ** 2)


@pytest.mark.parametrize("derivative", [0, 1])
@pytest.mark.parametrize("kind", ["even", "uneven", "span", "weighted", "cv"])
def test_the_chosen_window_is_near_the_best(derivative, kind):
    random, ratios = np.random.default_rng(6), []
    for _ in range(4):
        t = np.sort(random.uniform(0, 900, 900)) if kind in ("uneven", "span") else np.arange(900.0)
        deviations = random.choice([0.2, 2], 900) if kind == "weighted" else 0.4
        y = np.sin(t / 35) + deviations * random.normal(size=900)
        truth = np.cos(t / 35) / 35 if derivative else np.sin(t / 35)
        options = {"degree": 2, "derivative": derivative}
        options |= {
            "uneven": {"times": t, "edges": "inward"},
            "span": {"times": t},
            "weighted": {"sample_weights": deviations**-2.0},
        }.get(kind, {})
        size = "span" if kind == "span" else "window"
        best = min(error_of(y, truth, **{size: n}, **options) for n in range(31, 200, 8))
        ratios.append(
            error_of(y, truth, criterion="cv" if kind == "cv" else "auto", **options) / best
        )
    assert np.mean(ratios) < 1.4


@pytest.mark.parametrize("derivative", [0, 1])
def test_the_band_of_a_polynomial_and_its_selection(derivative):
    t = np.arange(6000.0)
    y = np.sin(t / 60) + np.random.default_rng(7).normal(0, 0.4, 6000)
    truth = np.cos(t / 60) / 60 if derivative else np.sin(t / 60)
    line = boxwin.fit(y, degree=2, derivative=derivative)
    assert 0.88 < np.mean((line.lower < truth) & (truth < line.upper)) < 0.998
    assert_array_equal(boxwin.smooth(y, line.selection), line.values)
    assert_array_equal(
        boxwin.smooth(da.from_array(y, 700), degree=2, derivative=derivative), line.values
    )
    assert error_of(y, truth, degree=2, derivative=derivative, adaptive=True) < 1.6 * np.mean(
        (line.values - truth) ** 2
    )
    assert line._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("align", ["trailing", "center"])
def test_the_window_of_a_drifting_slope(align):
    random = np.random.default_rng(8)
    slope, x = np.sin(np.arange(4000) / 150), random.normal(size=4000)
    y = slope * x + random.normal(size=4000)

    def error(window):
        return np.mean((boxwin.moving(y, window, "slope", other=x, align=align) - slope)[200:] ** 2)

    assert error(None) < 1.2 * min(map(error, range(20, 300, 10)))


def test_no_taper_fits_a_polynomial_better_than_the_best_rectangle():
    random = np.random.default_rng(9)
    y = np.cumsum(random.normal(size=80))

    def least_loss(weights):
        offsets = np.arange(len(weights)) - len(weights) // 2
        windows = y[(np.arange(80)[:, None] + offsets) % 80]
        return np.polyfit(offsets, windows.T, 2, w=np.sqrt(weights / weights.sum()), full=True)[
            1
        ].sum()

    rectangles = [np.pad(np.ones(n), (15 - n) // 2) for n in range(5, 16, 2)]
    for shares in random.dirichlet(np.ones(6), 30):
        taper = sum(share * one / one.sum() for share, one in zip(shares, rectangles, strict=True))
        assert (
            least_loss(taper)
            >= shares @ [*map(least_loss, rectangles)]
            >= min(map(least_loss, rectangles))
        )
    fitted = np.polyfit(np.arange(-7, 8), y[:15], 2, w=np.sqrt(taper))[-1]
    assert boxwin.smooth(y, weights=taper, degree=2)[7] == pytest.approx(fitted)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"window": 3, "stat": "corr"}, "other"),
        ({"window": 3, "stat": "corr", "other": np.ones(8)}, "other has 8 values"),
        ({"window": 3, "other": np.ones(9)}, "other goes only"),
        ({"window": 3, "sample_weights": -np.ones(9)}, "negative"),
        ({"window": 3, "stat": "median", "sample_weights": np.ones(9)}, "sample_weights goes"),
        ({"window": 3, "degree": 3}, "degree 3 needs a window"),
        ({"window": 9, "degree": 5}, "degree must"),
        ({"window": 9, "degree": 1, "derivative": 2}, "derivative 2"),
        ({"window": 9, "degree": 2, "stat": "median"}, "degree goes"),
        ({"window": 5, "degree": 2, "edges": "mirror", "times": np.arange(9) ** 2}, "uneven"),
        ({"stat": "rank"}, "window"),
        ({"window": "1M", "times": np.arange(9).astype("M8[D]")}, "ambiguous"),
        ({"window": "1mo", "times": np.arange(9).astype("M8[D]")}, "even number"),
    ],
)
def test_mistakes_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        boxwin.moving(np.ones(9), **options)


def test_weights_as_long_as_the_series_get_a_warning():
    with pytest.warns(UserWarning, match="sample_weights"):
        boxwin.smooth(np.ones(40), weights=np.arange(1.0, 41))


@pytest.mark.parametrize("window", [6, 65, 300])
@pytest.mark.parametrize("gaps", [0, 0.1])
def test_the_stated_bounds_hold_whichever_sample_stands_far_out(window, gaps):
    random = np.random.default_rng(window)
    y, x = 1e9 + random.normal(size=(2, 3 * window))
    y[window - 1 :: window + 1] += 1e6
    x[window - 1 :: window + 1] -= 1e5
    y[random.random(len(y)) < gaps] = np.nan
    options = {"window": window, "align": "trailing"}
    for last in random.integers(window, len(y), 6):
        held = [k for k in range(last - window + 1, last + 1) if not np.isnan(y[k])]
        xs, ys, steps = (
            np.array([*map(Fraction, one)]) for one in (x[held], y[held], (held - last).tolist())
        )
        ones, spread = np.full(len(held), Fraction(1)), (y[held].std(), x[held].std())
        pairs, shapes = (window + 4) ** 2 / 2**48, (window + 4) ** 3 / 2**45
        bounds = {"corr": pairs, "cov": pairs * spread[0] * spread[1], "skew": shapes}
        bounds |= {"slope": pairs * spread[0] / spread[1], "kurt": shapes}
        for stat, bound in bounds.items():
            got = boxwin.moving(y, stat=stat, other=x if stat in PAIRS else None, **options)
            assert abs(got[last] - exact_moments(stat, xs, ys, ones)) <= bound, stat
        for degree in range(1, min(5, len(held))):
            got = boxwin.smooth(y, degree=degree, **options)[last]
            bound = window / 2**30 * np.ptp(y[held]) + np.spacing(got)
            assert abs(got - exact_polynomial(steps, ys, ones, degree, 0)) <= bound


def test_a_derivative_is_drawn_on_its_own_scale():
    y = 1000 + np.sin(np.arange(200) / 9) + np.random.default_rng(0).normal(0, 0.1, 200)
    assert boxwin.fit(y, 21, derivative=1).plot(Figure().subplots()).get_ylim()[1] < 1


@pytest.mark.parametrize("adaptive", [False, True])
def test_a_steady_acceleration_is_fitted_as_a_whole(adaptive):
    t, whole = np.arange(400.0), 0
    for noise in np.random.default_rng(8).normal(size=(10, 400)):
        y = t**2 / 900 + noise
        expected = np.polyval(np.polyder(np.polyfit(t, y, 2)), t)
        whole += np.allclose(boxwin.smooth(y, derivative=1, adaptive=adaptive), expected, atol=1e-3)
    assert whole >= 8
