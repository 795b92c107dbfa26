"""Where each child stands in their course, and what is due. It reads no session's files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from bci.language import _, ngettext
from game.clinic.children.plan import Plan
from game.clinic.children.players import Player
from game.clinic.recordings.sessions import ASSESSES, COMPLETE, COUNTS, FIRST_PART, is_worn
from game.clinic.storage.saves import Saves

_BEFORE = timedelta(days=60)  # an assessment this long before a plan's start is its first
_ABSENT_DAYS = 14
_SESSIONS = f"""
SELECT player_id, substr(started, 1, 10), game, source, excluded,
    coalesce(json_extract(setup, '$.{FIRST_PART}'), id),
    json_extract(setup, '$.{ASSESSES}'), json_extract(setup, '$.any_signal'),
    coalesce(json_extract(results, '$.{COUNTS}'), status = '{COMPLETE}'),
    json_extract(notes, '$.adverse_event') != ''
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
    adverse: bool = False  # an adverse event was noted at the last visit
    simulated: bool = False  # the sessions were, or were replayed, as there are no others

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
        if not plan:
            return [*found, _("No plan")]
        found += [_("Assessment")] * self.needs_assessing
        if self.flown >= plan.sessions:
            return [*found, _("Course finished")]
        away = (self.today - max(self.last_visit or plan.start, plan.start)).days
        if away >= _ABSENT_DAYS:
            found.append(ngettext("Away {n} day", "Away {n} days", away).format(n=away))
        elif away >= 0 and self.today not in self.days and self.this_week < plan.per_week:
            words = _("Session {number}/{planned} this week")
            found.append(words.format(number=self.this_week + 1, planned=plan.per_week))
        return found


def standings(
    saves: Saves, players: Sequence[Player], today: date | None = None
) -> dict[str, Standing]:
    """Gives each child's standing by their id, from one pass over the sessions."""
    found = {one.id: Standing(one.settings.plan, today or date.today()) for one in players}
    where, ids = ("WHERE player_id = ?", list(found)) if len(found) == 1 else ("", [])
    visits: dict[tuple[str, bool], dict[str, date]] = defaultdict(dict)
    for child, started, game, source, excluded, *rest in saves.query(_SESSIONS.format(where), *ids):
        if not (standing := found.get(child)):
            continue
        visit, assesses, no_eeg, counts, adverse = rest
        day, worn = date.fromisoformat(started), is_worn(source)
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
    return found


def standing_of(saves: Saves, player: Player) -> Standing:
    return standings(saves, [player])[player.id]
