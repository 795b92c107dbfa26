"""The frame of a child's record: their name, their study and the row of tabs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.trial.studies import study_of
from game.scenes.console.console import ChildTabKind, Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.scenes.console.words import blinding
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Slider, Tab

_INDENT, _STEP = 190, 96


class ChildTab(Page):
    """A tab names itself in `heading` and adds its widgets in `lay_out`, from y = 160 to 590."""

    section = "children"

    def __init__(self, console: Console, player: Player) -> None:
        self.player = get_player(console.saves, player.id)
        super().__init__(console, self.player.name)
        self.study = study_of(self.saves, player.id)
        self.title_width = self.width - (380 if self.study else 0)
        lengths = [len(kind.heading()) + 3 for kind in console.child_tabs]
        unit = self.width / sum(lengths)
        for index, kind in enumerate(console.child_tabs):
            rect = FRect(self.left + unit * sum(lengths[:index]), 98, unit * lengths[index] - 6, 40)
            go = partial(self.leave, partial(self.open, kind))
            tab = self.form.add(Tab(rect, kind.heading(), go, partial(self.is_under, kind)))
            if tab.chosen():
                self.form.focus = tab
        self.lay_out()
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def lay_out(self) -> None:
        raise NotImplementedError

    def is_under(self, tab: ChildTabKind) -> bool:
        """Says whether this tab is the one that is lit."""
        return type(self) is tab

    @property
    def fixed_note(self) -> str:
        """A note that a study's treatment outranks the child's own; or ""."""
        fixed = self.study and self.study.treatment
        return _("The study fixes the treatment. These settings apply after it.") if fixed else ""

    def reopen(self, news: str) -> None:
        page = type(self)(self.console, self.player)
        page.say(news)
        self.console.show(page)

    def open(self, kind: ChildTabKind) -> None:
        self.console.show(kind(self.console, self.player))

    def save(self, **changes: Any) -> None:
        # Read afresh: another copy of the game may have changed something else.
        player = replace(get_player(self.saves, self.player.id), **changes)
        self.player = update_player(self.saves, player)
        self.title = self.player.name
        self.say(_("Saved."))

    def set(self, key: str, value: object) -> None:
        """Saves one of the child's `PlayerSettings`."""
        settings = get_player(self.saves, self.player.id).settings
        self.save(settings=settings.model_validate({**dict(settings), key: value}))

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.panel(FRect(self.left, 139, self.width, 2), theme.RAISED, radius=1)
        if self.study:
            text = _("{blinding} · {name}").format(
                name=self.study.name, blinding=blinding(self.study)
            )
            canvas.text(text, (self.right, 66), 17, theme.LILAC, align="right", width=360)


class SettingsTab(ChildTab):
    """Holds four rows, or five if they are closer. `key` names a field of `PlayerSettings`."""

    _y = 164

    def value(self, key: str) -> Any:
        return getattr(self.player.settings, key)

    def row(self, label: str, note: str | Callable[[], str], lines: int = 1) -> FRect:
        """The place for the next row's widgets. With more `lines`, that is the first of them."""
        rect, more = (
            FRect(self.left + _INDENT, self._y, self.width - _INDENT, ROW),
            46 * (lines - 1),
        )
        self._y += _STEP + more
        self.label(label, self.left, rect.centery, _INDENT - 12, lines=2)
        self.note(note, rect.left + 2, rect.bottom + more + 22, lines=2)
        return rect

    def one_of(self, key: str, label: str, options: Mapping[Any, tuple[str, str]]) -> None:
        """Adds a row of choices. Each value has a name, and a note shown while it is chosen."""
        rect = self.row(label, lambda: options.get(self.value(key), ("", ""))[1])
        names = {value: name for value, (name, __) in options.items()}
        self.pills(rect, names, lambda value: value == self.value(key), partial(self.set, key))

    def any_of(self, key: str, label: str, note: str, names: Mapping[Any, str]) -> None:
        def toggle(value: object) -> None:
            chosen = {*self.value(key)} ^ {value}
            self.set(key, tuple(name for name in names if name in chosen))

        self.pills(self.row(label, note), names, lambda value: value in self.value(key), toggle)

    def percentage(self, key: str, label: str, note: str) -> None:
        self.form.add(Slider(self.row(label, note), label, self.value(key), partial(self.set, key)))
