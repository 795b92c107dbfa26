"""One trial on two stations: what each entered apart, and what both show after merging."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from bci.errors import InputError
from bci.flight.modes import Mode
from game.clinic.backups.backup import restore
from game.clinic.children.players import add_player, erase_player, require_player, update_player
from game.clinic.conflicts import list_conflicts, settle
from game.clinic.merge import MergeResult, merge
from game.clinic.recordings.edits import SessionNotes, annotate, exclude, move
from game.clinic.recordings.sessions import get_session, list_sessions
from game.clinic.reports import write_study_report
from game.clinic.roster.names import import_roster
from game.clinic.scores.assessments import add_assessment, list_assessments
from game.clinic.station.protocols import presets
from game.clinic.storage.audit import read_log
from game.clinic.storage.copies import keep_todays_copy
from game.clinic.storage.database import DATABASE
from game.clinic.storage.schema import VERSION
from game.clinic.trial import studies
from game.clinic.trial.endings import close_study, withdraw
from game.clinic.trial.enrolments import enrolments_of
from game.clinic.trial.scores import admit
from game.content.toml_file import load_timings
from tests.game.clinic.stations import both_ways, clock_wrong_by, files, holding, names
from tests.support import saved_flight, text_of

BORN, START, END = date(2015, 3, 4), date(2020, 1, 6), date.today()
PASSPHRASE = "a passphrase"


def change(saves, who, **values):
    child = require_player(saves, who)
    settings = child.settings.model_copy(update=values.pop("settings", {}))
    return update_player(saves, replace(child, settings=settings, **values))


def note(saves, session, **values):
    notes = SessionNotes(**get_session(saves, session.id).notes | values)
    annotate(saves, session, notes, "A correction")


def report(saves, study):
    """Its figures, and its words."""
    page = saves.folder.parent / "report.html"
    return write_study_report(saves, study, page), text_of(page)


def analysed(saves, study):
    if studies.get_study(saves, study.id).blinded:
        studies.unblind(saves, study, PASSPHRASE)
    return sum(row["n"] for row in report(saves, study)[0]["outcomes"])


@pytest.fixture
def study(a, b):
    study = studies.create_study(a, "Trial", studies.CONTROLLED_ARMS, PASSPHRASE)
    merge(b, a.folder)
    return study


@pytest.fixture
def flight(a, b, study):
    """Ana's, in the study. Both stations know of it, and of Bia."""
    add_player(a, "Bia")
    studies.enrol(a, study, ana := add_player(a, "Ana", BORN))
    flight = saved_flight(a, ana, study)
    merge(b, a.folder)
    return flight


@pytest.fixture
def trial(a, b, study):
    """Twelve children at each station, with baselines. Gives what enters one station's ends."""
    own = {}
    for saves, letter in ((a, "A"), (b, "B")):
        own[saves] = [add_player(saves, f"{letter}{n:02}", date(2010, 1, 1 + n)) for n in range(12)]
        for child in own[saves]:
            studies.enrol(saves, study, child)
            add_assessment(saves, child.id, START, "SNAP-IV", 40, "baseline")
    both_ways(a, b)

    def enter_ends(saves):
        for n, child in enumerate(own[saves]):
            add_assessment(saves, child.id, END, "SNAP-IV", 20 + n, "end")

    return enter_ends


def test_an_adverse_event_outlasts_a_later_note_of_sleep(a, b, study, flight):
    note(b, flight, adverse_event="Headache")
    note(a, flight, sleep_hours=8)
    both_ways(a, b)
    for saves in (a, b):
        assert get_session(saves, flight.id).notes == {
            "adverse_event": "Headache",
            "sleep_hours": 8,
        }
        assert "Sessions with an adverse event 1" in report(saves, study)[1]
        assert not list_conflicts(saves)


def test_an_exclusion_and_a_move_outlast_a_later_note(a, b, flight):
    exclude(b, flight, "The cap slipped")
    move(b, flight, bia := require_player(b, "Bia"), "The wrong name")
    note(a, flight, text="Cheerful")
    both_ways(a, b)
    assert list_sessions(a) == list_sessions(b)
    found = get_session(a, flight.id)
    assert (found.excluded, found.player_id, found.notes) == (True, bia.id, {"text": "Cheerful"})


def test_a_name_a_protocol_and_a_setting_travel_and_so_does_clearing_one(a, b, flight):
    change(a, "Ana", notes="Shy")
    both_ways(a, b)
    own = {"training": presets()["smr"], "protocol": load_timings("quick")}
    with clock_wrong_by(-400):
        change(a, "Ana", name="Ana Lima", notes="", settings=own)
    change(b, "Ana", code="P7", settings={"volume": 20})
    assert "Ana is now called Ana Lima" in both_ways(a, b)
    for child in (require_player(saves, "Ana Lima") for saves in (a, b)):
        assert (child.notes, child.code, child.settings.volume) == ("", "P7", 20)
        assert {key: getattr(child.settings, key) for key in own} == own
    assert not list_conflicts(a)


