"""Scalp maps for a page. Those of percent change share one scale, so any two can be compared."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass

from bci.signal.channels import position
from game.clinic.measures.scalp_field import CLEAR, COLOURS, palette, shades
from game.clinic.measures.theta_beta import Ratios, across_scalp

__all__ = ["COLOURS", "LIMIT", "ScalpMap", "scalp_map"]

LIMIT = 60  # percent, at either end of the scale
_PIXELS = 40


@dataclass(frozen=True)
class ScalpMap:
    title: str
    values: Ratios
    median: float | None
    electrodes: list[tuple[float, float]]  # on a head of radius 50; y runs down the page
    image: str  # a data URL, or "" if no electrode with a value has a known place


def scalp_map(
    title: str, channels: Sequence[str], values: Ratios, limit: float = LIMIT
) -> ScalpMap:
    """Draws values over the scalp. `limit` is the one that gets the strongest colour."""
    known = [
        (place[0], -place[1], value)
        for name, value in zip(channels, values, strict=False)
        if value is not None and (place := position(name))
    ]
    electrodes = [(round(50 * x, 1), round(50 * y, 1)) for x, y, _ in known]
    return ScalpMap(
        title, values, across_scalp(values), electrodes, _image(known, limit) if known else ""
    )


def _image(known: list[tuple[float, float, float]], limit: float) -> str:
    from PIL import Image

    places = shades([(x, y, value / limit) for x, y, value in known], _PIXELS)
    image = Image.frombytes("P", places.shape, places.tobytes())
    image.putpalette(palette().tobytes())
    image.save(buffer := io.BytesIO(), "PNG", transparency=CLEAR)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
