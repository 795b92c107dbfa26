"""Dated scores on named scales, each with its timepoint in a study and its rater."""

import math
import re
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Literal

from bci.errors import InputError
from bci.language import LANGUAGES, _, using
from game.clinic.children.players import tidy_name
from game.clinic.roster.dates import plain
from game.clinic.scores.known_events import endings, known_at_entry, known_now
from game.clinic.scores.scales import bare, impossible_score, list_scales, measure_titles
from game.clinic.storage.audit import log, new_id, now
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of

Better = Literal["higher", "lower", ""]  # "" where the game cannot say

BPA_PARTS, BPA_GENERAL = ("BPA concentrated", "BPA divided", "BPA alternating"), "BPA general"
# With the highest score, where every edition agrees on it. Any other name is a scale too.
KNOWN_SCALES: dict[str, float] = {
    **dict.fromkeys(BPA_PARTS, 120),
    BPA_GENERAL: 360,
    **dict.fromkeys(("PANAS positive", "PANAS negative"), math.inf),
    "SNAP-IV": 78,  # as a sum; a mean lies within that
    **dict.fromkeys(("ADHD-RS", "Conners"), math.inf),
}
_HIGHER_IS_BETTER = (*BPA_PARTS, BPA_GENERAL, "PANAS positive")
BASELINE, END = "baseline", "end"
REMOVED = "remove assessment"  # the audit action, which every station follows at its next merge
_TIMEPOINTS = {
    BASELINE: "base ?line|pre|pre-?test|pre-?teste|linha de base|basal|inicial|inicio",
    END: "end|post|post-?test|pos|pos-?teste|fim|final",
}
# Roles and not names: the same role is compared over time, and a name could not be exported.
_RATERS = {
    "parent": "parents?|mother|father|carer|pais?|mae|responsavel|familia",
    "teacher": "teacher|professora?|escola",
    "clinician": "clinician|therapist|clinic[oa]|terapeuta",
    "child": "child|self|crianca",
}


def scale_name(scale: str) -> str:
    """Translates a known scale's name, which is saved in English."""
    names = {
        "BPA concentrated": _("BPA concentrated"),
        "BPA divided": _("BPA divided"),
        "BPA alternating": _("BPA alternating"),
        "BPA general": _("BPA general"),
        "Conners": _("Conners"),
        "PANAS positive": _("PANAS positive"),
        "PANAS negative": _("PANAS negative"),
    }
    return (names | measure_titles()).get(scale, scale)


def better(scale: str) -> Better:
    """Says which way a score on this scale is better."""
    known = next((name for name in KNOWN_SCALES if name.casefold() == scale.casefold()), "")
    return "" if not known else "higher" if known in _HIGHER_IS_BETTER else "lower"


@dataclass(frozen=True)
class Assessment:
    id: str
    player_id: str
    day: date
    scale: str
    score: float
    timepoint: str = ""  # `BASELINE`, `END` or a follow-up's name
    rater: str = ""  # one of `raters()`
    entered: datetime | None = None
    questionnaire: str = ""  # the id of the answers that it was scored from, unless it was typed
    better: Better = ""  # as its scale's definition says, if it has one


def better_of(scores: Sequence[Assessment]) -> Better:
    """Says which way is better for some scores on one scale, which may be a clinic's own."""
    return next((s.better for s in reversed(scores) if s.better), better(scores[0].scale))


def raters() -> dict[str, str]:
    """Gives each kind of rater as it is saved, and as it is shown."""
    shown = _("Parent"), _("Teacher"), _("Clinician"), _("Child")
    return dict(zip(_RATERS, shown, strict=True))


def timepoint_name(timepoint: str) -> str:
    return {BASELINE: _("Baseline"), END: _("End")}.get(timepoint, timepoint)


def measure_name(scale: str, rater: str) -> str:
    """Gives a measure's translated name, as in `SNAP-IV, teacher`."""
    return (
        f"{scale_name(scale)}, {raters().get(rater, rater).lower()}" if rater else scale_name(scale)
    )


def list_assessments(saves: Saves, player_id: str) -> list[Assessment]:
    """Lists a child's scores, oldest first."""
    sql = "SELECT * FROM assessments WHERE player_id = ? ORDER BY day, entered, id"
    return list(map(_assessment, saves.query(sql, player_id)))


def _assessment(row: sqlite3.Row) -> Assessment:
    values = dict(row)
    del values["known"]
    values["day"] = date.fromisoformat(row["day"])
    values["entered"] = row["entered"] and datetime.fromisoformat(row["entered"])
    return Assessment(**values)


def with_general_scores(scores: Sequence[Assessment]) -> list[Assessment]:
    """Adds BPA's general score, the sum of its three tests, to each sitting that lacks it."""
    sittings: dict[tuple[date, str, str], dict[str, Assessment]] = {}
    for score in scores:
        sittings.setdefault((score.day, score.timepoint, score.rater), {})[score.scale] = score
    sums = [
        replace(one[BPA_PARTS[0]], scale=BPA_GENERAL, score=sum(one[p].score for p in BPA_PARTS))
        for one in sittings.values()
        if one.keys() >= {*BPA_PARTS} and BPA_GENERAL not in one
    ]
    return sorted([*scores, *sums], key=lambda score: score.day)


