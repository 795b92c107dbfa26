"""The registry of games: a fourth one, and what the shipped ones get from it."""

import csv
import json
from graphlib import TopologicalSorter

import grimp
import pytest

from game import games
from game.clinic.children.players import require_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from game.journey.logbook import Logbook
from tests.support import text_of

PLAY = ("--player", "Ana", "--source", "sim:strong", "--headless", "--seed", 1)


@pytest.fixture
def statues(monkeypatch):
    monkeypatch.setattr(games, "REGISTRY", [*games.REGISTRY, "tests.game.toy_game:StatuesGame"])


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_fourth_game_is_in_the_console_and_the_menu(statues, sit_down):
    user = sit_down()
    ana = user.station.register("Ana", None)
    user.unlock()
    user.click_row(clicks=2)
    user.click("Statues")
    user.click("Longer")
    user.click("Preferences")
    permission = [w for w in user.app.scene.form.widgets if w.label == "Statues"][-1]
    user.click_at(permission.rect.center)
    user.click("Lock")

    user.click("Minigames")
    assert "Keep as still as you can." in user.read()
    plays = [widget for widget in user.app.scene.form.widgets if widget.label == "Play"]
    assert [0 < play.rect.left < play.rect.right < 1280 for play in plays] == [True] * 4
    user.click_at(plays[-1].rect.center)
    user.click("Start")
    user.wait(lambda: user.widget("Ready").enabled)
    user.click("Ready")
    user.reach("StatueResults")
    [session] = list_sessions(user.station.saves, ana.id)
    assert (session.game, session.status, session.setup["seconds"]) == ("statues", "complete", 8)
    assert f"Calm seconds: {session.results['stars']}" in user.read()


def test_a_fourth_game_has_a_command_a_report_and_an_export(statues, cli, tmp_path, monkeypatch):
    played = cli.json("statues", *PLAY)
    assert (played["status"], played["simulated"]) == ("complete", True)

    cli.json("report", "--player", "Ana", "--out", tmp_path / "ana.html")
    report = text_of(tmp_path / "ana.html")
    assert "Statues" in report
    assert f"Accuracy {100 * played['accuracy']:.0f}" in report

    cli.json("export", "--csv", tmp_path / "all.csv")
    [session] = rows_of(tmp_path / "all.csv")
    assert (session["game"], int(session["stars"])) == ("statues", played["stars"])
    seconds = rows_of(tmp_path / "all_decisions.csv")
    assert [row["time"] for row in seconds] == ["1", "2", "3", "4"]
    assert sum(int(row["calm"]) for row in seconds) == played["stars"]

    cli.json("export", "--bids", tmp_path / "bids")
    [events] = (tmp_path / "bids").rglob("*_task-statues_events.json")
    levels = json.loads(events.read_text(encoding="utf-8"))["trial_type"]["Levels"]
    assert levels["statue"] == "The player keeps still."
    assert list((tmp_path / "bids" / "sourcedata").rglob("*_task-statues_seconds.csv"))

    cli.json("players", "edit", "Ana", "--minigames", "statues")
    monkeypatch.setattr(games, "REGISTRY", games.REGISTRY[:-1])  # its saves outlive it
    cli.json("report", "--player", "Ana", "--out", tmp_path / "ana.html")
    assert "statues" in text_of(tmp_path / "ana.html")
    assert "use quiz, rover" in cli.refuses("players", "edit", "Ana", "--minigames", "statues")


def test_a_games_check_refuses_before_a_player_is_made(statues, cli, tmp_path):
    (eeg := tmp_path / "eeg.csv").write_text("O1,O2\n" + "3,-8\n-9,4\n20,11\n" * 400)
    source = "--source", f"replay:{eeg}", "--rate", 250, "--unit", "uV"
    assert "needs Cz" in cli.refuses("statues", "--player", "Ana", "--headless", *source)
    assert cli.json("players", "list")["players"] == []


def test_the_rovers_decisions_are_in_the_csv(cli, tmp_path):
    cli.json("rover", *PLAY, "--protocol", "demo", "--trace", tmp_path / "trace.csv")
    cli.json("export", "--csv", tmp_path / "all.csv")
    made, exported = rows_of(tmp_path / "trace.csv"), rows_of(tmp_path / "all_decisions.csv")
    assert any(row["command"] for row in made)
    assert [{key: row[key] for key in made[0]} for row in exported] == made


def test_a_blinded_childs_minigame_has_the_flat_pace(statues, cli, saves):
    def distance(name):
        played = cli.json("statues", *PLAY[2:], "--player", name)
        return played["stars"], Logbook(saves, require_player(saves, name)).journey

    stars, free = distance("Bia")
    assert 0 < free.distance == pytest.approx(0.02 * stars)
    cli.json("players", "add", "Ana")
    study = create_study(saves, "Trial", CONTROLLED_ARMS, passphrase="long enough")
    enrol(saves, study, require_player(saves, "Ana"))
    stars, blinded = distance("Ana")
    assert (blinded.distance, blinded.stars) == (0.2, 0)
    assert list_sessions(saves, require_player(saves, "Ana").id)[0].study_id is None


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("bci", "game", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)  # or CycleError
