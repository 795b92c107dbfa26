"""Which cycles to record next, and how strictly to test them."""

from collections.abc import Callable, Sequence
from functools import partial

from bci.attention.calibration import Calibration, Method, calibrate, recentre
from bci.attention.model import Model
from bci.attention.timings import Schedule, Timings, cycle_steps
from bci.attention.validation import EARLY_LEVEL, FINAL_LEVEL
from bci.flight.steps import Block, Step
from bci.sources.base import Stream

_FIRST_LOOK, _LOOK_EVERY = 6, 2  # cycles
_MORE_CYCLES = 4
_MORE_LEVEL = 0.01  # asking again after a failure is another chance to pass by luck


class Calibrator:
    """A calibration is a series of looks. All but the last share EARLY_LEVEL (Bonferroni)."""

    def __init__(
        self,
        protocol: Timings,
        schedule: Schedule,
        stream: Stream,
        method: Method,
        earlier: Model | None,
    ) -> None:
        self._protocol, self._schedule, self._stream = protocol, schedule, stream
        self._method, self._earlier = method, earlier
        self.blocks: list[Block] = []
        self.returning = earlier is not None  # these cycles only check an earlier model
        early = range(_FIRST_LOOK, protocol.cycles, _LOOK_EVERY)
        self._early = list(early) if protocol.stop_early and not schedule.recorded else []
        self._early_level = EARLY_LEVEL / max(len(self._early) + self.returning, 1)
        self._looks: list[tuple[int, float]] = []  # (cycles, level), the next first
        self._done = 0

    @property
    def cycles(self) -> int:
        """The most that this attempt may take."""
        return self._looks[-1][0]

    def start(self) -> Sequence[Step]:
        """Gives the first steps of an attempt. Any earlier attempt is forgotten."""
        protocol, self.blocks, self._done = self._protocol, [], 0
        if self._schedule.recorded:
            self._looks = [(self._schedule.calibration[-1].cycle, FINAL_LEVEL)]
            return self._schedule.calibration
        if self.returning:
            self._looks = [(protocol.returning_cycles, self._early_level)]
            seconds = protocol.returning_block_seconds
            attention, rest = protocol.attention_seconds, protocol.rest_seconds
            cycles = range(1, protocol.returning_cycles + 1)
            return cycle_steps(
                cycles, min(attention, seconds), min(rest, seconds), self._stream.rate
            )
        return self.in_full()

    def in_full(self) -> Sequence[Step]:
        """Gives the first steps of a full calibration. A failed check's cycles count too.

        There are none if those are already as many as it takes.
        """
        self.returning = False
        self._looks = [(cycles, self._early_level) for cycles in self._early if cycles > self._done]
        self._looks.append((max(self._protocol.cycles, self._done), FINAL_LEVEL))
        return self._steps()

    def test(self, blocks: list[Block]) -> Callable[[], Calibration | None]:
        """Gives the job that fits and tests everything recorded so far."""
        self.blocks = self.blocks + blocks
        self._done, level = self._looks[0]
        if self.returning and self._earlier:
            return partial(recentre, self.blocks, self._stream, self._earlier, level, self._method)
        return partial(calibrate, self.blocks, self._stream, self._method, level)

    def next_look(self) -> Sequence[Step]:
        """Gives the steps from a failed test up to the next planned look, if there is one."""
        if len(self._looks) == 1:
            return []
        del self._looks[0]
        return self._steps()

    def more(self) -> Sequence[Step]:
        self._looks = [(self._done + _MORE_CYCLES, _MORE_LEVEL)]
        return self._steps()

    def _steps(self) -> Sequence[Step]:
        protocol, cycles = self._protocol, range(self._done + 1, self._looks[0][0] + 1)
        rate = self._stream.rate
        return cycle_steps(cycles, protocol.attention_seconds, protocol.rest_seconds, rate)
