"""How each mission looks and sounds. A new one is a module here, and a line in `look_of`."""

from game.content.level import Level
from game.ui.missions.beam import BeamLook
from game.ui.missions.look import MissionLook
from game.ui.missions.race import RaceLook, TowLook
from game.ui.missions.stars import StarsLook


def look_of(level: Level) -> MissionLook:
    looks = {"tow": TowLook, "race": RaceLook, "beam": BeamLook, "stars": StarsLook}
    return looks[level.mission](level)
