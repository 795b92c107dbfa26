"""The therapist's guide in Portuguese keeps step with the English one, and with the screens."""

import re

import pytest
from markdown_it import MarkdownIt

from bci.language import catalogue
from tools.windows import guide, host

ENGLISH, PORTUGUESE = (
    (host.ROOT / "docs" / name).read_text(encoding="utf-8")
    for name in ("therapist-guide.md", "therapist-guide.pt-BR.md")
)
# All other bold text is a name on a screen.
WARNINGS = (
    "The saves themselves are not encrypted: turn on the computer's disk encryption",
    "It cannot be reset.",
)


def blocks(text):
    return [(token.type, token.tag) for token in MarkdownIt().enable("table").parse(text)]


def bold(text):
    return re.findall(r"\*\*(.+?)\*\*", " ".join(text.split()))


def links(text):
    return re.findall(r"\]\((.+?)\)", text)


def test_both_have_the_same_headings_paragraphs_steps_and_rows():
    assert blocks(PORTUGUESE) == blocks(ENGLISH)


@pytest.mark.parametrize("pattern", [r"`.+?`", r"\d+"], ids=["commands", "numbers"])
def test_both_give_the_same_commands_and_numbers(pattern):
    assert re.findall(pattern, PORTUGUESE) == re.findall(pattern, ENGLISH)


def test_each_links_to_the_other_then_to_the_same_pages_and_its_own_pictures():
    other, *rest = links(ENGLISH)
    assert other == "therapist-guide.pt-BR.md"
    translated = [link.replace("images/", "images/pt-BR/") for link in rest]
    translated = [link.replace("parent-guide", "parent-guide.pt-BR") for link in translated]
    assert links(PORTUGUESE) == ["therapist-guide.md", *translated]


def test_every_button_is_named_as_the_screen_names_it_in_both_languages():
    pairs = zip(bold(ENGLISH), bold(PORTUGUESE), strict=True)
    names = [pair for pair in pairs if pair[0] not in WARNINGS]
    assert ("Launch!", "Decolar!") in names
    assert [pair for pair in names if catalogue("pt-BR").get(pair[0]) != (pair[1],)] == []


def test_each_shipped_page_declares_its_language(tmp_path):
    guide.write_guide(host.ROOT, tmp_path)
    for name, language in ("therapist-guide.html", "en"), ("therapist-guide.pt-BR.html", "pt-BR"):
        assert f'<html lang="{language}">' in (tmp_path / "docs" / name).read_text(encoding="utf-8")


def test_the_parents_guides_match_and_name_real_buttons():
    english, portuguese = (
        (host.ROOT / "docs" / name).read_text(encoding="utf-8")
        for name in ("parent-guide.md", "parent-guide.pt-BR.md")
    )
    assert blocks(portuguese) == blocks(english)
    pairs = zip(bold(english), bold(portuguese), strict=True)
    names = [pair for pair in pairs if pair[0][-1] not in ".,"]
    assert ("Send to the clinic", "Enviar à clínica") in names
    assert [pair for pair in names if catalogue("pt-BR").get(pair[0]) != (pair[1],)] == []
