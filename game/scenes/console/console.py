"""What the console's screens share, from the PIN until it is locked again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from game.clinic.recordings.sessions import next_number
from game.scenes.stage import Scene, Stage

if TYPE_CHECKING:
    from game.clinic.children.players import Player
    from game.session.activity import Activity
    from game.station import Planner


class _Section(Protocol):
    """A subclass of `Page`, as far as the console needs to know it."""

    section: str
    icon: str

    def heading(self) -> str: ...

    def __call__(self, console: Console, /) -> Any: ...


class ChildTabKind(Protocol):
    """A subclass of `ChildTab`, likewise."""

    group: str

    def heading(self) -> str: ...

    def __call__(self, console: Console, player: Player, /) -> Scene: ...


class Console:
    def __init__(
        self,
        stage: Stage,
        sections: Sequence[_Section],
        child_tabs: Sequence[ChildTabKind],
        assess_pages: Sequence[ChildTabKind] = (),
    ) -> None:
        self.stage = stage
        self.saves = stage.station.saves
        self.sections = sections
        self.child_tabs, self.assess_pages = child_tabs, assess_pages
        self.folder: Path | None = None  # where a file was last chosen
        last = stage.station.last_mission
        self.latest = last.player.id if last else ""  # the child whom the first list offers
        self._floor = len(stage.scenes)

    def show(self, scene: Scene) -> None:
        self.stage.scenes[self._floor :] = [scene]

    def open_section(self, section: str, message: str = "") -> None:
        page = next(page for page in self.sections if page.section == section)(self)
        page.say(message)
        self.show(page)

    def open_child(self, player: Player) -> None:
        """Opens a record at the child's progress; or at their details, until they have flown."""
        group = "progress" if next_number(self.saves, player.id) > 1 else "setup"
        self.show(next(page for page in self.child_tabs if page.group == group)(self, player))

    def start(self, player: Player, planner: Planner[Activity], **options: Any) -> None:
        """Hands the screen to the child, for a session. `options` replace the station's own."""
        station = self.stage.station
        activity = station.start(player, planner, replace(station.options, **options))
        self.lock()
        self.stage.enter(activity)

    def lock(self) -> None:
        self.stage.idle.stop()
        self.saves.who = ""
        del self.stage.scenes[self._floor :]
