"""A child's saved attempts: each one's scores, their change, and what a study takes from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bci.language import _, short_date
from game.clinic.recordings.sessions import COMPLETE, SavedSession
from game.clinic.scores.assessments import Better, timepoint_name
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.lookout import words
from game.lookout.records import GAME
from game.lookout.scores import SCORES, Change, changes

# As a study's report and export name them. They never change, and each ends in its unit.
_SCALES = {
    "omissions": "Lookout omissions (%)",
    "commissions": "Lookout commissions (%)",
    "mean_rt": "Lookout mean RT (ms)",
    "sd_rt": "Lookout SD of RT (ms)",
    "d_prime": "Lookout d prime",
}


@dataclass(frozen=True)
class Row:
    """One score in words, and its change since each of the attempts that it is compared with."""

    name: str
    score: str
    changes: list[tuple[str, str, bool]]  # the figures, the verdict, and whether it is a change


@dataclass(frozen=True)
class Attempt:
    """One saved Lookout, ready to be shown."""

    session: SavedSession
    compared: list[SavedSession]  # the first attempt like it; and the latest before it, if another

    @property
    def scored(self) -> bool:
        return _is_scored(self.session)

    @property
    def timepoint(self) -> str:
        return timepoint_name(self.session.setup.get("timepoint", ""))

    @property
    def cautions(self) -> list[str]:
        found = list(words.cautions(self.session.results))
        if self.scored and self.session.setup.get("form"):
            found.append(_("It had settings of its own, so only attempts with those are compared."))
        return found

    @property
    def details(self) -> str:
        return words.details(self.session.results)

    @property
    def link(self) -> tuple[str, str]:
        """The verdict on the trained signal and lapses, and what lies behind it."""
        return words.link_words(self.session.results.get("link"))

    @property
    def caveat(self) -> str:
        return words.caveat()

    @property
    def headings(self) -> list[str]:
        """A heading for each column of changes."""
        titles = _("Since the first, {day}"), _("Since the previous, {day}")
        pairs = zip(titles, self.compared, strict=False)
        return [title.format(day=short_date(session.started.date())) for title, session in pairs]

    @property
    def rows(self) -> list[Row]:
        results, names = self.session.results, words.score_names()
        since = [changes(earlier.results, results) for earlier in self.compared]
        return [
            Row(
                names[key],
                words.with_interval(key, *results["ranges"][key])
                if key in results["ranges"]
                else _("Too few presses"),
                [_change_words(key, one.get(key)) for one in since],
            )
            for key in SCORES
        ]


def attempts_of(saves: Saves, player_id: str) -> list[Attempt]:
    """Lists a child's attempts, oldest first, with those that are void or unfinished."""
    own = [session for session in shown_sessions(saves, player_id) if session.game == GAME]
    return [Attempt(session, _compared(session, own[:index])) for index, session in enumerate(own)]


def latest_finding(saves: Saves, player_id: str) -> str:
    """Words the latest attempt's scores; or with an earlier one, what changed from the first."""
    scored = [a for a in attempts_of(saves, player_id) if a.scored and not a.session.excluded]
    if not (attempt := max(scored[::-1], key=lambda a: not a.session.simulated, default=None)):
        return ""
    rows = attempt.rows
    if not attempt.compared:
        said = "; ".join(f"{row.name} {row.score}" for row in rows[:3]) + "."
    elif changed := [f"{row.name} {row.changes[0][0]}" for row in rows if row.changes[0][2]]:
        said = f"{attempt.headings[0]}: {'; '.join(changed)}. "
        said += _("Practice alone improves these scores.")
    else:
        said = f"{attempt.headings[0]}: " + _("no score has clearly changed.")
    return f"{_('SIMULATED')} {said}" if attempt.session.simulated else said


def outcomes(session: SavedSession) -> Iterator[tuple[str, float]]:
    """Yields an attempt's scores as a study's scales. Other settings make other scales."""
    form = session.setup.get("form")
    for key, (value, *__) in session.results["ranges"].items() if _is_scored(session) else ():
        yield _SCALES[key] + f" #{form}" * bool(form), round(words.UNITS[key][0] * value, 4)


def describe_scale(scale: str) -> tuple[str, Better] | None:
    """Gives one of those scales' translated name, and which way is better; None for any other."""
    name, mark, form = scale.partition(" #")
    if not (key := next((key for key, known in _SCALES.items() if known == name), None)):
        return None
    unit = words.UNITS[key][2].strip()
    title = f"{_('Lookout')}: {words.score_names()[key]}" + f" ({unit})" * bool(unit)
    return title + mark + form, "higher" if key == "d_prime" else "lower"


def _is_scored(session: SavedSession) -> bool:
    return session.status == COMPLETE and "ranges" in session.results


def _compared(session: SavedSession, earlier: Sequence[SavedSession]) -> list[SavedSession]:
    """Picks among the earlier attempts. A simulated one is compared only with others like it."""

    def kind(one: SavedSession) -> object:
        return one.setup.get("form"), one.simulated, one.source == "replay"

    if session.excluded or not _is_scored(session):
        return []
    alike = [s for s in earlier if _is_scored(s) and not s.excluded and kind(s) == kind(session)]
    return alike[:1] + alike[1:][-1:]


def _change_words(key: str, change: Change | None) -> tuple[str, str, bool]:
    if change is None:
        return "–", "", False
    figures = words.with_interval(key, change.value, change.low, change.high, signed=True)
    if not change.clear:
        return figures, _("Unclear"), False
    return figures, _("Better") if (change.value > 0) == (key == "d_prime") else _("Worse"), True
