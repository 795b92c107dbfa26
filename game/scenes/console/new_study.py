"""Setting up a study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Offer, kinds, with_selection
from game.clinic.trial import studies
from game.clinic.trial.studies import Arm
from game.clinic.trial.treatment import Treatment
from game.content.toml_file import load_timings, shipped_levels
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.study import StudyScene
from game.scenes.console.words import modes, timing_presets
from game.ui.compact import SmallButton, SmallToggle
from game.ui.table import Column, Table
from game.ui.widgets import Widget

_FEWEST_ARMS, _MOST_ARMS = 2, 6


@dataclass
class StudyPlan:
    treatment: Treatment | None = None  # None: that of the first child enrolled
    strata: tuple[str, ...] = ()
    guess_sessions: tuple[int, ...] = studies.GUESS_SESSIONS
    feedback: int = 0  # what was chosen on the screen, for when it is opened again
    level: str = "1"
    timings: str = "default"


class StudyPlanScene(Screen):
    name = "console-study-plan"

    def __init__(self, console: Console, plan: StudyPlan) -> None:
        super().__init__(console, FRect(140, 24, 1000, 672), _("Treatment and strata"))
        self._plan, self._level, self._timings = plan, plan.level, plan.timings
        self._choices = [Offer(_("As the first child enrolled"), "", {}, timed=False)]
        self._choices += [offer for kind in kinds() for offer in kind.offers(self.saves, None)]
        columns = [Column[Offer](_("Feedback, the same for every child"), 1, lambda one: one.label)]
        self.table = self.form.add(Table(FRect(self.left, 136, 400, 216), "", columns), focus=True)
        self.table.show(self._choices)
        self.table.select(self._choices[min(plan.feedback, len(self._choices) - 1)])
        self._levels = self._list(596, _("Level"), self._level_names(), "_level")
        self._presets = self._list(864, _("Timings"), timing_presets(), "_timings")
        self.note(self._describe, self.left, 382, lines=2)
        self.label(_("Strata (optional)"), self.left, 446, 250)
        rect = FRect(self.left + 260, 426, self.width - 260, ROW)
        self._strata = self.field(rect, _("Strata"), "; ".join(plan.strata), limit=300)
        about = _("Groups that are each balanced apart, as in: Medicated; Not medicated.")
        self.note(about, rect.left + 2, 484)
        self.label(_("Ask the child's guess at"), self.left, 532, 250)
        numbers = ", ".join(map(str, plan.guess_sessions))
        self._guesses = self.field(rect.move(0, 86), _("Session numbers"), numbers)
        about = _("After these sessions, the child is asked whether the rocket followed them.")
        self.note(about, rect.left + 2, 570)
        self.footer(_("Done"), self._finish, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def update(self, dt: float) -> None:
        super().update(dt)
        for widget in self._levels:
            widget.visible = widget.enabled = bool(self._offer.changes)
        for widget in self._presets:
            widget.visible = widget.enabled = self._offer.timed

    @staticmethod
    def _level_names() -> dict[str, str]:
        return {name: level.title for name, level in shipped_levels().items()}

    def _list(self, x: float, title: str, names: dict[str, str], key: str) -> list[Widget]:
        """Makes a column of pills, one of which is the attribute `key`."""
        first, step = len(self.form.widgets), min(44, 216 / len(names))
        for index, (value, name) in enumerate(names.items()):
            self.pills(
                FRect(x, 138 + step * index, 248, step - 6),
                {value: name},
                lambda value: value == getattr(self, key),
                partial(setattr, self, key),
            )
        pills = self.form.widgets[first:]
        self.note(lambda: title if pills[0].visible else "", x + 2, 116)
        return pills

    @property
    def _offer(self) -> Offer:
        return self.table.selected or self._choices[0]

    def _describe(self) -> str:
        if not self._offer.changes:
            return _("The study takes the first child's decoder or training, level and timings.")
        return _("While in the study, every child flies this, whatever their own settings say.")

    def _finish(self) -> None:
        numbers = re.split(r"[\s,;]+", self._guesses.text.strip(" ,;"))
        if not all(re.fullmatch(r"[1-9][0-9]{0,3}", number) for number in numbers):
            raise InputError(_("Sessions are counted from 1. Give their numbers, as in 2, 10, 20."))
        plan, typed = self._plan, self._strata.text
        strata = (name.strip() for name in typed.split(";" if ";" in typed else ","))
        plan.strata, plan.guess_sessions = tuple(filter(None, strata)), tuple(map(int, numbers))
        plan.treatment, plan.level, plan.timings = None, self._level, self._timings
        plan.feedback = self._choices.index(self._offer)
        if self._offer.changes:
            settings = PlayerSettings(level=self._level, protocol=load_timings(self._timings))
            plan.treatment = Treatment.of(with_selection(settings, self._offer.changes))
        self.escape()


class _ArmRow:
    def __init__(self, screen: Screen, index: int) -> None:
        x, y, first = screen.left, 236 + 44 * index, len(screen.form.widgets)
        self._mode = Mode.STANDARD
        name = _("Arm {number}").format(number=index + 1)
        self._name = screen.field(FRect(x, y, 250, 38), name, limit=40)
        screen.pills(
            FRect(x + 270, y, 560, 38),
            {mode: label for mode, (label, __) in modes().items()},
            lambda mode: mode is self._mode,
            partial(setattr, self, "_mode"),
        )
        self._ratio = screen.field(FRect(x + 850, y, 106, 38), _("Ratio"), limit=2, digits=True)
        self.widgets = screen.form.widgets[first:]

    @property
    def arm(self) -> Arm:
        return Arm(self._name.text, self._mode, int(self._ratio.text or 0))

    def fill(self, arm: Arm | None) -> None:
        """Shows an arm in this row. None hides the row."""
        for widget in self.widgets:
            widget.enabled = widget.visible = arm is not None
        if arm:
            self._name.set(arm.name)
            self._mode = arm.mode
            self._ratio.set(str(arm.ratio))


class NewStudyScene(Page):
    name, section = "console-new-study", "studies"

    def __init__(self, console: Console) -> None:
        super().__init__(console, _("New study"))
        x = self.left
        self._name = self.form.focus = self.field(FRect(x, 100, 560, ROW), _("Name of the study"))
        self._seed = self.field(
            FRect(x + 580, 100, 376, ROW), _("Random seed (optional)"), limit=18, digits=True
        )
        names = zip(studies.CONTROLLED_ARMS, _("Active, Control").split(", "), strict=True)
        controlled = tuple(replace(arm, name=name) for arm, name in names)
        self.pills(
            FRect(x, 154, 560, ROW),
            {controlled: _("Active and yoked"), studies.THESIS_ARMS: _("G1, G2 and G3")},
            lambda arms: arms == self._arms,
            self._fill,
        )
        self._more = self.button(FRect(x + 580, 153, 183, 44), _("Add an arm"), self._add, "plus")
        self._fewer: SmallButton = self.button(
            FRect(x + 773, 153, 183, 44),
            _("One fewer"),
            lambda: self._fill(self._arms[:-1]),
            "erase",
        )
        for title, indent in ((_("Arm"), 2), (_("Mode"), 272), (_("Ratio"), 852)):
            self.note(title, x + indent, 219)
        self._rows = [_ArmRow(self, index) for index in range(_MOST_ARMS)]
        self._blinded = SmallToggle(FRect(x, 508, 250, 48), _("Blinded"), True, self._set_blinded)
        self.form.add(self._blinded)
        self._passphrases = [
            self.field(FRect(x + indent, 512, 338, ROW), label, limit=200, secret=True)
            for indent, label in ((270, _("Passphrase")), (618, _("Passphrase again")))
        ]
        self.note(self._explain, x + 2, 574)
        self.footer(_("Create the study"), self._create, "check", primary=True)
        self._plan = StudyPlan()
        self.footer(_("Treatment and strata…"), self._edit_plan, "settings")
        self.footer(_("Cancel"), self.escape, "back")
        self._fill(controlled)

    @property
    def unsaved(self) -> bool:
        return bool(self._name.text)

    @property
    def _arms(self) -> tuple[Arm, ...]:
        return tuple(row.arm for row in self._rows[: self._count])

    def _explain(self) -> str:
        if self._blinded.on and self._seed.text:
            return _(
                "With a seed, a copy of the saves holds the coming allocations. Safer: give none."
            )
        if self._blinded.on:
            return _(
                "Only the passphrase unblinds the study, and it cannot be reset. Keep it safe."
            )
        return _("Each child's arm will be shown in the console, in reports and in exports.")

    def _fill(self, arms: Sequence[Arm]) -> None:
        self._count = len(arms)
        for index, row in enumerate(self._rows):
            row.fill(arms[index] if index < len(arms) else None)
        self._more.enabled, self._fewer.enabled = len(arms) < _MOST_ARMS, len(arms) > _FEWEST_ARMS

    def _add(self) -> None:
        self._fill([*self._arms, Arm("", Mode.STANDARD)])
        self.form.focus = self._rows[self._count - 1].widgets[0]

    def _edit_plan(self) -> None:
        self.stage.push(StudyPlanScene(self.console, self._plan))

    def _set_blinded(self, on: bool) -> None:
        for field in self._passphrases:
            field.enabled = field.visible = on

    def _create(self) -> None:
        if not all(name.strip() for name in (self._name.text, *(a.name for a in self._arms))):
            raise InputError(_("Give the study and each of its arms a name."))
        first, second = (field.text for field in self._passphrases)
        if self._blinded.on and first != second:
            raise InputError(_("The two passphrases differ. Type them again."))
        passphrase = first if self._blinded.on else None
        seed = int(self._seed.text) if self._seed.text else None
        study = studies.create_study(
            self.saves,
            self._name.text,
            self._arms,
            passphrase,
            seed,
            random_blocks=True,
            strata=self._plan.strata,
            treatment=self._plan.treatment,
            guess_sessions=self._plan.guess_sessions,
        )
        self.console.show(StudyScene(self.console, study))
