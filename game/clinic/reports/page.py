"""From a template to a file."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.language import _, ngettext, short_date
from game.clinic.audit import log
from game.clinic.progress import Progress, game_title
from game.clinic.reports.wording import label, number
from game.clinic.saves import Saves, Unwritable
from game.clinic.whole_file import write_whole
from game.games import game_of
from game.paths import ASSETS
from game.version import VERSION


def check_destination(out: Path) -> None:
    """Before the work; and a slip of the keyboard must not replace a recording or the saves."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(_("A report is a web page. End {file} with .html.").format(file=out))


def log_report(
    saves: Saves, kind: str, player_id: str | None = None, study_id: str | None = None
) -> None:
    """Whom it is about, and never where it went: a file's name may be a child's."""
    with suppress(Unwritable):  # the report is made, and a full disk must not say otherwise
        log(saves, "report", kind, player_id=player_id, study_id=study_id)


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    return lambda done: progress(start + (end - start) * done) if progress else None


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
    pages.filters.update(number=number, label=label, game_title=game_title, game=game_of)
    pages.globals.update(_=_, ngettext=ngettext, today=date.today(), version=VERSION)
    text = pages.get_template(template).render(values)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, text)
    except OSError as error:
        message = _("Cannot write the report {file}: {cause}. Choose another place.")
        raise InputError(message.format(file=out, cause=error.strerror)) from error
