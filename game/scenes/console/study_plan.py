"""A new study's treatment, strata, and the sessions at which the child guesses."""

import re
from dataclasses import dataclass
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Offer, kinds, with_selection
from game.clinic.trial.studies import GUESS_SESSIONS
from game.clinic.trial.treatment import Treatment
from game.content.toml_file import load_timings, shipped_levels
from game.scenes.console.console import Console
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.words import timing_presets
from game.ui.table import Column, Table
from game.ui.widgets import Widget


@dataclass
class StudyPlan:
    treatment: Treatment | None = None  # None: that of the first child enrolled
    strata: tuple[str, ...] = ()
    guess_sessions: tuple[int, ...] = GUESS_SESSIONS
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
        """A column of pills, one of which is the attribute `key`."""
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
