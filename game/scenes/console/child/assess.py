"""The pages of the Assess tab, one for each way of assessing a child."""

from game.scenes.console.child.tab import ChildTab


class AssessPage(ChildTab):
    """A page names itself in `heading`, and adds its widgets in `fill`."""

    group = "assess"

    def lay_out(self) -> None:
        self.fill()

    def fill(self) -> None:
        raise NotImplementedError
