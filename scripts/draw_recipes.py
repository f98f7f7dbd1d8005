"""Run docs/recipes.md, and draw its pictures into a folder."""

import doctest
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

PROJECT = Path(__file__).parent.parent
RAW: dict[str, Any] = {"color": "0.7", "linewidth": 0.7}


def panels(*titles: str) -> tuple[Figure, Any]:
    """Return a figure with a row of titled axes."""
    figure = Figure((10, 2.8), layout="constrained")
    axes = figure.subplots(1, len(titles), squeeze=False)[0]
    for one, title in zip(axes, titles, strict=True):
        one.set_title(title, fontsize=10)
        one.tick_params(labelsize=8)
    return figure, axes


def images(colours: str, **titled: Any) -> Figure:
    """Return images side by side, each with its own contrast."""
    figure, axes = panels(*titled)
    for one, image in zip(axes, titled.values(), strict=True):
        low, high = np.nanpercentile(image, [0.5, 99.5])
        one.imshow(image, cmap=colours, vmin=low, vmax=high, interpolation="nearest")
        one.set_axis_off()
    return figure


def draw(made: dict[str, Any]) -> dict[str, Figure]:
    """Return a figure for each recipe, from the variables that they leave."""
    sensor, (axes,) = panels("°C")
    axes.plot(made["raw"], **RAW, label="raw")
    for name in ("line", "daily_high"):
        axes.plot(made[name], label=name)
    axes.legend(fontsize=8)

    prices, axes = panels("price and vwap", "volatility", "beta")
    for ticker, rows in made["panel"].groupby("ticker"):
        axes[0].plot(rows["day"], rows["price"], **RAW)
        for one, name in zip(axes, ("vwap", "volatility", "beta"), strict=True):
            one.plot(rows["day"], made[name][rows.index], label=ticker)
            one.set_xticks(rows["day"][::261], rows["day"][::261].dt.year)
    axes[2].legend(fontsize=8)

    spectrum, axes = panels("counts and smooth", "peaks", "slope")
    axes[0].plot(made["x"], made["counts"], **RAW)
    for one, name in zip(axes, ("smooth", "peaks", "slope"), strict=True):
        one.plot(made["x"], made[name], linewidth=1)
    return {
        "sensor": sensor,
        "prices": prices,
        "spectrum": spectrum,
        "stack": images("gray", **{name: made[name][8] for name in ("stack", "calm", "nuclei")}),
        "frame": images("gray", **{name: made[name] for name in ("frame", "stars", "deep")}),
        "heights": images(
            "viridis", **{name: made[name] for name in ("known", "position", "landform")}
        ),
    }


if __name__ == "__main__":
    sys.path.insert(0, str(PROJECT))
    variables: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples((PROJECT / "docs/recipes.md").read_text()):
        exec(example.source, variables)
    for job, drawn in draw(variables).items():
        drawn.savefig(Path(sys.argv[1]) / f"recipe-{job}.png", dpi=90)
