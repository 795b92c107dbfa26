"""What a session consists of: from its timings, or from a recording's events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bci.errors import InputError
from bci.feedback import Cue, Phase
from bci.flight.probes import inside_flights
from bci.flight.steps import Step
from bci.language import _
from bci.sources.base import Stream
from bci.task import WAIT

MIN_CYCLES = 4  # two to fit and two to test: a test by blocks needs two of each cue


class Timings(BaseModel):
    """How long each part of a session lasts. The defaults are those of Oliveira Junior (2020)."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True)

    cycles: int = Field(
        default=10, ge=MIN_CYCLES, le=40, description="Cycles of attention, then rest."
    )
    attention_seconds: float = Field(
        default=15, ge=3, le=60, description="Length of an attention block."
    )
    rest_seconds: float = Field(default=15, ge=3, le=60, description="Length of a rest block.")
    practice_seconds: float = Field(
        default=60, ge=0, le=600, description="Closed-loop practice; 0 skips."
    )
    flight_seconds: float = Field(default=300, ge=1, le=7200, description="Length of the flight.")
    unbroken_seconds: float = Field(
        default=300, ge=5, le=7200, description="The longest flying without a rest break."
    )
    stop_early: bool = Field(
        default=False, description="Stop calibrating once the evidence suffices."
    )
    returning: bool = Field(
        default=True, description="Start a returning player from their last model."
    )
    returning_cycles: int = Field(
        default=4, ge=MIN_CYCLES, le=40, description="Cycles that check it."
    )
    returning_block_seconds: float = Field(
        default=8, ge=3, le=60, description="Their blocks, at most."
    )
    returning_practice_seconds: float = Field(
        default=30, ge=1, le=600, description="Practice, at most."
    )
    screens: Literal["matched", "thesis", "flying"] = Field(
        default="matched",
        description="Still cues that are alike in light, the thesis's, or alike ones in flight.",
    )
    probes: bool = Field(default=True, description="Test for control once a minute of flight.")

    @model_validator(mode="before")
    @classmethod
    def _none_in_the_thesis(cls, given: object) -> object:
        thesis = isinstance(given, dict) and given.get("screens") == "thesis"
        return {"probes": False} | given if isinstance(given, dict) and thesis else given


@dataclass(frozen=True)
class Schedule:
    calibration: Sequence[Step]
    practice: Sequence[Step]
    flight: Sequence[Step]
    recorded: bool = False  # the file's events decide, so cycles cannot be added or left out


def cycle_steps(cycles: range, attention: float, rest: float, rate: float) -> list[Step]:
    blocks = ((Cue.ATTENTION, attention), (Cue.REST, rest))
    return [Step(cue, round(seconds * rate), cycle) for cycle in cycles for cue, seconds in blocks]


def _flight_steps(protocol: Timings, rate: float) -> list[Step]:
    """Cuts the flight into equal parts, so that no break comes just before the end."""
    parts = math.ceil(protocol.flight_seconds / protocol.unbroken_seconds)
    edges = [round(protocol.flight_seconds * rate * part / parts) for part in range(parts + 1)]
    return [Step(Phase.FLIGHT, end - at, after_break=at > 0) for at, end in pairwise(edges)]


def plan(protocol: Timings, stream: Stream) -> Schedule:
    rate, cycles = stream.rate, range(1, protocol.cycles + 1)
    practice = [Step(Phase.PRACTICE, round(protocol.practice_seconds * rate))]
    practice = [step for step in practice if step.samples]
    flight = _flight_steps(protocol, rate)
    if recorded := recorded_schedule(stream):
        if recorded.flight:
            return recorded
        return Schedule(recorded.calibration, recorded.practice or practice, flight, recorded=True)
    calibration = cycle_steps(cycles, protocol.attention_seconds, protocol.rest_seconds, rate)
    needed = sum(step.samples for step in calibration)
    if stream.samples is not None and stream.samples < needed:
        raise InputError(
            _(
                "{name} has too little calibration data: {has:.0f} s, and the protocol needs "
                "{needs:.0f} s. Use a longer recording, one with attention and rest events, "
                "or a shorter --protocol."
            ).format(name=stream.name, has=stream.samples / rate, needs=needed / rate)
        )
    return Schedule(calibration, practice, flight)


class _Cycles:
    """Numbers a recording's blocks. A cycle is whole once it has had both cues, in any order."""

    def __init__(self) -> None:
        self.whole = 0
        self._seen: list[str] = []

    def count(self, cue: str, joined: bool) -> int:
        # The same cue again after a break is the rest of a block that a pause cut in two.
        if len(set(self._seen)) == 2 and (joined or cue != self._seen[-1]):
            self._seen = []
        self.whole += len(set(self._seen)) == 1 and cue not in self._seen
        self._seen.append(cue)
        return self.whole + (len(set(self._seen)) == 1)


def recorded_schedule(stream: Stream) -> Schedule | None:
    """Gives the steps that a recording's events spell out, or None if it has no such events."""
    order = {Cue.ATTENTION: 0, Cue.REST: 0, Phase.PRACTICE: 1, Phase.FLIGHT: 2}
    stages = {str(name): stage for name, stage in order.items()}
    events = sorted(
        (e for e in inside_flights(stream.events) if e.name in stages), key=lambda e: e.onset
    )
    if not events or stream.samples is None:
        return None
    steps: tuple[list[Step], list[Step], list[Step]] = ([], [], [])
    onsets = [min(max(round(e.onset * stream.rate), 0), stream.samples) for e in events]
    position = stage = 0
    cycles = _Cycles()
    for event, start, following in zip(events, onsets, [*onsets[1:], None], strict=True):
        # An event with no duration lasts until the next.
        end = round((event.onset + event.duration) * stream.rate) if event.duration else None
        if following is not None:
            end = min(following, following if end is None else end)
        elif end is None or end < stream.samples + stream.rate or not stages[event.name]:
            end = min(stream.samples, stream.samples if end is None else end)
        if stages[event.name] < stage or end <= start:
            continue
        stage = stages[event.name]
        cycle = 0 if stage else cycles.count(event.name, joined=start == position)
        if start > position:
            steps[stage].append(Step(WAIT, start - position, cycle))
        steps[stage].append(Step(event.name, end - start, cycle))
        position = end
    if cycles.whole < MIN_CYCLES:
        raise InputError(
            _(
                "{name} has too little calibration data: {whole} attention/rest cycles. Use a"
                " recording with at least {cycles}."
            ).format(name=stream.name, whole=cycles.whole, cycles=MIN_CYCLES)
        )
    return Schedule(*steps, recorded=True)
