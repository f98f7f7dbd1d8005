"""Draw what each criterion is for, into the file named by the first argument."""

import sys
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import boxwin

random = np.random.default_rng(3)
n = np.arange(980)
noise = random.normal(size=len(n))

drifting_noise = np.convolve(noise, 0.6 ** np.arange(20), "same")
wave = 3 * np.sin(n / 60) + drifting_noise
steps = np.select([n < 250, n < 290, n < 650], [0, 8, 2], 6) + noise
months = [-4, -4, -2, 0, 2, 5, 8, 6, 1, -2, -4, -2]
sales = (np.resize(months, len(n)) + 5 * np.sin(n / 50) + noise)[:180]
load = 4 * np.sin(2 * np.pi * n / 24) - 3 * (abs(n - 700) < 30) + noise

# For each panel: the series, the options that suit it, and a poorer choice.
panels: dict[str, tuple[Any, dict[str, Any], dict[str, Any]]] = {
    "Remove the noise": (wave, {"criterion": "auto"}, {"criterion": "paper"}),
    "Keep steps sharp": (steps, {"adaptive": True}, {"criterion": "auto"}),
    "Remove a yearly pattern": (sales, {"criterion": "cycle"}, {"criterion": "auto"}),
    "Show what stands out": (load, {"criterion": "asap"}, {"criterion": "auto"}),
}

figure, axes = plt.subplots(2, 2, figsize=(11, 6), layout="constrained")
for ax, (title, (y, suited, poorer)) in zip(axes.flat, panels.items(), strict=True):
    ax.plot(y, color="0.82", linewidth=0.7)
    for options, color, width in [(poorer, "#e69f00", 0.9), (suited, "#0b5cad", 2)]:
        label = "adaptive"
        if "criterion" in options:
            label = f"{options['criterion']}: {boxwin.select(y, **options).window}"
        ax.plot(boxwin.smooth(y, **options), color=color, linewidth=width, label=label)
    ax.set_title(title, loc="left")
    ax.set_yticks([])
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, frameon=False, reverse=True)
figure.savefig(sys.argv[1], dpi=100)
