import ast

import numpy as np
import pytest
import soundfile

from bci.language import catalogue
from game.content.voices import SPEECH
from tools import catalogues, messages, speech


@pytest.mark.parametrize("area", messages.AREAS)
def test_nothing_is_untranslated_or_unspoken(area):
    left = [*catalogues.problems(area, "pt-BR"), *speech.problems(area)]
    assert not left, f"Run: python -m tools.translate {area}"


def test_a_new_area_is_found_wanting_and_then_completed(tmp_path, monkeypatch, request):
    for name, text in {
        "game/quiz.py": 'spoken("Listen"); ngettext("{n} cat", "{n} cats", n)',
        "levels/quiz/a.toml": '[[q]]\nask = { en = "Do fish swim?", pt-BR = "Peixe nada?" }\n'
        'title = { en = "Fish", spoken = false }',
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(messages, "ROOT", tmp_path)
    monkeypatch.setattr("tools.kokoro.is_fetched", lambda: False)
    for module in ("bci.language", "tools.catalogues"):
        monkeypatch.setattr(f"{module}.CATALOGUES", tmp_path / "locale")
    for module in ("game.content.voices", "tools.speech"):
        monkeypatch.setattr(f"{module}.SPEECH", tmp_path / "speech")
    for cached in (messages.messages, catalogue):
        cached.cache_clear()
        request.addfinalizer(cached.cache_clear)

    catalogues.update("quiz", "pt-BR", {"{n} cat": ["{n} gato", "{x} gatos"]})
    assert list(catalogues.problems("quiz", "pt-BR")) == [
        "untranslated: Listen",
        "placeholders differ: {n} cat",
    ]
    catalogues.update(
        "quiz", "pt-BR", {"Listen": 'Ouça "bem"', "{n} cat": ["{n} gato", "{n} gatos"]}
    )
    assert not list(catalogues.problems("quiz", "pt-BR"))
    assert "no speech: Peixe nada?" in speech.problems("quiz")
    assert len(speech.render("quiz")) == 4
    assert speech.render("quiz") == list(speech.problems("quiz")) == []


def test_all_speech_is_audible_mono_and_unclipped():
    paths = list(SPEECH.glob("*/*.ogg"))
    assert paths
    for path in paths:
        wave, rate = soundfile.read(path)
        assert not speech.is_draft(path), "Run: python -m tools.kokoro, and translate again"
        assert wave.ndim == 1, path
        assert len(wave) > 0.3 * rate, path
        assert 0.4 < np.abs(wave).max() < 1, path


def test_no_message_is_built_before_it_is_translated():
    """Only the command line's own errors may stay English."""
    terminal = ("cli", "bench", "evaluation", "display.py", "screenshots.py")
    found = []
    for path in (*messages.ROOT.glob("bci/**/*.py"), *messages.ROOT.glob("game/**/*.py")):
        name = path.relative_to(messages.ROOT)
        banned = {"_": ast.JoinedStr, "spoken": ast.JoinedStr}
        if not set(name.parts) & set(terminal):
            banned["InputError"] = (ast.JoinedStr, ast.Constant)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            kinds = banned.get(getattr(getattr(node, "func", None), "id", None), ())
            if kinds and node.args and isinstance(node.args[0], kinds):
                parts = getattr(node.args[0], "values", node.args[:1])
                if any(c.isalpha() for p in parts if isinstance(p, ast.Constant) for c in p.value):
                    found.append(f"{name}:{node.lineno}")
    assert not found