def known_scale(saves: Saves, typed: str) -> str | None:
    """Gives a scale's saved spelling, if it is known here. One spelling keeps a trend whole."""
    used = [str(row[0]) for row in saves.query("SELECT DISTINCT scale FROM assessments")]
    defined = _defined(saves)
    for language in LANGUAGES:
        with using(language):
            for scale in (*used, *KNOWN_SCALES, *defined):
                if bare(typed) in (bare(scale), bare(scale_name(scale))):
                    return scale
    return None


def _defined(saves: Saves) -> dict[str, tuple[float, float, Better]]:
    """Gives the lowest score, the highest and the better way of each defined scale and subscale."""
    found: dict[str, tuple[float, float, Better]] = {}
    for scale in list_scales(saves):
        if bare(scale.name) not in map(bare, KNOWN_SCALES):  # its total may be of another edition
            found[scale.name] = (*scale.limits(), scale.better)
        for name, subscale in scale.subscales.items():
            found[scale.measure(name)] = (*scale.limits(name), subscale.better or scale.better)
    return found


def _limits(saves: Saves, scale: str) -> tuple[float, float, Better]:
    for name, limits in _defined(saves).items():
        if bare(name) == bare(scale):
            return limits
    # BPA takes errors away from hits, so its scores alone can be negative.
    signed = scale not in KNOWN_SCALES or scale in (*BPA_PARTS, BPA_GENERAL)
    return -math.inf if signed else 0, KNOWN_SCALES.get(scale, math.inf), ""


def add_assessment(
    saves: Saves,
    player_id: str,
    day: date,
    scale: str,
    score: float,
    timepoint: str = "",
    rater: str = "",
) -> Assessment:
    """Saves a typed score. Raises InputError if it is not possible."""
    typed = Assessment(new_id(), player_id, day, scale, score, timepoint, rater)
    return save_assessment(saves, typed)


def save_assessment(saves: Saves, score: Assessment) -> Assessment:
    """Checks and saves a score that has its id, and gives it as it was saved."""
    new = checked(saves, score)
    with saves.transaction():
        values = new.day.isoformat(), new.scale, new.score, new.timepoint, new.rater
        origin = (entered := now()), known_now(saves, new.player_id), new.questionnaire, new.better
        sql = "INSERT INTO assessments VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
        saves.query(sql, new.id, new.player_id, *values, *origin)
        log(saves, "add assessment", new.id, player_id=new.player_id)
    return replace(new, entered=datetime.fromisoformat(entered))


def checked(saves: Saves, typed: Assessment) -> Assessment:
    """Gives a score with its words spelt as saved. Raises InputError if it is not possible."""
    scale = known_scale(saves, tidy_name(typed.scale)) or tidy_name(typed.scale)
    if not math.isfinite(typed.score):
        message = _("{score:g} is not a possible score on {scale}. Check the score.")
        raise InputError(message.format(score=typed.score, scale=scale_name(scale)))
    low, high, way = _limits(saves, scale)
    if not low <= typed.score <= high:
        raise impossible_score(typed.score, scale_name(scale), low, high)
    return checked_occasion(saves, replace(typed, scale=scale, better=way))


def require_past(day: date) -> None:
    """Raises InputError if the day has not come yet."""
    if day > date.today():
        raise InputError(_("{day} is in the future. Check the date.").format(day=day))


def checked_occasion(saves: Saves, typed: Assessment) -> Assessment:
    """Checks only a score's day, timepoint and rater, and spells them as saved."""
    require_past(typed.day)
    rater = _meant(typed.rater, _RATERS)
    if typed.rater.strip() and not rater:
        message = _("{text} is not a rater. Use one of: {raters}.")
        raise InputError(
            message.format(text=repr(typed.rater), raters=", ".join(raters().values()))
        )
    return replace(typed, timepoint=_timepoint(saves, typed.timepoint), rater=rater)


def _meant(typed: str, patterns: dict[str, str]) -> str:
    text = " ".join(plain(typed).split()).rstrip(".")
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, text)), "")


def _timepoint(saves: Saves, typed: str) -> str:
    if not typed.strip() or _meant(typed, _TIMEPOINTS):
        return _meant(typed, _TIMEPOINTS)
    used = (str(row[0]) for row in saves.query("SELECT DISTINCT timepoint FROM assessments"))
    return next((name for name in used if bare(name) == bare(typed)), tidy_name(typed))


def remove_assessment(saves: Saves, assessment: Assessment) -> None:
    """Removes a score, unless it was there when the child's part in a study ended."""
    with saves.transaction():
        known = known_at_entry(saves, assessment.player_id).get(assessment.id, set())
        own = enrolments_of(saves, assessment.player_id)
        if any(one.ended and not known & endings(one) for one in own):
            message = _(
                "This score was frozen when the child's part in a study ended. Write any "
                "correction in the child's notes."
            )
            raise InputError(message)
        saves.query("DELETE FROM assessments WHERE id = ?", assessment.id)
        log(saves, REMOVED, assessment.id, player_id=assessment.player_id)
