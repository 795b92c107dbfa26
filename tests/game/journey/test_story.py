"""Each planet's story: its lines, its pictures' parts, and how it moves on."""

import pytest

from bci.language import LANGUAGES, using
from game.content.level import PLANET_SKIES
from game.content.paths import ASSETS
from game.journey.progress import route
from game.journey.story import chapter

FRIENDS = dict(zip(route().planets, route().of_kind("friend"), strict=True))


def _pages(planet):
    chapters = [chapter(planet, visits) for visits in range(3)]
    return [page for one in chapters for page in (one.opening, one.ending)]


@pytest.mark.parametrize("planet", PLANET_SKIES)
def test_a_story_has_three_chapters_and_then_starts_again(planet):
    assert len({page.figures for page in _pages(planet)}) == 6
    assert [chapter(planet, n) for n in (3, 4, 32)] == [chapter(planet, n) for n in (0, 1, 2)]


def test_every_page_has_a_short_line_of_its_own_in_each_language():
    pages, lines = [page for planet in PLANET_SKIES for page in _pages(planet)], set()
    for language in LANGUAGES:
        with using(language):
            lines |= {page.text for page in pages}
    assert len(lines) == len(pages) * len(LANGUAGES)
    assert all(10 < len(line) <= 90 for line in lines)


@pytest.mark.parametrize("planet", PLANET_SKIES)
def test_every_picture_shows_the_planets_friend_and_something_more(planet):
    for page in _pages(planet):
        names = {figure.art for figure in page.figures}
        assert {f"friend-{FRIENDS[planet].name}"} < names
        assert all((ASSETS / "art" / f"{name}.svg").exists() for name in names)
