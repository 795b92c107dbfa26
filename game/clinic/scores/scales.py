"""Scales as data: their items, the range of an answer, their subscales and how each is scored.

SNAP-IV's scoring is shipped. A clinic's own scales are kept in its saves.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, shipped_files

Answers = Sequence[int | None]  # one for each item, in order; None where it is missing

MOST_ITEMS, _MOST_CHOICES, _MOST_SUBSCALES, _LONGEST_NAME = 120, 11, 12, 29


def bare(name: str) -> str:
    """Gives a name in the form that is compared, so that `snap iv` finds SNAP-IV."""
    return re.sub(r"[\s_-]+", " ", name.casefold()).strip()


def _numbers(value: object) -> object:
    """Reads item numbers that are written as ranges, as in `"1-4, 9"`."""
    if not isinstance(value, str):
        return value
    numbers: list[int] = []
    for part in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", value))):
        found = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", part)
        if not found or not (span := range(int(found[1]), int(found[2] or found[1]) + 1)):
            message = _('{text} is not a list of items. Write it as "1-4, 9".')
            raise ValueError(message.format(text=repr(value)))
        numbers += span
    return numbers


_Items = Annotated[tuple[int, ...], BeforeValidator(_numbers)]


class Subscale(BaseModel):
    """Some of a scale's items, which are scored together."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    items: _Items
    most_missing: int = Field(0, ge=0, le=MOST_ITEMS)
    better: Literal["higher", "lower"] | None = None  # where it differs from the scale's


@dataclass(frozen=True)
class Result:
    """What one set of answers comes to on one subscale."""

    score: float | None  # None if too many items are missing
    missing: tuple[int, ...]  # by their numbers
    why_not: str = ""


class Scale(BaseModel):
    """A questionnaire's scoring. It holds none of its wording."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    name: str
    items: int = Field(ge=1, le=MOST_ITEMS)
    lowest: int = Field(ge=-10, le=10)
    highest: int = Field(ge=-10, le=20)
    score: Literal["mean", "sum"]
    better: Literal["higher", "lower"]
    reversed: _Items = ()  # these count from the other end of the range
    subscales: dict[str, Subscale]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for name in (self.name, *self.subscales):
            if not (bare(name) and len(name) <= _LONGEST_NAME and name.isprintable()):
                message = _("{text} cannot be a name. Use 1 to {most} characters.")
                raise ValueError(message.format(text=repr(name), most=_LONGEST_NAME))
        if not 2 <= len(self.choices) <= _MOST_CHOICES:
            message = _("Make highest 1 to {most} above lowest.")
            raise ValueError(message.format(most=_MOST_CHOICES - 1))
        if not 0 < len(self.subscales) == len({*map(bare, self.subscales)}) <= _MOST_SUBSCALES:
            message = _("Give 1 to {most} subscales, with different names.")
            raise ValueError(message.format(most=_MOST_SUBSCALES))
        self._check_items("reversed", self.reversed)
        for name, subscale in self.subscales.items():
            self._check_items(name, subscale.items)
            if subscale.most_missing >= len(subscale.items):
                message = _("{name} needs more items than its most_missing. Correct one of them.")
                raise ValueError(message.format(name=name))
        return self

    def _check_items(self, name: str, numbers: Sequence[int]) -> None:
        for number in numbers:
            if not 1 <= number <= self.items or numbers.count(number) > 1:
                message = _("{name} lists item {number} wrongly. Use 1 to {last}, each once.")
                raise ValueError(message.format(name=name, number=number, last=self.items))

    @property
    def choices(self) -> range:
        """The answers that an item can have."""
        return range(self.lowest, self.highest + 1)

    def measure(self, subscale: str) -> str:
        """Gives the name that a subscale's scores are saved under, as in `SNAP-IV inattention`."""
        return f"{self.name} {subscale}"

    def limits(self, subscale: str | None = None) -> tuple[int, int]:
        """Gives a subscale's lowest and highest score; with none, a total's, as a sum or a mean."""
        if subscale is None:
            ends = [end * n for end in (self.lowest, self.highest) for n in (1, self.items)]
            return min(ends), max(ends)
        count = len(self.subscales[subscale].items) if self.score == "sum" else 1
        return self.lowest * count, self.highest * count

    def results(self, answers: Answers) -> dict[str, Result]:
        """Scores each subscale from the items that were answered. A sum is scaled up to all."""
        return {name: self._result(part, answers) for name, part in self.subscales.items()}

    def _result(self, subscale: Subscale, answers: Answers) -> Result:
        values = [
            self.lowest + self.highest - answer if number in self.reversed else answer
            for number in subscale.items
            if (answer := answers[number - 1]) is not None
        ]
        missing = tuple(number for number in subscale.items if answers[number - 1] is None)
        if len(missing) > subscale.most_missing:
            message = _("No score: {count} of {total} items missing, and the limit is {most}.")
            counts = {"count": len(missing), "total": len(subscale.items)}
            return Result(None, missing, message.format(**counts, most=subscale.most_missing))
        count = len(subscale.items) if self.score == "sum" else 1
        return Result(sum(values) * count / len(values), missing)


