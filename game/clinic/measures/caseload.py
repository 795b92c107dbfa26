"""Where each child stands in their course, and what is due. It reads no session's files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from bci.language import _, ngettext
from game.clinic.children.plan import Plan
from game.clinic.children.players import Player
from game.clinic.home.following import AtHome, at_home
from game.clinic.recordings.sessions import ASSESSES, COMPLETE, COUNTS, FIRST_PART, HOME, is_worn
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of

_BEFORE = timedelta(days=60)  # an assessment this long before a plan's start is its first
_ABSENT_DAYS = 14
_SESSIONS = f"""
SELECT player_id, substr(started, 1, 10), game, source, excluded,
    coalesce(json_extract(setup, '$.{FIRST_PART}'), id),
    json_extract(setup, '$.{ASSESSES}'), json_extract(setup, '$.any_signal'),
    coalesce(json_extract(results, '$.{COUNTS}'), status = '{COMPLETE}'),
    json_extract(notes, '$.adverse_event') != '', json_extract(setup, '$.{HOME}')
FROM sessions {{}} ORDER BY started
"""
_SCORES = "SELECT player_id, max(day) FROM assessments {} GROUP BY player_id"


@dataclass
class Standing:
    """One child's attendance, set against their plan."""

    plan: Plan | None
    today: date
    days: list[date] = field(default_factory=list)  # of the course's sessions that count
    last_visit: date | None = None
    assessed: date | None = None  # most recently, in any way
    adverse: bool = False  # one was noted at the last visit, or reported from home and unread
    unread: bool = False  # a parent has reported one from home
    simulated: bool = False  # the sessions were, or were replayed, as there are no others
    home: AtHome | None = None  # their latest plan for home, unless the clinic has taken over again
    study_id: str | None = None  # of the study that they are in, if they have such a plan

    @property
    def flown(self) -> int:
        return len(self.days)

    @property
    def count(self) -> str:
        """The sessions so far, as in `12 of 40`."""
        if not self.plan:
            return str(self.flown)
        return _("{flown} of {planned}").format(flown=self.flown, planned=self.plan.sessions)

    @property
    def needs_assessing(self) -> bool:
        """Whether nothing has been assessed since the plan last called for it."""
        if not (plan := self.plan):
            return False
        after = plan.last_assessment(self.flown)
        since = self.days[after - 1] if after else plan.start - _BEFORE
        return self.assessed is None or self.assessed < since

    @property
    def this_week(self) -> int:
        monday = self.today - timedelta(days=self.today.weekday())
        return sum(day >= monday for day in self.days)

    @property
    def last_day(self) -> date | None:
        """About when the course will end, at its planned pace; None if it has."""
        if not (plan := self.plan) or self.flown >= plan.sessions:
            return None
        weeks = (plan.sessions - self.flown) / plan.per_week
        return max(self.today, plan.start) + timedelta(weeks=weeks)

    def due(self) -> list[str]:
        """Lists what is due, the most pressing first."""
        found, plan = [_("Adverse event")] * self.adverse, self.plan
        found += self._at_home()
        if not plan:
            return found if self.home else [*found, _("No plan")]
        found += [_("Assessment")] * self.needs_assessing
        if self.flown >= plan.sessions:
            return [*found, _("Course finished")]
        if self.home:
            return found
        away = (self.today - max(self.last_visit or plan.start, plan.start)).days
        if away >= _ABSENT_DAYS:
            found.append(ngettext("Away {n} day", "Away {n} days", away).format(n=away))
        elif away >= 0 and self.today not in self.days and self.this_week < plan.per_week:
            words = _("Session {number}/{planned} this week")
            found.append(words.format(number=self.this_week + 1, planned=plan.per_week))
        return found

    def news(self) -> list[str]:
        """Lists what is due, and then how a plan for home is going, if nothing is amiss with it."""
        if not (home := self.home) or self._at_home():
            return self.due()
        words = (
            _("At home: {flown} of {planned}, on plan")
            if home.flown
            else _("At home: {flown} of {planned}")
        )
        return [*self.due(), words.format(flown=home.flown, planned=home.sessions)]

    def _at_home(self) -> list[str]:
        pace = self.plan.per_week if self.plan else None
        return self.home.concerns(self.today, pace, self.study_id) if self.home else []


def standings(
    saves: Saves, players: Sequence[Player], today: date | None = None
) -> dict[str, Standing]:
    """Gives each child's standing by their id, from one pass over the sessions."""
    found = {one.id: Standing(one.settings.plan, today or date.today()) for one in players}
    where, ids = ("WHERE player_id = ?", list(found)) if len(found) == 1 else ("", [])
    visits: dict[tuple[str, bool], dict[str, date]] = defaultdict(dict)
    flown_at_home: dict[str, dict[str, bool]] = defaultdict(dict)  # by plan: was each worn?
    homes, at_clinic = at_home(saves), {}
    for child, started, game, source, excluded, *rest in saves.query(_SESSIONS.format(where), *ids):
        if not (standing := found.get(child)):
            continue
        visit, assesses, no_eeg, counts, adverse, home_plan = rest
        day, worn = date.fromisoformat(started), is_worn(source)
        if home_plan and counts:
            flown_at_home[home_plan][visit] = worn
        elif worn and not (home_plan or assesses):
            at_clinic[child] = day
        if worn or adverse:
            standing.adverse = bool(adverse) or (standing.adverse and day == standing.last_visit)
            standing.last_visit = day
        if excluded or no_eeg or not counts:
            continue
        if assesses and not source.startswith("sim"):
            standing.assessed = day
        elif game == "flight" and (not standing.plan or day >= standing.plan.start):
            visits[child, worn].setdefault(visit, day)
    for child, latest in saves.query(_SCORES.format(where), *ids):
        if standing := found.get(child):
            standing.assessed = max(standing.assessed or date.min, date.fromisoformat(latest))
    for child, standing in found.items():
        standing.days = list((visits[child, True] or visits[child, False]).values())
        standing.simulated = bool(standing.days and not visits[child, True])
        if home := homes.get(child):
            home.flown = len(flown_at_home[home.plan_id])
            home.unworn = not all(flown_at_home[home.plan_id].values())
            standing.unread = not all(report.seen for report in home.reports)
            standing.adverse |= standing.unread
            if home.is_running(standing.today) or at_clinic.get(child, date.min) < home.issued:
                study = study_of(saves, child)
                standing.home, standing.study_id = home, study.id if study else None
    return found


def standing_of(saves: Saves, player: Player) -> Standing:
    return standings(saves, [player])[player.id]
