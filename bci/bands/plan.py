"""The steps of a band training: from its protocol, or from a recording's events."""

from itertools import chain, pairwise

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.feedback import Phase
from bci.flight import steps as s
from bci.flight.probes import inside_flights
from bci.flight.steps import RUN_END, STARTS, Step, run_steps, with_changes
from bci.language import _
from bci.sources.base import Stream
from bci.task import WAIT

_Span = tuple[str, int, int]  # an event's name, its first sample, and its end
_RESTS = (Phase.BASELINE, f"discarded_{Phase.BASELINE}", s.REBASELINE)  # as an export names them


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
    rests, *repeats = _baselines(protocol, stream, spans)
    if not rests:
        return None
    start = rests[-1][2]
    flights = [span for span in spans if span[0] == Phase.FLIGHT and span[1] >= start]
    # The flight resumes before any change that is made at the same sample.
    changes = [(repeat[-1][2], s.RESUME) for repeat in repeats if repeat]
    used = iter(repeats)
    for event in stream.events:
        name, sample = event.name, round(event.onset * stream.rate)
        moved = s.threshold_change(name) or s.hold_change(name)
        steered = moved or name in (*STARTS, RUN_END) or (name == s.REPEAT_BASELINE and next(used))
        if steered and start <= sample <= (stream.samples or 0):
            changes.append((sample, name))
    if not any(name in STARTS for __, name in changes):  # not this game's: each flight is a run
        for number, (__, first, end) in enumerate(flights, 1):
            changes += [(first, STARTS[number in protocol.transfer_runs]), (end, RUN_END)]
    last = max([start, *(sample for sample, __ in changes)])
    played = sorted([*flights, *chain(*repeats)], key=lambda span: span[1])
    return _steps(rests, 0, start), with_changes(_steps(played, start, last), changes, start)


def _baselines(protocol: BandProtocol, stream: Stream, spans: list[_Span]) -> list[list[_Span]]:
    """Gives the spans of the first baseline, and of each that the therapist had repeated.

    Of several attempts at one, only the last counts. One that the session ended in has no spans.
    """

    def samples(*names: str) -> list[int]:
        return sorted(round(e.onset * stream.rate) for e in stream.events if e.name in names)

    if not (repeats := samples(s.REPEAT_BASELINE)):
        return [[span for span in spans if span[0] == Phase.BASELINE]]
    found, given_up = [], samples(s.DISCARD, s.RESTART_BASELINE)
    for first, end in pairwise([0, *repeats, stream.samples or 0]):
        since = max([first, *(sample for sample in given_up if sample < end)])
        # A simulator stands still at a prompt, so two of its attempts can be saved as one span.
        rests = [(max(a, since), min(b, end)) for name, a, b in spans if name in _RESTS]
        found.append([(Phase.BASELINE.value, a, b) for a, b in rests if a < b])
    whole = round(protocol.baseline_seconds * stream.rate)
    flown_on = any(sample >= repeats[-1] for sample in samples(*STARTS))
    if not flown_on and sum(end - start for __, start, end in found[-1]) < whole:
        found[-1] = []
    return found


def _steps(spans: list[_Span], at: int, until: int) -> list[Step]:
    """Gives a step for each span from sample `at` on, with WAIT between them and up to `until`."""
    steps = []
    for name, start, end in spans:
        steps += [Step(WAIT, start - at), Step(name, end - start)]
        at = end
    return [step for step in (*steps, Step(WAIT, until - at)) if step.samples > 0]


def _spans(stream: Stream) -> list[_Span]:
    """Lists each baseline and flight. One of no length lasts until the next."""
    events = [e for e in inside_flights(stream.events) if e.name in (*_RESTS, Phase.FLIGHT)]
    events = [e for e in events if e.duration or e.name in (Phase.BASELINE, Phase.FLIGHT)]
    events.sort(key=lambda event: event.onset)
    last, spans = stream.samples or 0, []
    starts = [min(max(round(event.onset * stream.rate), 0), last) for event in events]
    for event, start, limit in zip(events, starts, [*starts[1:], last], strict=False):
        end = round((event.onset + event.duration) * stream.rate) if event.duration else limit
        spans += [(event.name, start, min(end, limit))] if min(end, limit) > start else []
    return spans
