"""From the push of a window's last sample, over real LSL, to the end of the frame that uses it."""

from bisect import bisect_left
from contextlib import closing
from pathlib import Path
from time import perf_counter

from bci.errors import InputError
from bci.feedback import Phase, Signal
from bci.signal.windows import window_ends
from bci.sources.simulator import Simulator
from game.app import App
from game.bench.groups import Figures
from game.bench.sender import CHUNK, Sender
from game.bench.sessions import SHORTEST, milliseconds, open_session, require_health, write_protocol
from game.session.options import Options
from game.training.mission import Mission

_HURRIED_SAMPLES = 100  # a frame, before the flight: fewer than a frame can take in
_DRAINING_FRAMES = 12


def _frame(app: App, mission: Mission) -> None:
    app.step(app.wait_for_frame())
    require_health(app)
    if mission.feedback.signal is Signal.LOST:  # a gap would shift the count of samples
        raise InputError("The benchmark's stream stalled. Close other programs and try again.")


def _drain(app: App, mission: Mission) -> None:
    """Reads all that is on its way, so that the sender's count of samples is the game's."""
    for _ in range(_DRAINING_FRAMES):
        _frame(app, mission)


def _reach_flight(app: App, mission: Mission, sender: Sender) -> int:
    """Runs to the flight faster than real time, and gives how many samples that took."""
    while not mission.helmet.ready:
        sender.push("", _HURRIED_SAMPLES)
        _frame(app, mission)
    _drain(app, mission)
    samples = 0
    while mission.feedback.phase is not Phase.FLIGHT:
        app.scene.go_on()
        sender.push(mission.feedback.cue or mission.feedback.phase, _HURRIED_SAMPLES)
        samples += _HURRIED_SAMPLES
        _frame(app, mission)
    _drain(app, mission)
    return samples


def measure(folder: Path, quick: bool) -> Figures:
    seconds, rate = 3 if quick else 30, Simulator("strong", seed=1).stream().rate
    length = round(seconds * rate)
    # The flight outlasts the stream, so that its clock tells of every sample.
    protocol = write_protocol(folder, **SHORTEST, flight_seconds=seconds + 1)
    with (
        closing(Sender()) as sender,
        open_session(folder, Options(f"lsl:{sender.name}", protocol=protocol)) as (app, mission),
    ):
        start = _reach_flight(app, mission, sender)
        app.scene.go_on()
        whole, streaming = mission.feedback.seconds_left, sender.stream(length)
        used, shown = [0], [perf_counter()]
        while used[-1] < length:
            _frame(app, mission)
            shown.append(perf_counter())
            used.append(round((whole - mission.feedback.seconds_left) * rate))
        pushed = streaming.result()
    ends = [end - start for end in window_ends(start, start + length, rate)]
    delays = [shown[bisect_left(used, end)] - pushed[(end - 1) // CHUNK] for end in ends]
    return {"sample_to_frame_ms": milliseconds(delays, 0, 50, 95)}
