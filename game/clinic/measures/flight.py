"""What a flight's decisions add up to. Its clock counts decisions, so pauses take no time."""

import numpy as np
from pydantic import BaseModel, ConfigDict

from bci.arrays import Floats
from bci.feedback import Phase, Signal
from bci.signal.windows import DECISIONS_PER_SECOND
from game.clinic.recordings.decisions import Decisions

_PER_MINUTE = 60 * DECISIONS_PER_SECOND
_LEAST_OF_A_MINUTE = 5 * DECISIONS_PER_SECOND


class FlightMeasures(BaseModel):
    """A flight's measures. None of them comes from the speed that the rocket was fed."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    seconds: float = 0.0
    signal: dict[Signal, float] = {}  # percent of the flight in each state
    # None while blinded. A withheld window is never counted as attention.
    attention: float | None = None  # percent of the flight
    longest_stretch: float | None = None  # seconds
    attention_by_minute: list[float] = []


def by_minute(values: Floats) -> list[Floats]:
    """Cuts one value for each decision into minutes. A last few seconds are no minute."""
    minutes = [values[start : start + _PER_MINUTE] for start in range(0, len(values), _PER_MINUTE)]
    return [m for index, m in enumerate(minutes) if not index or len(m) >= _LEAST_OF_A_MINUTE]


def measure_flight(decisions: Decisions) -> FlightMeasures:
    flown = decisions.phase == Phase.FLIGHT
    if not flown.any():
        return FlightMeasures()
    signal, score = decisions.signal[flown], decisions.score[flown]
    seconds = len(score) / DECISIONS_PER_SECOND
    shares = {state: 100 * float((signal == state).mean()) for state in Signal}
    if np.isnan(score).all():
        return FlightMeasures(seconds=seconds, signal=shares)
    attending = (score > 0) & (signal == Signal.GOOD)
    resumed = np.diff(decisions.time[flown], prepend=-np.inf) > 1.5 / DECISIONS_PER_SECOND
    stretches = np.bincount(np.cumsum(~attending | resumed), weights=attending)
    return FlightMeasures(
        seconds=seconds,
        signal=shares,
        attention=100 * float(attending.mean()),
        longest_stretch=float(stretches.max()) / DECISIONS_PER_SECOND,
        attention_by_minute=[float(minute.mean()) for minute in by_minute(100.0 * attending)],
    )
