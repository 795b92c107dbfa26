"""One study: its design, its members, its report, and its end."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player, get_player, list_players
from game.clinic.scores.assessments import END
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.endings import close_study, therapists_guess
from game.clinic.trial.enrolments import Enrolment, enrolments_in, everyone_randomised
from game.clinic.trial.scores import admit, left_out, scores_by_timepoint
from game.clinic.trial.studies import Study
from game.clinic.trial.treatment import Treatment
from game.scenes.console.console import Console
from game.scenes.console.dialog import CARD, DIALOG, DialogScene, ReasonScene
from game.scenes.console.job import Progress, make_report
from game.scenes.console.member import MemberScene
from game.scenes.console.page import Page
from game.scenes.console.pick_child import PickChildScene
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.words import blinding, modes, standing
from game.ui.table import Column, Table

_ACROSS = 4


class UnblindScene(Screen):
    name = "console-unblind"

    def __init__(self, console: Console, study: Study, done: Callable[[Study, str], None]) -> None:
        super().__init__(console, DIALOG, _("Unblind {name}?").format(name=study.name))
        self._study, self._done = study, done
        warning = _(
            "Every child's arm will show in the console, in reports and in exports, and nobody "
            "else can be enrolled. This cannot be undone, and each attempt goes into the audit log."
        )
        players = (get_player(self.saves, key) for key in studies.members(self.saves, study))
        if unguessed := sum(not therapists_guess(self.saves, study, player) for player in players):
            warning += " " + _("Children whose arm you have not guessed: {count}.").format(
                count=unguessed
            )
        self.note(warning, self.left, 284, lines=4)
        self.label(_("The study's passphrase"), self.left, 358)
        rect = FRect(self.left, 380, self.width, ROW)
        self._typed = self.field(
            rect, _("Passphrase"), limit=200, secret=True, submit=self._unblind
        )
        self.form.focus = self._typed
        self.footer(_("Unblind"), self._unblind, "eye", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _unblind(self) -> None:
        passphrase = self._typed.text
        self._typed.clear()
        self._done(
            studies.unblind(self.saves, self._study, passphrase), _("The study is unblinded.")
        )


class EnrolScene(PickChildScene):
    name = "console-enrol"

    def __init__(self, console: Console, study: Study, done: Callable[[Study, str], None]) -> None:
        saves, taken = console.saves, studies.members(console.saves, study)
        players = list_players(saves, archived=False)
        free = (p for p in players if p.id not in taken and not studies.study_of(saves, p.id))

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
        studies.enrol(self.saves, self._study, self._player, self._stratum)
        self._done(self._study, _("{name} is enrolled.").format(name=self._player.name))


def _design(study: Study) -> str:
    arms = ", ".join(f"{arm.name} ({modes()[arm.mode][0]})" for arm in study.arms)
    ratio = ":".join(str(arm.ratio) for arm in study.arms)
    text = _("{blinding} · {arms} · ratio {ratio}")
    return text.format(blinding=blinding(study), arms=arms, ratio=ratio)


class StudyScene(Page):
    name, section = "console-study", "studies"

    def __init__(self, console: Console, study: Study) -> None:
        self._study = study = studies.get_study(console.saves, study.id)
        super().__init__(console, study.name)
        self.note(_design(study), self.left, 104)
        fixed = (
            _("Treatment: {words}").format(words=study.treatment.words) if study.treatment else ""
        )
        self.note(fixed, self.left, 128)
        self._members = enrolments_in(self.saves, study.id)
        self._players = {player.id: player for player in list_players(self.saves, demo=True)}
        places = {one.player_id: str(place) for place, one in enumerate(self._members, 1)}
        columns: list[Column[Enrolment]] = [
            Column(_("No."), 1, lambda one: places[one.player_id]),
            Column(_("Name"), 5, lambda one: self._players[one.player_id].name),
            Column(_("Stratum") if study.strata else "", 2.4, lambda one: one.subgroup),
            Column(
                _("Arm"),
                2.6,
                lambda e: arm.name if (arm := studies.visible_arm(study, e)) else _("Hidden"),
            ),
            Column(_("Status"), 2.6, standing),
        ]
        rect = FRect(self.left, 188, self.width, 360)
        table = Table(rect, _("Nobody is enrolled yet"), columns, self._open, opens=True)
        self.table = self.form.add(table)
        table.show(self._members)
        self.note(self._count(), self.left, 570)
        if study.enrolling:
            self.form.focus = self.footer(_("Enrol a child"), self._enrol, "plus", primary=True)
        self.footer(
            _("Study report"), lambda: make_report(console, study.name, self._write_report), "file"
        )
        if study.blinded:
            self.footer(_("Unblind…"), self._unblind, "eye")
        if not study.closed:
            self.title_width = self.width - 190
            self.button(
                FRect(self.right - 170, 42, 170, 44), _("Close…"), self._ask_to_close, "flag"
            )
        if late := len(left_out(self.saves, study.id)):
            self.warning = _(
                "Scores left out of {name}, as they were entered after its end: {count}."
            ).format(name=study.name, count=late)
            if study.blinded:
                rect = FRect(self.right - 280, 556, 280, 36)
                self.button(rect, _("Admit late scores…"), self._ask_to_admit, "plus")
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _count(self) -> str:
        everyone = len(everyone_randomised(self.saves, self._study.id))
        text = _("Randomised: {count}. Erased since: {erased}.")
        text = text.format(count=everyone, erased=everyone - len(self._members))
        if self._study.unblinded and not self._study.closed:
            text += " " + _("The children still fly their arms. Close the study to free them.")
        return text

    def _reopen(self, study: Study, news: str) -> None:
        page = StudyScene(self.console, study)
        page.say(news)
        self.console.show(page)

    def _open(self) -> None:
        if one := self.table.selected:
            player = self._players[one.player_id]
            self.stage.push(MemberScene(self.console, self._study, player, self._reopen))

    def _enrol(self) -> None:
        self.stage.push(EnrolScene(self.console, self._study, self._reopen))

    def _unblind(self) -> None:
        self.stage.push(UnblindScene(self.console, self._study, self._reopen))

    def _ask_to_admit(self) -> None:
        def go(reason: str) -> None:
            count = admit(self.saves, self._study, reason)
            self._reopen(self._study, _("Scores admitted: {count}.").format(count=count))

        text = _(
            "These scores were entered after the child's part in the study had ended. Admitting "
            "them takes them all in, and the report says so. It cannot be undone, and is possible "
            "only while the study is blinded."
        )
        title = _("Admit the late scores?")
        self.stage.push(ReasonScene(self.console, title, text, _("Admit"), go))

    def _ask_to_close(self) -> None:
        staying = [one for one in self._members if not one.ended]
        scores = scores_by_timepoint(self.saves, staying).values()
        lacking = sum(not any(END in own for own in child.values()) for child in scores)
        text = _(
            "Every child goes back to real feedback, nobody else can be enrolled, and the study's "
            "sessions and scores are frozen. Only follow-up scores can still be added. This cannot "
            "be undone. Children with no end score yet: {count}."
        ).format(count=lacking)
        title = _("Close {name}?").format(name=self._study.name)
        self.stage.push(DialogScene(self.console, title, text, {_("Close the study"): self._close}))

    def _close(self) -> None:
        self._reopen(close_study(self.saves, self._study), _("The study is closed."))

    def _write_report(self, saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.reports import write_study_report  # slow to import

        write_study_report(saves, self._study, path, progress)