def test_two_edits_of_one_field_are_listed_until_one_is_kept(a, b, flight, cli):
    change(a, "Ana", notes="Left-handed")
    change(b, "Ana", notes="Wears glasses")
    assert "Conflicts to settle: 1" in both_ways(a, b)
    [here], [there] = (cli.json("conflicts", "--saves", s.folder)["conflicts"] for s in (a, b))
    assert here == there
    in_use, other = (value["value"] for value in here["values"])
    assert {in_use, other} == {"Left-handed", "Wears glasses"}
    assert require_player(a, "Ana").notes == require_player(b, "Ana").notes == in_use
    command = "conflicts", "settle", here["id"], "--reason=Asked her", "--saves", b.folder
    assert "from 1 to 2" in cli.refuses(*command, "--keep=3")
    assert cli.json(*command, "--keep=2") == {"conflicts": []}
    assert "no conflict" in cli.refuses(*command, "--keep=2")
    merge(a, b.folder)
    assert (require_player(a, "Ana").notes, list_conflicts(a)) == (other, [])
    assert ("settle conflict", "Asked her") in [(e.action, e.reason) for e in read_log(a)]


@pytest.mark.parametrize(("rival", "shown"), [("", {"Sick"}), ("Dizzy", {"Sick", "Dizzy"})])
def test_an_adverse_event_never_loses_a_conflict(a, b, flight, rival, shown):
    note(a, flight, adverse_event="Headache")
    both_ways(a, b)
    note(b, flight, adverse_event="Sick")
    for text in ("Tired", "Pale", rival):  # more edits, and by a later clock
        with clock_wrong_by(30):
            note(a, flight, adverse_event=text)
    both_ways(a, b)
    for saves in (a, b):
        assert {*get_session(saves, flight.id).notes["adverse_event"].split()} == shown
        assert [conflict.urgent for conflict in list_conflicts(saves)] == [True]


def test_a_withdrawn_screening_never_loses_a_conflict(a, b, flight):
    change(a, "Ana", settings={"photosensitivity_screening": START})
    both_ways(a, b)
    change(a, "Ana", settings={"photosensitivity_screening": None})
    for day in (date(2020, 2, 1), END):
        change(b, "Ana", settings={"photosensitivity_screening": day})
    both_ways(a, b)
    assert not require_player(b, "Ana").settings.photosensitivity_screening


@pytest.mark.parametrize("slow_days", [0, 30])
def test_a_study_holds_what_was_entered_before_each_station_knew(a, b, study, trial, slow_days):
    trial(a)
    saved_flight(a, require_player(a, "A00"), study)
    with clock_wrong_by(-slow_days):
        close_study(a, study)
    trial(b)
    saved_flight(b, require_player(b, "B00"), study)
    assert "before that station knew of the closing, or admitted: 13." in both_ways(a, b)
    assert analysed(a, study) == analysed(b, study) == 24
    assert report(a, study)[0] == report(b, study)[0]
    figures = report(a, study)[0]
    assert (figures["left_out"], sum(arm["flew"] for arm in figures["flow"])) == (0, 2)


@pytest.mark.parametrize("admitting", [True, False])
def test_later_scores_are_counted_and_can_be_admitted_while_blinded(
    a, b, study, trial, cli, admitting
):
    trial(a)
    close_study(a, study)
    merge(b, a.folder)
    with clock_wrong_by(-30):  # which does not make them earlier
        trial(b)
    assert "entered after its end: 12." in " ".join(merge(a, b.folder).notes)
    assert "after the study's end for that child: 12." in report(a, study)[1]
    if admitting:
        command = "study", "admit", "Trial", "--saves", a.folder
        assert "reason" in cli.refuses(*command, "--reason= ")
        assert cli.json(*command, "--reason=Rated before the closing")["left_out"] == 0
        merge(b, a.folder)
        assert "admitted while the study was blinded: 12." in report(b, study)[1]
        assert "Rated before the closing" in [entry.reason for entry in read_log(b)]
    assert analysed(b, study) == (24 if admitting else 12)
    with pytest.raises(InputError, match="can no longer be chosen"):
        admit(b, study, "They look good")


def test_two_end_scores_for_one_day_are_a_conflict(a, b, study, flight):
    for saves, score in ((a, 21), (b, 12)):
        add_assessment(saves, flight.player_id, END, "SNAP-IV", score, "end")
    assert "Ana has different scores for SNAP-IV, End" in both_ways(a, b)
    assert report(a, study)[0]["conflicts"] == 1
    [conflict] = list_conflicts(a)
    assert conflict.values == ["12", "21"]
    settle(a, conflict.id, 2, "The paper form says 21")
    merge(b, a.folder)
    assert [score.score for score in list_assessments(b, flight.player_id)] == [21]


def test_once_the_arms_are_shown_a_frozen_score_cannot_be_chosen(a, b, study, flight):
    for saves, score in ((a, 21), (b, 12)):
        add_assessment(saves, flight.player_id, END, "SNAP-IV", score, "end")
    close_study(a, study)
    studies.unblind(a, study, PASSPHRASE)
    merge(a, b.folder)
    with pytest.raises(InputError, match="frozen"):
        settle(a, list_conflicts(a)[0].id, 2, "It suits us")


