"""A flight on a dense screen beside the same flight at 1080p."""

from pathlib import Path
from statistics import fmean

from game.bench.groups import Figures
from game.bench.levels import Frame, fly
from game.bench.sessions import FULL_HD, milliseconds

_DENSE = (3840, 2160)


def _figures(frames: list[Frame]) -> Figures:
    """Summarises the frames that were drawn at the size that the flight ended on."""
    last = frames[-1]
    kept = [frame for frame in frames if frame.drawn == last.drawn]
    return {
        "drawn": "{}x{}".format(*last.drawn),
        "stretched_by": last.stretched_by,
        "work_ms": milliseconds([frame.wall for frame in kept], 50, 99),
        "processor_ms": milliseconds([frame.processor for frame in kept], 50, 99),
        "mean_processor_ms": 1000 * fmean(frame.processor for frame in kept),
        "mean_flip_processor_ms": 1000 * fmean(frame.flip for frame in kept),
    }


def measure(folder: Path, quick: bool) -> Figures:
    seconds = 8 if quick else 30
    usual = _figures(fly(folder / "usual", "1", seconds, FULL_HD))
    whole = _figures(fly(folder / "whole", "1", seconds, _DENSE, adapts=False))
    adapted = _figures(fly(folder / "adapted", "1", seconds, _DENSE))

    def times_usual(*keys: str) -> float:
        return float(sum(adapted[key] for key in keys) / sum(usual[key] for key in keys))

    return {
        "1920x1080": usual,
        "3840x2160_unadapted": whole,
        "3840x2160": adapted,
        "times_1080p": times_usual("mean_processor_ms"),
        "times_1080p_with_flip": times_usual("mean_processor_ms", "mean_flip_processor_ms"),
    }
