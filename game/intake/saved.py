"""A child's saved intakes: their figures as JSON, and their EEG analysed again."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bci.language import short_date
from bci.resting.change import Change
from bci.resting.findings import Findings
from bci.resting.session import analyse
from bci.resting.spectra import Estimate
from game.clinic.measures.summary import UNREADABLE
from game.clinic.recordings.rejections import kept_events
from game.clinic.recordings.sessions import SavedSession, read_eeg
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions

INTAKE = "intake"


def _interval(key: str, estimate: Estimate | None, log: bool = False) -> dict[str, Any] | None:
    if estimate is None:
        return None
    ends = estimate.value, estimate.low, estimate.high
    values = (round(math.exp(end) if log else end, 3) for end in ends)
    return dict(zip((key, "low", "high"), values, strict=True))


def figures(found: Findings | None) -> dict[str, Any]:
    """Gives an intake's figures with their 95% intervals, as they are saved and printed."""
    if found is None:
        return dict.fromkeys(("alpha_peak", "theta_beta", "alpha_reaction", "slope"))
    peak = found.peak and {key: round(value, 2) for key, value in vars(found.peak).items()}
    spectra = {"open": found.central_spectra[0], "closed": found.alpha_spectra[1]}
    return {
        "alpha_peak": peak,
        "theta_beta": _interval("ratio", found.theta_beta, log=True),
        "alpha_reaction": _interval("ratio", found.reaction, log=True),
        "slope": _interval("exponent", found.exponent),
        "sites": " ".join(found.sites),
        "alpha_sites": " ".join(found.alpha_sites),
        "clean_seconds": {name: one.seconds if one else 0 for name, one in spectra.items()},
    }


def change_figures(change: Change) -> dict[str, Any]:
    """Gives a change as JSON. Each part is the factor by which it multiplied theta/beta."""
    return {
        "theta_beta": _interval("factor", change.total, log=True),
        "theta_beta_changed": change.total.clear,
        "parts": {part: _interval("factor", one, log=True) for part, one in change.parts.items()},
        "changed": change.named,
        "alpha_peak": _interval("hertz", change.peak),
    }


@dataclass(frozen=True)
class Saved:
    """One saved intake."""

    saves: Saves
    session: SavedSession

    @cached_property
    def findings(self) -> Findings | None:
        """Its EEG, analysed without any rejected stretch; None if that cannot be read."""
        with suppress(*UNREADABLE):
            recording = read_eeg(self.saves, self.session)
            return analyse(replace(recording, events=kept_events(recording.events, self.session)))
        return None

    @property
    def measured(self) -> bool:
        """Whether it gave a figure, and the therapist has not excluded it."""
        found = self.session.results
        return not self.session.excluded and any(map(found.get, ("theta_beta", "alpha_peak")))

    @property
    def when(self) -> str:
        """Its day and time, since an intake may be repeated within the hour."""
        return f"{short_date(self.session.started.date())} {self.session.started:%H:%M}"

    def same_headset(self, other: "Saved") -> bool:
        """Says whether both were recorded alike. Another amplifier or reference moves the slope."""
        ours, theirs = (
            (one.source, one.results.get("headset"), round(one.rate / 10), sorted(one.channels))
            for one in (self.session, other.session)
        )
        return ours == theirs


def intakes(saves: Saves, player_id: str) -> list[Saved]:
    """Lists a child's intakes, oldest first."""
    return [Saved(saves, one) for one in shown_sessions(saves, player_id) if one.game == INTAKE]


def latest(saves: Saves, player_id: str) -> Saved | None:
    """Gives the latest intake that has figures. A simulated one counts only if no other does."""
    measured = [one for one in intakes(saves, player_id) if one.measured]
    return max(measured[::-1], key=lambda one: not one.session.simulated, default=None)


def earlier(intake: Saved) -> list[Saved]:
    """Lists the intakes before this one that it can be laid over, oldest first."""
    session = intake.session
    before = []
    for other in intakes(intake.saves, session.player_id):
        if other.session.id == session.id:
            break
        if other.measured and other.session.simulated == session.simulated:
            before.append(other)
    return before
