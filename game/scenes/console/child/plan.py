"""A child's plan: how many sessions, how often, on which protocols, and when to assess again."""

from functools import partial

from pygame import FRect

from bci.bands.protocol import MOST_RUNS
from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.children.plan import MOST_SESSIONS, MOST_STEPS, Plan, Step
from game.clinic.measures.caseload import standing_of
from game.clinic.station import protocols
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import ROW
from game.training.planning import coming
from game.ui.compact import Field
from game.ui.form import read_date, read_whole
from game.ui.table import Column, Table

_NUMBERS = {"sessions": (1, MOST_SESSIONS), "per_week": (1, 7), "assess_every": (0, MOST_SESSIONS)}


def _runs(step: Step) -> str:
    return f"{own.runs} × {own.run_seconds:g} s" if (own := step.protocol) else ""


class PlanScene(ChildTab):
    name, group = "console-plan", "plan"

    @staticmethod
    def heading() -> str:
        return _("Plan")

    def lay_out(self) -> None:
        plan = self.player.settings.plan or Plan()
        labels = _("Sessions in all"), _("Sessions a week"), _("Assess every")
        self._numbers = {}
        for index, (key, label) in enumerate(zip(_NUMBERS, labels, strict=True)):
            self.label(label, x := self.left + 200 * index, 118, 190)
            self._numbers[key] = self._number(FRect(x, 136, 180, ROW), label, getattr(plan, key))
        self.label(_("Counted from"), self.right - 330, 118)
        self._start = self.date_fields(self.right - 330, 136, plan.start, self._save)
        self.note(self._standing(), self.left, 208, lines=2)
        self._lay_out_steps(list(plan.steps))
        self.footer(_("Save"), self._save, "check", primary=True)
        self.footer(_("Drop the plan"), self._ask_to_drop, "erase").enabled = bool(
            self.player.settings.plan
        )
        self.footer(_("At home…"), partial(self.leave, self.open_home), "globe")
        self._filled = self._typed

    def _lay_out_steps(self, steps: list[Step]) -> None:
        own = (
            [protocols.own_protocol(self.player.settings)] if self.player.settings.training else []
        )
        known = dict.fromkeys(
            [*own, *protocols.presets().values(), *protocols.own_protocols(self.saves)]
        )
        columns = [Column[Step](_("Protocols"), 1, lambda step: step.title)]
        self.choices = self.form.add(Table(FRect(self.left, 284, 290, 222), "", columns, self._add))
        self.choices.show([*(Step(protocol=one) for one in known), Step()])
        x = self.left + 310
        self.label(_("From session"), x, 264, 160)
        self._first = self._number(FRect(x, 284, 150, ROW), _("From session"), 1)
        self.label(_("Runs"), x, 348, 160)
        self._runs = self._number(FRect(x, 368, 150, ROW), _("Runs"), "")
        self.button(FRect(x, 430, 150, 44), _("Add"), self._add, "next")
        columns = [
            Column(_("From"), 1.3, lambda step: str(step.first)),
            Column(_("Flies"), 4.2, lambda step: step.title),
            Column(_("Runs"), 2.3, _runs),
        ]
        rect = FRect(x + 170, 284, self.right - x - 170, 222)
        self.table = self.form.add(Table(rect, _("None added: their own training"), columns))
        self._remover = self.button(
            FRect(self.right - 150, 516, 150, 40), _("Remove"), self._remove, "minus"
        )
        about = self.fixed_note or _(
            "Protocols that start from the same session are flown one after another in each "
            "session, until the next ones start. Leave Runs empty for the protocol's own number."
        )
        self.note(about, self.left, 540, self.width - 170, lines=2)
        self._show(steps)

    @property
    def unsaved(self) -> bool:
        return self._typed != self._filled

    @property
    def _typed(self) -> list[object]:
        return [*(one.text for one in (*self._numbers.values(), *self._start)), *self._steps]

    def _number(self, rect: FRect, label: str, value: object) -> Field:
        return self.field(rect, label, str(value), limit=3, digits=True)

    def _standing(self) -> str:
        standing = standing_of(self.saves, self.player)
        if not standing.plan:
            return _(
                "No plan yet. An assessment falls due before it, after it, and every so many "
                "sessions."
            )
        said = [_("Flown: {count}.").format(count=standing.count)]
        if last := standing.last_day:
            protocols = _(", then ").join(coming(self.saves, self.player, standing.flown))
            words = _("Next: {protocols}. At this pace it ends about {day}.")
            said.append(words.format(protocols=protocols, day=short_date(last)))
        if due := standing.due():
            said.append(_("Due: {things}.").format(things="; ".join(due).lower()))
        return " ".join(said)

    def _show(self, steps: list[Step]) -> None:
        self._steps = sorted(steps, key=lambda step: step.first)
        self.table.show(self._steps)
        self._remover.enabled = bool(steps)

    def _add(self) -> None:
        if len(self._steps) == MOST_STEPS:
            raise InputError(
                _("A plan holds {most} protocols. Remove one first.").format(most=MOST_STEPS)
            )
        assert self.choices.selected
        protocol, first = self.choices.selected.protocol, read_whole(self._first, 1, MOST_SESSIONS)
        if protocol and self._runs.text:
            protocol = protocol.with_runs(read_whole(self._runs, 1, MOST_RUNS))
        self._show([*self._steps, Step(first=first, protocol=protocol)])

    def _remove(self) -> None:
        self._show([step for step in self._steps if step is not self.table.selected])

    def _save(self) -> None:
        numbers = {key: read_whole(field, *_NUMBERS[key]) for key, field in self._numbers.items()}
        if (start := read_date(self._start)) is None:
            raise InputError(_("Give the day from which its sessions are counted."))
        plan = Plan(start=start, steps=tuple(self._steps), **numbers)
        if problem := plan.problem():
            raise InputError(problem)
        self.set("plan", plan)
        self.reopen(_("Saved."))

    def _ask_to_drop(self) -> None:
        text = _(
            "The sessions stay. The child then flies their own training, and nothing falls due."
        )
        self.stage.push(
            DialogScene(self.console, _("Drop the plan?"), text, {_("Drop it"): self._drop})
        )

    def _drop(self) -> None:
        self.set("plan", None)
        self.reopen(_("Saved."))
