from datetime import date

import pygame
import pytest

from game.clinic.children.players import list_players
from game.clinic.scores.assessments import list_assessments
from game.clinic.station.pin import check_pin
from game.clinic.storage.audit import read_log
from game.clinic.trial.studies import list_studies


@pytest.fixture
def user(sit_down):
    """In the console, on the roster of one child."""
    user = sit_down()
    user.station.register("Ana", None)
    user.unlock()
    return user


def _child(user):
    return list_players(user.station.saves)[0]


def test_the_pin_is_typed_twice_and_asked_for_after_leaving(sit_down):
    user = sit_down()
    user.click("Therapist")
    for pin in ("12", "1234", "1235"):
        user.submit(pin)
    assert "The two PINs differ. Start again." in user.read()
    for key in (*"2468", "OK") * 2:
        user.click(key)
    assert user.screen == "Children"
    user.press(pygame.K_ESCAPE)
    user.click("Therapist")
    user.write("2468")
    assert user.screen == "Lock"
    assert "2468" not in user.read()
    user.click("Forgot the PIN?")
    assert "neurorocket pin reset" in user.app.scene.text


def test_wrong_pins_bring_a_wait_that_leaving_does_not_end(user):
    user.click("Lock")
    user.click("Therapist")
    for _ in range(3):
        user.submit("0000")
    user.click("Back")
    user.unlock()
    assert user.screen == "Lock"
    user.wait(lambda: "Type the PIN." in user.read())
    user.submit()
    assert user.screen == "Children"


def test_station_settings_are_kept_and_logged(user):
    saves = user.station.saves
    for label in ("Data", "Marker stream", "Station", "Search the network for headsets"):
        user.tab_to(label)
    user.tab_to("Change the PIN")
    user.submit("13579")
    user.submit("13579")
    assert check_pin(saves, "13579")
    assert user.station.search_network
    assert saves.setting("markers")
    user.click("Audit log")
    assert {"markers: on", "network search: on"} <= set(user.read())


@pytest.mark.parametrize("name", ["<script>", "=1+1", "Conceição", "../x", "CON", "{name}"])
def test_names_stay_text(user, tmp_path, name):
    user.click_row()
    user.fill("Name", name)
    user.click("Save")
    for label in ("Children", "Audit log"):
        user.click(label)
        assert name in user.read()
    user.click("Children")
    user.click_row()
    user.click("Sessions")
    user.click("Make the report")
    assert user.widget("Name").text.startswith("report-")
    assert not set(user.widget("Name").text) & set("<>/={")


def test_a_childs_settings_by_keyboard(user, tmp_path):
    user.press(pygame.K_RETURN)
    for label in ("Training", "Reward", "Classic", "Preferences", "Português (Brasil)", "Quiz"):
        user.tab_to(label)
    user.tab_to("Volume")
    user.press(pygame.K_LEFT, pygame.K_LEFT)
    for label in ("Timings", "Quick", "Training", "From a file…"):
        user.tab_to(label)
    (tmp_path / "mine.toml").write_text('name = "Mine"', encoding="utf-8")
    user.go_to(tmp_path)
    user.tab_to("Nothing to choose here")  # the list: into the saves folder
    user.tab_to("Folder above")
    user.press(pygame.K_TAB, pygame.K_TAB, pygame.K_END, pygame.K_RETURN)
    s = _child(user).settings
    assert (s.mode, s.decoder, s.language, s.volume) == ("reward", "classic", "pt-BR", 60)
    assert (s.minigames, s.protocol.cycles) == (("quiz",), 12)
    assert user.station.start_mission(_child(user)).level.name == "Mine"


def test_timings_are_checked_and_never_dropped_unasked(user):
    user.click_row()
    user.click("Timings")
    for wrong in ("2", "4.5", "nan", ""):
        user.fill("Calibration cycles", wrong)
        user.click("Save")
        assert "from 4 to 40" in user.app.scene.message
    user.fill("Calibration cycles", "6")
    user.fill("Rest block (s)", "7,5")
    for label in ("Lock", "Stay", "Save"):
        user.click(label)
    protocol = _child(user).settings.protocol
    assert (protocol.cycles, protocol.rest_seconds) == (6, 7.5)


def test_notes_by_mouse_alone(user):
    user.click_row()
    field = user.widget("Notes").rect
    user.click_at((field.right - 20, field.top + 20))
    for key in ("Shift", "O", "i", "Space", "é", "x", "Erase", "Done", "Save"):
        user.click(key)
    assert _child(user).notes == "Oi é"


