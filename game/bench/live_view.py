"""Work per frame in a flight, with and without the therapist's live view."""

from contextlib import closing
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import get_args

from bci.feedback import Phase
from game.app import App
from game.bench.groups import Figures
from game.bench.sessions import FULL_HD, milliseconds, require_health, write_protocol
from game.clinic.station.preferences import LiveView
from game.clinic.station.protocols import USUAL, presets
from game.session.options import Options
from game.station import Station
from game.training.mission import Mission

_CALIBRATION = {"cycles": 6, "attention_seconds": 6, "rest_seconds": 6, "practice_seconds": 0}
_WARM_FRAMES, _TURN_FRAMES = 90, 240


def _fly(folder: Path, bands: bool, turns: int) -> Figures:
    """Flies with the three settings in turn, so that changes of pace fall on all alike."""
    protocol = write_protocol(folder, **_CALIBRATION, flight_seconds=600, unbroken_seconds=600)
    training = presets()[USUAL].model_copy(update={"baseline_seconds": 10, "run_seconds": 600})
    options = Options("sim:strong", protocol=protocol, seed=1, training=training if bands else None)
    work: dict[str, list[float]] = {where: [] for where in get_args(LiveView)}
    with closing(Station(folder / "saves", options)) as station:
        app = App(station, player=station.register("Bench", None), size=FULL_HD)
        mission = station.mission
        assert isinstance(mission, Mission)
        with closing(app):
            while mission.feedback.phase is not Phase.FLIGHT or mission.feedback.waiting:
                app.wait_for_frame()
                app.scene.go_on()
                app.work(0.25)
                require_health(app)
            for where in list(work) * turns:
                app.stage.prefer("live_view", where)
                app.work(0)
                if app.live_view and app.live_view.window:
                    app.live_view.window.window.size = FULL_HD
                for frame in range(-_WARM_FRAMES, _TURN_FRAMES):
                    dt, started = app.wait_for_frame(), perf_counter()
                    app.work(dt)
                    work[where] += [perf_counter() - started] * (frame >= 0)
    figures: Figures = {}
    for where, times in work.items():
        figures[where] = {"mean_ms": 1000 * fmean(times), "work_ms": milliseconds(times, 50, 99)}
        figures[where]["times_off"] = fmean(times) / fmean(work["off"])
    return figures


def measure(folder: Path, quick: bool) -> Figures:
    kinds = {"band_training": True, "decoder": False}
    flights = {kind: _fly(folder / kind, bands, 1 if quick else 4) for kind, bands in kinds.items()}
    return {"size": "{}x{}".format(*FULL_HD), **flights}
