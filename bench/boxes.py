"""The chosen box's error over that of the best in hindsight, on images that it was not tuned on."""

import warnings
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import skimage
from scipy import ndimage, signal, stats

import boxwin
from report import at_most, heading, row
from signals import Array

PHOTOGRAPHS = [
    "camera",
    "astronaut",
    "moon",
    "coins",
    "brick",
    "gravel",
    "chelsea",
    "text",
    "retina",
]
# The constants of the noise's fit and of `adaptive` were set on these, whole, shrunk and cropped.
TUNING = ["coffee", "rocket", "grass", "page", "cell", "hubble_deep_field", "immunohistochemistry"]
SIDES = [1, 3, 5, 7, 9, 11, 13, 17, 21, 27, 35, 45, 61]
CRITERIA: list[Any] = ["auto", "cv"]
RANDOM = np.random.default_rng(0)


def scenes() -> dict[str, Array]:
    """Return photographs and synthetic fields, each with a deviation of 1."""
    found = {name: np.atleast_3d(getattr(skimage.data, name)()).mean(2) for name in PHOTOGRAPHS}
    found["retina"] = found["retina"][400:900, 400:900]
    y, x = np.mgrid[:400, :400]
    found["checks"] = (y // 50 + x // 80) % 2
    found["streaks"] = ndimage.gaussian_filter(RANDOM.normal(size=y.shape), (2, 25))
    found["blobs"] = ndimage.gaussian_filter(1.0 * (RANDOM.random(y.shape) < 0.002), 4)
    return {name: (image - image.min()) / image.std() for name, image in found.items()}


def small_scenes() -> dict[str, Array]:
    """Return busy pictures of 64 to 128 pixels a side: the photographs, shrunk four times."""
    shrunk = {name: ndimage.gaussian_filter(scenes()[name], 2)[::4, ::4] for name in PHOTOGRAPHS}
    return {name: image / image.std() for name, image in shrunk.items()}


def sparse_scene() -> Array:
    """Return a large frame that is empty but for ten spots."""
    points = np.zeros((2048, 2048))
    points[tuple(RANDOM.integers(20, 2028, (2, 10)))] = 1e4
    return np.asarray(ndimage.gaussian_filter(points, 3))


def white(scene: Array) -> Array:
    """Return independent normal noise."""
    return RANDOM.normal(size=scene.shape)


def smeared(scene: Array) -> Array:
    """Return noise that fades by 0.4 with each pixel, in both directions."""
    return np.asarray(
        signal.lfilter([1], [1, -0.4], signal.lfilter([1], [1, -0.4], white(scene)).T).T
    )


NOISES: dict[str, tuple[Callable[[Array], Array], float]] = {
    "White": (white, 1.1),
    "Growing with the brightness": (lambda scene: white(scene) * np.sqrt(scene + 0.1), 1.1),
    "Blurred by 0.6 pixels": (lambda scene: ndimage.gaussian_filter(white(scene), 0.6), 1.25),
    "Blurred by 0.9 pixels": (lambda scene: ndimage.gaussian_filter(white(scene), 0.9), 1.25),
    "Autoregressive": (smeared, 1.25),
    "Summed over 2 by 2": (lambda scene: ndimage.uniform_filter(white(scene), 2), 1.25),
}


def regrets(noisy: Array, clean: Array, stat: Any) -> list[float]:
    """Return the ratio for `auto`, for `cv` and for a box of 3 by 3."""

    def error(box: tuple[int, int]) -> float:
        return float(np.mean((boxwin.smooth(noisy, box, stat=stat) - clean) ** 2))

    sides = SIDES if stat == "mean" else SIDES[:8]
    chosen = [boxwin.select(noisy, axis=(0, 1), stat=stat, criterion=c).window for c in CRITERIA]
    errors = [error(box) for box in (*chosen, (3, 3))]
    best = min(*errors, *map(error, product(sides, sides)))
    return [own / best for own in errors]


def report(name: str, ratios: dict[str, list[float]], target: float) -> None:
    """Print the geometric means, and the worst case of `auto`."""
    auto, *others = stats.gmean(list(ratios.values()))
    worst = max(ratios, key=lambda case: ratios[case][0])
    row(
        name,
        at_most(auto, target),
        f"{ratios[worst][0]:.2f} ({worst})",
        *(f"{x:.2f}" for x in others),
    )


def main() -> None:
    """Print the table."""
    warnings.simplefilter("ignore")
    heading("A box's error over the best", "Noise", "auto", "Its worst", "cv", "Always 3 by 3")
    all_scenes = scenes().items()
    for stat, name in [
        *(("mean", name) for name in NOISES),
        ("median", "White"),
        ("median", "Blurred by 0.6 pixels"),
    ]:
        make, target = NOISES[name]
        ratios = {}
        for (scene, clean), size in product(all_scenes, (0.3, 1, 3) if stat == "mean" else (0.5,)):
            noise = make(clean)
            ratios[f"{scene}, {size}"] = regrets(clean + size * noise / noise.std(), clean, stat)
        report(f"{name}; {stat}", ratios, target)
    ratios = {}
    for (scene, clean), share in product(all_scenes, (0.02, 0.1, 0.3, 0.5)):
        impulses = (white(clean) > 0) * clean.max()
        noisy = np.where(RANDOM.random(clean.shape) < share, impulses, clean)
        ratios[f"{scene}, {share:.0%}"] = regrets(noisy, clean, "median")
    report("Salt and pepper; median", ratios, 1.1)
    for name, pictures, sizes in [
        ("Small, busy pictures", small_scenes(), (0.15, 0.5, 1.5)),
        ("Ten spots in 2,048 by 2,048", {"spots": sparse_scene()}, (0.3, 1, 3)),
    ]:
        ratios = {
            f"{scene}, {size}": regrets(clean + size * white(clean), clean, "mean")
            for (scene, clean), size in product(pictures.items(), sizes)
        }
        report(f"{name}; white; mean", ratios, 1.1)


if __name__ == "__main__":
    main()
