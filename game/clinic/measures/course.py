"""A child's course on one page: three answers, and the charts behind them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import geometric_mean

from bci.language import _, decimal, short_date
from game.clinic.children.players import Player
from game.clinic.interfaces.games import game_keys, game_of
from game.clinic.interfaces.kinds import Kind, kind_of
from game.clinic.measures.caseload import Standing, standing_of
from game.clinic.measures.change import Drift, drift_of
from game.clinic.measures.control import Control, control_of
from game.clinic.measures.figures import Summary, Trend, part_kinds
from game.clinic.measures.progress import PlayerProgress
from game.clinic.measures.summary import FLIGHT
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of

Points = list[tuple[date, float]]
RATINGS = ("assessment:", "goal:")  # how the keys of the clinic's own trends begin
_FIRST_SESSIONS = 3  # whose baselines are 100 on the trained signal's chart
_LEAST_SPAN = 0.3  # of a chart's middle value: a smaller range would make noise look like a cliff
_MOST_LINES = 5


@dataclass(frozen=True)
class Chart:
    """Measures in one unit, laid over one another."""

    title: str
    unit: str
    note: str
    lines: dict[str, Points]  # by name; a lone line has none
    limits: tuple[float, float] | None = None  # the scale's own ends, if it has them
    rating: bool = False  # a person gave it, and no instrument measured it
    direction: str = ""  # which way is better, in a sentence

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def span(self) -> tuple[float, float]:
        """The range to draw. It follows the values, since a change is lost on an axis from zero."""
        if self.limits:
            return self.limits
        values = [value for points in self.lines.values() for __, value in points]
        low, high = min(values), max(values)
        more = max(_LEAST_SPAN * abs(low + high) / 2 - (high - low), 0) / 2
        return (0 if self.rating and low >= 0 else low - more), high + more


@dataclass(frozen=True)
class Answer:
    """A short answer, and what it rests on."""

    title: str
    text: str
    good: bool = False


@dataclass(frozen=True)
class Trained:
    """What the course shows on one protocol. `control` is None while the child is blinded."""

    kind: Kind
    control: Control | None
    chart: Chart | None  # None if the signal cannot be compared between days, or is hidden
    sessions: int = 0  # that it is compared over
    drift: Drift | None = None  # of its logarithm, in the runs
    muscle: Drift | None = None

    @property
    def title(self) -> str:
        return self.kind.words().live or self.kind.words().title

    @property
    def in_control(self) -> Answer:
        if not (control := self.control):
            return Answer(_("Control is hidden"), _("The study is blinded."))
        text = f"{control.figures} {control.advice}".strip()
        return Answer(control.title, text, control.course.verdict == "controls")

    @property
    def by_muscle(self) -> bool:
        """Whether muscle has risen enough to account for a rise."""
        drift, muscle = self.drift, self.muscle
        return bool(drift and muscle and muscle.change > drift.change / 2 > 0)

    @property
    def changed(self) -> Answer:
        if not self.control:
            return Answer(_("Hidden"), _("The study is blinded."))
        if not self.kind.comparable:
            why = _("This training is tuned afresh each day, so its signal has no fixed scale.")
            return Answer(_("It cannot be compared"), why)
        if not (drift := self.drift):
            why = _("Sessions that count: {count}. It takes about a dozen to tell.")
            return Answer(_("Too early to tell"), why.format(count=self.sessions))
        change, low, high = (math.expm1(end) for end in (drift.change, drift.low, drift.high))
        text = _(
            "{change:+.0%} over {count} sessions (95% interval {low:+.0%} to {high:+.0%}). Days "
            "vary by {spread:.0%}."
        ).format(change=change, low=low, high=high, count=self.sessions, spread=drift.day_to_day)
        if not drift.clear:
            return Answer(_("No clear change"), text)
        if self.by_muscle:
            return Answer(_("It may be muscle"), text)
        if drift.change > 0:
            return Answer(_("Yes, as trained"), text, True)
        return Answer(_("Yes, the other way"), text)


@dataclass(frozen=True)
class Course:
    record: PlayerProgress
    standing: Standing
    trained: list[Trained]  # each protocol, the latest flown first
    findings: list[str]  # a line for each assessment that the games make
    marks: list[tuple[date, str]]  # changes of protocol and medication

    @property
    def ratings(self) -> list[Trend]:
        """The scores and goals, the most lately rated first."""
        own = (trend for trend in self.record.trends if trend.key.startswith(RATINGS))
        return sorted(own, key=lambda t: (t.key.startswith("goal:"), -t.points[-1][0].toordinal()))

    @property
    def charts(self) -> list[Chart]:
        """All that can be compared between days: the trained signals, the ratings, and the rest."""
        others = [t for t in self.record.trends if t.comparable and t not in self.ratings]
        own = [one.chart for one in self.trained if one.chart]
        return [*own, *charts_of(self.ratings), *charts_of(others)]

    @property
    def assessed(self) -> list[str]:
        """What the assessments say, a line each."""
        return [*self.findings, *(f"{t.title}: {first_to_last(t)}" for t in self.ratings)]


def course_of(saves: Saves, player: Player, record: PlayerProgress) -> Course:
    """Draws a child's course together, from sessions that are already blinded."""
    study, flights = study_of(saves, player.id), [s for s in record.sessions if s.game == FLIGHT]
    hidden = record.blinded or bool(study and study.blinded)
    by_signal: dict[Hashable, list[Summary]] = defaultdict(list)
    worn = [s for s in flights if not {"simulated", "replayed"} & {*s.marks}]
    # The latest session first, and its protocols in the order that they were flown. By day, since
    # a merge leaves numbers that do not clash as they were.
    for flight in sorted(worn or flights, key=lambda one: (one.day, one.number), reverse=True):
        by_signal[kind_of(flight.setup).trained_signal()].append(flight)
    trained = [
        _trained(own[::-1], film, hidden)
        for own in by_signal.values()
        for film in dict.fromkeys(flight.film for flight in own)
    ]
    games = (game for game in map(game_of, game_keys()) if game.assesses)
    findings = [
        f"{g.title()}: {line}" for g in games if (line := g.latest_finding(saves, player.id))
    ]
    return Course(record, standing_of(saves, player), trained, findings, _by_day(_marks(worn)))


