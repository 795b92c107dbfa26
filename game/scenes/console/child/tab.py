"""The frame of a child's record: their name, their study, the tabs, and starting a session."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.trial.studies import study_of
from game.scenes.console.child.home import AtHomeScene
from game.scenes.console.child.start import StartScene
from game.scenes.console.console import ChildTabKind, Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.scenes.console.words import blinding
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Slider, SmallButton, Tab

_INDENT, _STEP = 190, 96
_TABS = 590  # the width of their row


def _groups() -> dict[str, str]:
    """Gives the tabs of a record, in the order of a therapist's day."""
    titles = _("Progress"), _("Plan"), _("Sessions"), _("Assess"), _("Set up")
    return dict(zip(("progress", "plan", "sessions", "assess", "setup"), titles, strict=True))


class ChildTab(Page):
    """A page names itself in `heading` and adds its widgets in `lay_out`, from y = 160 to 590.

    It lies under the tab of its `group`. A group's only page has no row of names, so it may
    begin at y = 110.
    """

    section = "children"
    group = "setup"

    def __init__(self, console: Console, player: Player) -> None:
        self.player = get_player(console.saves, player.id)
        super().__init__(console, self.player.name)
        self.study = study_of(self.saves, player.id)
        self.title_width = self.width - _TABS - 12
        pages = [*console.assess_pages, *console.child_tabs]
        self._neighbours = [page for page in pages if page.group == self.group]
        tabs = {title: next(p for p in pages if p.group == key) for key, title in _groups().items()}
        self._add_tabs(
            FRect(self.right - _TABS, 46, _TABS, 40), tabs, lambda p: p.group == self.group
        )
        if len(self._neighbours) > 1:
            names = {page.heading(): page for page in self._neighbours}
            rect = FRect(self.left, 102, min(176 * len(names), self.width), 36)
            self.pills(rect, {page: name for name, page in names.items()}, self._is, self._turn_to)
        self.lay_out()
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")
        rect, begin = FRect(38, 444, 180, 48), partial(self.leave, self._ask_to_start)
        self.form.add(SmallButton(rect, _("Start a session"), begin, primary=True))
        if self.study:
            self.label(blinding(self.study), 44, 522, 170)
            self.note(self.study.name, 44, 556, 170, lines=2)

    def lay_out(self) -> None:
        raise NotImplementedError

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

    def open_home(self) -> None:
        """Shows the child's plan for home, over this page."""
        self.stage.push(AtHomeScene(self.console, self.player, partial(self.reopen, "")))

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
        canvas.panel(FRect(self.left, 87, self.width, 2), theme.RAISED, radius=1)

    def _add_tabs(
        self, rect: FRect, tabs: Mapping[str, ChildTabKind], lit: Callable[[ChildTabKind], bool]
    ) -> None:
        x, unit = rect.left, rect.w / sum(len(title) + 4 for title in tabs)
        for title, page in tabs.items():
            cell = FRect(x, rect.top, unit * (len(title) + 4) - 6, rect.h)
            tab = self.form.add(Tab(cell, title, partial(self._turn_to, page), partial(lit, page)))
            x = cell.right + 6
            if tab.chosen():
                self.form.focus = tab

    def _is(self, page: ChildTabKind) -> bool:
        return type(self) is page

    def _turn_to(self, page: ChildTabKind) -> None:
        self.leave(partial(self.open, page))

    def _ask_to_start(self) -> None:
        self.stage.push(StartScene(self.console, self.player))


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
