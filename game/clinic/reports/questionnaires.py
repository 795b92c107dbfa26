"""The printed form that a parent fills in, of a scale or of their goals."""

from collections.abc import Callable
from pathlib import Path

from bci.language import Language, using
from game.clinic.children.players import Player
from game.clinic.reports.page import check_destination, log_report, write_page
from game.clinic.scores.wording import Questions
from game.clinic.storage.saves import Saves


def write_form(
    saves: Saves, player: Player, ask: Callable[[], Questions], language: Language, out: Path
) -> None:
    """Writes a blank form about one child. `ask` is called in the form's language."""
    check_destination(out)
    with using(language):
        write_page("questionnaires.html", out, name=player.name, questions=ask())
    log_report(saves, "form", player.id)
