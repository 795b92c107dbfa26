"""A third kind of training, and a new decoder, are found everywhere from one line."""

import csv
from contextlib import closing

import pytest

from bci.attention.methods import Method
from game.clinic.children.players import add_player
from game.clinic.interfaces import kinds
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from tests.bci.attention.test_registry import AlphaFitting
from tests.support import saved_flight, text_of, write_protocol


@pytest.fixture
def hush(monkeypatch):
    monkeypatch.setattr(kinds, "REGISTRY", [*kinds.REGISTRY, "tests.game.toy_training:HushKind"])


def as_if_worn(saves):
    """Only a headset's sessions count towards trends and studies."""
    saves.query("UPDATE sessions SET source = 'lsl'")


def study_form(user):
    for label in ("Studies", "New study", "Treatment and strata…"):
        user.click(label)
    return user.app.scene.table


def test_it_is_picked_in_the_console_flown_from_the_menu_and_reported(
    hush, sit_down, cli, tmp_path, monkeypatch
):
    user = sit_down(protocol=write_protocol(tmp_path))
    user.station.register("Ana", None)
    user.unlock()
    user.click_row()
    user.click("Training")
    user.click("Hush")
    assert "Rewards a quiet signal." in user.read()
    for label in ("Lock", "Play with the headset", "Start", "Launch!"):
        user.click(label)
    user.calibrate()
    user.reach("RestBreak")
    user.app.scene.go_on()
    user.reach("Flight")
    assert any(text.endswith("2/2") for text in user.read())
    while user.app.stage.visit:
        user.app.scene.go_on()
        user.app.step(0.25)
    [session] = list_sessions(saves := user.station.saves)
    assert (session.status, session.results["loudness"] > 0) == ("complete", True)
    as_if_worn(saves)

    del user.app.stage.scenes[1:]
    user.unlock()
    user.click_row()
    user.click("Sessions")
    assert "Hush" in user.read()
    user.click("Progress")
    assert any("Loudness" in text for text in user.read())

    for _ in range(2):  # and then once the kind has been taken out again
        cli.json("report", "--player=Ana", "--out", page := tmp_path / "report.html")
        cli.json("export", "--csv", table := tmp_path / "t.csv", "--bids", tmp_path / "bids")
        [row] = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
        known = len(kinds.REGISTRY) == 3
        assert (row["decoder"], float(row["loudness"])) == ("hush", session.results["loudness"])
        assert row.get("hush_electrode") == ("Fp1" if known else None)
        assert all(word in text_of(page) for word in ("Hush", "Loudness")) == known
        monkeypatch.setattr(kinds, "REGISTRY", kinds.REGISTRY[:2])
    assert "Unknown training" in cli.refuses(
        "session", "--player=Ana", "--source=sim", "--headless"
    )


def test_a_blinded_study_fixes_it_hides_its_results_and_describes_it(
    hush, sit_down, cli, typing, tmp_path
):
    user = sit_down(folder="another")
    user.unlock()
    assert "Hush" in [offer.label for offer in study_form(user)._items]
    typing("purple heron")
    design = "--preset=controlled", "--blinded", "--protocol", write_protocol(tmp_path)
    made = cli.json("study", "create", "Trial", *design, "--training=hush")
    assert made["treatment"].startswith("Hush, 10 s of flight")
    cli.json("players", "add", "Ana")
    cli.json("study", "enrol", "Trial", "Ana")
    flown = cli.json("session", "--player=Ana", "--source=sim", "--headless")
    assert (flown["status"], flown["loudness"], flown["stars"]) == ("complete", None, None)
    with closing(Saves(cli.saves)) as saves:
        as_if_worn(saves)
    for blinded in (True, False):
        cli.json("report", "--study=Trial", "--out", page := tmp_path / "study.html")
        assert ("Loudness" in text_of(page)) != blinded
        assert "Hush: Rewards a quiet signal." in text_of(page)
        assert "cannot say how Hush reads the EEG" in text_of(page)
        assert "flights on another decoder or training 0" in text_of(page)
        typing("purple heron")
        cli.run("study", "unblind", "Trial")


def test_a_decoder_with_no_guard_is_offered_to_a_study_and_described_truly(
    sit_down, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr(AlphaFitting, "guarded", False)
    monkeypatch.setattr(Method.SMR, "fitting", AlphaFitting())  # an enum takes no new member
    user = sit_down()
    user.unlock()
    assert "Alpha" in [offer.label for offer in study_form(user)._items]
    study = studies.create_study(saves := user.station.saves, "Trial", studies.CONTROLLED_ARMS)
    studies.enrol(saves, study, ana := add_player(saves, "Ana"))
    saved_flight(saves, ana, study, setup={"decoder": "smr"})
    cli.json("report", "--study=Trial", "--out", page := tmp_path / "study.html")
    assert "alpha: Rewards less alpha." in text_of(page)
    assert "so other artefacts can earn speed" in text_of(page)
    assert "speed decays, during" not in text_of(page)
