"""Paints values at electrodes over the scalp, for the console and for reports."""

import numpy as np
from numpy.typing import NDArray

COLOURS = ((33, 102, 172), (146, 197, 222), (247, 247, 247), (253, 184, 99), (179, 88, 6))
CLEAR = 49  # the palette's place for where nothing is painted, after all its shades
_REACH = 0.55  # in head radii: nothing is painted further than this from an electrode


def palette() -> NDArray[np.uint8]:
    """Gives the colours from -1 to 1 and then white, as (CLEAR + 1, 3) of red, green and blue."""
    steps = np.linspace(0, len(COLOURS) - 1, CLEAR)
    parts = [np.interp(steps, range(len(COLOURS)), part) for part in zip(*COLOURS, strict=True)]
    return np.vstack([np.transpose(parts), [255] * 3]).astype(np.uint8)


def shades(known: list[tuple[float, float, float]], pixels: int) -> NDArray[np.uint8]:
    """Paints (x, y, value), all -1 to 1, as (pixels, pixels) places in the palette; y runs down."""
    xs, ys, values = np.array(known).T
    axis = (np.arange(pixels) + 0.5) * 2 / pixels - 1
    squares = (axis[None, :, None] - xs) ** 2 + (axis[:, None, None] - ys) ** 2
    # Inverse-distance weights never overshoot, so no colour is stronger than a measured one.
    weights = (squares + 0.03) ** -3.0
    field = np.clip(weights @ values / weights.sum(axis=2), -1, 1)
    places = np.rint((field + 1) / 2 * (CLEAR - 1)).astype(np.uint8)
    places[squares.min(axis=2) > _REACH**2] = CLEAR
    return np.asarray(places)
