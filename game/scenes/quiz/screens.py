"""Which screen the quiz's state calls for."""

from typing import TYPE_CHECKING, cast

from game.quiz.view import Screen
from game.scenes.quiz.ears import EarsScene, MeetScene, VolumeScene
from game.scenes.quiz.questionnaire import AskScene, QuestionnaireScene
from game.scenes.quiz.results import AptitudeScene, QuizFittingScene, QuizResultsScene
from game.scenes.quiz.trial import TrialScene
from game.scenes.session import ActivityScene
from game.scenes.stage import Step, Visit

if TYPE_CHECKING:
    from game.quiz.quiz import Quiz

_SCREENS: dict[Screen, type[ActivityScene]] = {
    Screen.QUESTIONNAIRE: QuestionnaireScene,
    Screen.VOLUME: VolumeScene,
    Screen.EARS: EarsScene,
    Screen.MEET: MeetScene,
    Screen.PROMPT: TrialScene,
    Screen.LISTENING: TrialScene,
    Screen.VERDICT: TrialScene,
    Screen.FITTING: QuizFittingScene,
    Screen.APTITUDE: AptitudeScene,
    Screen.ASK: AskScene,
}


def quiz_screen(visit: Visit) -> type[ActivityScene]:
    quiz = cast("Quiz", visit.mission)
    if visit.step is Step.RESULTS:
        return QuizResultsScene
    # In a hurry the fit between two rounds would flash by.
    return TrialScene if quiz.hurrying else _SCREENS[quiz.view.screen]
