"""From commands to movement, and the score of a run of commands."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from bci.evaluation.metrics import itr
from bci.steady_state.feedback import DIRECTIONS, Move


@dataclass
class Drive:
    """The state machine of Tannus (2014, table 4.2): a change of movement passes through Stopped.

    A movement also ends when no command has renewed it for `hold_seconds`.
    """

    hold_seconds: float
    move: Move = Move.STOP
    _until: float = 0.0

    def command(self, time: float, move: Move) -> None:
        """Starts or renews a movement at `time` seconds, or stops a different one."""
        self.move = move if self.move in (Move.STOP, move) else Move.STOP
        self._until = time + self.hold_seconds

    def advance(self, time: float) -> None:
        """Stops the movement if its last command has run out by `time`."""
        if time >= self._until:
            self.move = Move.STOP


@dataclass
class Tally:
    """Counts a job's commands. Only those given under a cue can be right or wrong."""

    commands: int = 0
    lit_seconds: float = 0.0
    cued_seconds: float = 0.0
    at_rest: int = 0  # commands while nothing was cued, in a test
    pairs: Counter[tuple[Move, Move]] = field(default_factory=Counter)  # (cue, command)

    def metrics(self) -> dict[str, Any]:
        """The metrics of Tannus (2014, section 4.3.5), with `itr` in bits a minute.

        `accuracy` is balanced: the share of right commands under each cue that had any, averaged.
        `hit_rate` is the thesis's plain share, which favours the light that commands most often.
        """
        cued = self.pairs.total()
        confusion = [[self.pairs[cue, move] for move in DIRECTIONS] for cue in DIRECTIONS]
        wrong = {move: sum(self.pairs[cue, move] for cue in DIRECTIONS) for move in DIRECTIONS}
        wrong = {move: count - self.pairs[move, move] for move, count in wrong.items()}
        recalls = [row[k] / sum(row) for k, row in enumerate(confusion) if any(row)]
        accuracy = fmean(recalls) if cued else 0.0
        per_minute = 60 * cued / self.cued_seconds if self.cued_seconds else 0.0
        return {
            "accuracy": accuracy,
            "hit_rate": 1 - sum(wrong.values()) / cued if cued else 0.0,
            "itr": itr(accuracy, len(DIRECTIONS), per_minute),
            "commands": cued,
            "seconds_between_commands": self.cued_seconds / cued if cued else None,
            "false_positives": {move.value: count for move, count in wrong.items()},
            "uncued_commands": self.at_rest,
            "confusion": confusion,
        }
