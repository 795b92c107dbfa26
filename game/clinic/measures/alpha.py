"""A child's alpha peak, for programs. The console shows an intake's, with its spectrum."""

from contextlib import suppress

from bci.feedback import Cue, Phase
from bci.resting.findings import posterior
from bci.resting.measures import find_peak
from bci.resting.spectra import Rest
from game.clinic.measures.summary import FLIGHT, UNREADABLE
from game.clinic.recordings.rejections import kept_events
from game.clinic.recordings.sessions import SavedSession, list_sessions, read_events, read_samples
from game.clinic.review.results import with_rejections
from game.clinic.storage.saves import Saves


def alpha_peak(saves: Saves, player_id: str) -> float | None:
    """Gives the latest intake's peak in hertz; with no intake, that of the latest flight's rest.

    A headset's sessions come before others. Gives None where there is any doubt.
    """
    sessions = [one for one in list_sessions(saves, player_id) if not one.excluded]
    sessions.sort(key=lambda one: one.worn)
    intakes = (with_rejections(saves, one) for one in sessions if one.results.get("alpha_sites"))
    if measured := [one for one in intakes if one.results["alpha_sites"]]:
        peak = measured[-1].results["alpha_peak"]
        return round(float(peak["hertz"]), 1) if peak else None
    with suppress(*UNREADABLE, IndexError):
        return _at_rest(saves, [one for one in sessions if one.game == FLIGHT][-1])
    return None


def _at_rest(saves: Saves, session: SavedSession) -> float | None:
    rest, rate = Rest(session.channels, session.rate), session.rate
    for event in kept_events(read_events(saves, session), session):
        if event.name in (Cue.REST, Phase.BASELINE):
            start, count = round(event.onset * rate), round(event.duration * rate)
            rest.push(read_samples(saves, session, start, count))
            rest.cut()
    rows = posterior(session.channels, rest.usable())
    peak = find_peak(rest.spectrum(rows)) if rows else None
    return round(peak.hertz, 1) if peak else None
