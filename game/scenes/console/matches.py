"""Before a merge: which children at the other station are children here."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.children.players import Player
from game.clinic.merge.matches import Answers, Match
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.ui.table import Column, Table


def _described(player: Player) -> str:
    born = short_date(player.birth_date) if player.birth_date else _("no birth date")
    return " · ".join(filter(None, (player.name, born, player.code)))


def _pair(match: Match) -> tuple[str, str]:
    return match.ours.id, match.theirs.id


class MatchesScene(Screen):
    """A certain match starts as one child. Every other must be answered."""

    name = "console-matches"

    def __init__(
        self, console: Console, matches: list[Match], then: Callable[[Answers], None]
    ) -> None:
        super().__init__(console, FRect(60, 24, 1160, 672), _("Are these the same children?"))
        self._matches, self._then = sorted(matches, key=lambda match: match.certain), then
        self._answers = {_pair(match): True for match in matches if match.certain}
        about = _(
            "Nothing has been merged yet. If you are not sure, choose Two children: two records "
            "can be joined later."
        )
        self.note(about, self.left, 108, lines=2)
        words = {None: "?", True: _("One child"), False: _("Two children")}
        columns: list[Column[Match]] = [
            Column(_("Here"), 5, lambda match: _described(match.ours)),
            Column(_("At the other station"), 5, lambda match: _described(match.theirs)),
            Column(_("Answer"), 2, lambda match: words[self._answers.get(_pair(match))]),
        ]
        self.table = self.form.add(Table(FRect(self.left, 172, self.width, 360), "", columns))
        self.table.show(self._matches)
        self.form.focus = self.table
        self.label(_("The chosen row is"), self.left, 562, 250)
        for x, same, icon in ((self.left + 260, True, "person"), (self.left + 500, False, "cross")):
            self.button(FRect(x, 541, 224, 44), words[same], partial(self._answer, same), icon)
        self.footer(_("Merge"), self._merge, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    @property
    def _open(self) -> list[Match]:
        return [match for match in self._matches if _pair(match) not in self._answers]

    def _answer(self, same: bool) -> None:
        assert self.table.selected
        pair = _pair(self.table.selected)
        rivals = (other for other in map(_pair, self._matches) if same and {*other} & {*pair})
        self._answers |= dict.fromkeys(rivals, False) | {pair: same}
        if self._open:
            self.table.select(self._open[0])

    def _merge(self) -> None:
        if self._open:
            self.table.select(self._open[0])
            raise InputError(_("Answer each row that has a question mark."))
        self.dismiss(partial(self._then, self._answers))
