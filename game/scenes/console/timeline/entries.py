"""A session's marks, notes, changes and rejections as a list, from which to go to one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.recordings.changes import Change, session_clock
from game.clinic.recordings.rejections import Rejection
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.ui.table import Column, Table


@dataclass(frozen=True)
class _Entry:
    time: float
    when: str
    words: str


def rejection_words(rejection: Rejection) -> str:
    """Says that a stretch was rejected, and why."""
    return _("Rejected: {reason}").format(reason=rejection.reason)


class EntriesScene(Screen):
    """Lists the entries in order of time. `go` is given the time of the one that is chosen."""

    name = "console-timeline-entries"

    def __init__(
        self,
        console: Console,
        changes: Sequence[Change],
        rejections: Sequence[Rejection],
        go: Callable[[float], None],
    ) -> None:
        super().__init__(console, FRect(140, 24, 1000, 672), _("Marks and notes"))
        self._go = go
        entries = [_Entry(one.time, session_clock(one.time), one.words) for one in changes]
        entries += [_Entry(one.start, one.when, rejection_words(one)) for one in rejections]
        columns: list[Column[_Entry]] = [
            Column(_("When"), 1, lambda entry: entry.when),
            Column(_("What"), 5, lambda entry: entry.words),
        ]
        rect, empty = FRect(self.left, 136, self.width, 396), _("Nothing was marked or rejected.")
        self.table = self.form.add(Table(rect, empty, columns, self._choose), focus=True)
        self.table.show(sorted(entries, key=lambda entry: entry.time))
        self.note(self._whole, self.left, 584, lines=4)
        self.footer(_("Go there"), self._choose, "next", primary=True).enabled = bool(entries)
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _whole(self) -> str:
        return self.table.selected.words if self.table.selected else ""

    def _choose(self) -> None:
        if chosen := self.table.selected:
            self.dismiss(partial(self._go, chosen.time))
