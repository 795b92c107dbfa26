"""Merging the file that a family sends back."""

from functools import partial
from pathlib import Path

from bci.language import _
from game.clinic.home import receiving
from game.clinic.home.envelope import PLAN_SUFFIX, RETURN_SUFFIX
from game.clinic.merge import MergeResult
from game.clinic.storage.saves import Saves
from game.scenes.console.chooser import OpenScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene, PassphraseScene
from game.scenes.console.job import JobScene, Progress


def is_from_home(path: Path) -> bool:
    """Knows a home's two files by name. A plan counts, so that its refusal says what it is."""
    return path.suffix.lower() in (PLAN_SUFFIX, RETURN_SUFFIX)


def choose_from_home(console: Console) -> None:
    """Asks for a family's file, and merges it."""
    title, merge = _("Choose the file that the family sent"), partial(merge_from_home, console)
    console.stage.push(OpenScene(console, title, (RETURN_SUFFIX,), merge))


def merge_from_home(console: Console, file: Path, passphrase: str | None = None) -> None:
    """Merges a file. It asks for a passphrase only for a plan that another station issued."""

    def work(saves: Saves, progress: Progress) -> MergeResult | None:
        if passphrase is None and receiving.needs_passphrase(saves, file):
            return None
        return receiving.receive(saves, file, passphrase, progress)

    def ask() -> None:
        scene = PassphraseScene(console, partial(merge_from_home, console, file), label=_("Merge"))
        scene.title = _("The plan's passphrase")
        scene.text = _(
            "This station did not issue that plan. If another of yours did, type the passphrase "
            "that the family was given. If not, the file is another clinic's."
        )
        console.stage.push(scene)

    def done(result: MergeResult | None) -> None:
        if result is None:
            ask()
            return
        console.open_section("children")
        text = _("Flights added or updated: {count}.").format(count=result.sessions)
        more = {_("Type a passphrase"): ask} if receiving.sibling_note() in result.notes else {}
        title = _("Please check") if result.notes else _("Done")
        dialog = DialogScene(console, title, " ".join([*result.notes, text]), {**more}, _("Close"))
        console.stage.push(dialog)

    def stopped() -> None:
        text = _("Cancelled. What was copied so far is kept. Run it again to finish.")
        console.open_section("data", text)

    console.stage.push(JobScene(console, _("Merging…"), work, done, cancelled=stopped))
