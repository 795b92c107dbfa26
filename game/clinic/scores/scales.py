"""The scales that the game knows by name. They are licensed, so it holds none of their items."""

import math
from typing import Literal

from bci.language import _

Better = Literal["higher", "lower", ""]  # "" where the game cannot say

BPA_PARTS, BPA_GENERAL = ("BPA concentrated", "BPA divided", "BPA alternating"), "BPA general"
# With the highest score, where every edition agrees on it. Any other name is a scale too.
KNOWN_SCALES: dict[str, float] = {
    **dict.fromkeys(BPA_PARTS, 120),
    BPA_GENERAL: 360,
    **dict.fromkeys(("PANAS positive", "PANAS negative"), math.inf),
    **dict.fromkeys(("SNAP-IV", "ADHD-RS", "Conners"), math.inf),
}
_HIGHER_IS_BETTER = (*BPA_PARTS, BPA_GENERAL, "PANAS positive")


def scale_name(scale: str) -> str:
    """A known scale is saved under its English name, and shown in the reader's language."""
    names = {
        "BPA concentrated": _("BPA concentrated"),
        "BPA divided": _("BPA divided"),
        "BPA alternating": _("BPA alternating"),
        "BPA general": _("BPA general"),
        "Conners": _("Conners"),
        "PANAS positive": _("PANAS positive"),
        "PANAS negative": _("PANAS negative"),
    }
    return names.get(scale, scale)


def better(scale: str) -> Better:
    """Which way a score on this scale is better."""
    known = next((name for name in KNOWN_SCALES if name.casefold() == scale.casefold()), "")
    return "" if not known else "higher" if known in _HIGHER_IS_BETTER else "lower"
