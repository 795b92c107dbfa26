"""All that the quiz's screens may know."""

from dataclasses import dataclass
from enum import StrEnum

from game.quiz.questions import Question

LEFT, RIGHT = 0, 1


class Screen(StrEnum):
    QUESTIONNAIRE = "questionnaire"
    VOLUME = "volume"
    EARS = "ears"
    MEET = "meet"  # each sound alone
    PROMPT = "prompt"
    LISTENING = "listening"
    FITTING = "fitting"
    APTITUDE = "aptitude"
    ASK = "ask"  # free answers: the carer's turn
    VERDICT = "verdict"


@dataclass(frozen=True)
class View:
    screen: Screen
    part: str = ""  # baseline, training, fitting or question
    cue: int | None = None  # the ear to attend to, in training
    question: Question | None = None
    number: int = 0  # of the questionnaire's item, the training trial or the question, from 1
    total: int = 0
    progress: float = 0.0  # through a spell of listening, 0-1
    again: str = ""  # why this trial is a repeat: artefact, dropout or pause; or a check: sound
    extra: bool = False  # this trial begins a further round of training
    lost: bool = False  # no samples are coming, so no trial can begin
    said: int | None = None  # the verdict; None for "not sure"
    correct: bool | None = None
    stars: int = 0
    done: bool = False
