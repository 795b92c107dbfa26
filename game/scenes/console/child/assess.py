"""The Assess tab, which has a page for each way of assessing a child."""

from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.console import ChildTabKind, Console
from game.scenes.stage import Scene


class AssessTab:
    """Stands in the row of tabs for all the pages, and opens the first."""

    def heading(self) -> str:
        return _("Assess")

    def __call__(self, console: Console, player: Player, /) -> Scene:
        return console.assess_pages[0](console, player)


class AssessPage(ChildTab):
    """A page names itself in `heading` and adds its widgets in `fill`, from y = 200 to 590."""

    def lay_out(self) -> None:
        pages = {page: page.heading() for page in self.console.assess_pages}
        rect = FRect(self.left, 152, min(190 * len(pages), self.width), 34)
        self.pills(rect, pages, lambda page: type(self) is page, self._turn_to)
        self.fill()

    def fill(self) -> None:
        raise NotImplementedError

    def is_under(self, tab: ChildTabKind) -> bool:
        return isinstance(tab, AssessTab)

    def _turn_to(self, page: ChildTabKind) -> None:
        self.leave(partial(self.open, page))
