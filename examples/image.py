"""Take hot pixels, noise and an uneven background out of an image. Usage: image.py out.png"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import boxwin

raw = plt.imread(Path(__file__).with_name("cells.png"))
despiked = boxwin.despike(raw, axis=(0, 1))
chosen = boxwin.select(despiked, axis=(0, 1))
smoothed = boxwin.smooth(despiked, chosen)
background = boxwin.smooth(smoothed, (61, 61), stat="median")
print(chosen)

pictures = {
    "As taken": raw,
    "Despiked, and a mean in the chosen {} by {}".format(*chosen.window): smoothed,
    "Less its median of 61 by 61": smoothed - background + background.min(),
}
figure, axes = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
for ax, (title, picture) in zip(axes, pictures.items(), strict=True):
    ax.imshow(picture, cmap="gray", vmin=smoothed.min(), vmax=smoothed.max())
    ax.set_title(title, fontsize=10)
    ax.set_axis_off()
figure.savefig(sys.argv[1], dpi=90)