@cache
def parse_scale(definition: str) -> Scale:
    """Reads a definition as it is saved."""
    return Scale.model_validate_json(definition)


@cache
def shipped_scales() -> dict[str, Scale]:
    """Gives the scales that come with the game, by their `bare` names."""
    scales = (load_toml(path, Scale) for path in shipped_files(LEVELS / "scales").values())
    return {bare(scale.name): scale for scale in scales}


def measure_titles() -> dict[str, str]:
    """Translates the shipped subscales' measures. A clinic's own stay as they were typed."""
    return {
        "SNAP-IV inattention": _("SNAP-IV inattention"),
        "SNAP-IV hyperactivity": _("SNAP-IV hyperactivity"),
        "SNAP-IV opposition": _("SNAP-IV opposition"),
    }


def list_scales(saves: Saves) -> list[Scale]:
    """Lists the shipped scales, and then the clinic's own."""
    own = saves.query("SELECT definition FROM scales WHERE definition NOTNULL ORDER BY id")
    return [*shipped_scales().values(), *(parse_scale(row[0]) for row in own)]


def find_scale(saves: Saves, name: str) -> Scale | None:
    """Finds a scale however its name is capitalised."""
    return next((one for one in list_scales(saves) if bare(one.name) == bare(name)), None)


def require_scale(saves: Saves, name: str) -> Scale:
    """Finds a scale, or raises InputError with the names that there are."""
    if scale := find_scale(saves, name):
        return scale
    message = _("The items of {name} are not defined. Use {names}, or load its TOML file first.")
    names = ", ".join(one.name for one in list_scales(saves))
    raise InputError(message.format(name=repr(name), names=names))


def answered_scales(saves: Saves) -> list[Scale]:
    """Lists each definition that somebody's saved answers are scored by."""
    rows = saves.query("SELECT DISTINCT definition FROM questionnaires")
    return [parse_scale(row[0]) for row in rows]


def define_scale(saves: Saves, scale: Scale) -> None:
    """Saves a clinic's own scale. Raises InputError if that would change one that is in use."""
    with saves.transaction():
        if (old := find_scale(saves, scale.name)) == scale:
            return
        if old and _is_fixed(saves, old):
            message = _(
                "{name} is shipped or has answers, so its scoring cannot change. Give the new "
                "scoring another name."
            )
            raise InputError(message.format(name=old.name))
        _save(saves, scale, scale.model_dump_json())
        log(saves, "define scale", scale.name)


def remove_scale(saves: Saves, scale: Scale) -> None:
    """Removes a clinic's own scale. Raises InputError if anyone has answered it."""
    with saves.transaction():
        if _is_fixed(saves, scale):
            message = _("{name} is shipped or has answers, so it stays.")
            raise InputError(message.format(name=scale.name))
        _save(saves, scale, None)
        saves.query("DELETE FROM wordings WHERE scale = ?", bare(scale.name))
        log(saves, "remove scale", scale.name)


def _is_fixed(saves: Saves, scale: Scale) -> bool:
    return bare(scale.name) in shipped_scales() or scale in answered_scales(saves)


def _save(saves: Saves, scale: Scale, definition: str | None) -> None:
    # `turn` counts the changes, so that a merge needs no clock to find the later one.
    sql = (
        "INSERT INTO scales VALUES (?, ?, 1) "
        "ON CONFLICT (id) DO UPDATE SET definition = excluded.definition, turn = turn + 1"
    )
    saves.query(sql, bare(scale.name), definition)


def impossible_score(score: float, title: str, low: float, high: float) -> InputError:
    """Makes the refusal of a typed score that lies outside its scale."""
    if score < low:
        message = _("{score:g} is not a possible score on {scale}, whose lowest is {low:g}.")
    else:
        message = _("{score:g} is not a possible score on {scale}, whose highest is {high:g}.")
    text = message.format(score=score, scale=title, low=low, high=high)
    return InputError(f"{text} " + _("Check the score."))
