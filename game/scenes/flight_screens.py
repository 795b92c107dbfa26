"""Which screen the flight's state calls for."""

from typing import TYPE_CHECKING, cast

from bci.feedback import Phase
from game.scenes.baseline import BaselineScene, TransferScene
from game.scenes.briefing import BriefingScene
from game.scenes.calibration import CalibrationScene, FittingScene
from game.scenes.film.briefing import FilmBriefingScene
from game.scenes.film.choice import FilmChoiceScene
from game.scenes.film.watching import FilmScene
from game.scenes.flight import FlightScene
from game.scenes.landing import LandingScene
from game.scenes.onward import OnwardScene
from game.scenes.questions import QuestionsScene
from game.scenes.rest_break import RestBreakScene
from game.scenes.results import ResultsScene
from game.scenes.review import ReviewScene
from game.scenes.session import ActivityScene, SessionScene
from game.scenes.stage import Step, Visit

if TYPE_CHECKING:
    from game.training.mission import Mission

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


def flight_screen(visit: Visit) -> type[ActivityScene]:
    """Picks the flight's screen, for all but the helmet check."""
    mission = cast("Mission", visit.mission)
    feedback = mission.feedback
    if visit.step is Step.RESULTS:
        return ResultsScene
    if visit.step is Step.HELMET:
        return FilmChoiceScene
    if mission.film and feedback.phase in (Phase.BASELINE, Phase.FLIGHT):
        return FilmScene if visit.watching or not feedback.waiting else FilmBriefingScene
    if mission.transfer_speed is not None:
        return TransferScene
    if feedback.phase is Phase.DONE and mission.status == "complete" and not visit.landed:
        return LandingScene
    if feedback.phase is Phase.DONE and visit.landed and mission.later:
        return OnwardScene
    if feedback.waiting and feedback.phase in _BRIEFED:
        return RestBreakScene if feedback.progress and not feedback.transfer else BriefingScene
    return _SCREENS[feedback.phase]
