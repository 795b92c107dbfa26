"""Round values for an axis, on a screen or a page."""

import math
from collections.abc import Sequence

from bci.language import decimal

Ticks = Sequence[tuple[float, str]]


def round_ticks(low: float, high: float, whole: bool = False) -> Ticks:
    """Picks a few round values that take in both ends."""
    if high - low < 1e-9:
        low, high = (low - 1 if low else 0), high + 1
    rough = (high - low) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)
    step = max(step, 1) if whole else step
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    digits = max(-math.floor(math.log10(step) + 1e-9), 0)
    return [
        (index * step, decimal(index * step, f"z.{digits}f").replace("-", "\N{MINUS SIGN}"))
        for index in steps
    ]
