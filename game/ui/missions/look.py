"""What every mission gives the screens."""

from dataclasses import dataclass

from game.content.level import Level
from game.flight.flight import Flight
from game.journey.progress import route
from game.ui.canvas import Canvas

GROUND = 560.0  # where things stand once the rocket has landed
STAGE = 980.0  # the middle of an ending


@dataclass(frozen=True)
class Ending:
    """All that an ending may show."""

    cheer: int  # from 1 to 3. In a blinded study it is always 2
    town: int  # buildings
    time: float  # for ornaments: it stands still under reduced motion


class MissionLook:
    badge = "star"  # its picture, on the star map and in the ring
    tip_icon = "target"
    moment_sound, bonus_sound, ending_sound = "hook", "bonus", "finish"

    def __init__(self, level: Level) -> None:
        self.level = level
        self.friend = f"friend-{route().friend_of(level.planet)}"

    @property
    def advice(self) -> str:
        """What to do, said before the flight."""
        raise NotImplementedError

    @property
    def tip(self) -> str:
        """The same in a few words, as the flight begins; or ""."""
        return ""

    @property
    def farewell(self) -> str:
        """Gives what is said on landing, however the flight went."""
        raise NotImplementedError

    def draw(self, canvas: Canvas, flight: Flight, y: float, time: float) -> None:
        """Draws behind the rocket, which is at height `y`."""

    def draw_ending(self, canvas: Canvas, ending: Ending) -> None:
        raise NotImplementedError
