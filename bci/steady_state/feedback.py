"""All that the rover's screens may know of the BCI."""

from dataclasses import dataclass
from enum import StrEnum

from bci.feedback import Signal


class Move(StrEnum):
    """What the rover is doing, or is told to do."""

    FORWARD = "forward"
    LEFT = "left"
    RIGHT = "right"
    STOP = "stop"


DIRECTIONS = (Move.FORWARD, Move.LEFT, Move.RIGHT)  # the order of a protocol's frequencies


class Job(StrEnum):
    """What a session of the rover is for; `--task` on the command line."""

    DRIVE = "drive"  # freely, on a map
    TEST = "test"  # to spoken targets
    SCAN = "scan"  # one light at a time, to find the best frequencies


class Phase(StrEnum):
    """How far a job has come."""

    WAITING = "waiting"  # for a job to be chosen and begun
    BASELINE = "baseline"  # lights off: the background is being learned
    RUNNING = "running"
    DONE = "done"


@dataclass(frozen=True)
class Steering:
    """The state of a job in one frame: the lights, the cue and the rover's movement."""

    phase: Phase = Phase.WAITING
    progress: float = 0.0  # through the phase, 0-1
    seconds_left: float = 0.0
    signal: Signal = Signal.GOOD
    lights: tuple[float, ...] = (0.0, 0.0, 0.0)  # hertz, as DIRECTIONS; 0 is off
    cue: Move | None = None
    move: Move = Move.STOP
