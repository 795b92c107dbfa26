"""The rover's BCI: a baseline with the lights off, then free driving, the cued test or the scan."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any

import numpy as np

from bci.arrays import Samples
from bci.evaluation.metrics import itr
from bci.feedback import Signal
from bci.fitter import Fitter
from bci.headset import Headset
from bci.signal.bridge import has_gap
from bci.sources.base import Stream
from bci.steady_state.commander import GAZE_SECONDS, STEP_SECONDS, Commander, Decision, has_signal
from bci.steady_state.feedback import DIRECTIONS, Job, Move, Phase, Steering
from bci.steady_state.requirements import posterior, published_four
from bci.steady_state.scan import PublishedScan, Scan
from bci.steady_state.timings import BASELINE, Step, Timings
from bci.task import GAP, PAUSE, WAIT, Listener, Task

# Far sooner than the headset is given up for lost: a device must stop within half a second.
SILENT_SECONDS = 0.3
_DARK = (0.0, 0.0, 0.0)
_FOR_A_CRYSTAL = 2  # more right commands than wrong, under one cue

Observer = Callable[[Decision, Move | None, Move | None, Move], None]  # cue, command, movement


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
        """Gives the metrics of Tannus (2014, section 4.3.5), with `itr` in bits a minute.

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


class Session(Task):
    """Runs one job's steps on live EEG, and tells `observer` of every decision."""

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        protocol: Timings,
        fitter: Fitter,
        listeners: Sequence[Listener],
        observer: Observer,
        *,
        patient: bool = False,
    ) -> None:
        """Starts a job. A `patient` one waits for bursts, which is safe only with no device."""
        super().__init__(headset, stream, fitter, listeners)
        self._protocol, self._observer, self._patient = protocol, observer, patient
        self._lost_at = -np.inf  # seconds: when the link last lost samples
        self._commander = Commander(
            stream.channels,
            stream.rate,
            protocol.frequencies,
            protocol.method,
            protocol.window,
            max(GAZE_SECONDS, protocol.cue_seconds),
        )
        self._drive = Drive(protocol.hold_seconds)
        self._steps: list[Step] = []
        self._index = self._taken = 0  # the step, and the samples that it has had
        self._job = Job.TEST
        self._signal = Signal.GOOD
        self._lead = 0  # right commands less wrong ones, under this cue
        self._won = False
        back = posterior(stream.channels)
        self._four = back[published_four([stream.channels[row] for row in back])]
        self._block: list[Samples] = []  # the scan's EEG in this step, since any break
        self.tally = Tally()
        scan = PublishedScan if protocol.scan_method == "published" else Scan
        self.scan = scan(protocol.scan, stream.rate)
        self.cues_won = 0

    def start(self, job: Job, steps: list[Step]) -> None:
        """Begins the job with the next sample."""
        self._job, self._steps = job, steps

    def finish(self) -> None:
        """Ends the job as done, whatever time is left."""
        self.complete = True
        self.stop()

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._halted or self.done or self._silent:
            self._drive.move = Move.STOP

    @property
    def steering(self) -> Steering:
        """What the screen is to show now. The lights are dark unless the signal is there."""
        if self.done or not self._steps:
            return Steering(Phase.DONE if self.done else Phase.WAITING)
        step = self._steps[self._index]
        resting = step.name == BASELINE
        alike = [one.samples * ((one.name == BASELINE) == resting) for one in self._steps]
        left = sum(alike[self._index :]) - self._taken
        signal = Signal.LOST if self._silent else self._signal
        dark = self._halted or signal in (Signal.LOST, Signal.LINK, Signal.CONTACT)
        return Steering(
            Phase.BASELINE if resting else Phase.RUNNING,
            1 - left / sum(alike),
            left / self._stream.rate,
            signal,
            _DARK if dark else step.lights,
            step.cue,
            self._drive.move,
        )

    @property
    def _silent(self) -> bool:
        if self._patient:
            return self._headset.overdue(SILENT_SECONDS)
        return self._headset.live and self._headset.silence > SILENT_SECONDS

    def _step(self) -> tuple[str, int] | None:
        if not self._steps:
            return None
        step = self._steps[self._index]
        return step.name, step.samples - self._taken

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        if event in (WAIT, PAUSE, GAP):
            self._commander.skip(chunk.shape[1])
            if self._block and self._steps[self._index].cue:
                self._taken = 0  # a light of the scan must be unbroken, so it begins again
            self._block = []
            return
        step, seconds = self._steps[self._index], chunk.shape[1] / self._stream.rate
        self.tally.lit_seconds += seconds * any(step.lights)
        self.tally.cued_seconds += seconds * (step.cue is not None)
        if has_gap(chunk):
            self._lost_at = self.samples / self._stream.rate
        for decision in self._commander.push(chunk):
            lost = decision.time - self._lost_at <= STEP_SECONDS
            by_link = lost and decision.signal is Signal.CONTACT
            self._act(replace(decision, signal=Signal.LINK) if by_link else decision, step)
        if self._job is Job.SCAN:
            self._block.append(chunk[self._four])
        self._taken += chunk.shape[1]
        if self._taken == step.samples:
            self._end(step)

    def _act(self, decision: Decision, step: Step) -> None:
        self._signal, command = decision.signal, None
        self._drive.advance(decision.time + STEP_SECONDS / 2)
        if decision.signal is not Signal.GOOD:
            self._drive.move = Move.STOP
        elif decision.target is not None and all(step.lights):
            command = DIRECTIONS[decision.target]
            self._drive.command(decision.time, command)
            self._count(step.cue, command)
        self._observer(decision, step.cue, command, self._drive.move)

    def _count(self, cue: Move | None, command: Move) -> None:
        self.tally.commands += 1
        if cue is None:
            self.tally.at_rest += self._job is Job.TEST
            return
        self.tally.pairs[cue, command] += 1
        self._lead = self._lead + 1 if command is cue else max(self._lead - 1, 0)
        if self._lead >= _FOR_A_CRYSTAL and not self._won:
            self._won = True
            self.cues_won += 1

    def _end(self, step: Step) -> None:
        if self._block and has_signal(block := np.hstack(self._block)):
            if step.cue:
                self.scan.add(step.lights[0], block)
            elif 2 * block.shape[1] >= step.samples:  # else the rest before it is a better guide
                self.scan.rest(block)
        self._block, self._taken, self._lead, self._won = [], 0, 0, False
        if self._index + 1 == len(self._steps):
            self.finish()
        else:
            self._index += 1
