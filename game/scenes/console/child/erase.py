"""Erasing a child, once their name has been typed."""

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import Player, erase_player
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG, DialogScene
from game.scenes.console.job import JobScene
from game.scenes.console.screen import ROW, Screen
from game.ui.text import plain


class EraseScene(Screen):
    name = "console-erase"

    def __init__(self, console: Console, player: Player) -> None:
        super().__init__(console, DIALOG, _("Erase {name} for good?").format(name=player.name))
        self._player = player
        warning = _(
            "Every session, recording, score and note is deleted, and this cannot be undone. "
            "Backup folders follow, and other stations when they merge; reports, exports and "
            "one-file backups do not. A study still counts the child. To keep the record, archive "
            "instead."
        )
        self.note(warning, self.left, 284, lines=4)
        self.label(_("Type the child's name to confirm"), self.left, 358)
        rect = FRect(self.left, 380, self.width, ROW)
        self._name = self.form.focus = self.field(rect, _("Name"), limit=100, submit=self._erase)
        self.footer(_("Erase for good"), self._erase, "erase", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _erase(self) -> None:
        if plain(self._name.text).split() != plain(self._player.name).split():
            raise InputError(_("Type the name in full: {name}").format(name=self._player.name))
        job = JobScene(
            self.console,
            _("Erasing…"),
            lambda saves, progress: erase_player(saves, self._player),
            self._erased,
        )
        self.stage.push(job)

    def _erased(self, notes: list[str]) -> None:
        self.console.open_section("children", _("The child has been erased."))
        if notes:
            self.stage.push(DialogScene(self.console, _("Please check"), " ".join(notes)))
