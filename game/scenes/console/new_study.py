"""Setting up a study."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.trial.studies import CONTROLLED_ARMS, THESIS_ARMS, Arm, create_study
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.study import StudyScene
from game.scenes.console.study_plan import StudyPlan, StudyPlanScene
from game.scenes.console.words import modes
from game.ui.compact import SmallButton, SmallToggle

_FEWEST_ARMS, _MOST_ARMS = 2, 6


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
        """None hides the row."""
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
        names = zip(CONTROLLED_ARMS, _("Active, Control").split(", "), strict=True)
        controlled = tuple(replace(arm, name=name) for arm, name in names)
        self.pills(
            FRect(x, 154, 560, ROW),
            {controlled: _("Active and yoked"), THESIS_ARMS: _("G1, G2 and G3")},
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
        study = create_study(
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
