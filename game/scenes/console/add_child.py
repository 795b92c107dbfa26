"""Adding a child, from the console."""

from dataclasses import replace

from pygame import FRect

from bci.language import _
from game.clinic.children.looks import AVATARS
from game.clinic.children.players import LONGEST_CODE, LONGEST_NICKNAME, add_player, update_player
from game.clinic.children.settings import Avatar, PlayerSettings
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.scenes.journey.grid import PictureGrid
from game.ui.date_boxes import read_date


class AddChildScene(Page):
    name, section = "console-add-child", "children"

    def __init__(self, console: Console) -> None:
        super().__init__(console, _("Add a child"))
        x, right = self.left, self.right - 330
        self.label(_("Full name"), x, 124)
        rect = FRect(x, 144, 590, ROW)
        self._name = self.form.focus = self.field(rect, _("Name"), limit=100, submit=self._add)
        self.label(_("Birth date"), right, 124)
        self._birth = self.date_fields(right, 144, None, self._add)
        self.label(_("Nickname"), x, 222)
        rect = FRect(x, 242, 590, ROW)
        self._nickname = self.field(rect, _("Nickname"), limit=LONGEST_NICKNAME, submit=self._add)
        about = _("Other children see only this and the picture. If empty, it is the first name.")
        self.note(about, x + 2, 310, 590, lines=2)
        self.label(_("Participant code"), right, 222)
        rect = FRect(right, 242, 330, ROW)
        self._code = self.field(rect, _("Code"), limit=LONGEST_CODE, submit=self._add)
        self.note(_("Optional. It goes into exports."), right + 2, 310, lines=2)
        self.label(label := _("Picture"), x, 360)
        self._avatars: PictureGrid[Avatar] = self.form.add(
            PictureGrid(
                FRect(x, 382, 590, 196), label, (6, 2), lambda a: (f"avatar-{a}", ""), lambda: None
            )
        )
        taken = [look.avatar for look in self.stage.station.looks().values()]
        self._avatars.show(AVATARS, AVATARS.index(min(AVATARS, key=taken.count)))
        self.footer(_("Add the child"), self._add, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    @property
    def unsaved(self) -> bool:
        return bool(self._name.text)

    def _add(self) -> None:
        with self.saves.transaction():
            player = add_player(self.saves, self._name.text, read_date(self._birth))
            settings = PlayerSettings(avatar=self._avatars.selected)
            typed = replace(player, nickname=self._nickname.text, code=self._code.text)
            player = update_player(self.saves, replace(typed, settings=settings))
        self.console.open_child(player)
