"""The rover's screens."""

from typing import TYPE_CHECKING, cast

from bci.steady_state.feedback import Phase
from game.scenes.rover.briefing import RoverBriefingScene, RoverChoiceScene
from game.scenes.rover.driving import DrivingScene
from game.scenes.rover.results import RoverResultsScene
from game.scenes.session import ActivityScene
from game.scenes.stage import Step, Visit

if TYPE_CHECKING:
    from game.rover.run import RoverRun


def rover_screen(visit: Visit) -> type[ActivityScene]:
    run = cast("RoverRun", visit.mission)
    if visit.step is Step.RESULTS:
        return RoverResultsScene
    if run.feedback.phase is Phase.WAITING:
        return RoverBriefingScene if run.job else RoverChoiceScene
    return DrivingScene
