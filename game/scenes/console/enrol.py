"""Choosing a child to enrol, and their stratum."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player, list_players
from game.clinic.trial.enrolments import everyone_randomised
from game.clinic.trial.studies import Study, enrol, members, study_of
from game.clinic.trial.treatment import Treatment
from game.scenes.console.console import Console
from game.scenes.console.pick_child import PickChildScene
from game.scenes.console.reason import CARD
from game.scenes.console.screen import ROW, Screen

_ACROSS = 4


class EnrolScene(PickChildScene):
    name = "console-enrol"

    def __init__(self, console: Console, study: Study, done: Callable[[Study, str], None]) -> None:
        saves, taken = console.saves, members(console.saves, study)
        players = list_players(saves, archived=False)
        free = (p for p in players if p.id not in taken and not study_of(saves, p.id))

        def ask(player: Player) -> None:
            self.stage.push(ConfirmEnrolScene(console, study, player, done))

        note = _("Children who are archived or in a study are not listed.")
        super().__init__(console, _("Enrol a child"), free, ask, note)


class ConfirmEnrolScene(Screen):
    name = "console-confirm-enrol"

    def __init__(
        self, console: Console, study: Study, player: Player, done: Callable[[Study, str], None]
    ) -> None:
        super().__init__(console, CARD, _("Enrol {name}?").format(name=player.name))
        self._study, self._player, self._done, self._stratum = study, player, done, ""
        text = _(
            "{name} will be dealt at random into an arm of {study}. This cannot be undone, "
            "because a child who left and joined again could be dealt a second arm."
        )
        self.note(text.format(name=player.name, study=study.name), self.left, 226, lines=4)
        if study.treatment:
            self.note(
                _("Treatment: {words}").format(words=study.treatment.words), self.left, 300, 0, 3
            )
        elif not everyone_randomised(self.saves, study.id):
            text = _("As its first child, they fix the study's treatment: {words}")
            self.note(text.format(words=Treatment.of(player.settings).words), self.left, 300, 0, 3)
        if study.strata:
            self.label(_("The child's stratum"), self.left, 362)
        for start in range(0, len(study.strata), _ACROSS):
            self.pills(
                FRect(self.left, 384 + 50 * start // _ACROSS, self.width, ROW),
                {name: name for name in study.strata[start : start + _ACROSS]},
                lambda name: name == self._stratum,
                partial(setattr, self, "_stratum"),
            )
        self.footer(_("Enrol"), self._enrol, "check", primary=True)
        self.form.focus = self.footer(_("Cancel"), self.escape, "back")

    def _enrol(self) -> None:
        enrol(self.saves, self._study, self._player, self._stratum)
        self._done(self._study, _("{name} is enrolled.").format(name=self._player.name))
