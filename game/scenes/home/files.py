"""A parent's two files: the plan that comes from the clinic, and the one that goes back."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from platformdirs import user_downloads_path
from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import Player
from game.clinic.home import leaving, loading, outbox
from game.clinic.home.envelope import PLAN_SUFFIX, RETURN_SUFFIX
from game.clinic.storage.saves import Saves
from game.scenes.console.chooser import OpenScene, SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG, DialogScene
from game.scenes.console.job import JobScene, Progress, show_saved
from game.scenes.console.screen import ROW, Screen
from game.scenes.stage import Stage
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Field
from game.ui.settings_widgets import LanguageSwitch


def desk(stage: Stage) -> Console:
    """Gives what the console's dialogs need, with none of its pages."""
    return Console(stage, (), ())


def open_plan(stage: Stage, file: Path | None = None) -> None:
    """Asks for a plan's passphrase, and first for its file unless that is given."""
    console = desk(stage)
    if file is None:
        downloads, title = user_downloads_path(), _("Choose the file that the clinic sent")
        console.folder = downloads if downloads.is_dir() else None
        stage.push(OpenScene(console, title, (PLAN_SUFFIX,), partial(open_plan, stage)))
        return
    try:
        if not loading.look_at(console.saves, file):  # a parent may start the game by it each day
            stage.push(PlanPassphraseScene(console, file))
    except InputError as error:
        stage.push(DialogScene(console, _("That did not work"), str(error)))


class PlanPassphraseScene(Screen):
    """Stays up after a refusal, with what was typed, so that a slip is quickly mended."""

    name = "home-passphrase"
    _field: Field

    def __init__(self, console: Console, file: Path) -> None:
        super().__init__(console, DIALOG.inflate(60, 60), "")
        self._file = file
        self.relabel()

    def relabel(self) -> None:
        typed = self._field.text if self.form.widgets else ""
        self.clear()
        self.title = _("A plan for training at home")
        text = _("Type the passphrase that the clinic gave you. It is needed only this once.")
        self.note(text, self.left, 240, lines=2)
        if not self.stage.station.home:
            self.note(
                _("The game on this computer will then be your child's alone."), self.left, 276
            )
        rect = FRect(self.left, 330, self.width, ROW + 10)
        self._field = self.field(rect, _("Passphrase"), typed, limit=200, submit=self._load)
        self.form.focus = self._field
        self.footer(_("Open the plan"), self._load, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")
        self.form.add(
            LanguageSwitch(FRect(956, 24, 300, 52), partial(self.stage.prefer, "language"))
        )

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.text(self._file.name, (self.left, 410), 15, theme.MUTED, width=self.width)

    def _load(self) -> None:
        typed = self._field.text.strip()

        def work(saves: Saves, progress: Progress) -> Player | InputError:
            try:
                return loading.load(saves, self._file, typed)
            except InputError as refusal:
                return refusal

        def done(result: Player | InputError) -> None:
            if isinstance(result, InputError):
                self.say(str(result), failed=True)
            else:
                self.stage.start_again()

        if typed:
            self.stage.push(JobScene(self.console, _("Opening…"), work, done, can_cancel=False))


def send_back(stage: Stage) -> None:
    """Makes the file for the clinic. With nothing new, it offers to send everything again."""
    console = desk(stage)
    if any(outbox.unsent(console.saves)):
        _choose_place(console, again=False)
        return
    text = _(
        "Everything so far is in a file already. If one was lost, or the clinic asks, you can "
        "make a file of all that the clinic may lack."
    )
    again: dict[str, Callable[[], None]] = {
        _("Send everything again"): partial(_choose_place, console, again=True)
    }
    stage.push(DialogScene(console, _("Nothing new to send"), text, again, _("Close")))


def _choose_place(console: Console, again: bool) -> None:
    def start(file: Path) -> None:
        def work(saves: Saves, progress: Progress) -> int:
            return outbox.write_return(saves, file, again, progress)

        how = _("Give this file to the clinic, by e-mail or on a memory stick. It is encrypted.")
        done = partial(show_saved, console, _("The file is ready"), file, notes=[how])
        console.stage.push(JobScene(console, _("Saving…"), work, lambda __: done()))

    name = f"neurorocket-{date.today()}"
    title = _("Where shall the file for the clinic go?")
    console.stage.push(SaveScene(console, title, name, RETURN_SUFFIX, start))


def ask_to_remove(stage: Stage, player: Player) -> None:
    """Offers to erase a child from this computer."""
    console = desk(stage)

    def work(saves: Saves, progress: Progress) -> None:
        leaving.remove_child(saves, player)

    def remove() -> None:
        job = JobScene(
            console, _("Erasing…"), work, lambda __: stage.start_again(), can_cancel=False
        )
        stage.push(job)

    title = _("Remove {name} from this computer?").format(name=player.nickname)
    text = _(
        "The plan and the flights here are erased for good. Do it only once the clinic has said "
        "that your last file arrived. The clinic keeps the journey."
    )
    stage.push(DialogScene(console, title, text, {_("Remove"): remove}))
