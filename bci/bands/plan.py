"""The steps of a band training: from its protocol, or from a recording's events."""

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.probes import inside_flights
from bci.flight.steps import RUN_END, STARTS, Step, run_steps, threshold_change, with_changes
from bci.language import _
from bci.sources.base import Stream
from bci.task import WAIT

_Span = tuple[str, int, int]  # an event's name, its first sample, and its end


def plan(protocol: BandProtocol, stream: Stream) -> tuple[list[Step], list[Step]]:
    """Gives the baseline's steps and the flight's. Raises InputError if no run could begin."""
    rate = stream.rate
    timed = [Step(Phase.BASELINE, round(protocol.baseline_seconds * rate))]
    baseline, flight = _recorded(protocol, stream) or (timed, [])
    if not any(step.name in STARTS for step in flight):
        needed = sum(step.samples for step in (*baseline, *flight))
        if stream.samples is not None and stream.samples <= needed:
            message = _(
                "{name} lasts {has:.0f} s, which leaves nothing after a baseline of {needs:.0f} s. "
                "Use a longer recording, or a shorter baseline."
            )
            has = stream.samples / rate
            raise InputError(message.format(name=stream.name, has=has, needs=needed / rate))
        for number in range(1, protocol.runs + 1):
            flight += run_steps(
                round(protocol.run_seconds * rate), number in protocol.transfer_runs
            )
    return baseline, flight


def _recorded(protocol: BandProtocol, stream: Stream) -> tuple[list[Step], list[Step]] | None:
    """Gives None unless the recording has a `baseline` event."""
    spans = _spans(stream)
    if not (rests := [span for span in spans if span[0] == Phase.BASELINE]):
        return None
    start = rests[-1][2]
    flights = [span for span in spans if span[1] >= start]
    changes = [
        (sample, event.name)
        for event in stream.events
        if event.name in (*STARTS, RUN_END) or threshold_change(event.name)
        if start <= (sample := round(event.onset * stream.rate)) <= (stream.samples or 0)
    ]
    if not any(name in STARTS for __, name in changes):  # not this game's: each flight is a run
        for number, (__, first, end) in enumerate(flights, 1):
            changes += [(first, STARTS[number in protocol.transfer_runs]), (end, RUN_END)]
    last = max([start, *(sample for sample, __ in changes)])
    return _steps(rests, 0, start), with_changes(_steps(flights, start, last), changes, start)


def _steps(spans: list[_Span], at: int, until: int) -> list[Step]:
    """Gives a step for each span from sample `at` on, with WAIT between them and up to `until`."""
    steps = []
    for name, start, end in spans:
        steps += [Step(WAIT, start - at), Step(name, end - start)]
        at = end
    return [step for step in (*steps, Step(WAIT, until - at)) if step.samples > 0]


def _spans(stream: Stream) -> list[_Span]:
    """Lists each baseline and flight. One of no length lasts until the next."""
    events = [e for e in inside_flights(stream.events) if e.name in (Phase.BASELINE, Phase.FLIGHT)]
    events.sort(key=lambda event: event.onset)
    last, spans = stream.samples or 0, []
    starts = [min(max(round(event.onset * stream.rate), 0), last) for event in events]
    for event, start, limit in zip(events, starts, [*starts[1:], last], strict=False):
        end = round((event.onset + event.duration) * stream.rate) if event.duration else limit
        spans += [(event.name, start, min(end, limit))] if min(end, limit) > start else []
    return spans
