import pytest

from game.clinic.storage.database import DATABASE
from tests.support import read_trace, write_protocol

FLY = ("session", "--source=sim:strong", "--headless", "--seed=1", "--player")


def test_a_players_settings_fly_their_session_and_are_logged(cli, tmp_path):
    cli.json("players", "add", "Ana", "--birth-date", "2017-03-01")
    cli.json("players", "edit", "Ana", "--mode=sham", "--protocol", write_protocol(tmp_path))
    cli.json(*FLY, "Ana", "--trace", tmp_path / "t.csv")
    trace = read_trace(tmp_path / "t.csv", "flight")
    assert len(trace["time"]) == 100
    assert trace["speed"][trace["withheld"] == 0].min() >= 40
    assert "mode: standard -> sham" in cli.json("audit")["entries"][-1]["detail"]
    assert "volume" in cli.refuses("players", "edit", "Ana", "--volume=500")


def test_assessments_and_archiving(cli):
    cli.json("players", "add", "Ana")
    score = ("players", "assess", "Ana", "--scale", "bpa DIVIDED", "--score")
    assert "121" in cli.refuses(*score, 121)
    (saved,) = cli.json(*score, 80, "--day", "2025-01-02")["assessments"]
    assert (saved["scale"], saved["day"]) == ("BPA divided", "2025-01-02")
    assert cli.json("players", "unassess", "Ana", saved["id"])["assessments"] == []
    cli.json("players", "edit", "Ana", "--archive")
    assert cli.json("players", "list")["players"] == []
    assert len(cli.json("players", "list", "--archived")["players"]) == 1


@pytest.mark.parametrize("name", ["<script>", "=1+1", "../x", "CON", "Conceição"])
def test_any_name_stays_text(cli, name):
    assert cli.json("players", "add", name)["name"] == name
    assert cli.run("players", "list") == 0
    assert name in cli.out


def test_erasing_leaves_no_trace_of_the_child(cli, tmp_path):
    cli.json(*FLY, "Zebedee", "--protocol", write_protocol(tmp_path))
    cli.json("players", "edit", "Zebedee", "--notes", "private remark")
    assert "--yes" in cli.refuses("players", "erase", "Zebedee")
    cli.json("players", "erase", "Zebedee", "--yes")
    assert not list((cli.saves / "sessions").iterdir())
    database = (cli.saves / DATABASE).read_bytes().lower()
    assert b"zebedee" not in database
    assert b"private remark" not in database
