"""The rover's decision, and its frames while the lights flicker."""

from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path
from time import perf_counter, thread_time

from bci.sources.simulator import Simulator
from bci.sources.simulator.visual import VisualResponse
from bci.steady_state.commander import STEP_SECONDS, Commander
from bci.steady_state.feedback import Job, Phase
from bci.steady_state.methods import Method
from bci.steady_state.timings import Timings
from game.app import App
from game.bench.groups import Figures
from game.bench.sessions import FULL_HD, milliseconds
from game.rover.planning import RoverOptions, plan_rover
from game.rover.setup import record_screening
from game.session.options import Options
from game.station import Station

_FULL_WINDOWS_SECONDS = 10


def _timed(job: Callable[[], object]) -> tuple[float, float]:
    wall, processor = perf_counter(), thread_time()
    job()
    return perf_counter() - wall, thread_time() - processor


def _spread(taken: list[tuple[float, float]]) -> Figures:
    """Summarises the thread's processor time, which leaves out the computer's other work."""
    wall, processor = zip(*taken, strict=True)
    return {**milliseconds(wall, 50, 99), "processor": milliseconds(processor, 50, 99)}


def _decisions(method: Method, seconds: int) -> Figures:
    """Times decisions at rest, when windows are longest, with the learning between them."""
    simulator, hertz = Simulator("typical", seed=1), Timings().frequencies
    simulator.evoked = response = VisualResponse("typical", 1)
    response.look(hertz, 0.0)
    stream, taken = simulator.stream(), []
    commander = Commander(stream.channels, stream.rate, hertz, method)
    for __ in range(round(seconds / STEP_SECONDS)):
        taken.append(
            _timed(partial(commander.push, simulator.read(round(STEP_SECONDS * stream.rate))))
        )
    return _spread(taken[round(_FULL_WINDOWS_SECONDS / STEP_SECONDS) :])


def _frames(folder: Path, seconds: int) -> Figures:
    with closing(Station(folder / "saves", Options("sim:typical", level="3", seed=1))) as station:
        player = record_screening(station.saves, station.register("Bench", None), date.today())
        planner = partial(plan_rover, rover=RoverOptions(Job.DRIVE))
        app = App(station, size=FULL_HD)
        with closing(app.display):
            app.stage.enter(run := station.start(player, planner))
            while run.feedback.phase is not Phase.RUNNING:
                app.step(0.25)
                app.scene.go_on()
            taken = []
            for __ in range(60 * seconds):
                taken.append(_timed(partial(app.work, app.wait_for_frame())))
                app.display.window.flip()
            return {"work_ms": _spread(taken), "frames": run.outcome()["frames"]}


def measure(folder: Path, quick: bool) -> Figures:
    seconds = 15 if quick else 180
    return {
        "decision_ms": _decisions(Method.DEFAULT, seconds),
        "published_decision_ms": _decisions(Method.MC, seconds),
        "size": "{}x{}".format(*FULL_HD),
        **_frames(folder, 1 if quick else 30),
    }
