"""Probes: pairs of short cues in a flight, flown by the autopilot, which test for control.

The order within each pair is drawn at random and the rocket ignores both cue and EEG. So whatever
the drift, a difference between the cues can come only from the child.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bci.feedback import Cue, Phase, Signal
from bci.flight.decisions import Reading
from bci.flight.steps import RUN_END, STARTS, TRANSFER_START, Step
from bci.formats.recording import Event

LEAD_IN, TARGET, MOON = "probe/ready", "probe/attention", "probe/rest"
CUES = {TARGET: Cue.ATTENTION, MOON: Cue.REST}
PROBES = (LEAD_IN, TARGET, MOON)

_LEAD_IN_SECONDS, _CUE_SECONDS = 3.0, 4.5
_EVERY_SECONDS = 60.0  # so probes are at most a fifth of the flight
_LEAST_CLEAN = 0.25  # of a cue's readings, for its pair to count


def with_probes(steps: Iterable[Step], rate: float, rng: np.random.Generator) -> list[Step]:
    """Puts a probe in the middle of each whole minute of flight, but for transfer runs."""
    found: list[Step] = []
    lead_in, cue = int(_LEAD_IN_SECONDS * rate), int(_CUE_SECONDS * rate)
    transfer = False
    for step in steps:
        transfer = step.name == TRANSFER_START if step.name in (*STARTS, RUN_END) else transfer
        count = int((step.samples + 1) / rate / _EVERY_SECONDS)
        if step.name != Phase.FLIGHT or transfer or not count:
            found.append(step)
            continue
        flown = step.samples - count * (lead_in + 2 * cue)
        edges = [round(flown * (index + 0.5) / count) for index in range(count)]
        found.append(replace(step, samples=edges[0]))
        for at, following in zip(edges, [*edges[1:], flown], strict=True):
            first, second = (TARGET, MOON) if rng.integers(2) else (MOON, TARGET)
            found += [Step(LEAD_IN, lead_in), Step(first, cue), Step(second, cue, ends_probe=True)]
            found.append(Step(Phase.FLIGHT, following - at))
    return found


def inside_flights(events: Sequence[Event]) -> list[Event]:
    """Stretches a recording's `flight` events over the probes that follow them.

    A file may mark probes over one long `flight`, or between its pieces, as this game's saves do.
    """
    found: list[Event] = []
    flight = None
    for event in sorted(events, key=lambda event: (event.onset, event.name in PROBES)):
        if event.name not in PROBES:
            found.append(event)
            flight = len(found) - 1 if event.name == Phase.FLIGHT else flight
        elif flight is not None and (last := found[flight]).duration:
            if event.onset > last.onset + last.duration + 1e-3:  # after a pause
                flight = len(found)
                found.append(replace(event, name=Phase.FLIGHT))
            else:
                end = max(last.onset + last.duration, event.onset + event.duration)
                found[flight] = replace(last, duration=end - last.onset)
    return found


def as_recorded(steps: Iterable[Step], events: Sequence[Event], rate: float, at: int) -> list[Step]:
    """Marks a recording's own probes on a flight's steps, which begin at sample `at`."""
    marks = sorted((event for event in events if event.name in PROBES), key=lambda e: e.onset)
    spans = [
        (round(e.onset * rate), round((e.onset + (e.duration or _CUE_SECONDS)) * rate), e.name)
        for e in marks
    ]
    found, seen = [], set[str]()
    ends = set()
    for (start, end, name), following in zip(spans, [*spans[1:], None], strict=False):
        seen = set() if name == LEAD_IN else seen | {name}
        # The same cue again after a break is the rest of one that a pause cut in two.
        cut = following and following[2] == name and _paused(events, end / rate)
        if len(seen) == 2 and not cut and end > start:
            ends.add(end)
            seen = set()
    for step in steps:
        stop = at + step.samples
        for start, end, name in spans if step.name == Phase.FLIGHT else ():
            if (first := max(start, at)) < (last := min(end, stop)):
                found += [replace(step, samples=first - at)] * (first > at)
                found.append(Step(name, last - first, ends_probe=last == end and end in ends))
                step, at = Step(Phase.FLIGHT, stop - last), last
        found += [step] * (step.name != Phase.FLIGHT or step.samples > 0)
        at = stop
    return found


def _paused(events: Sequence[Event], time: float) -> bool:
    return any(e.name in ("pause", "gap") and abs(e.onset - time) < 0.01 for e in events)


@dataclass
class Pair:
    """The readings of one probe, under the target and under the moon."""

    readings: dict[str, list[Reading]] = field(default_factory=lambda: {TARGET: [], MOON: []})

    def clean(self) -> list[list[Reading]] | None:
        """Gives each cue's clean readings, the target's first; None if either has too few."""
        cues = self.readings.values()
        clean = [[one for one in cue if one.signal is Signal.GOOD] for cue in cues]
        enough = (
            len(c) >= max(_LEAST_CLEAN * len(cue), 1) for c, cue in zip(clean, cues, strict=True)
        )
        return clean if all(enough) else None
