"""A child's full report, which opens on what can be compared, and their parents' handout."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from bci.language import _, using
from game.clinic.children.players import Player
from game.clinic.interfaces.games import game_of
from game.clinic.measures.control import control_of
from game.clinic.measures.figures import Trend
from game.clinic.measures.progress import PlayerProgress, Progress, summarise_all, trends_of
from game.clinic.measures.summary import summarise
from game.clinic.reports import scalp
from game.clinic.reports.charts import trend_chart
from game.clinic.reports.page import check_destination, damage_notes, log_report, number, write_page
from game.clinic.scores.assessments import BPA_GENERAL, BPA_PARTS, list_assessments
from game.clinic.station.preferences import read_preferences
from game.clinic.storage.copying import part_of
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.clinic.trial.studies import study_of

_HANDOUT_MEASURES = 6  # as many as fit on its one page
_ENDS = 3  # sessions averaged at each end, as one day says little


def write_player_report(
    saves: Saves, player: Player, out: Path, progress: Progress | None = None
) -> None:
    """Writes a child's report in their own language, whatever the screen's is meanwhile."""
    check_destination(out)
    with using(player.settings.language or read_preferences(saves).language):
        _write(saves, player, out, progress)
    log_report(saves, "full", player.id)


def write_handout(
    saves: Saves, player: Player, out: Path, progress: Progress | None = None
) -> None:
    """Writes one page for the parents, in the child's language."""
    check_destination(out)
    with using(player.settings.language or read_preferences(saves).language):
        summaries = summarise_all(saves, shown_sessions(saves, player.id), progress)
        record = PlayerProgress(summaries, trends_of(summaries, list_assessments(saves, player.id)))
        measures = [(trend, trend_chart(trend), _ends(trend)) for trend in _for_handout(record)]
        write_page("handout.html", out, name=player.name, record=record, measures=measures)
    log_report(saves, "handout", player.id)


def _for_handout(record: PlayerProgress) -> list[Trend]:
    """Picks the clinic's latest scales first, then the EEG, then how the child found it."""
    latest = sorted(record.trends, key=lambda trend: trend.points[-1][0], reverse=True)
    by_key = {trend.key: trend for trend in latest}
    parts = [f"assessment:{part}" for part in BPA_PARTS if f"assessment:{BPA_GENERAL}" in by_key]
    scales = [t for t in latest if t.key.startswith("assessment:") and t.key not in parts]
    eeg = [trend for trend in latest if trend.trained][:2] or [
        t for t in latest if t.key == "theta_beta_rest"
    ]
    felt = [t for t in latest if t.key == "motivation"]
    return [*scales[: _HANDOUT_MEASURES - len(eeg)], *eeg, *felt][:_HANDOUT_MEASURES]


def _ends(trend: Trend) -> str:
    """Words a trend from first to latest. A session's measure is averaged, if there are enough."""
    values = [value for _day, value in trend.points]
    count = _ENDS if len(values) >= 2 * _ENDS and not trend.key.startswith("assessment:") else 1
    first, last = (fmean(end) for end in (values[:count], values[-count:]))
    digits = 0 if first == int(first) and last == int(last) else None
    shown = {"first": number(first, digits, trend.unit), "last": number(last, digits, trend.unit)}
    if len(values) == 1:
        return _("{first}, the only value so far").format(**shown)
    if count == 1:
        return _("From {first} to {last}").format(**shown)
    return _("From {first} to {last} (means of three sessions)").format(**shown)


def _write(saves: Saves, player: Player, out: Path, progress: Progress | None) -> None:
    sessions, advance = shown_sessions(saves, player.id), part_of(progress, 0, 0.9)
    summaries, details = [], []
    for done, session in enumerate(sessions, 1):
        summaries.append(summary := summarise(saves, session))
        details.append(game_of(session.game).report_detail(saves, session, summary))
        advance(done / len(sessions))
    record = PlayerProgress(summaries, trends_of(summaries, list_assessments(saves, player.id)))
    write_page(
        "player.html",
        out,
        name=player.name,
        record=record,
        control=control_of(summaries, study_of(saves, player.id)),
        for_parents=list(_for_parents(player.name, record)),
        trends=[(trend, trend_chart(trend)) for trend in sorted(record.trends, key=_scales_first)],
        damage=damage_notes(saves, sessions),
        details=list(zip(summaries, details, strict=True)),
        scale={"limit": scalp.LIMIT, "colours": scalp.COLOURS},
    )
    if progress:
        progress(1.0)


def _scales_first(trend: Trend) -> bool:
    return not trend.key.startswith("assessment:")


def _for_parents(name: str, record: PlayerProgress) -> Iterator[str]:
    """Tells what happened in everyday words. It never judges a change."""
    counted = [session for session in record.training if not session.excluded]
    values = {trend.key: [value for _day, value in trend.points] for trend in record.trends}
    if not record.sessions:
        yield _("{name} has not played yet.").format(name=name)
    elif record.training and not counted:
        yield _("No session counts towards trends yet. Each is shown below, with the reason.")
    elif len(counted) < len(record.training):
        yield _(
            "The figures here use {counted} of the {total} sessions. The others are marked in the "
            "list below, with the reason."
        ).format(counted=len(counted), total=len(record.training))
    flown = [session for session in record.sessions if session.flight.seconds]
    if flown and not counted and not flown[-1].blinded:
        text = _("The latest flight lasted {seconds:.0f} seconds. Stars collected: {stars}.")
        yield text.format(seconds=flown[-1].flight.seconds, stars=flown[-1].stars)
    if stars := values.get("stars"):
        text = _(
            "Stars that {name} collected: {total:.0f} in all, and {most:.0f} in the best flight."
        )
        yield text.format(name=name, total=sum(stars), most=max(stars))
    if attention := values.get("attention"):
        yield _(
            "The game read attention for about {share:.0f}% of a flight. It is tuned afresh each "
            "day, so this is not a mark to be beaten."
        ).format(share=fmean(attention))
    if len(ratios := values.get("theta_beta_rest", [])) >= 2 * _ENDS:
        yield _(
            "The balance of slow and fast brain waves at rest (theta/beta) can be compared between "
            "days. It was {first} in the first three sessions and {last} in the latest three. "
            "Sleep, medication, age and the headset's fit all move it."
        ).format(first=number(fmean(ratios[:_ENDS])), last=number(fmean(ratios[-_ENDS:])))
    if motivation := values.get("motivation"):
        text = _("Asked how much they wanted to play, {name} gave {mean} out of 5 on average.")
        yield text.format(name=name, mean=number(fmean(motivation), 1))
    if signal := values.get("signal"):
        yield _(
            "The headset's signal was clean for {share:.0f}% of a flight. For the rest, the game "
            "could not tell, and the rocket slowed down."
        ).format(share=fmean(signal))
