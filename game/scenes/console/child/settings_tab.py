"""A tab of settings, one to a row, each saved as it is changed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pygame import FRect

from game.scenes.console.child.tab import ChildTab
from game.scenes.console.screen import ROW
from game.ui.compact import Slider

_INDENT, _STEP = 190, 96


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
        """`options` gives each value a name, and a note that shows while it is chosen."""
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
