"""A therapist sets a questionnaire and goals, and a parent answers them."""

import pygame
import pytest

from bci.language import using
from game.clinic.scores.goals import list_goals
from game.clinic.scores.questionnaires import list_questionnaires
from game.clinic.storage.audit import read_log
from game.scenes.console.audit import action_words


@pytest.fixture
def user(sit_down):
    user = sit_down()
    user.ana, user.saves = user.station.register("Ana", None), user.station.saves
    user.station.register("Zeca", None)
    user.app.step(0.02)
    user.unlock()
    user.click_row()
    user.click("Assess")
    return user


def click(user, *labels):
    for label in labels:
        user.click(label)


def test_a_parent_answers_in_their_language_with_the_console_locked(user, tmp_path):
    path = tmp_path / "items.txt"
    path.write_text("".join(f"{n}. Planta {n}\n" for n in range(1, 27)), encoding="utf-8")
    click(user, "Questionnaires", "New questionnaire…", "Português", "Baseline", "Load a file…")
    user.go_to(path)
    click(user, "Close", "Hand over the screen", "Começar", "3", "1", "Voltar", "2", "Pular")
    user.app.step(600)  # longer than the console stays open
    shown = {"SNAP-IV · Ana", "4 de 26", "Planta 4", *"0123", "Pular", "Voltar", "Terapeuta", ""}
    assert set(user.read()) == shown
    user.press(pygame.K_ESCAPE)
    assert "Type the PIN." in user.read()
    user.press(pygame.K_ESCAPE)
    for digit in "7" + "1" * 23:  # 7 is no answer
        user.write(digit)
    assert "Itens pulados: 3." in user.read()
    click(user, "Responder os que pulei", "0", "Terminar", "Terapeuta")
    [saved] = list_questionnaires(user.saves, user.ana.id)
    assert saved.answers == (3, 2, 0, *[1] * 23)
    assert (saved.rater, saved.timepoint) == ("parent", "baseline")
    user.submit()
    assert {"1.22", "Planta 3"} <= set(user.read())
    user.app.step(600)
    assert user.screen == "Lock"


def test_a_form_is_printed_and_typed_in_and_a_slip_loses_nothing(user, tmp_path):
    click(user, "Questionnaires", "New questionnaire…", "Print…")
    user.go_to(tmp_path)
    click(user, "Save here", "Close", "Type in…")
    assert next(tmp_path.glob("SNAP-IV-Ana-*.html")).read_text("utf-8").count('"row"') == 26
    user.submit("2-?" + "1" * 22 + "4")
    assert "Item 26 is '4'" in user.app.scene.message
    user.press(pygame.K_BACKSPACE)
    user.submit("3")
    assert {"No answer", "No score: 2 of 9 items missing, and the limit is 1."} <= set(user.read())
    click(user, "Remove…", "Remove")
    assert "No questionnaires yet" in user.read()


def test_goals_that_a_parent_left_unfinished_reach_the_therapist(user):
    user.click("Goals")
    for text in ("Homework", "Dinner", "Bag"):
        user.fill("A goal, in the parent's words", text)
        user.press(pygame.K_RETURN)
    click(user, "Hand over the screen", "Start")
    user.write("1")
    user.submit("0")
    click(user, "4", "Therapist")
    user.submit()
    user.click("Save")
    user.click_row(1)
    click(user, "Retire…", "Retire")
    found = [(g.text, *(r.value for r in g.ratings)) for g in list_goals(user.saves, user.ana.id)]
    assert found == [("Homework", 10), ("Bag",), ("Dinner", 4)]
    with using("pt-BR"):
        assert all(action_words(entry) != entry.action for entry in read_log(user.saves))
