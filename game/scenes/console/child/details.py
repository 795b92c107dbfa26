"""A child's details and preferences; archiving, joining and erasing."""

from pygame import FRect

from bci.errors import InputError
from bci.language import LANGUAGES, _, full_name
from game.clinic.children.joining import join_players
from game.clinic.children.looks import plain_look
from game.clinic.children.players import (
    LONGEST_CODE,
    LONGEST_NICKNAME,
    Player,
    erase_player,
    list_players,
)
from game.games import minigames
from game.scenes.console.child.tab import ChildTab, SettingsTab
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG, DialogScene, ReasonScene
from game.scenes.console.job import JobScene
from game.scenes.console.pick_child import PickChildScene
from game.scenes.console.screen import ROW, Screen
from game.scenes.film.words import film_setting
from game.ui.compact import TextArea
from game.ui.form import read_date
from game.ui.text import plain

_LONGEST_NOTES = 10_000


class EraseScene(Screen):
    name = "console-erase"

    def __init__(self, console: Console, player: Player) -> None:
        super().__init__(console, DIALOG, _("Erase {name} for good?").format(name=player.name))
        self._player = player
        warning = _(
            "Every session, recording, score and note is deleted, and this cannot be undone. "
            "Backup folders follow, and other stations when they merge; reports, exports and "
            "one-file backups do not. A study still counts the child. To keep the record, archive "
            "instead."
        )
        self.note(warning, self.left, 284, lines=4)
        self.label(_("Type the child's name to confirm"), self.left, 358)
        rect = FRect(self.left, 380, self.width, ROW)
        self._name = self.form.focus = self.field(rect, _("Name"), limit=100, submit=self._erase)
        self.footer(_("Erase for good"), self._erase, "erase", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _erase(self) -> None:
        if plain(self._name.text).split() != plain(self._player.name).split():
            raise InputError(_("Type the name in full: {name}").format(name=self._player.name))
        job = JobScene(
            self.console,
            _("Erasing…"),
            lambda saves, progress: erase_player(saves, self._player),
            self._erased,
            can_cancel=False,  # half an erasure would be worse than either
        )
        self.stage.push(job)

    def _erased(self, notes: list[str]) -> None:
        self.console.open_section("children", _("The child has been erased."))
        if notes:
            self.stage.push(DialogScene(self.console, _("Please check"), " ".join(notes)))


class DetailsScene(ChildTab):
    name = "console-details"

    @staticmethod
    def heading() -> str:
        return _("Details")

    def lay_out(self) -> None:
        player, x = self.player, self.right - 330
        self.label(_("Name"), self.left, 176)
        rect = FRect(self.left, 196, 590, ROW)
        self._name = self.field(rect, _("Name"), player.name, limit=100, submit=self._save)
        self.label(_("Birth date"), x, 176)
        self._birth = self.date_fields(x, 196, player.birth_date, self._save)
        self.label(_("Nickname, which other children see"), self.left, 264)
        shown = self.stage.station.looks().get(player.id, plain_look(player)).nickname
        rect = FRect(self.left, 284, 590, ROW)
        self._nickname = self.field(rect, _("Nickname"), shown, limit=LONGEST_NICKNAME + 4)
        self.label(_("Participant code"), x, 264)
        self._code = self.field(FRect(x, 284, 330, ROW), _("Code"), player.code, limit=LONGEST_CODE)
        self.label(_("Notes"), self.left, 352)
        rect = FRect(self.left, 372, self.width, 208)
        self._notes = self.field(rect, _("Notes"), player.notes, TextArea, limit=_LONGEST_NOTES)
        self.footer(_("Save"), self._save, "check", primary=True)
        label = _("Bring back") if player.archived else _("Archive")
        self.footer(label, lambda: self.leave(self._archive), "folder")
        self.footer(_("Erase…"), self._erase, "erase")
        self.footer(_("Join…"), lambda: self.leave(self._choose_twin), "link")
        self._filled, self._shown = self._typed(), shown

    @property
    def unsaved(self) -> bool:
        return self._typed() != self._filled

    def _typed(self) -> list[str]:
        return [
            field.text
            for field in (self._name, *self._birth, self._nickname, self._code, self._notes)
        ]

    def _save(self) -> None:
        typed = self._nickname.text
        self.save(
            name=self._name.text,
            birth_date=read_date(self._birth),
            notes=self._notes.text,
            nickname=self.player.nickname if typed == self._shown else typed,
            code=self._code.text,
        )
        self.reopen(_("Saved."))  # the nickname may have followed the name, or gained a number

    def _choose_twin(self) -> None:
        others = (player for player in list_players(self.saves) if player.id != self.player.id)
        title = _("Which other record is this child's?")
        self.stage.push(PickChildScene(self.console, title, others, self._ask_to_join))

    def _ask_to_join(self, other: Player) -> None:
        def join(reason: str) -> None:
            join_players(self.saves, self.player, other, reason)
            self.reopen(_("The two records are now one."))

        text = _(
            "The sessions, scores and notes of {other} become those of {name}, whose name and "
            "settings are kept. This cannot be undone."
        ).format(name=self.player.name, other=other.name)
        self.stage.push(
            ReasonScene(self.console, _("Join the two records?"), text, _("Join"), join)
        )

    def _archive(self) -> None:
        self.save(archived=not self.player.archived)
        if self.player.archived:
            news = _("{name} is archived. Nothing was deleted.")
        else:
            news = _("{name} can play again.")
        self.console.open_section(self.section, news.format(name=self.player.name))

    def _erase(self) -> None:
        self.stage.push(EraseScene(self.console, self.player))


class PreferencesScene(SettingsTab):
    name = "console-preferences"

    @staticmethod
    def heading() -> str:
        return _("Preferences")

    def lay_out(self) -> None:
        note = _("The language of this child's sessions.")
        languages = {None: _("As the station")} | {code: full_name(code) for code in LANGUAGES}
        self.one_of("language", _("Language"), {k: (name, note) for k, name in languages.items()})
        self.percentage("volume", _("Volume"), _("A share of the station's volume."))
        games = {game.key: game.title() for game in minigames()}
        self.any_of("minigames", _("Minigames"), _("Those with a tick are allowed."), games)
        self.one_of("film", *film_setting())
