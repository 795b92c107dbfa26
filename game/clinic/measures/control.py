"""Whether a child is in control, from the probes of their sessions on one protocol."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bci.flight.control import ENOUGH_SESSIONS, Course, Verdict, judge
from bci.language import _
from game.clinic.interfaces.kinds import Kind, kind_of
from game.clinic.measures.figures import Summary
from game.clinic.measures.summary import FLIGHT, summarise
from game.clinic.recordings.sessions import FILM
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.clinic.trial.studies import Study

_UNWORN = {"simulated", "replayed"}
_LEFT_OUT = {"excluded", "not_eeg", "moved"}  # a flight that was cut short still has its probes


@dataclass(frozen=True)
class Control:
    """A verdict, and its words for a therapist. A child never sees it."""

    course: Course
    kind: Kind | None = None  # that of the child's latest flight
    unworn: bool = False  # it rests on simulated or replayed sessions, as there are no others
    rejected: int = 0  # probes that the therapist left out, perhaps after seeing them

    @property
    def title(self) -> str:
        return verdicts()[self.course.verdict]

    @property
    def figures(self) -> str:
        rejected = _("Probes rejected: {count}.").format(count=self.rejected)
        return f"{rejected} {self._figures}" if self.rejected else self._figures

    @property
    def _figures(self) -> str:
        course = self.course
        if not (self.kind and course.pairs):
            return _("No probe has been flown with a clean signal yet.")
        words = [_("Simulated or replayed, and so not this child.")] * self.unworn
        found = _("{name}. Sessions: {sessions}; probes: {pairs}.")
        words.append(
            found.format(
                name=self.kind.words().live or self.kind.words().setting or self.kind.name(),
                **asdict(course),
            )
        )
        if course.low is None or course.high is None:
            return " ".join([*words, _("That is too few to give an effect.")])
        effect = _("Effect {effect:.2f} (95% interval {low:.2f} to {high:.2f}).")
        return " ".join([*words, effect.format(**asdict(course))])

    @property
    def advice(self) -> str:
        words = self.kind.words() if self.kind else None
        if self.course.artefacts:
            return _("The cues differ, but muscle, blinks or closed eyes could account for it.")
        if self.course.verdict is Verdict.TOO_EARLY:
            return _("It can take {count} sessions to show.").format(count=ENOUGH_SESSIONS)
        if self.course.verdict is Verdict.NO_SIGN:
            return f"{_('This does not prove that there is none.')} {words.to_try if words else ''}"
        return words.doubt if words else ""

    def as_json(self) -> dict[str, Any]:
        return asdict(self.course) | {
            "simulated_or_replayed": self.unworn,
            "rejected_probes": self.rejected,
        }


def verdicts() -> dict[Verdict, str]:
    """Gives each verdict's translated name."""
    return {
        Verdict.CONTROLS: _("In control"),
        Verdict.NO_SIGN: _("No sign of control yet"),
        Verdict.TOO_EARLY: _("Too early to tell"),
    }


def control_of(sessions: Sequence[Summary], study: Study | None = None) -> Control | None:
    """Judges one child's sessions on their latest protocol. Gives None while any is blinded."""
    if (study and study.blinded) or any(session.blinded for session in sessions):
        return None
    flights = [s for s in sessions if s.game == FLIGHT and not _LEFT_OUT & {*s.marks}]
    worn = [flight for flight in flights if not _UNWORN & {*flight.marks}]
    if not (flights := worn or flights):
        return Control(judge([]))
    kind = kind_of(flights[-1].setup | {FILM: False})  # the verdict is of both screens
    alike = (f for f in flights if kind_of(f.setup).trained_signal() == kind.trained_signal())
    # A recording that is flown twice is no new evidence.
    distinct = {repr(f.results.get("probes_as_flown") or f.results.get("probes")): f for f in alike}
    results = [flight.results for flight in distinct.values()]
    rejected = sum(one.get("rejected_probes", 0) for one in results)
    return Control(judge([one.get("probes") or () for one in results]), kind, not worn, rejected)


def brief_verdict(saves: Saves, player_id: str, study: Study | None) -> str:
    """Words the verdict for a list of children. Gives "" for a child who has not flown."""
    sessions = [one for one in shown_sessions(saves, player_id) if one.game == FLIGHT]
    control = control_of([summarise(saves, one, eeg=False) for one in sessions], study)
    if control is None:
        return _("Hidden")
    words = {
        Verdict.CONTROLS: _("In control"),
        Verdict.NO_SIGN: _("No sign yet"),
        Verdict.TOO_EARLY: _("Too early"),
    }
    if not control.kind or control.unworn:
        return ""
    rejected = _("{verdict}; rejected: {count}") if control.rejected else "{verdict}"
    return rejected.format(verdict=words[control.course.verdict], count=control.rejected)
