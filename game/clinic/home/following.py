"""What a clinic knows of its children at home.

The audit log is the record, so that it reaches the other stations at their next merge.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from bci.language import _, ngettext
from game.clinic.children.links import Links
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import Enrolment

ISSUED, RETURNED = "issue home plan", "sessions from home"
UNWELL, SEEN = "unwell at home", "read report from home"
_SILENT_DAYS, _ENDING_DAYS = 14, 7
_KEEPING = 0.75  # of the sessions that the plan's pace expects
_POOR_SIGNAL = 60  # percent of a flight that was clean


@dataclass(frozen=True)
class Report:
    """A parent's word that the child was unwell."""

    id: str
    day: date
    text: str
    seen: bool


@dataclass
class AtHome:
    """One child's latest plan for home, and what has come back of it."""

    plan_id: str
    issued: date
    sessions: int
    daily: int
    until: date
    study_id: str | None
    heard: date | None = None  # when the latest file was made
    clean: int | None = None  # percent, in the latest file that had a flight
    flown: int = 0
    unworn: bool = False  # some of those were simulated or replayed
    reports: list[Report] = field(default_factory=list)

    def expected(self, per_week: int | None) -> int:
        """Gives the sessions due by the latest file: at the course's pace, or evenly spread."""
        days = (min(self.heard or self.issued, self.until) - self.issued).days
        pace = per_week / 7 if per_week else self.sessions / ((self.until - self.issued).days + 1)
        return min(math.floor(pace * max(days, 0) + 1e-9), self.sessions)

    def is_running(self, today: date) -> bool:
        """Says whether the plan allows more sessions, as far as the clinic knows."""
        return today <= self.until and self.flown < self.sessions

    def concerns(self, today: date, per_week: int | None, study_id: str | None) -> list[str]:
        """Lists what the therapist should see to, the most pressing first."""
        found = []
        if self.is_running(today) and study_id != self.study_id:
            found.append(_("Study changed: send a new plan"))
        if self.unworn:
            found.append(_("Simulated or replayed at home"))
        if self.clean is not None and self.clean < _POOR_SIGNAL:
            found.append(_("Poor signal at home"))
        if self.flown < _KEEPING * (expected := self.expected(per_week)):
            found.append(
                _("Behind at home: {flown} of {due}").format(flown=self.flown, due=expected)
            )
        silent = (today - max(self.heard or self.issued, self.issued)).days
        if not self.is_running(today):
            found.append(_("Home plan ended"))
        elif silent >= _SILENT_DAYS:
            found.append(
                ngettext("No news for {n} day", "No news for {n} days", silent).format(n=silent)
            )
        elif (self.until - today).days < _ENDING_DAYS:
            found.append(_("Home plan ends soon"))
        return found


def _text(values: Mapping[str, object]) -> str:
    return "; ".join(f"{key}: {value}" for key, value in values.items() if value is not None)


def _values(detail: str) -> dict[str, str]:
    return dict(part.split(": ", 1) for part in detail.split("; "))


def log_issue(
    saves: Saves, player_id: str, plan_id: str, terms: Mapping[str, object], study_id: str | None
) -> None:
    """Records that a plan has gone out."""
    log(saves, ISSUED, _text({"plan": plan_id, **terms}), player_id=player_id, study_id=study_id)


def log_once(
    saves: Saves,
    key: str,
    time: datetime,
    action: str,
    player_id: str,
    detail: Mapping[str, object],
    reason: str = "",
) -> bool:
    """Records news from home under the id that it came with. Says whether it was new."""
    row = key, time.isoformat(), action, player_id, None, _text(detail), saves.who, reason
    sql = "INSERT OR IGNORE INTO audit VALUES (?, ?, ?, ?, ?, ?, ?, ?) RETURNING id"
    return bool(saves.query(sql, *row))


def mark_seen(saves: Saves, player_id: str, reports: list[Report]) -> None:
    """Takes a parent's reports off the top of the caseload."""
    with saves.transaction():
        for report in (one for one in reports if not one.seen):
            log(saves, SEEN, report.id, player_id=player_id)


def plans_issued(saves: Saves, player_id: str) -> int:
    """Counts a child's plans for home so far."""
    ids = Links(saves).ids(player_id)
    sql = "SELECT player_id FROM audit WHERE action = ?"
    return sum(row[0] in ids for row in saves.query(sql, ISSUED))


def at_home(saves: Saves) -> dict[str, AtHome]:
    """Gives each child's latest plan, by every id that they have had. `flown` is left at 0."""
    sql = "SELECT * FROM audit WHERE action IN (?, ?, ?, ?) ORDER BY julianday(time), id"
    if not (entries := saves.query(sql, ISSUED, RETURNED, UNWELL, SEEN)):
        return {}
    links = Links(saves)
    found: dict[str, AtHome] = {}
    seen = {row["detail"] for row in entries if row["action"] == SEEN}
    by_child = defaultdict(list)
    for row in entries:
        by_child[links.ids(row["player_id"])].append(row)
    for ids, own in by_child.items():
        if not (plans := [row for row in own if row["action"] == ISSUED]):
            continue
        terms = _values(plans[-1]["detail"])
        home = AtHome(
            terms["plan"],
            date.fromisoformat(plans[-1]["time"][:10]),
            int(terms["sessions"]),
            int(terms["daily"]),
            date.fromisoformat(terms["until"]),
            plans[-1]["study_id"],
        )
        for row in own:
            day = date.fromisoformat(row["time"][:10])
            if row["action"] == UNWELL:
                home.reports.append(Report(row["id"], day, row["reason"], row["id"] in seen))
            elif row["action"] == RETURNED:
                clean = _values(row["detail"]).get("clean")
                home.heard, home.clean = day, int(clean) if clean else home.clean
        found |= dict.fromkeys(ids, home)
    return found


def reports_of(saves: Saves, player_id: str) -> list[Report]:
    """Lists what a child's parent has reported from home, oldest first."""
    home = at_home(saves).get(player_id)
    return home.reports if home else []


def reports_during(saves: Saves, enrolment: Enrolment) -> int:
    """Counts a parent's reports while their child was in a study."""
    first, last = enrolment.time, enrolment.ended
    return sum(
        (not first or first.date() <= one.day) and (not last or one.day <= last.date())
        for one in reports_of(saves, enrolment.player_id)
    )


def keep_key(saves: Saves, player_id: str, public: str, secret: str) -> None:
    """Keeps a plan's secret key, so that this station opens its returns with no passphrase."""
    saves.set_setting(f"home key {public}:{player_id}", secret)


def kept_key(saves: Saves, public: str) -> str | None:
    """Gives the secret key of a plan that was issued at this station."""
    sql = "SELECT json_extract(value, '$') FROM settings WHERE instr(key, ?) = 1"
    return next((str(row[0]) for row in saves.query(sql, f"home key {public}:")), None)
