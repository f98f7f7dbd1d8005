"""What else a default must get right: steadiness, ends, seasons, the band, spans and pooling."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import boxwin
import real_series
import signals
from report import at_least, at_most, heading, row
from signals import Array

random = np.random.default_rng(2026)


def truths(size: int, places: Array | None = None, draws: int = 3) -> Iterator[Array]:
    """Yield the reported signals, 1 and 3 times as strong as the noise, at these places."""
    for shape, strength, _ in itertools.product(signals.REPORTED.values(), [1, 3], range(draws)):
        values = shape((np.arange(size) + 0.5) / size if places is None else places)
        yield strength * (values - values.mean()) / values.std()


def jumps() -> float:
    """Return how often, in percent, one more price changes the window more than twofold."""
    parts = [closes[::step][:300] for closes in real_series.prices() for step in (1, 5, 20)]
    runs = [[boxwin.select(part[:n]).window for n in range(60, len(part))] for part in parts]
    return 100 * float(np.mean(np.concatenate([np.abs(np.diff(np.log2(run))) > 1 for run in runs])))


def ramp_bias() -> float:
    """Return the bias of the last value on a ramp of 10 deviations in 1,000 samples."""
    ramp = np.linspace(0, 10, 1000)
    return abs(float(boxwin.smooth(ramp + random.normal(size=(1000, 1000)))[:, -1].mean()) - 10)


def seasons_named() -> float:
    """Return the percentage of seasons, half as strong as the noise, whose period is named."""
    right = []
    for period in [7, 12, 24] * 100:
        shape = random.normal(size=period)
        season = 0.5 * np.resize((shape - shape.mean()) / shape.std(), 900)
        y = season + np.linspace(0, 3, 900) + random.normal(size=900)
        right.append(boxwin.select(y, criterion="cycle").window == period)
    return 100 * float(np.mean(right))


def cycles_in_walks() -> float:
    """Return the percentage of random walks in which a cycle is found."""
    chosen = boxwin.select(random.normal(size=(500, 900)).cumsum(axis=1), criterion="cycle")
    return 100 * float(np.mean([one.window > 1 for one in chosen]))


def band(size: int, noise: str, stat: Any = "mean") -> tuple[float, float, float]:
    """Return a 95% band's coverage, its least for one signal, and its width over the error."""
    covered, widths = [], []
    for truth in truths(size):
        line = boxwin.fit(truth + signals.NOISES[noise](random, size), stat=stat)
        covered.append(np.mean((line.lower <= truth) & (truth <= line.upper)))
        widths.append(
            np.mean(line.upper - line.lower) / np.sqrt(np.mean((line.values - truth) ** 2))
        )
    return (
        float(np.mean(covered)),
        float(np.reshape(covered, (-1, 3)).mean(axis=1).min()),
        float(np.mean(widths)),
    )


STEPS: dict[str, Callable[[int], Array]] = {
    "Poisson times": lambda size: random.exponential(size=size),
    "bursts": lambda size: random.exponential(np.where(random.random(size) < 0.05, 60.0, 1.0)),
    "gaps": lambda size: np.where(random.random(size) < 0.004, 150.0, 1.0),
}


def span_regret(steps: Array, memory: float) -> float:
    """Return the error over that of the best span, in noise that fades over `memory` mean steps."""
    times = np.cumsum(steps) / (steps.sum() + steps.mean())
    kept = np.exp(-steps / steps.mean() / memory) if memory else 0 * steps
    ratios = []
    for truth in truths(len(times), times, draws=1):
        noise = random.normal(size=len(times)) * np.sqrt(1 - kept**2)
        for i in range(1, len(noise)):
            noise[i] += kept[i] * noise[i - 1]
        spans = [None, *np.geomspace(2e-4, 1, 80)]
        errors = [
            np.mean((boxwin.smooth(truth + noise, span=s, times=times) - truth) ** 2) for s in spans
        ]
        ratios.append(errors[0] / min(errors[1:]))
    return float(np.exp(np.log(ratios).mean()))


def pooled_regret(noise: str) -> tuple[float, float]:
    """Return the mean and worst error, over the best window's, for 200 series of 60 samples."""
    ratios = []
    for truth in truths(60, draws=1):
        y = truth + np.array([signals.NOISES[noise](random, 60) for _ in range(200)])
        chosen = boxwin.select(y * np.geomspace(1e-3, 1e6, 200)[:, None], pooled=True).window
        errors = {
            w: np.mean((boxwin.smooth(y, w, edges="trend") - truth) ** 2) for w in range(3, 60, 2)
        }
        ratios.append(errors[chosen] / min(errors.values()))
    return float(np.exp(np.log(ratios).mean())), float(max(ratios))


if __name__ == "__main__":
    heading("Steadiness, ends and seasons", "Measure", "Result")
    row("One more price changes the window more than twofold, %", at_most(jumps(), 2))
    row("Bias of a ramp's last value, in deviations", at_most(ramp_bias(), 0.15))
    row("Faint seasons whose period `cycle` names, %", at_least(seasons_named(), 90))
    row("Random walks in which it finds a cycle, %", at_most(cycles_in_walks(), 1))
    heading("A 95% band", "N", "Noise", "Statistic", "Covers", "Worst signal", "Width over error")
    for size, noise, stat in itertools.product(
        [2000, 300], ["white", "AR(1) 0.6"], ["mean", "median"]
    ):
        covers, worst, width = band(size, noise, stat)
        is_held = size == 2000
        row(
            size,
            noise,
            stat,
            at_least(covers, 0.9 * is_held),
            f"{worst:.2f}",
            at_most(width, 6 if is_held else 99),
        )
    heading("A chosen span, N = 2,000", "Times", "White noise", "Ornstein-Uhlenbeck noise")
    for name, draw in STEPS.items():
        white, fading = (
            float(np.mean([span_regret(draw(2000), memory) for _ in range(3)])) for memory in (0, 2)
        )
        row(name, at_most(white, 1.2), at_most(fading, 1.45))
    heading("One window for 200 series of 60 samples", "Noise", "Geometric mean", "Worst signal")
    for noise in ["white", "AR(1) 0.5"]:
        row(noise, *(f"{ratio:.2f}" for ratio in pooled_regret(noise)))
