"""Offline evaluation of a recording, through the same calibration and signal path as live play."""

from bci.attention.calibration import Method, calibrate
from bci.attention.model import Reader
from bci.attention.timings import MIN_CYCLES, recorded_schedule
from bci.errors import InputError
from bci.feedback import Phase, Validation
from bci.flight.decisions import Decision
from bci.flight.modes import Standard, Throttle
from bci.flight.steps import Timeline
from bci.formats.recording import Recording
from bci.helmet import rate_problem
from bci.signal.bridge import Bridge
from bci.signal.windows import windows_in
from bci.sources.replay import Replay


def evaluate_attention(
    recording: Recording, name: str, method: Method
) -> tuple[Validation, list[Decision]]:
    """Fit on the first half of the cycles; score the second, and decide on all of its windows."""
    stream, rate = Replay(recording, name).stream(), recording.rate
    schedule = recorded_schedule(stream)
    if schedule is None:
        raise InputError(
            f"{name} has no calibration data. Mark at least {MIN_CYCLES} cycles with events named "
            "attention and rest."
        )
    if problem := rate_problem(rate):
        raise InputError(f"{name}: {problem}")
    eeg = Bridge(len(stream.channels), rate).push(recording.eeg)
    timeline = Timeline(schedule.calibration)
    played = 0
    while step := timeline.step:
        timeline.advance(eeg[:, played : played + step.samples], played)
        played += step.samples
    try:
        calibration = calibrate(timeline.blocks, stream, method)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    start = next(b.start for b in timeline.blocks if b.cycle > timeline.blocks[-1].cycle // 2)
    reader, throttle, decisions = Reader(calibration.tested), Throttle(Standard()), []
    for end, window in windows_in(eeg[:, start:played], start, rate):
        reading = reader.read(window)
        decisions.append(Decision(end / rate, Phase.CALIBRATION, reading, throttle.apply(reading)))
    return calibration.validation, decisions
