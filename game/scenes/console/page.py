"""A screen of the console with the list of sections beside it."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.storage.audit import log
from game.scenes.console.console import Console
from game.scenes.console.dialog import ask_to_leave
from game.scenes.console.screen import Screen
from game.ui import parts
from game.ui.canvas import Canvas
from game.ui.compact import SmallToggle, Tab

_SIDE, _MAIN = FRect(24, 24, 208, 672), FRect(244, 24, 1012, 672)


class Page(Screen):
    section = ""  # which entry of the list is lit
    icon = ""

    def __init__(self, console: Console, title: str = "") -> None:
        super().__init__(console, _MAIN, title or self.heading())
        for index, page in enumerate(console.sections):
            go = partial(self.leave, partial(console.open_section, page.section))
            lit = partial(self.section.__eq__, page.section)
            tab = self.form.add(Tab(FRect(38, 150 + 54 * index, 180, 46), page.heading(), go, lit))
            tab.icon = page.icon
            if lit():
                self.form.focus = tab
        self.button(FRect(38, 634, 180, 44), _("Lock"), partial(self.leave, console.lock), "lock")
        self.note(self.saves.who, 44, 606, 170, lines=2)

    @staticmethod
    def heading() -> str:
        """Gives its name in the list that leads to it."""
        return ""

    @property
    def unsaved(self) -> bool:
        return False

    def leave(self, go: Callable[[], None]) -> None:
        if self.unsaved:
            ask_to_leave(self.console, go)
        else:
            go()

    def escape(self) -> None:
        if type(self) in self.console.sections:
            self.leave(self.console.lock)
        else:
            with self.explained():
                self.leave(partial(self.console.open_section, self.section))

    def draw(self, canvas: Canvas) -> None:
        parts.card(canvas, _SIDE)
        canvas.art("logo", (_SIDE.centerx, 84), 84)
        super().draw(canvas)


def add_switch(
    screen: Screen, rect: FRect, label: str, key: str, then: Callable[[], None] | None = None
) -> None:
    """Adds the switch of one of the station's settings. `then` is called after each change."""
    saves = screen.saves

    def change(on: bool) -> None:
        toggle.on = not on  # until it is saved
        with saves.transaction():
            saves.set_setting(key, on)
            log(saves, "change setting", f"{key}: {on}")
        toggle.on = on
        if then:
            then()

    toggle = screen.form.add(SmallToggle(rect, label, bool(saves.setting(key, False)), change))
