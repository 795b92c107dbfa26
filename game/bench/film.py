"""The share of one core that a film's feedback takes: the game and its veil, on EEG over LSL."""

import multiprocessing
import os
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from time import perf_counter

import psutil

from game.app import App
from game.bench import desktop
from game.bench.groups import Figures
from game.bench.sender import Sender
from game.bench.sessions import FULL_HD, open_session, require_health
from game.clinic.station.protocols import USUAL, presets
from game.film.desktop import problem
from game.session.options import Options

_RATE, _BASELINE_SECONDS, _SPARE_SECONDS = 500, 12, 25


def measure(folder: Path, quick: bool) -> Figures:
    """Uses a desktop that nobody sees if it can make one, and otherwise dims the real one."""
    del os.environ["SDL_VIDEODRIVER"]
    seconds = 10 if quick else 60  # a whole minute has its probe
    timings = {"baseline_seconds": _BASELINE_SECONDS, "runs": 1, "run_seconds": 2 * seconds}
    training = presets()[USUAL].model_copy(update=timings)
    with ExitStack() as stack:
        virtual = desktop.available()
        shown_by = stack.enter_context(desktop.virtual_desktop(FULL_HD)) if virtual else ()
        if cause := problem():
            return {"skipped": f"{cause} Or install Xvfb and xcompmgr."}
        sender = stack.enter_context(closing(Sender()))
        others = set(multiprocessing.active_children())
        options = Options(f"lsl:{sender.name}", seed=1, training=training, film=True)
        app, mission = stack.enter_context(open_session(folder, options))
        stack.callback(app.close)
        sender.stream(_RATE * (_BASELINE_SECONDS + 4 * seconds // 3 + _SPARE_SECONDS))
        while mission.feedback.waiting or not mission.feedback.cycle:
            app.scene.go_on()
            _play(app, 0.0)
        own = (child.pid for child in {*multiprocessing.active_children()} - others)
        processes = {"game": [os.getpid()], "veil": [pid for pid in own if pid]}
        processes |= {"desktop": list(shown_by)} if virtual else {}
        alone = _shares(app, seconds, processes)
        withheld = mission.vitals().withheld  # a veil that had lifted would cost less
        app.stage.prefer("live_view", "window")
        _play(app, 1.0)
        watched = _shares(app, seconds / 3, processes)
    figures = {"percent_of_a_core": alone, "with_the_live_view": watched}
    return {"virtual_desktop": virtual, "withheld": withheld, **figures}


def _play(app: App, seconds: float) -> None:
    end = perf_counter() + seconds
    while True:
        app.step(app.wait_for_frame())
        require_health(app)
        if perf_counter() >= end:
            return


def _used(pids: Sequence[int]) -> float:
    return float(sum(sum(psutil.Process(pid).cpu_times()[:2]) for pid in pids))


def _shares(app: App, seconds: float, processes: dict[str, list[int]]) -> Figures:
    """Plays on, and gives each part's processor time, in all its threads, over the wall time."""
    began, before = perf_counter(), {name: _used(pids) for name, pids in processes.items()}
    _play(app, seconds)
    scale = 100 / (perf_counter() - began)
    shares = {name: scale * (_used(pids) - before[name]) for name, pids in processes.items()}
    return {"feedback": shares["game"] + shares["veil"], **shares}
