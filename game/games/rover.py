"""The rover, steered by looking at flickering lights."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bci.language import _, decimal
from game.games.base import Card, Command, Game

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.clinic.children.players import Player
    from game.clinic.measures.figures import Summary
    from game.clinic.recordings.sessions import SavedSession
    from game.clinic.storage.saves import Saves
    from game.session.activity import Activity
    from game.session.options import Options


class RoverGame(Game):
    key = "rover"
    demo_protocol = "demo"
    libraries = ("scipy.special", "scipy.signal")
    decisions_file = "commands.csv"

    def title(self) -> str:
        return _("Rover")

    def event_title(self, name: str) -> str:
        if name.replace(".", "", 1).isdecimal():
            return _("Looking at {hertz} Hz").format(hertz=decimal(float(name)))
        return {"uncued": _("Looking at no light"), "drive": _("Driving")}.get(name, "")

    def cards(self) -> Sequence[Card]:
        blurb = _("Steer by looking at the lights, and collect crystals.")
        return (Card(self.title(), blurb, "rover"),)

    def check(self, options: Options, **own: Any) -> None:
        """Checks the map. What needs the child's screening and settings is left to `settle`."""
        from game.rover.world import load_map

        load_map(options.level or "1")

    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        from game.rover.planning import plan_rover

        return plan_rover(saves, player, options, markers, **own)

    def screens(self) -> Callable[[Any], type]:
        from game.scenes.rover import rover_screen

        return rover_screen

    def preload(self) -> None:
        super().preload()
        import_module("game.rover.planning")

    def command(self, name: str) -> Command:
        from game.cli.rover import rover

        return rover

    def player_commands(self) -> Mapping[str, Command]:
        from game.cli.rover_players import screening, settings

        return {"screening": screening, "rover": settings}

    def console_tabs(self) -> Sequence[type]:
        from game.scenes.console.child.rover import RoverScene

        return (RoverScene,)

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.clinic.reports.rover import rover_detail

        return rover_detail(saves, session, summary)
