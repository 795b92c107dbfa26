"""The questions, and dealing a quiz from those whose answers are known."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
from pydantic import BaseModel, ConfigDict

from bci.language import Language, current_language
from game.content.paths import LEVELS
from game.content.toml_file import load_toml

_FEWEST = 5  # of the player's own for each answer; with fewer, common knowledge fills in


class Question(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    id: str
    text: dict[Language, str]
    answer: bool | None = None  # given if it is the same for everyone

    @property
    def words(self) -> str:
        return self.text[current_language()]


class _File(BaseModel):
    questions: list[Question]


@cache
def _questions() -> list[Question]:
    return load_toml(LEVELS / "quiz" / "questions.toml", _File).questions


def questionnaire() -> list[Question]:
    return [question for question in _questions() if question.answer is None]


def deal(
    known: Mapping[str, bool], count: int, rng: np.random.Generator
) -> list[tuple[Question, bool]]:
    """Deals as many questions with each answer, shuffled. None repeats until all its kind came."""

    def endless(answer: bool) -> Iterator[Question]:
        pool = [question for question in questionnaire() if known.get(question.id) is answer]
        facts = [question for question in _questions() if question.answer is answer]
        while True:
            for group in [pool] if len(pool) >= _FEWEST else [pool, facts]:
                yield from (group[index] for index in rng.permutation(len(group)))

    pools = {answer: endless(answer) for answer in (False, True)}
    answers = rng.permutation((np.arange(count) + rng.integers(2)) % 2).astype(bool).tolist()
    return [(next(pools[answer]), answer) for answer in answers]
