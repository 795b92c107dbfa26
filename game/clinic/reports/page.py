"""Renders a report from its template, with the words that the templates share."""

import math
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.language import _, decimal, ngettext, short_date
from game.clinic.interfaces.games import game_of
from game.clinic.interfaces.kinds import kind_of
from game.clinic.measures.progress import game_title
from game.clinic.measures.strategies import strategies
from game.clinic.measures.summary import summarise
from game.clinic.recordings.files import Damage
from game.clinic.recordings.sessions import SavedSession
from game.clinic.storage.audit import log
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.copying import spare_the_saves
from game.clinic.storage.saves import Saves, Unwritable
from game.clinic.storage.whole_file import cause_of, write_whole
from game.content.paths import ASSETS
from game.version import VERSION

DEMO_REPORT = "report.html"  # which `demo` adds to its session's folder


def number(value: float | None, digits: int | None = None, unit: str = "") -> str:
    """Writes a number; with no `digits`, to about three significant figures."""
    if value is None or not math.isfinite(value):
        return "–"
    if digits is None:
        digits = 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2
    text = decimal(value, f"z.{digits}f").replace("-", "\N{MINUS SIGN}")
    return text + (unit if unit in ("", "%") else f"\N{NO-BREAK SPACE}{unit}")


def label(code: object) -> str:
    """Translates a known code. Anything else is somebody's own words, and stays as it is."""
    labels = {
        "simulated": _("SIMULATED"),
        "replayed": _("Replayed"),
        "excluded": _("Excluded"),
        "moved": _("Flown as another child"),
        "not_eeg": _("Not shown to be EEG"),
        "interrupted": _("Interrupted"),
        "too_short": _("Too little flown"),
        "failed_calibration": _("Failed calibration"),
        "standard": _("standard"),
        "reward": _("reward"),
        "sham": _("sham"),
        "yoked": _("yoked"),
        "good": _("Clean"),
        "muscle": _("Muscle"),
        "movement": _("Movement"),
        "eyes": _("Eyes"),
        "contact": _("Loose electrode"),
        "link": _("Radio link"),
        "flat": _("flat"),
        "railed": _("out of range"),
        "noisy": _("noisy"),
        "mains": _("mains hum"),
        "mood": _("Mood"),
        "focus": _("Attention"),
        "motivation": _("Wanted to play (1–5)"),
        "difficulty": _("Found it hard (1–5)"),
        "strategy": _("Strategy"),
        "calm": _("calm"),
        "agitated": _("agitated"),
        "concentrated": _("concentrated"),
        "distracted": _("distracted"),
        **strategies(),
    }
    return labels.get(str(code), str(code))


def check_destination(out: Path) -> None:
    """Refuses, before the work, a place where a report would replace a recording or the saves."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(_("A report is a web page. End {file} with .html.").format(file=out))
    if out.name != DEMO_REPORT or out.exists():
        spare_the_saves(out)


def log_report(
    saves: Saves, kind: str, player_id: str | None = None, study_id: str | None = None
) -> None:
    """Logs whom a report is about, but not where it went: a file's name may be a child's."""
    with suppress(Unwritable):  # the report is made, and a full disk must not say otherwise
        log(saves, "report", kind, player_id=player_id, study_id=study_id)


def damage_notes(saves: Saves, sessions: Iterable[SavedSession]) -> list[str]:
    """Names the sessions' damaged files, by id alone: a study's report names no child."""
    damage = Damage()
    for session in sessions:
        # Sound EEG was analysed when it was saved, and only unsound EEG is still without figures.
        unanalysed = summarise(saves, session, eeg=False).theta_beta is None
        damage.look_over(saves, session.id, eeg=unanalysed)
    message = _("These files are damaged, so figures from them may be missing: {files}.")
    return [message.format(files=", ".join(damage.paths))] if damage.paths else []


def write_page(template: str, out: Path, **values: Any) -> None:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    pages = Environment(
        loader=FileSystemLoader(ASSETS / "reports", encoding="utf-8"),
        autoescape=True,
        finalize=lambda value: short_date(value) if type(value) is date else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(
        number=number, label=label, game_title=game_title, game=game_of, kind=kind_of
    )
    pages.globals.update(_=_, ngettext=ngettext, today=date.today(), version=VERSION)
    text = pages.get_template(template).render(values)
    checkpoint()
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, text)
    except OSError as error:
        message = _("Cannot write the report {file}: {cause}. Choose another place.")
        raise InputError(message.format(file=out, cause=cause_of(error))) from error
