"""What the stations entered differently, for a therapist to settle."""

from pygame import FRect

from bci.language import _, short_date
from game.clinic.conflicts import list_conflicts, settle
from game.clinic.conflicts.conflict import Choice, Conflict
from game.clinic.storage.audit import LONGEST_REASON
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW, Screen
from game.ui.canvas import Canvas
from game.ui.table import Column, Table


def _one_line(text: str) -> str:
    return " / ".join(text.splitlines())


class ConflictsScene(Page):
    """Lists them, with those that bear on a child's safety first."""

    name, section = "console-conflicts", "data"

    def __init__(self, console: Console) -> None:
        super().__init__(console, _("Conflicts"))
        about = _(
            "Two stations entered these differently. Nothing is lost: every station uses the same "
            "value until you choose. The others follow your choice when they next merge."
        )
        self.note(about, self.left, 116, lines=2)
        columns: list[Column[Conflict]] = [
            Column(_("Child or study"), 5, lambda one: one.about),
            Column(_("What"), 4, lambda one: one.what),
            Column(_("Values"), 5, lambda one: " · ".join(map(_one_line, one.values))),
        ]
        self.table = Table(
            FRect(self.left, 188, self.width, 396),
            _("There is nothing to settle"),
            columns,
            self._open,
            opens=True,
            icon=lambda one: "alert" if one.urgent else "list",
        )
        self.form.add(self.table, focus=True).show(list_conflicts(self.saves))
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _open(self) -> None:
        if conflict := self.table.selected:
            self.stage.push(SettleScene(self.console, conflict))


class SettleScene(Screen):
    """Shows one conflict's values in full, and keeps the one that is chosen."""

    name = "console-settle"

    def __init__(self, console: Console, conflict: Conflict) -> None:
        super().__init__(console, FRect(140, 24, 1000, 672), conflict.what)
        self._conflict = conflict
        self.note(conflict.explanation or conflict.about, self.left, 116, lines=2)
        first = conflict.choices[0]
        in_use = _("In use") if len(conflict.choices) > 1 else ""
        together = _("All of them") if len(conflict.values) < len(conflict.choices) else ""
        columns: list[Column[Choice]] = [
            Column(_("Value"), 7, lambda choice: _one_line(choice.text)),
            Column(_("Who"), 3, lambda choice: choice.who or together * (choice is first)),
            Column(_("When, by that station's clock"), 5.2, _when),
            Column("", 1.8, lambda choice: in_use if choice is first else ""),
        ]
        self.table = self.form.add(Table(FRect(self.left, 184, self.width, 144), "", columns))
        self.table.show(list(conflict.choices))
        self.form.focus = self.table
        if in_use:
            self.label(_("The chosen value, in full"), self.left, 358)
            self._texts.append(self._draw_chosen)
        self.label(_("The reason, for the audit log"), self.left, 520)
        rect = FRect(self.left, 540, self.width, ROW)
        self._reason = self.field(rect, _("Reason"), limit=LONGEST_REASON, submit=self._keep)
        label = _("Keep the chosen value") if in_use else _("Withdraw the second record")
        self.footer(label, self._keep, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _draw_chosen(self, canvas: Canvas) -> None:
        text = _one_line(self.table.selected.text) if self.table.selected else ""
        lines = min(len(text) // 100 + 1, 6)  # a text is drawn about its middle
        canvas.text(text, (self.left, 376 + 11 * lines), 16, width=self.width, lines=lines)

    def _keep(self) -> None:
        if not self._reason.text.strip():
            self.form.focus = self._reason
        choices = self._conflict.choices
        number = next(n for n, one in enumerate(choices, 1) if one is self.table.selected)
        settle(self.saves, self._conflict.id, number, self._reason.text)
        page = ConflictsScene(self.console)
        page.say(_("Settled."))
        self.console.show(page)


def _when(choice: Choice) -> str:
    return f"{short_date(choice.time)} {choice.time:%H:%M}" if choice.time else ""
