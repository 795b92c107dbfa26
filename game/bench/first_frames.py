"""The frame in which a session of each kind is started from the menu, and those that follow it."""

from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter, thread_time

from game.app import App
from game.bench.groups import Figures, in_own_process
from game.bench.sessions import FULL_HD, require_health
from game.clinic.station.protocols import USUAL, presets
from game.games import game_of
from game.rover.setup import record_screening
from game.session.options import Options
from game.station import Station

_GAMES = {"flight": "flight", "band_training": "flight", "quiz": "quiz", "rover": "rover"}
_FOLLOWING = 60  # frames, in which any work that the first put off is done


def _frame(app: App, click: Callable[[], None] = lambda: None) -> tuple[float, float]:
    """Runs a frame, and gives its milliseconds of wall time and of the thread's processor time."""
    dt = app.wait_for_frame()
    wall, processor = perf_counter(), thread_time()
    click()
    app.work(dt)
    taken = 1000 * (perf_counter() - wall), 1000 * (thread_time() - processor)
    app.display.window.flip()
    require_health(app)
    return taken


def _start(folder: Path, kind: str) -> dict[str, float]:
    training = presets()[USUAL] if kind == "band_training" else None
    with closing(Station(folder, Options("sim:typical", seed=1, training=training))) as station:
        player = record_screening(station.saves, station.register("Bench", None), date.today())
        with closing(App(station, size=FULL_HD)) as app:
            opened, menu = perf_counter(), []
            while app.loading:
                menu.append(_frame(app)[0])
            loaded, plan = perf_counter() - opened, game_of(_GAMES[kind]).plan
            wall, processor = _frame(app, lambda: app.stage.enter(station.start(player, plan)))
            following = [_frame(app)[0] for __ in range(_FOLLOWING)]
    return {
        "first_ms": wall,
        "first_processor_ms": processor,
        "longest_following_ms": max(following),
        "loading_seconds": loaded,
        "longest_menu_ms": max(menu),
    }


def measure(folder: Path, quick: bool) -> Figures:
    figures: Figures = {"size": "{}x{}".format(*FULL_HD)}
    for kind in _GAMES:
        places = [folder / f"{kind}-{run}" for run in range(1 if quick else 5)]
        runs = [in_own_process(partial(_start, place, kind)) for place in places]
        figures[kind] = {
            key: {"median": median(run[key] for run in runs), "max": max(run[key] for run in runs)}
            for key in runs[0]
        }
    return figures
