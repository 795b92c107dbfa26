"""What a kind of training supplies to the flight, and what may listen to its decisions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

import numpy as np

from bci.arrays import Floats, Samples
from bci.feedback import Choice, Gauge, Phase, Signal, Validation
from bci.flight.decisions import Decision, Reading
from bci.flight.modes import Standard
from bci.flight.steps import Block, Step
from bci.signal.head import HeadCheck

T = TypeVar("T")


class Observer:
    """Hears each decision and each model, as they are made. No method may wait."""

    def on_decisions(self, decisions: list[Decision]) -> None: ...

    def on_model(self, name: str, calibration: Any, kept: bool) -> None: ...

    def on_learned(self, model: Any) -> None: ...


class Host(Protocol):
    """What a loop may ask of the flight that it runs in. `Playing` says what each one does."""

    phase: Phase
    samples: int
    rule: Standard
    head: HeadCheck | None
    observers: Sequence[Observer]

    @property
    def live(self) -> bool: ...
    @property
    def probing(self) -> bool: ...
    @property
    def planned_runs(self) -> int: ...
    def enter(self, phase: Phase, steps: Sequence[Step] = ()) -> None: ...
    def take_off(self) -> None: ...
    def proceed(self) -> None: ...
    def stop(self) -> None: ...
    def discard(self) -> None: ...
    def submit(self, job: Callable[[], T], use: Callable[[T], None]) -> None: ...
    def start(self, job: Callable[[], T]) -> Future[T]: ...
    def report(self, decisions: list[Decision]) -> None: ...
    def no_head(self, sample: int) -> bool: ...
    def save_change(self, name: str, text: str = "", sample: int | None = None) -> None: ...


class Loop(ABC):
    """One session's feedback loop, on one kind of training. Only `plan` and `read` are required."""

    flight: Host  # set before `prepare`
    validation: Validation | None = None  # of its calibration, if it has one
    choices: tuple[Choice, ...] = ()  # in Phase.REVIEW
    problem = ""  # in Phase.REVIEW, why; if `validation` does not say
    earlier_model = "none"  # or, once one has been checked, "used" or "rejected"
    cycles, returning = 0, False  # of its calibration, as in `Feedback`
    has_baseline = False  # which the therapist may have recorded again
    memory = 2.0  # seconds after a cue until a reading owes nothing to what came before

    @abstractmethod
    def plan(self) -> Sequence[Step]:
        """Gives the steps of the flight itself. `run_steps` makes those of one run."""

    @abstractmethod
    def read(self, chunk: Samples, event: str) -> Iterable[tuple[int, Reading]]:
        """Hears every sample, under a step's name or WAIT, PAUSE or GAP.

        In practice and in flight, which a probe is heard as, gives ten readings a second, each
        after the count of samples so far at which it was made.
        """

    def prepare(self) -> None:
        """Begins the session: with `flight.enter` for a phase of its own, or by taking off."""
        self.flight.take_off()

    def finish(self, phase: Phase, blocks: list[Block]) -> None:
        """Goes on from a phase of its own, whose steps have ended. `blocks` are their EEG."""
        self.flight.take_off()

    def choose(self, choice: Choice) -> None:
        """Goes on from Phase.REVIEW, as the therapist has chosen."""

    def cue(self, latest: Signal) -> Signal:
        """Gives what the child is told of the signal, from the latest reading's."""
        return latest

    def gauges(self) -> tuple[Gauge, ...]:
        """Gives what is being compared with a threshold now. It is for the therapist alone."""
        return ()

    def set_threshold(self, key: str, level: float) -> None:
        """Moves one gauge's threshold, from the next reading on."""

    def hold_threshold(self, key: str, held: bool) -> bool:
        """Keeps a threshold where it is, or sets it by itself again. Says if that was a change."""
        return False

    def band_traces(self, eeg: Samples) -> dict[str, Floats]:
        """Filters a stretch of EEG into each band that is trained, by title, for the therapist."""
        return {}

    def repeat_baseline(self, recorded: Sequence[Step] = ()) -> None:
        """Begins its baseline anew, if it `has_baseline`. A replay gives the steps to play."""

    def further_run(self) -> Sequence[Step]:
        """Gives the steps that "Add a run" would add now, if it can."""
        return ()

    def start_run(self, transfer: bool) -> None:
        """Hears that a run of `run_steps` begins."""

    def end_run(self) -> None:
        """Hears that it has ended."""

    def contrast(self, target: Sequence[Reading], moon: Sequence[Reading]) -> Sequence[float]:
        """Gives one row of `control.Differences`, from a probe's clean readings under each cue.

        It is empty if the loop cannot tell control from artefacts.
        """
        return [float(np.mean([r.score for r in target]) - np.mean([r.score for r in moon]))]

    def learn(self, blocks: list[Block], middle: float) -> None:
        """Hears a probe that has been scored: its EEG by cue, and the score between the two."""
