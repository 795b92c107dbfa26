"""What a rejection takes out of a flight, on any kind of training: decisions, and probes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bci.arrays import Bools
from bci.feedback import Phase, Signal
from bci.flight.control import sign_flip_p
from bci.flight.decisions import Reading
from bci.flight.probes import CUES, LEAD_IN, PROBES, Pair
from bci.formats.recording import Event
from game.clinic.interfaces.kinds import kind_of
from game.clinic.recordings.decisions import Decisions, secret_decisions
from game.clinic.recordings.files import Damage
from game.clinic.recordings.rejections import is_rejected, rejected_stretches
from game.clinic.recordings.sessions import SavedSession, read_events
from game.clinic.storage.saves import Saves

_ROUNDING = 1e-4  # seconds: a decision's time is saved to four places


def rejected_decisions(session: SavedSession, decisions: Decisions) -> Bools:
    """Says which of a flight's decisions read any of a rejected stretch."""
    stretches = rejected_stretches(session)
    return is_rejected(decisions.time, stretches, kind_of(session.setup).memory if stretches else 0)


def flight_without_rejected(saves: Saves, session: SavedSession, damage: Damage) -> dict[str, Any]:
    """Gives a flight's results without its rejected stretches.

    Stars and the mean speed are what the child saw, and the calibration's test is of the model
    that was flown. So those stay as they were.
    """
    results = session.results | kind_of(session.setup).without_rejected(saves, session, damage)
    if not (flown := session.results.get("probes")):
        return results
    kept = []  # if the files cannot say which probes were touched, none can be trusted
    with damage.skipping():
        kept = _kept_probes(saves, session, flown)
    if len(kept) == len(flown):
        return results
    effect = float(np.mean([pair[0] for pair in kept])) if kept else None
    return results | {
        "probes": kept,
        "probes_as_flown": flown,
        "control": {"pairs": len(kept), "effect": effect, "p_value": sign_flip_p(kept)},
        "rejected_probes": len(flown) - len(kept),
    }


def _kept_probes(saves: Saves, session: SavedSession, flown: list[Any]) -> list[Any]:
    """Drops the saved differences of the probes that touch a rejected stretch.

    Differences are saved in order but with no time, and only for probes that were clean enough.
    So the same test is made again on the saved decisions, to learn which is which.
    """
    decisions, memory = secret_decisions(saves, session), kind_of(session.setup).memory
    stretches, probes = rejected_stretches(session), _probes(read_events(saves, session))

    def touched(probe: list[Event]) -> bool:
        first, last = probe[0].onset, probe[-1].onset + probe[-1].duration
        return any(start < last and end > first for start, end in stretches)

    scored = [probe for probe in probes if _is_clean(probe, decisions, memory, session.rate)]
    if len(scored) > len(flown):  # a run or the session was ended under a probe's second cue
        scored = [probe for probe in scored if _is_whole(probe)]
    if len(scored) != len(flown):
        return [] if any(map(touched, probes)) else flown
    return [pair for pair, probe in zip(flown, scored, strict=True) if not touched(probe)]


def _probes(events: Sequence[Event]) -> list[list[Event]]:
    """Gathers the events of each probe. A pause may have cut any of them in two."""
    found: list[list[Event]] = []
    latest = ""  # the last event that was flown
    for event in (one for one in events if one.duration and one.name in (*PROBES, Phase.FLIGHT)):
        if event.name in PROBES:
            ended = not found or CUES.keys() <= {one.name for one in found[-1]}
            if event.name != latest and (ended or event.name == LEAD_IN):
                found.append([])
            found[-1].append(event)
        latest = event.name
    return found


def _is_clean(probe: list[Event], decisions: Decisions, memory: float, rate: float) -> bool:
    pair, times = Pair(), decisions.time
    for cue in (event for event in probe if event.name in CUES):
        first, last = cue.onset + round(memory * rate) / rate, cue.onset + cue.duration
        read = decisions.signal[(times > first - _ROUNDING) & (times < last + _ROUNDING)]
        pair.readings[cue.name] += [Reading(0.0, 0.0, Signal(signal)) for signal in read]
    return pair.clean() is not None


def _is_whole(probe: list[Event]) -> bool:
    target, moon = (sum(event.duration for event in probe if event.name == cue) for cue in CUES)
    return abs(target - moon) < _ROUNDING
