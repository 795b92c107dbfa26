"""Reading a recording of the usual length, and one ten times as long."""

import tracemalloc
from pathlib import Path
from time import process_time

import edfio
import numpy as np

from bci.formats import read_recording
from game.bench.groups import Figures

_CHANNELS = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_TICK = 0.016  # seconds: the least that Windows counts
_RATE, _USUAL_SECONDS, _TIMES = 250, 660, 10


def _write_table(path: Path, seconds: int) -> None:
    second = np.random.default_rng(0).normal(0, 20, (_RATE, len(_CHANNELS)))
    rows = [",".join(f"{value:.2f}" for value in row) for row in second]
    with path.open("w", encoding="utf-8") as file:
        file.write(",".join(["time", *_CHANNELS]) + "\n")
        for start in range(seconds):
            file.writelines(f"{start + i / _RATE:.3f},{row}\n" for i, row in enumerate(rows))


def _write_edf(path: Path, seconds: int) -> None:
    noise = np.random.default_rng(0).normal(0, 20, seconds * _RATE)
    signals = [edfio.EdfSignal(noise, _RATE, label=n, physical_dimension="uV") for n in _CHANNELS]
    edfio.Edf(signals).write(path)


def _read(path: Path, repeats: int) -> tuple[float, float]:
    """Measures processor seconds and megabytes, apart because tracing slows the reader."""
    started = process_time()
    for _ in range(repeats):
        read_recording(path)
    seconds = max(process_time() - started, _TICK) / repeats
    tracemalloc.start()
    try:
        read_recording(path)
        return seconds, tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def measure(folder: Path, quick: bool) -> Figures:
    seconds = 20 if quick else _USUAL_SECONDS
    figures: Figures = {"usual_seconds": seconds}
    for kind, write, repeats in (("table", _write_table, 1), ("edf", _write_edf, 3)):
        write(usual := folder / f"usual.{kind}", seconds)
        write(long := folder / f"long.{kind}", seconds * _TIMES)
        time, memory = _read(usual, repeats * _TIMES)
        long_time, long_memory = _read(long, repeats)
        figures[kind] = {
            "seconds": time,
            "long_seconds": long_time,
            "time_ratio": long_time / time,
            "mb": memory,
            "long_mb": long_memory,
            "memory_ratio": long_memory / memory,
        }
    return figures
