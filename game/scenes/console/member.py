"""One child in a study: the therapist's guess, withdrawal, and unblinding in an emergency."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _, short_date
from game.clinic.children.players import Player
from game.clinic.trial import endings
from game.clinic.trial.studies import Study, visible_arm
from game.scenes.console.console import Console
from game.scenes.console.dialog import ReasonScene
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.words import modes, standing

Done = Callable[[Study, str], None]


class MemberScene(Screen):
    name = "console-member"

    def __init__(self, console: Console, study: Study, player: Player, done: Done) -> None:
        super().__init__(console, FRect(170, 150, 940, 420), player.name)
        self._study, self._player, self._done = study, player, done
        place = endings.require_enrolment(self.saves, study, player)
        since = _("Enrolled on {day}").format(day=short_date(place.time)) if place.time else ""
        about = study.name, since, place.subgroup, standing(place)
        self.note(" · ".join(filter(None, about)), self.left, 232)
        if arm := visible_arm(study, place):
            name, effect = modes()[arm.mode]
            self.label(_("Arm: {arm} ({mode})").format(arm=arm.name, mode=name), self.left, 300)
            self.note(effect, self.left, 330)
        else:
            self._guess = endings.therapists_guess(self.saves, study, player)
            self.label(_("Which arm do you think this child is in?"), self.left, 296)
            self.pills(
                FRect(self.left, 320, self.width, ROW),
                {**{arm.name: arm.name for arm in study.arms}, endings.UNSURE: _("I don't know")},
                lambda guess: guess == self._guess,
                self._make_guess,
            )
            self.note(_("Your latest guess checks the study's blinding."), self.left, 386)
        self.footer(_("Their record"), partial(console.open_child, player), "person")
        if not place.ended:
            self.footer(_("Withdraw…"), self._ask_to_withdraw, "flag")
        if not arm:
            self.footer(_("Unblind this child…"), self._ask_to_unblind, "eye")
        back = self.button(FRect(self.left, 508, 130, 44), _("Back"), self.escape, "back")
        self.form.focus = back

    def _make_guess(self, guess: str) -> None:
        endings.guess_arm(self.saves, self._study, self._player, guess)
        self._guess = guess
        self.say(_("Saved."))

    def _ask_to_withdraw(self) -> None:
        text = _(
            "They go back to real feedback, and cannot join this study again. Their sessions and "
            "scores so far stay in it, frozen, so enter any last scores first. The report still "
            "counts them. This does not show their arm."
        )
        title = _("Withdraw {name}?").format(name=self._player.name)
        self.stage.push(
            ReasonScene(self.console, title, text, _("Withdraw the child"), self._withdraw)
        )

    def _withdraw(self, reason: str) -> None:
        endings.withdraw(self.saves, self._study, self._player, reason)
        self._done(self._study, _("{name} is withdrawn.").format(name=self._player.name))

    def _ask_to_unblind(self) -> None:
        self.stage.push(EmergencyScene(self.console, self._study, self._player, self._done))


class EmergencyScene(ReasonScene):
    name = "console-emergency"

    def __init__(self, console: Console, study: Study, player: Player, done: Done) -> None:
        def unblind(reason: str) -> None:
            arm = endings.unblind_child(console.saves, study, player, passphrase.text, reason)
            name, effect = modes()[arm.mode]
            news = _("{name} is in {arm} ({mode}).").format(
                name=player.name, arm=arm.name, mode=name
            )
            done(study, f"{news} {effect}")

        text = _(
            "For an emergency. It shows this child's arm for good, and the report says that it was "
            "done. The others stay blinded. The child flies the same arm until you withdraw them."
        )
        title = _("Unblind {name}?").format(name=player.name)
        super().__init__(console, title, text, _("Unblind"), unblind)
        self.label(_("The study's passphrase"), self.left, 420)
        rect = FRect(self.left, 442, self.width, ROW)
        passphrase = self.field(rect, _("Passphrase"), limit=200, secret=True, submit=self.go)
        self.form.widgets.insert(1, self.form.widgets.pop())  # Tab goes from the reason to it
