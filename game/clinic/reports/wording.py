"""Saved codes and numbers, as a reader sees them."""

import math

from bci.language import _, decimal
from game.clinic.measures.strategies import strategies


def number(value: float | None, digits: int | None = None, unit: str = "") -> str:
    """With no `digits`, about three significant figures."""
    if value is None or not math.isfinite(value):
        return "–"
    if digits is None:
        digits = 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2
    text = decimal(value, f"z.{digits}f").replace("-", "\N{MINUS SIGN}")
    return text + (unit if unit in ("", "%") else f"\N{NO-BREAK SPACE}{unit}")


def label(code: object) -> str:
    """Anything that is not a known code is somebody's own words, and stays as it is."""
    labels = {
        "simulated": _("SIMULATED"),
        "replayed": _("Replayed"),
        "excluded": _("Excluded"),
        "moved": _("Flown as another child"),
        "interrupted": _("Interrupted"),
        "failed_calibration": _("Failed calibration"),
        "standard": _("standard"),
        "reward": _("reward"),
        "sham": _("sham"),
        "yoked": _("yoked"),
        "good": _("Clean"),
        "muscle": _("Muscle"),
        "movement": _("Movement"),
        "eyes": _("Eyes"),
        "contact": _("Loose electrode"),
        "link": _("Radio link"),
        "flat": _("flat"),
        "railed": _("out of range"),
        "noisy": _("noisy"),
        "mains": _("mains hum"),
        "mood": _("Mood"),
        "focus": _("Attention"),
        "motivation": _("Wanted to play (1–5)"),
        "difficulty": _("Found it hard (1–5)"),
        "strategy": _("Strategy"),
        "calm": _("calm"),
        "agitated": _("agitated"),
        "concentrated": _("concentrated"),
        "distracted": _("distracted"),
        **strategies(),
    }
    return labels.get(str(code), str(code))
