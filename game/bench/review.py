"""A long band training in review: how long it takes to open, and work per frame as it scrolls."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from time import perf_counter, process_time, thread_time
from typing import TYPE_CHECKING

import pygame

from game.app import App
from game.bench.groups import Figures, in_own_process
from game.bench.sessions import FULL_HD, milliseconds, open_session, require_health
from game.clinic.children.players import list_players
from game.clinic.station.protocols import USUAL, presets
from game.scenes.console.child.session import SessionsScene
from game.scenes.console.contents import open_console
from game.scenes.console.screen import Screen
from game.session.options import Options
from game.station import Station

if TYPE_CHECKING:
    from game.scenes.console.timeline.review import TimelineScene


def _fly(folder: Path, quick: bool) -> None:
    """Flies a minute of baseline and 29 of runs, on the simulator's 19 channels at 500 Hz."""
    lengths = {"baseline_seconds": 60, "runs": 1 if quick else 10, "run_seconds": 174}
    training = presets()[USUAL].model_copy(update=lengths)
    options = Options("sim:strong", seed=1, realtime=False, training=training)
    with open_session(folder, options) as (app, _):
        app.run()
        require_health(app)


@contextmanager
def _at_sessions(folder: Path) -> Iterator[App]:
    """Opens the console at the child's sessions, once the games have loaded behind the menu."""
    with closing(Station(folder / "saves", Options("sim:strong"))) as station:
        app = App(station, size=FULL_HD)
        with closing(app):
            while app.loading:
                app.step(app.wait_for_frame())
            open_console(app.stage)
            assert isinstance(app.scene, Screen)
            console = app.scene.console
            console.show(SessionsScene(console, list_players(station.saves)[0]))
            _frames(app, 60, lambda: None)
            yield app


def _frames(app: App, count: int, move: Callable[[], object]) -> Figures:
    wall, processor = [], []
    for _ in range(count):
        dt = app.wait_for_frame()
        started, used = perf_counter(), thread_time()
        move()
        app.work(dt)
        wall.append(perf_counter() - started)
        processor.append(thread_time() - used)
    return {"work_ms": milliseconds(wall, 50, 99), "processor_ms": milliseconds(processor, 50, 99)}


def _open(app: App) -> tuple["TimelineScene", Figures]:
    """Presses Review, and times it until the EEG is drawn whole, and until the bands are too."""
    started, used, figures = perf_counter(), process_time(), {}
    next(one for one in app.scene.form.widgets if one.label == "Review").activate()
    from game.scenes.console.timeline.review import TimelineScene  # the press has paid for this

    scene = app.scene
    assert isinstance(scene, TimelineScene)
    for part in ("eeg", "bands"):
        app.work(0)
        while scene.plot.tiles.missing or (part == "bands" and scene.reading):
            app.work(app.wait_for_frame())
        figures[f"{part}_seconds"] = perf_counter() - started
        figures[f"{part}_processor_seconds"] = process_time() - used
    return scene, figures


def _review(folder: Path, frames: int) -> Figures:
    with _at_sessions(folder) as app:
        scene, figures = _open(app)
        view = scene.view
        if not frames:
            return figures
        gaps: list[bool] = []

        def scroll() -> None:
            gaps.append(scene.plot.tiles.missing > 0)
            scene.handle(pygame.Event(pygame.KEYDOWN, key=pygame.K_RIGHT, mod=0))

        view.show_more(view.channels)
        scrolling: Figures = {"seconds_of_eeg": view.seconds, "channels": view.count}
        for name, steps in (("10_s_across", 0), ("60_s_across", 3)):
            view.zoom(steps)
            view.point(view.end)
            _frames(app, 90, lambda: None)
            # The arrow is pressed in every frame, which is three times as fast as a key repeats.
            gaps.clear()
            scrolling[name] = _frames(app, frames, scroll) | {"frames_with_a_gap": sum(gaps)}
        return {"again": figures, **scrolling}


def measure(folder: Path, quick: bool) -> Figures:
    """Opens the session in two fresh processes. The second finds its bands in the cache."""
    _fly(folder, quick)
    first = in_own_process(partial(_review, folder, 0))
    later = in_own_process(partial(_review, folder, 60 if quick else 500))
    return {"size": "{}x{}".format(*FULL_HD), "first": first, **later}
