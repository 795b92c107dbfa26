"""Keeps on stage whichever screen the mission's state calls for, in whatever order it comes."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from bci.feedback import Phase
from game.scenes.baseline import BaselineScene
from game.scenes.briefing import BriefingScene
from game.scenes.calibration import CalibrationScene
from game.scenes.fitting import FittingScene
from game.scenes.flight import FlightScene
from game.scenes.headset.offer import OfferScene
from game.scenes.helmet import HelmetScene
from game.scenes.landing import LandingScene
from game.scenes.pause import PauseScene
from game.scenes.problem import ProblemScene
from game.scenes.questions import QuestionsScene
from game.scenes.quiz.screens import quiz_screen
from game.scenes.rest_break import RestBreakScene
from game.scenes.results import ResultsScene
from game.scenes.review import ReviewScene
from game.scenes.rover import rover_screen
from game.scenes.session import ActivityScene, SessionScene
from game.scenes.stage import Stage, Step, Visit
from game.scenes.transfer import TransferScene

if TYPE_CHECKING:
    from game.mission import Mission

_SCREENS: dict[Phase, type[SessionScene]] = {
    Phase.BASELINE: BaselineScene,
    Phase.CALIBRATION: CalibrationScene,
    Phase.FITTING: FittingScene,
    Phase.REVIEW: ReviewScene,
    Phase.PRACTICE: FlightScene,
    Phase.REFITTING: FittingScene,
    Phase.FLIGHT: FlightScene,
    Phase.DONE: QuestionsScene,
}
_BRIEFED = (Phase.BASELINE, Phase.CALIBRATION, Phase.PRACTICE, Phase.FLIGHT)


def _flight_screen(visit: Visit) -> type[ActivityScene]:
    mission = cast("Mission", visit.mission)
    feedback = mission.feedback
    if visit.step is Step.RESULTS:
        return ResultsScene
    if mission.transfer_speed is not None:
        return TransferScene
    if feedback.phase is Phase.DONE and mission.status == "complete" and not visit.landed:
        return LandingScene
    if feedback.waiting and feedback.phase in _BRIEFED:
        return RestBreakScene if feedback.progress and not feedback.transfer else BriefingScene
    return _SCREENS[feedback.phase]


# Each game's screens, from the end of the helmet check to its results.
_GAMES: dict[str, Callable[[Visit], type[ActivityScene]]] = {
    "flight": _flight_screen,
    "quiz": quiz_screen,
    "rover": rover_screen,
}


def _screen(visit: Visit) -> type[ActivityScene]:
    if visit.mission.error:
        return ProblemScene
    return HelmetScene if visit.step is Step.HELMET else _GAMES[visit.mission.game](visit)


def _offer(stage: Stage, visit: Visit) -> None:
    """Asks about another sender, for as long as the session's own stays away."""
    top, waiting = stage.scenes[-1], visit.step is not Step.RESULTS and not visit.mission.error
    offer = visit.mission.headset.connection.offer if waiting else None
    if offer is None:
        visit.answered = None
    if isinstance(top, OfferScene) and offer != top.offer:
        stage.pop()
    elif isinstance(top, PauseScene):
        visit.answered = None  # so that pausing is a way to be asked again
    elif offer and offer != visit.answered and top is stage.scenes[visit.floor]:
        stage.push(OfferScene(stage, visit, offer))


def direct(stage: Stage) -> None:
    if (visit := stage.visit) is None:
        if len(stage.scenes) == 1:
            stage.station.player = None  # back at the menu
        return
    screen, showing = _screen(visit), stage.scenes[visit.floor :]
    if showing and type(showing[0]) is screen:
        _offer(stage, visit)
        return
    # A fit may finish during a pause; the pause stays.
    stays_paused = screen is not ProblemScene and visit.step is not Step.RESULTS
    pause = [scene for scene in showing if stays_paused and isinstance(scene, PauseScene)]
    stage.scenes[visit.floor :] = [screen(stage, visit), *pause]
