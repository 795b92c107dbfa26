"""A rover session's part of a child's report."""

from game.clinic.reports.rover_windows import method_names
from game.clinic.saves import Saves
from game.clinic.sessions import SavedSession
from game.clinic.summary import Summary


def rover_detail(saves: Saves, session: SavedSession, summary: Summary) -> dict[str, object]:
    protocol = session.setup.get("protocol", {})
    return {
        "method": method_names().get(session.setup.get("decoder", ""), "–"),
        "window": protocol.get("window"),
        "leds": protocol.get("lights") == "leds",
        "viewing": session.setup.get("viewing"),
        "output": session.setup.get("output", False),
    }
