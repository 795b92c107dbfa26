"""The steps of a band training: by its own timings, or as a recording's events spell them out."""

from dataclasses import dataclass

from bci.bands.training import BandTraining
from bci.errors import InputError
from bci.feedback import Phase
from bci.flying import threshold_change
from bci.language import _
from bci.sources.base import Stream
from bci.task import WAIT

# Steps of no length. They are saved with the therapist's changes, so a replay keeps their order.
BASELINE_END, RUN_END = "baseline_end", "run_end"
RUN_START, TRANSFER_START = "run_start", "transfer_start"
STARTS = (RUN_START, TRANSFER_START)


@dataclass(frozen=True)
class Step:
    name: str  # baseline, flight or WAIT; or, with no samples, a change
    samples: int = 0


def run_steps(training: BandTraining, rate: float, number: int) -> list[Step]:
    """One run, counted from 1."""
    start = TRANSFER_START if number in training.transfer_runs else RUN_START
    return [Step(start), Step(Phase.FLIGHT, round(training.run_seconds * rate)), Step(RUN_END)]


def plan(training: BandTraining, stream: Stream) -> list[Step]:
    """Raises InputError if a recording ends before any run could begin."""
    rate = stream.rate
    baseline = [Step(Phase.BASELINE, round(training.baseline_seconds * rate)), Step(BASELINE_END)]
    steps = _recorded(training, stream) or baseline
    if not any(step.name in STARTS for step in steps):
        needed = sum(step.samples for step in steps)
        if stream.samples is not None and stream.samples <= needed:
            message = _(
                "{name} lasts {has:.0f} s, which leaves nothing after a baseline of {needs:.0f} s. "
                "Use a longer recording, or a shorter baseline."
            )
            has = stream.samples / rate
            raise InputError(message.format(name=stream.name, has=has, needs=needed / rate))
        steps += [step for n in range(training.runs) for step in run_steps(training, rate, n + 1)]
    return steps


def _recorded(training: BandTraining, stream: Stream) -> list[Step]:
    """Empty unless the recording has a `baseline` event."""
    spans = _spans(stream)
    baseline_end = max((end for name, __, end in spans if name == Phase.BASELINE), default=0)
    if not baseline_end:
        return []
    spans = [span for span in spans if span[0] == Phase.BASELINE or span[1] >= baseline_end]
    own = (*STARTS, RUN_END)
    changes = [
        (sample, event.name)
        for event in stream.events
        if event.name in own or threshold_change(event.name)
        if baseline_end <= (sample := round(event.onset * stream.rate)) <= (stream.samples or 0)
    ]
    if not any(name in STARTS for __, name in changes):  # not this game's: each flight is a run
        for number, (__, start, end) in enumerate((s for s in spans if s[0] == Phase.FLIGHT), 1):
            changes += [(start, run_steps(training, 1, number)[0].name), (end, RUN_END)]
    changes = sorted([(baseline_end, BASELINE_END), *changes], key=lambda change: change[0])
    steps, at = [], 0
    for edge in sorted({*(c[0] for c in changes), *(edge for s in spans for edge in s[1:])}):
        name = next((name for name, start, end in spans if start <= at < end), WAIT)
        steps += [Step(name, edge - at)] if edge > at else []
        steps += [Step(name) for sample, name in changes if sample == edge]
        at = edge
    return steps


def _spans(stream: Stream) -> list[tuple[str, int, int]]:
    """Each baseline and flight: name, first sample, end. One of no length lasts to the next."""
    events = [event for event in stream.events if event.name in (Phase.BASELINE, Phase.FLIGHT)]
    events.sort(key=lambda event: event.onset)
    last, spans = stream.samples or 0, []
    starts = [min(max(round(event.onset * stream.rate), 0), last) for event in events]
    for event, start, limit in zip(events, starts, [*starts[1:], last], strict=False):
        end = round((event.onset + event.duration) * stream.rate) if event.duration else limit
        spans += [(event.name, start, min(end, limit))] if min(end, limit) > start else []
    return spans
