"""A child's record: its sessions, its name, and who changed what."""

import csv
import shutil
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from game.clinic.children.looks import looks
from game.clinic.children.players import (
    add_player,
    erase_player,
    list_players,
    require_player,
    update_player,
)
from game.clinic.children.settings import PlayerSettings
from game.clinic.measures.progress import player_progress
from game.clinic.merge import merge, preview
from game.clinic.recordings.edits import SessionNotes, annotate, move
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import add_assessment, list_assessments
from game.clinic.station.therapists import who_has
from game.clinic.storage.saves import Saves
from game.clinic.trial.endings import close_study, withdraw
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol, get_study, study_of
from tests.support import saved_flight, text_of, write_protocol

BORN = date(2015, 3, 4)


@pytest.fixture
def other(tmp_path):
    with closing(Saves(tmp_path / "other")) as other:
        yield other


def names(saves):
    return [player.name for player in list_players(saves)]


def test_a_session_is_annotated_excluded_and_moved_each_with_its_reason(cli, saves, tmp_path):
    ana, bia = add_player(saves, "Ana"), add_player(saves, "Bia")
    one, __ = (saved_flight(saves, child).id for child in (ana, bia))
    note = "sessions", "annotate", one
    cli.json(
        *note,
        "--notes=<b>Tired",
        "--medication=taken",
        "--sleep-hours=6",
        "--adverse-event=Headache",
    )
    assert "reason" in cli.refuses(*note, "--sleep-hours=7")
    assert "use 0 to 24" in cli.refuses(*note, "--sleep-hours=70")
    assert cli.json(*note, "--sleep-hours=7", "--reason=Asked again")["notes"]["sleep_hours"] == 7
    cli.json("sessions", "exclude", one, "--reason=Asleep")
    assert player_progress(saves, ana).sessions[0].excluded == "excluded"
    cli.json("sessions", "move", one, "Bia", "--reason=Wrong picture")
    assert [(s.id == one, s.number) for s in list_sessions(saves, bia.id)] == [
        (True, 1),
        (False, 2),
    ]
    reasons = [entry["reason"] for entry in cli.json("audit")["entries"][-3:]]
    assert reasons == ["Asked again", "Asleep", "Wrong picture"]
    cli.json("report", "--player=Bia", "--out", tmp_path / "r.html")
    assert all(
        words in text_of(tmp_path / "r.html") for words in ("Excluded", "<b>Tired", "Headache")
    )
    cli.json("export", "--csv", tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8") as file:
        row = next(csv.DictReader(file))
    cells = [row[key] for key in ("excluded", "medication", "sleep_hours", "adverse_event")]
    assert cells == ["true", "taken", "7.0", "true"]
    assert not cli.json("sessions", "include", one, "--reason=Awake after all")["excluded"]


@pytest.mark.heavy
def test_a_control_mode_is_marked_and_the_demo_adds_no_patient(cli, saves, tmp_path):
    cli.json("demo", "--headless", "--mode=sham", "--protocol", write_protocol(tmp_path))
    assert (cli.json("players", "list")["players"], looks(saves)) == ([], {})
    assert cli.json("sessions")["sessions"][0]["mode"] == "sham"
    for handout in ([], ["--handout"]):
        cli.json("report", "--player=Demo", "--out", tmp_path / "r.html", *handout)
        assert "In 1 of 1 sessions the rocket did not fly as the child earned" in text_of(
            tmp_path / "r.html"
        )
    cli.json("export", "--csv", tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8") as file:
        [row] = csv.DictReader(file)
    assert float(row["theta_beta_attention"]) < float(row["theta_beta_rest"])


def test_the_handout_says_which_way_is_better_and_the_report_opens_on_it(cli, saves, tmp_path):
    ana = add_player(saves, "Ana")
    saved_flight(saves, ana)
    for scale, scores in {"SNAP-IV": (40, 31), "BPA divided": (50, 62), "Mine": (1, 2)}.items():
        for month, score in enumerate(scores, 1):
            add_assessment(saves, ana.id, date(2025, month, 1), scale, score)
    cli.json("report", "--player=Ana", "--handout", "--out", tmp_path / "r.html")
    words = text_of(tmp_path / "r.html")
    assert "SNAP-IV Lower is better. From 40 to 31." in words
    assert "BPA divided Higher is better. From 50 to 62." in words
    assert "Mine Ask your clinician which way is better." in words
    cli.json("report", "--player=Ana", "--out", tmp_path / "r.html")
    words = text_of(tmp_path / "r.html")
    assert words.index("SNAP-IV") < words.index("Stars")
    logged = [(e["action"], e["player"], e["detail"]) for e in cli.json("audit")["entries"][-2:]]
    assert logged == [("report", "Ana", "handout"), ("report", "Ana", "full")]


def test_nothing_in_the_saves_names_a_child_who_is_erased(cli, saves, tmp_path):
    level = tmp_path / "Zuleika Quintana; level.toml"
    level.write_text('name = "Hers"', encoding="utf-8")
    child, sibling = add_player(saves, "Zuleika Quintana"), add_player(saves, "Rui")
    cli.json("players", "edit", child.name, "--level", level, "--nickname=Zuzu", "--code=ZQ-17")
    enrol(saves, study := create_study(saves, "T", CONTROLLED_ARMS), child)
    move(saves, saved_flight(saves, child), sibling, "Rui took Zuleika's turn")
    withdraw(saves, study, child, "Zuleika moved away")
    annotate(saves, saved_flight(saves, sibling), SessionNotes(text="x"), "Asked Zuleika Quintana")
    cli.json("report", "--player", child.name, "--out", tmp_path / "Zuleika.html")
    cli.json("demo", "--headless", "--training=smr")
    assert list(cli.saves.glob("copies/day-*"))
    erase_player(saves, child)
    for file in cli.saves.rglob("*.*"):
        assert not any(
            word in file.read_bytes().lower() for word in (b"zuleika", b"zuzu", b"zq-17")
        )


def test_two_hundred_children_differ_in_nickname_and_picture_and_keep_them(saves):
    with saves.transaction():
        for number in range(200):
            child = add_player(saves, f"{('João', 'Joao', 'Ana')[number % 3]} Surname{number}")
            update_player(
                saves,
                replace(child, settings=PlayerSettings(avatar="fox" if number % 9 == 0 else None)),
            )
    before = looks(saves)
    assert len({look.nickname.replace("ã", "a") for look in before.values()}) == 200
    assert len({(look.avatar, look.backdrop) for look in before.values()}) == 200
    assert not any("Surname" in look.nickname for look in before.values())
    erase_player(saves, first := require_player(saves, "João Surname0"))
    del before[first.id]
    assert looks(saves) == before


def test_therapists_have_their_own_pins(cli, saves, typing):
    for name, pin in (("Rita", "1111"), ("Sam", "2222")):
        typing(pin)
        cli.json("therapists", "set", name)
    for command in (("therapists", "set", "Tom"), ("pin", "set")):
        typing("1111")
        assert "Choose another" in cli.refuses(*command)
    assert [who_has(saves, pin) for pin in ("1111", "2222", "3333")] == ["Rita", "Sam", None]
    cli.json("therapists", "remove", "rita")
    assert who_has(saves, "1111") is None
    assert "Nobody could open" in cli.refuses("therapists", "remove", "Sam")


@pytest.mark.parametrize(
    ("here", "there", "verdict"),
    [
        (("João", None), ("João", None), "ask"),
        (("João Silva", BORN), ("joao silva", BORN), "join"),
        (("João Silva", BORN), ("João Silva", None), "ask"),
        (("João Silva", BORN), ("João P. Silva", BORN), "ask"),
        (("Isabela Souza", None), ("Isabella Sousa", BORN), "ask"),
        (("João", BORN), ("João", date(2016, 1, 1)), "apart"),
        (("João Silva", BORN), ("Pedro Silva", BORN), "apart"),
    ],
)
def test_a_merge_that_cannot_ask_joins_only_who_is_certain(cli, saves, other, here, there, verdict):
    add_player(saves, *here), add_player(other, *there)
    matches = cli.json("merge", other.folder, "--preview")["matches"]
    assert [match["joined"] for match in matches] == {"ask": [False], "join": [True], "apart": []}[
        verdict
    ]
    assert len(names(saves)) == 1
    notes = cli.json("merge", other.folder)["notes"]
    assert len(names(saves)) == (1 if verdict == "join" else 2)
    assert verdict != "ask" or "join the two records" in notes[0]
    assert preview(saves, other.folder) == []


def test_two_records_are_joined_later_and_stay_joined(cli, saves, other):
    saved_flight(saves, add_player(saves, "João"))
    saved_flight(other, theirs := add_player(other, "João", BORN))
    add_assessment(other, theirs.id, BORN, "SNAP-IV", 3)
    merge(saves, other.folder)
    joined = cli.json("players", "join", "João", "João (2)", "--reason=One child")
    assert (joined["birth_date"], len(joined["assessments"])) == ("2015-03-04", 1)
    saved_flight(other, theirs)
    merge(saves, other.folder), merge(other, saves.folder)
    assert names(saves) == names(other) == ["João"]
    assert (
        [s.number for s in list_sessions(saves)]
        == [s.number for s in list_sessions(other)]
        == [1, 2, 3]
    )
    add_player(saves, "Rui", date(2016, 1, 1))
    assert "birth dates differ" in cli.refuses("players", "join", "João", "Rui", "--reason=No")


def test_what_happened_to_a_study_and_its_sessions_reaches_the_other_station(cli, saves, tmp_path):
    study = create_study(saves, "T", CONTROLLED_ARMS, "purple heron")
    ana, bia, cy = (add_player(saves, name) for name in ("Ana", "Bia", "Cy"))
    for child in (ana, bia, cy):
        enrol(saves, study, child)
    flight = saved_flight(saves, ana, study)
    with closing(Saves(shutil.copytree(cli.saves, tmp_path / "copy"))) as other:
        annotate(other, flight, SessionNotes(text="Late"))
        move(other, flight, bia, "Wrong picture")
        withdraw(other, study, ana, "Ill")
        enrol(other, study, gone := add_player(other, "Gone"))
        erase_player(other, gone)
        merge(saves, other.folder)
        assert list_sessions(saves) == list_sessions(other)
        assert [bool(study_of(saves, child.id)) for child in (ana, bia)] == [False, True]
        close_study(other, study)
        assert "now closed" in merge(saves, other.folder).notes[0]
    assert get_study(saves, study.id).closed
    figures = cli.json("report", "--study=T", "--out", tmp_path / "r.html")
    assert (figures["randomised"], figures["withdrawn"], figures["erased"]) == (4, 1, 1)


LONG = """Código;Nome;Data;Escala;Escore;Momento;Informante
P1;;23/11/2025;bpa dividida;41,5;Pré;
;ana lima;01/12/2025;snap-iv;30;final;Mãe
"""
WIDE = """Name,Date,Timepoint,Rater,BPA divided,SNAP-IV,Room
Joao,2025-11-23,baseline,,41.5,,3
Ana Lima,2025-12-01,end,parent,n/a,30,4
"""


@pytest.fixture
def sheet(cli, tmp_path):
    (roster := tmp_path / "roster.csv").write_text(
        "Name,Code\nJoão,P1\nAna Lima,P2\n", encoding="utf-8"
    )
    cli.json("players", "import", roster)

    def write(text):
        (path := tmp_path / "scores.csv").write_text(text, encoding="utf-8")
        return "players", "import-scores", path

    return write


@pytest.mark.parametrize("text", [LONG, WIDE])
def test_scores_are_imported_once(cli, saves, sheet, text):
    assert cli.json(*sheet(text))["added"] == 2
    assert cli.json(*sheet(text))["existing"] == 2
    scores = [s for player in list_players(saves) for s in list_assessments(saves, player.id)]
    assert [(s.day.isoformat(), s.scale, s.score, s.timepoint, s.rater) for s in scores] == [
        ("2025-12-01", "SNAP-IV", 30, "end", "parent"),
        ("2025-11-23", "BPA divided", 41.5, "baseline", ""),
    ]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("P9;;01/12/2025;X;1;;", "nobody on the roster"),
        ("P1;Ana Lima;01/12/2025;X;1;;", "is João's"),
        ("P1;;;X;1;;", "no date"),
        ("P1;;01/12/2025;X;ten;;", "not a score"),
        ("P1;;01/12/2025;X;1;;Dr Who", "not a rater"),
        ("P1;;23/11/2025;BPA divided;42;pre;", "41.5 already"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_imported(cli, saves, sheet, row, words):
    message = cli.refuses(*sheet(LONG + row))
    assert ("row 4" in message, words in message) == (True, True), message
    assert not saves.query("SELECT * FROM assessments")