def test_a_child_randomised_at_both_stations_is_called_so(a, b, study):
    for saves in (a, b):
        studies.enrol(saves, study, add_player(saves, "Ana", BORN))
    assert "Ana was randomised on both stations" in both_ways(a, b)
    for saves in (a, b):
        assert report(saves, study)[0]["randomised_twice"] == 1
        assert [conflict.what for conflict in list_conflicts(saves)] == ["Randomised twice"]
    settle(a, list_conflicts(a)[0].id, 1, "One child")
    merge(b, a.folder)
    assert (report(b, study)[0]["withdrawn"], list_conflicts(b)) == (1, [])
    assert studies.study_of(b, require_player(b, "Ana").id)


@pytest.mark.parametrize("first", [0, 1])
def test_an_erased_child_does_not_return_with_the_roster(a, b, study, tmp_path, first):
    (roster := tmp_path / "roster.csv").write_text("Name,Born\nZuleika,2015-03-04\n", "utf-8")
    for saves in (a, b):
        [child] = import_roster(saves, roster).added
    studies.enrol(b, study, child)
    saved_flight(b, child, study)
    add_assessment(b, child.id, START, "SNAP-IV", 40)
    both_ways(a, b)
    erase_player(a, require_player(a, "Zuleika"))
    import_roster(a, roster)
    both_ways(*[a, b][:: 1 - 2 * first])
    for saves in (a, b):
        new = require_player(saves, "Zuleika").id
        assert names(saves) == ["Zuleika"]
        assert list_assessments(saves, new) == enrolments_of(saves, new) == []
        assert (list_sessions(saves), files(saves.folder / "sessions")) == ([], {})
        assert report(saves, study)[0]["erased"] == 1


def test_erasing_a_child_who_was_enrolled_at_both_leaves_no_trace(a, b, study, tmp_path):
    for saves in (a, b):
        studies.enrol(saves, study, child := add_player(saves, "Zuleika", BORN))
        saved_flight(saves, child, study)
    both_ways(a, b)
    withdraw(b, study, change(b, "Zuleika", name="Zuleika Prado"), "Zuleika moved away")
    for saves in (a, b):
        add_player(saves, f"Another at {saves.folder.name}")
        keep_todays_copy(saves.folder)
    (b.folder / "damaged-1.sqlite3").write_bytes(b.as_bytes())
    erase_player(a, require_player(a, "Zuleika"))
    both_ways(a, b)
    assert list_sessions(a) == list_sessions(b) == holding(tmp_path, "Zuleika") == []


def test_a_killed_merge_leaves_no_copy_that_erasing_misses(a, b):
    saved_flight(b, add_player(b, "Zuleika"))
    script = (
        "import os, pathlib, sys; from game.clinic import merge, saves; "
        "a, b = map(pathlib.Path, sys.argv[1:]); "
        "merge.merge(saves.Saves(a), b, lambda done: os._exit(9))"
    )
    assert subprocess.run([sys.executable, "-c", script, a.folder, b.folder]).returncode == 9
    assert holding(a.folder, "Zuleika") == [Path(DATABASE)]
    (a.folder / ".copy-x").mkdir()  # as a merge of format 2 left it
    shutil.copy(b.folder / DATABASE, a.folder / ".copy-x")
    erase_player(a, require_player(a, "Zuleika"))
    assert not holding(a.folder, "Zuleika")


@pytest.mark.parametrize("version", range(1, VERSION))
@pytest.mark.parametrize("as_backup", [False, True])
def test_a_released_format_merges_with_this_one(station, tmp_path, version, as_backup):
    sample = Path(__file__).parent / "saves" / f"version-{version}"
    old = shutil.copytree(sample, tmp_path / "old")
    zipped = Path(shutil.make_archive(os.fspath(tmp_path / "backup"), "zip", old))

    def bring_in(saves):
        return restore(saves, zipped) if as_backup else merge(saves, old)

    new = station("new")
    assert bring_in(new).sessions == 4
    assert files(new.folder / "sessions") == files(sample / "sessions")
    change(new, "Conceição", notes="", settings={"mode": Mode.STANDARD})
    note(new, first := list_sessions(new)[0], text="", sleep_hours=6)
    assert bring_in(new) == MergeResult(0, 0, [])  # the older values undo nothing
    assert files(old) == files(sample)

    with closing(sqlite3.connect(old / DATABASE)) as db, db:  # as that release would edit it
        db.execute("UPDATE players SET birth_date = '2016-05-05' WHERE name = 'Conceição'")
        entry = "0" * 12, "2001-01-01T00:00:00+00:00", "change player", first.player_id
        sql = "INSERT INTO audit (id, time, action, player_id, detail) VALUES (?, ?, ?, ?, ?)"
        db.execute(sql, (*entry, "birth_date"))
    merge(new, old)
    merge(upgraded := station("old"), new.folder)
    for saves in (new, upgraded):
        child = require_player(saves, "Conceição")
        assert (child.birth_date.day, child.notes, child.settings.mode) == (5, "", "standard")
        assert get_session(saves, first.id).notes == {"sleep_hours": 6}
        assert not list_conflicts(saves)
