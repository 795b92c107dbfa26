"""Each planet's story. It moves on with attendance alone, so it cannot give away a study's arm."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from bci.language import spoken
from game.content.level import Planet
from game.content.paths import LEVELS


class Figure(NamedTuple):
    """Someone or something in a picture, placed and sized in hundredths of the page."""

    art: str
    x: float
    y: float
    height: float
    angle: float = 0.0


@dataclass(frozen=True)
class Page:
    line: str  # in English
    figures: tuple[Figure, ...]  # from back to front

    @property
    def text(self) -> str:
        return spoken(self.line)


@dataclass(frozen=True)
class Chapter:
    opening: Page  # told before the flight
    ending: Page  # told after landing


def chapter(planet: Planet, visits: int) -> Chapter:
    """Picks the chapter after `visits` complete flights there. A finished story starts again."""
    chapters = _stories()[planet]
    return chapters[visits % len(chapters)]


def _page(table: dict[str, Any]) -> Page:
    return Page(table["line"], tuple(Figure(*figure) for figure in table["picture"]))


@cache
def _stories() -> dict[str, list[Chapter]]:
    data = tomllib.loads((LEVELS / "journey" / "stories.toml").read_text(encoding="utf-8"))
    return {
        planet: [Chapter(_page(one["opening"]), _page(one["ending"])) for one in chapters]
        for planet, chapters in data.items()
    }
