"""Draws the pictures of doc/tasks.md. Needs the xfilter package, scikit-image and Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from pages import DOC
from skimage import data

import xfilter
from xfilter import ndimage


def examples() -> dict[str, tuple[Any, Any]]:
    rng = np.random.default_rng(0)
    camera = data.camera()[60:260, 140:340].astype("f4")
    spiked = np.where(rng.random(camera.shape) < 0.03, 255, camera)
    holed = np.where(ndimage.binary_dilation(rng.random(camera.shape) < 0.006, iterations=3), np.nan, camera)
    page = data.page()[:, :191]
    regions = np.digitize(ndimage.gaussian_filter(camera, 6), [60, 130, 190]).astype("u1")
    labels = np.where(rng.random(camera.shape) < 0.3, rng.integers(0, 4, camera.shape, "u1"), regions)
    signal = np.sign(np.sin(np.arange(400) / 40)) + rng.standard_t(1.5, 400).clip(-15, 15) / 8
    return {
        "spikes": (spiked, xfilter.hampel_filter(spiked, 5)),
        "holes": (holed, xfilter.remove_outliers(holed, 9, np.inf)),
        "background": (page, 255 - ndimage.black_tophat(page, footprint=xfilter.disc(8))),
        "labels": (labels, xfilter.majority_filter(labels, 5)),
        "edges": (camera, ndimage.gaussian_gradient_magnitude(camera, 1.5)),
        "series": (signal, xfilter.rolling.move_median(signal, 15)),
    }


def main() -> None:
    for name, pair in examples().items():
        figure = Figure(figsize=(3.2, 1.6), dpi=100)
        figure.subplots_adjust(0, 0, 1, 1, 0.03)
        for axes, array in zip(figure.subplots(1, 2, sharey=True), pair, strict=True):
            if array.ndim == 1:
                axes.plot(array, linewidth=0.6)
            else:
                axes.imshow(array, cmap="viridis" if name == "labels" else "gray")
            axes.set_axis_off()
        figure.savefig(DOC / "images" / f"task_{name}.jpg", pil_kwargs={"quality": 85})


if __name__ == "__main__":
    main()