def _trained(of_protocol: Sequence[Summary], film: bool, hidden: bool) -> Trained:
    """Keeps films and the rocket apart, since what is watched moves the EEG.

    Their probes are gathered: each compares two cues on one screen.
    """
    flights = [flight for flight in of_protocol if flight.film == film]
    kind = kind_of(flights[-1].setup)
    if hidden:
        return Trained(kind, None, None)
    lines: dict[str, Points] = defaultdict(list)
    for flight in (one for one in flights if not one.excluded):
        for part, level in kind.levels(flight.results).items():
            lines[part].append((flight.day, level))
    chart = None
    if lines["baseline"]:
        first = geometric_mean(level for __, level in lines["baseline"][:_FIRST_SESSIONS])
        shown = {
            name: [(day, 100 * level / first) for day, level in lines[part]]
            for part, name in part_kinds().items()
            if lines[part]
        }
        note = _(
            "The rewarded bands' amplitude over the inhibited ones', with the first baselines at "
            "100. Training aims higher."
        )
        chart = Chart(_("Trained: {protocol}").format(protocol=kind.words().live), "", note, shown)
    drifts = (drift_of([math.log(level) for __, level in lines[key]]) for key in ("runs", "muscle"))
    return Trained(kind, control_of(of_protocol), chart, len(lines["runs"]), *drifts)


def _marks(flights: Sequence[Summary]) -> Iterator[tuple[date, str]]:
    sessions: dict[int, list[Summary]] = defaultdict(list)
    for flight in (one for one in flights if not one.excluded):
        sessions[flight.number].append(flight)
    flown = [{kind_of(f.setup).trained_signal(): f for f in own} for own in sessions.values()]
    known = set(flown[0]) if flown else set()
    for now in flown[1:]:
        if now.keys() - known:  # a session that is cut short lacks one, and changes nothing
            known, own = set(now), list(now.values())
            yield own[0].day, " + ".join(kind_of(f.setup).words().title for f in own)
    noted = [(f.day, f.notes.medication) for f in flights if f.notes.medication]
    for (__, was), (day, medication) in pairwise(noted):
        if medication != was:
            yield day, _("On medication") if medication == "taken" else _("Off medication")


def _by_day(marks: Iterator[tuple[date, str]]) -> list[tuple[date, str]]:
    days: dict[date, list[str]] = defaultdict(list)
    for day, text in marks:
        days[day].append(text)
    return [(day, "; ".join(texts)) for day, texts in sorted(days.items())]


def charts_of(trends: Sequence[Trend]) -> list[Chart]:
    """Lays over one another the trends that share a chart."""
    groups: dict[str, list[Trend]] = defaultdict(list)
    for trend in trends:
        groups[trend.chart or trend.key].append(trend)
    charts = []
    for first, *rest in groups.values():
        lines = (
            {t.line: t.points for t in (first, *rest)[:_MOST_LINES]} if rest else {"": first.points}
        )
        alike = [t.note for t in rest].count(first.note) == len(rest)
        note = f"{first.direction} {first.note}".strip() if alike else ""
        title, rating = first.chart if rest else first.title, first.key.startswith(RATINGS)
        charts.append(Chart(title, first.unit, note, lines, first.limits, rating, first.direction))
    return charts


def first_to_last(trend: Trend) -> str:
    """Words a rating's first and latest values. A rating has no interval, so none is judged."""
    (day, first), (__, last) = trend.points[0], trend.points[-1]
    if len(trend.points) == 1:
        return _("{value} on {day}").format(value=decimal(round(first, 2)), day=short_date(day))
    return _("from {first} to {last}").format(
        first=decimal(round(first, 2)), last=decimal(round(last, 2))
    )
