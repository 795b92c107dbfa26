"""The table of groups. Each is a module with `measure(folder, quick) -> Figures`."""

import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

T = TypeVar("T")
Figures = dict[str, Any]

GROUPS = {
    "decision": "the fit, and the live decision beside a stock pipeline",
    "frames": "work per frame over a whole session",
    "levels": "work per frame in each level's flight, warp included",
    "dense": "work per frame in flight at 3840x2160, beside 1920x1080",
    "first_frames": "the frame that starts a flight, band training, the quiz and the rover",
    "rover": "the rover's decision, and work per frame while its lights flicker",
    "startup": "from a fresh process to the drawn menu, beside importing pyRiemann",
    "latency": "from a window's last sample, over LSL, to its frame",
    "response": "from a change of attention to half the change in speed",
    "bands": "band training, from a step in theta and beta to half the change in speed",
    "live_view": "work per frame in flight, with the therapist's live view and without",
    "film": "the share of one core that a film's feedback takes",
    "review": "opening a 30-minute session for review, and work per frame as it scrolls",
    "memory": "a usual flight, and one ten times as long",
    "clinic": "the caseload, progress and a report, with 500 children of 20 sessions",
    "copying": "a second backup and a second merge beside the first, with 1,000 sessions",
    "quiz": "the yes/no decoders: the fit, and the slowest decision",
    "files": "reading a usual recording, and one ten times as long, as a table and as EDF",
}


def run_group(name: str, quick: bool) -> Figures:
    with TemporaryDirectory(prefix="neurorocket-bench-", ignore_cleanup_errors=True) as folder:
        return in_own_process(partial(_measure, name, Path(folder), quick))


def in_own_process(job: Callable[[], T]) -> T:
    """Runs a job in a new process, which inherits no other's imports, caches or memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_to_the_end, job).result()


def _to_the_end(job: Callable[[], T]) -> T:
    """Runs a job, and ends its fitter's process, which this one's exit could await for ever."""
    try:
        return job()
    finally:
        for child in multiprocessing.active_children():
            child.terminate()


def _measure(name: str, folder: Path, quick: bool) -> Figures:
    # With no configuration of the user's and fresh saves, LSL stays on this computer.
    os.environ.pop("LSLAPICFG", None)
    os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    figures: Figures = import_module(f"game.bench.{name}").measure(folder, quick)
    return figures
