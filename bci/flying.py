"""What the two kinds of flight share: decisions for the rocket, and the therapist's controls."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bci.attention.model import Decision
from bci.attention.modes import Standard
from bci.attention.throttle import Throttle
from bci.feedback import Choice, Feedback, Gauge, Validation
from bci.fitter import Fitter
from bci.headset import Headset
from bci.sources.base import Stream
from bci.task import Listener, Task

if TYPE_CHECKING:
    from bci.attention.calibration import Calibration

DISCARD = "discard"  # an event of no length: the calibration or baseline before it was not used
MARK, NOTE, ADD_RUN, END_RUN = "mark", "note", "add_run", "end_run"  # the therapist's changes
_THRESHOLD = re.compile(r"threshold_([a-z0-9.-]{1,20})=(-?\d{1,4}(?:\.\d{1,9})?)")


def threshold_change(name: str) -> tuple[str, float] | None:
    """The gauge and its new threshold, if a change of this name moved one."""
    return (match[1], float(match[2])) if (match := _THRESHOLD.fullmatch(name)) else None


class Observer:
    """Hears each decision and each model, as they are made. No method may wait."""

    def on_decisions(self, decisions: list[Decision]) -> None: ...

    def on_model(self, name: str, calibration: "Calibration", kept: bool) -> None: ...


@dataclass
class Tally:
    """Counts one run's decisions."""

    decisions: int = 0
    clean: int = 0
    rewarded: int = 0

    def add(self, decision: Decision) -> None:
        self.decisions += 1
        self.clean += not decision.withheld
        self.rewarded += not decision.withheld and decision.reading.score > 0

    @property
    def reward_rate(self) -> float | None:
        """Of the clean time."""
        return self.rewarded / self.clean if self.clean else None

    @property
    def withheld(self) -> float | None:
        return 1 - self.clean / self.decisions if self.decisions else None


class Flying(Task):
    """A session that drives the rocket. Each change is saved at its sample, for a replay."""

    validation: Validation | None = None  # of its calibration, if it has one
    choices: tuple[Choice, ...] = ()  # in Phase.REVIEW
    earlier_model = "none"  # or, once one has been checked, "used" or "rejected"

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        rule: Standard,
        fitter: Fitter,
        listeners: Sequence[Listener],
        observers: Sequence[Observer],
    ) -> None:
        super().__init__(headset, stream, fitter, listeners)
        self._throttle, self._observers = Throttle(rule), observers
        self._waiting = False
        self.tally = Tally()

    @property
    @abstractmethod
    def feedback(self) -> Feedback:
        """All that the child's screens may know."""

    @property
    @abstractmethod
    def gauges(self) -> tuple[Gauge, ...]:
        """What is being compared with a threshold now. For the therapist alone."""

    @property
    @abstractmethod
    def can_add_run(self) -> bool: ...

    @property
    @abstractmethod
    def can_end_run(self) -> bool: ...

    @abstractmethod
    def choose(self, choice: Choice) -> None:
        """What to do about a calibration or a baseline that will not serve."""

    def proceed(self) -> None:
        """Leave a prompt."""
        self._waiting = False

    def mark(self, note: str = "") -> None:
        """Mark this moment, with or without a note."""
        self._save_change(NOTE if note else MARK, note)

    def move_threshold(self, key: str, level: float) -> None:
        """For the gauge of this key, from the next decision on."""
        if any(gauge.key == key and gauge.movable for gauge in self.gauges):
            self._change_threshold(key, round(level, 2))

    def add_run(self) -> None:
        if self.can_add_run:
            self._save_change(ADD_RUN)
            self._add_run()

    def end_run(self) -> None:
        """End the current run now. After the last, the session is complete."""
        if self.can_end_run:
            self._save_change(END_RUN)
            self._end_run()

    @abstractmethod
    def _set_threshold(self, key: str, level: float) -> None: ...

    @abstractmethod
    def _add_run(self) -> None: ...

    @abstractmethod
    def _end_run(self) -> None: ...

    def _change_threshold(self, key: str, level: float) -> None:
        self._save_change(f"threshold_{key}={level:g}")
        self._set_threshold(key, level)

    def _save_change(self, name: str, text: str = "") -> None:
        for listener in self._listeners if not self.done else ():
            listener.on_change(self.samples, name, text)

    def _report(self, decisions: list[Decision]) -> None:
        for observer in self._observers:
            observer.on_decisions(decisions)