def test_scores_are_added_charted_and_removed(user):
    user.click_row()
    user.click("Assess")
    user.click("Scores")
    user.click("BPA divided")
    user.submit("500")
    assert user.app.scene.failed
    user.fill("Score", "41,5")
    user.click("Add")
    [score] = list_assessments(user.station.saves, _child(user).id)
    assert (score.day, score.scale, score.score) == (date.today(), "BPA divided", 41.5)
    user.click("Progress")
    assert "BPA divided" in user.read()
    for label in ("Assess", "Scores", "Remove this score", "Remove"):
        user.click(label)
    assert list_assessments(user.station.saves, _child(user).id) == []


def test_archiving_hides_and_erasing_needs_the_name(user):
    user.click_row()
    user.click("Archive")
    assert "Ana" not in user.read()
    assert user.station.players() == []
    user.click("Archived")
    user.click_row()
    user.click("Erase…")
    user.click("Erase for good")
    assert _child(user).name == "Ana"
    user.fill("Name", "ana")
    user.click("Erase for good")
    user.await_job()
    assert (user.screen, list_players(user.station.saves)) == ("Children", [])


def test_a_dropped_roster_asks_about_its_dates_and_can_be_searched(user, tmp_path):
    rows = [f"Pilot {number:03};03/04/2016" for number in range(220)]
    file = tmp_path / "turma.csv"
    file.write_text("\n".join(["Nome;Nascimento", "Conceição;03/04/2016", *rows]), "cp1252")
    user.post(pygame.DROPFILE, file=str(file))
    user.click("Import")
    user.await_job()
    assert "row 2" in user.app.scene.text
    assert "--" not in user.app.scene.text
    user.click("Day first")
    user.await_job()
    assert "Check the accents" in user.app.scene.text
    user.click("Close")
    assert "Showing 222 of 222" in user.read()
    user.fill("Search by name", "conceicao")
    assert {"Conceição", "3 April 2016", "Showing 1 of 222"} <= set(user.read())


def test_the_chooser_explains_bad_places_and_asks_before_replacing(user, tmp_path):
    for label in ("Data", "Encrypt the backup", "Back up"):
        user.click(label)
    user.go_to(tmp_path / "missing")
    assert "cannot be opened" in user.app.scene.message
    user.go_to(tmp_path)
    for name in ("../x", "CON", " "):
        user.fill("Name", name)
        user.click("Save here")
        assert user.app.scene.failed
    (kept := tmp_path / "kept.zip").write_bytes(b"not a backup")
    user.fill("Name", "kept")
    user.click("Save here")
    user.press(pygame.K_RETURN, pygame.K_ESCAPE)
    assert kept.read_bytes() == b"not a backup"
    user.click("Restore a backup")
    user.go_to(kept)
    user.await_job()
    assert "That did not work" in user.read()


def test_a_double_click_goes_into_one_folder_only(user, tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    user.click("Import a CSV file")
    user.go_to(tmp_path)
    user.click_row(clicks=2)
    assert user.app.scene.folder.name == "a"


def test_a_backup_and_a_merge_reach_another_station(user, sit_down, tmp_path):
    user.click("Data")
    user.click("Back up")
    user.go_to(tmp_path)
    user.click("Save here")
    user.submit("short")
    assert "too short" in user.app.scene.message
    user.submit(" but no longer")
    user.submit("short but no longer")
    user.await_job()
    [file] = tmp_path.glob("*.age")
    user.station.register("Bia", None)
    other = sit_down(folder="other")
    other.unlock()
    other.click("Data")
    other.post(pygame.DROPFILE, file=str(file))
    other.click("Bring them in")
    other.submit("short but no longer")
    other.await_job()
    assert [player.name for player in other.station.players()] == ["Ana"]
    other.click("Close")
    other.click("Merge another station")
    other.go_to(user.station.saves.folder)
    other.click("Use this folder")
    other.await_job()
    assert [player.name for player in other.station.players()] == ["Ana", "Bia"]


def test_an_open_study_with_arms_of_ones_own(user):
    for label in ("Studies", "New study", "G1, G2 and G3", "Add an arm"):
        user.tab_to(label)
    user.write("G4")
    user.fill("Name of the study", "Pilot")
    user.fill("Ratio", "2")
    user.fill("Random seed (optional)", "7")
    user.fill("Passphrase", "one thing")
    user.click("Create the study")
    assert "differ" in user.app.scene.message
    user.click("Blinded")
    user.click("Create the study")
    [study] = list_studies(user.station.saves)
    assert [(a.name, a.ratio) for a in study.arms] == [("G1", 2), ("G2", 1), ("G3", 1), ("G4", 1)]
    assert (study.seed, study.blinded) == (7, False)
    assert read_log(user.station.saves)[-1].action == "create study"


def test_a_level_is_chosen_by_the_name_that_the_child_sees(user):
    user.click_row()
    user.click("Training")
    user.click("Ember Reach")
    assert _child(user).settings.level == "3"
    assert any(text.startswith("Hard") for text in user.read())
