"""The closing questions: four, and one or two more in a study. Any may be skipped."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from pygame import FRect

from bci.language import spoken
from game.clinic.measures.strategies import strategies
from game.scenes.film import words
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.form import Form
from game.ui.widgets import Button, PictureButton


@dataclass(frozen=True)
class _Question:
    key: str
    text: str
    answers: dict[str | int, str]  # what is saved, and its label
    counted: str = ""  # a picture, shown as many times as the answer's number
    pictures: tuple[str, ...] = ()  # or one for each answer


def _questions() -> list[_Question]:
    much = (
        spoken("Not at all"),
        spoken("A little"),
        spoken("Some"),
        spoken("A lot"),
        spoken("Very much"),
    )
    hard = (
        spoken("Very easy"),
        spoken("Easy"),
        spoken("In between"),
        spoken("Hard"),
        spoken("Very hard"),
    )
    return [
        _Question(
            "mood",
            spoken("How did you feel?"),
            {"calm": spoken("Calm"), "agitated": spoken("Agitated")},
            pictures=("face-calm", "face-agitated"),
        ),
        _Question(
            "focus",
            spoken("How was your attention?"),
            {"concentrated": spoken("Concentrated"), "distracted": spoken("Distracted")},
            pictures=("face-concentrated", "face-distracted"),
        ),
        _Question(
            "motivation", spoken("How much did you want to play?"), dict(enumerate(much, 1)), "star"
        ),
        _Question("difficulty", spoken("How hard was it?"), dict(enumerate(hard, 1)), "asteroid"),
    ]


def _study_questions(asks_for_guess: bool, film: bool) -> list[_Question]:
    answers = strategies()
    strategy = _Question(
        "strategy",
        words.strategy_question() if film else spoken("What did you do to make the rocket fly?"),
        dict(answers.items()),
        pictures=tuple(f"strategy-{key}" for key in answers),
    )
    guess = _Question(
        "guess_child",
        words.guess_question() if film else spoken("Was the rocket really following you?"),
        {"real": spoken("Yes"), "not_real": spoken("No"), "unsure": spoken("I don't know")},
        pictures=("answer-yes", "answer-no", "answer-unsure"),
    )
    return [strategy, guess] if asks_for_guess else [strategy]


def _place(question: _Question, index: int) -> FRect:
    count = len(question.answers)
    width = min(200 if question.counted else 300, 1224 / count - 24)
    left = theme.MIDDLE - ((width + 24) * count - 24) / 2 + (width + 24) * index
    return FRect(left, 256, width, 270)


class QuestionsScene(SessionScene):
    name = "questions"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._index = 0
        self.relabel()

    @property
    def speech(self) -> Sequence[str]:
        question = self._questions[self._index]
        return (question.text, *([] if self._index else [spoken("There are no wrong answers.")]))

    def relabel(self) -> None:
        mission = self.mission
        in_study = _study_questions(mission.asks_for_guess, mission.film) if mission.arms else []
        self._questions = _questions() + in_study
        self._lay_out()

    def draw(self, canvas: Canvas) -> None:
        question = self._questions[self._index]
        for index in range(len(self._questions)):
            at = (theme.MIDDLE + 44 * (index - (len(self._questions) - 1) / 2), 52)
            if index < self._index:
                parts.token(canvas, "check", at, 13, theme.TEAL)
            else:
                now = index == self._index
                canvas.disc(at, 13 if now else 7, theme.GOLD if now else theme.MUTED)
        parts.heading(canvas, question.text, 140, 1100)
        parts.caption(canvas, spoken("There are no wrong answers."), 198)

    def go_on(self) -> None:
        self.stage.finish()

    def _lay_out(self) -> None:
        question = self._questions[self._index]
        self.form = Form()
        for index, (value, label) in enumerate(question.answers.items()):
            rect, answer = _place(question, index), partial(self._answer, value)
            if question.counted:
                self.form.add(PictureButton(rect, label, answer, question.counted, index + 1))
            else:
                self.form.add(PictureButton(rect, label, answer, question.pictures[index]))
        # The focus starts on no answer, so that a stray Enter invents none.
        self.form.add(
            Button(FRect(540, 580, 200, 60), spoken("Skip"), self._next, icon="next"), focus=True
        )
        self.add_pause_button()

    def _answer(self, value: str | int) -> None:
        self.mission.answer(self._questions[self._index].key, value)
        self._next()

    def _next(self) -> None:
        if self._index + 1 == len(self._questions):
            self.stage.finish()
        else:
            self._index += 1
            self._lay_out()
