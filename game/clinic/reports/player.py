"""A child's report, which is two pages for any course, and their parents' handout."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from bci.language import _, using
from game.clinic.children.players import Player
from game.clinic.home.following import reports_of
from game.clinic.interfaces.games import game_of
from game.clinic.measures.course import Chart, Course, Trained, charts_of, course_of, first_to_last
from game.clinic.measures.figures import Summary, Trend, part_kinds
from game.clinic.measures.progress import Progress, player_progress, summarise_all
from game.clinic.reports import scalp
from game.clinic.reports.charts import course_chart
from game.clinic.reports.page import check_destination, damage_notes, log_report, write_page
from game.clinic.station.preferences import read_preferences
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.copying import part_of
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions

# As many as fit on their pages.
_MOST_PROTOCOLS, _MOST_RATINGS, _MOST_CHARTS = 2, 9, 2
_WIDE = (700, 135)


def write_player_report(
    saves: Saves,
    player: Player,
    out: Path,
    progress: Progress | None = None,
    sessions: bool | None = None,
) -> None:
    """Writes a child's report in their own language.

    `sessions` adds each in an appendix, or leaves it out. By default the appendix is there but
    folded, and is printed only if the reader opens it.
    """
    check_destination(out)
    with using(player.settings.language or read_preferences(saves).language):
        course, common = _gathered(saves, player, part_of(progress, 0, 0.5))
        trained = course.trained[:_MOST_PROTOCOLS]
        rated = [chart for chart in charts_of(course.ratings) if _has_a_line(chart)]
        write_page(
            "player.html",
            out,
            **common,
            age=_age(player.birth_date),
            born=player.birth_date,
            adverse=_adverse_events(saves, player, common["record"].sessions),
            summary=player.settings.summary,
            therapist=saves.who,
            trained=[
                (one, one.chart and course_chart(one.chart, course.marks, _WIDE)) for one in trained
            ],
            ratings=_fitting(course.ratings),
            charts=[(one, course_chart(one, course.marks)) for one in rated[:_MOST_CHARTS]],
            damage=damage_notes(saves, shown_sessions(saves, player.id)),
            folded=sessions is None,
            appendix=sessions is not False
            and _appendix(saves, player, course, part_of(progress, 0.5, 0.95)),
        )
    if progress:
        progress(1.0)
    log_report(saves, "full", player.id)


def write_handout(
    saves: Saves, player: Player, out: Path, progress: Progress | None = None
) -> None:
    """Writes one page for the parents, in the child's language and in everyday words."""
    check_destination(out)
    with using(player.settings.language or read_preferences(saves).language):
        course, common = _gathered(saves, player, progress)
        trained = [_for_parents(one) for one in course.trained[:_MOST_PROTOCOLS] if one.control]
        goals_first = sorted(course.ratings, key=lambda trend: not _is_goal(trend))
        charts = charts_of(goals_first)[: 2 * _MOST_CHARTS - len(trained)]
        rated = [
            (one, _has_a_line(one) and course_chart(one), _ends(one, course)) for one in charts
        ]
        write_page("handout.html", out, **common, trained=trained, rated=rated)
    log_report(saves, "handout", player.id)


def _gathered(
    saves: Saves, player: Player, progress: Progress | None
) -> tuple[Course, dict[str, Any]]:
    summarise_all(saves, shown_sessions(saves, player.id), progress)
    course = course_of(saves, player, player_progress(saves, player))
    common = {"name": player.name, "course": course, "record": course.record}
    return course, common | {"clinic": saves.setting("clinic", "")}


def _is_goal(trend: Trend) -> bool:
    return trend.key.startswith("goal:")


def _fitting(ratings: list[Trend]) -> list[Trend]:
    """Picks as many as fit. Goals keep a third of the room, however many scales there are."""
    goals = [*filter(_is_goal, ratings)]
    scales = [trend for trend in ratings if not _is_goal(trend)]
    room = _MOST_RATINGS - min(len(goals), _MOST_RATINGS // 3)
    return [*scales[:room], *goals][:_MOST_RATINGS]


def _has_a_line(chart: Chart) -> bool:
    return any(len(points) > 1 for points in chart.lines.values())


def _age(born: date | None) -> int | None:
    if not born:
        return None
    today = date.today()
    return today.year - born.year - ((today.month, today.day) < (born.month, born.day))


def _appendix(saves: Saves, player: Player, course: Course, progress: Progress) -> dict[str, Any]:
    record, details = course.record, []
    for session, summary in zip(shown_sessions(saves, player.id), record.sessions, strict=True):
        checkpoint()
        details.append((summary, game_of(session.game).report_detail(saves, session, summary)))
        progress(len(details) / len(record.sessions))
    groups = (
        [(one, course_chart(one, course.marks)) for one in charts_of(chosen)]
        for chosen in ([t for t in record.trends if t.comparable is kept] for kept in (True, False))
    )
    charts = dict(zip(("comparable", "daily"), groups, strict=True))
    return charts | {"details": details, "scale": {"limit": scalp.LIMIT, "colours": scalp.COLOURS}}


def _ends(chart: Chart, course: Course) -> list[str]:
    """Words each line of a rating's chart, from its first value to its latest."""
    own = [
        trend for trend in course.ratings if any(trend.points is p for p in chart.lines.values())
    ]
    lines = [f"{t.line}: {first_to_last(t)}" if len(own) > 1 else first_to_last(t) for t in own]
    return [f"{line[0].upper()}{line[1:]}." for line in lines]


def _for_parents(trained: Trained) -> dict[str, Any]:
    """Tells of one protocol with no site, band or statistic."""
    assert trained.control
    steering = {
        "controls": _("Your child can move this brain activity when asked to."),
        "no_sign": _("So far we see no sign that your child can move it when asked to."),
        "too_early": _("It is too early to tell whether your child can move it when asked to."),
    }[trained.control.course.verdict]
    drift = trained.drift
    if not trained.kind.comparable:
        change = ""
    elif not drift:
        change = _("It takes about a dozen sessions to tell whether it is changing.")
    elif not drift.clear or trained.by_muscle:
        change = _("It has not clearly changed by more than it varies from day to day.")
    elif drift.change > 0:
        change = _("Over the sessions it has moved the way that we are training.")
    else:
        change = _("Over the sessions it has moved the other way.")
    runs = trained.chart.lines.get(part_kinds()["runs"], []) if trained.chart else []
    chart = (
        trained.chart
        and len(runs) > 1
        and course_chart(
            replace(trained.chart, title=_("The brain activity that we train"), lines={"": runs})
        )
    )
    said = "" if trained.control.unworn else f"{steering} {change}"
    return {"title": trained.kind.words().title, "text": said, "chart": chart}


def _adverse_events(
    saves: Saves, player: Player, sessions: Sequence[Summary]
) -> list[tuple[date, str]]:
    """Lists those noted at sessions and those reported from home, oldest first."""
    noted = [(one.day, one.notes.adverse_event) for one in sessions if one.notes.adverse_event]
    reported = [(one.day, one.text) for one in reports_of(saves, player.id)]
    return sorted([*noted, *reported], key=lambda event: event[0])
