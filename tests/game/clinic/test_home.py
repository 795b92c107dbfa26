"""A plan goes home and its sessions come back, through the command line and real files."""

import json
import zipfile
from contextlib import closing
from datetime import date, timedelta

import numpy as np
import pytest

from bci.errors import InputError
from bci.flight.modes import Mode
from game.clinic.backups.backup import backup, restore
from game.clinic.children.joining import join_players
from game.clinic.children.plan import Plan
from game.clinic.children.players import add_player, erase_player, list_players
from game.clinic.home import following, leaving, loading, outbox, receiving
from game.clinic.home.plan import home_of, is_home
from game.clinic.measures.caseload import standing_of
from game.clinic.merge import merge
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.reports.player import write_player_report
from game.clinic.reports.study import write_study_report
from game.clinic.scores import goals
from game.clinic.storage.saves import Saves
from game.clinic.trial.endings import withdraw
from game.clinic.trial.studies import (
    THESIS_ARMS,
    Arm,
    create_study,
    enrol,
    secret_mode,
    study_of,
    unblind,
)
from game.journey.logbook import Logbook
from tests.game.clinic.courses import course
from tests.game.clinic.homes import (
    PASSPHRASE,
    found_in,
    issue,
    plain_plan,
    reuse_keys,
    set_up,
    train,
)
from tests.support import saved_flight, text_of


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    reuse_keys(monkeypatch)


@pytest.fixture
def ana(a):
    return train(a, add_player(a, "Ana Lima"))


@pytest.fixture
def at_home(a, b, ana, tmp_path):
    """Ana's record at home, which is station `b`."""
    return loading.load(b, issue(a, ana, tmp_path / "first.neuroplan"), PASSPHRASE)


def flown(saves, player, **changes):
    """A flight on a child's plan, made up."""
    setup = {"home": home_of(saves, player.id).plan.id}
    return saved_flight(saves, player, setup=setup, results={"counts": True}, **changes)


def session(cli, saves, name, seed=1):
    how = ("--source", "sim:strong", "--headless", "--seed", seed, "--saves", saves.folder)
    return ("session", "--player", name, *how)


def dump(saves):
    tables = saves.query("SELECT name FROM sqlite_master WHERE type = 'table'")
    return {
        name: [tuple(row) for row in saves.query(f"SELECT * FROM {name}")] for (name,) in tables
    }


def later(monkeypatch, days):
    class Later(date):
        @classmethod
        def today(cls):
            return date.today() + timedelta(days=days)

    monkeypatch.setattr("game.clinic.home.plan.date", Later)


def test_the_commands_take_a_plan_home_and_its_sessions_back(cli, typing, a, b, ana, tmp_path):
    bruno = train(a, add_player(a, "Bruno Reis"))
    course(a, bruno, 2)
    course(a, ana, 5, notes={"text": "Parents divorcing"})
    set_up(a, ana, summary="Told us a secret")
    ana = train(a, ana, name="As for Bruno Reis")
    plan, back, clinic, home = tmp_path / "plan", tmp_path / "back", a.folder, b.folder
    typing(PASSPHRASE)
    terms = ("--sessions", 1, "--until", date.today())
    cli.json("home", "issue", "Ana Lima", plan, *terms, "--saves", clinic)
    assert plan.stat().st_size < 20_000
    assert b"Ana" not in plan.read_bytes()
    typing(PASSPHRASE)
    assert cli.json("home", "load", plan, "--saves", home)["left"] == 1
    assert Logbook(b, ana).journey == Logbook(a, ana).journey

    assert cli.json(*session(cli, b, "Ana Lima"))["status"] == "complete"
    assert "every session of the plan" in cli.refuses(*session(cli, b, "Ana Lima", 2))
    assert "no plan on this home station" in cli.refuses(*session(cli, b, "Caio"))
    assert "only its plans" in cli.refuses("intake", *session(cli, b, "Ana Lima")[1:])
    typing(PASSPHRASE)
    assert "every session of the plan" in cli.refuses("home", "load", plan, "--saves", home)
    assert cli.json("home", "return", back, "--saves", home)["sessions"] == 1
    assert not found_in(home, ["Bruno", bruno.id, "divorcing", "a secret", PASSPHRASE])

    for added in 1, 0:
        typing(PASSPHRASE)
        assert cli.json("merge", back, "--saves", clinic)["sessions"] == added
    rows = [
        r for r in cli.json("sessions", "--saves", clinic)["sessions"] if r["player"] == ana.name
    ]
    assert [row["home"] for row in rows] == [False] * 5 + [True]
    assert "Simulated or replayed at home" in standing_of(a, ana).due()
    here, [there] = list_sessions(a, ana.id)[-1], list_sessions(b)
    assert (here.number, there.number) == (6, 6)
    assert here.setup["training"]["name"] == "As for Bruno Reis"
    assert np.array_equal(secret_decisions(a, here).speed, secret_decisions(b, there).speed)
    assert Logbook(b, ana).journey == Logbook(a, ana).journey
    cli.json("export", "--csv", tmp_path / "all.csv", "--saves", clinic)
    header, *lines = (tmp_path / "all.csv").read_text(encoding="utf-8-sig").splitlines()
    assert "home" in header.split(",")
    assert len(lines) == 8


def test_a_later_plan_replaces_the_earlier_which_then_gives_nothing(a, b, ana, at_home, tmp_path):
    flown(b, at_home)
    loading.load(b, tmp_path / "first.neuroplan", PASSPHRASE)
    assert home_of(b, ana.id).left == 2
    second = issue(a, train(a, ana, "theta-beta"), tmp_path / "second", sessions=1)
    assert loading.load(b, second, PASSPHRASE).settings.training.reward == ((15, 18),)
    flown(b, at_home)
    with pytest.raises(InputError, match="later plan here already"):
        loading.load(b, tmp_path / "first.neuroplan", PASSPHRASE)
    assert home_of(b, ana.id).left == 0


def test_the_daily_limit_and_the_last_day_hold(a, b, ana, tmp_path, monkeypatch):
    child = loading.load(b, issue(a, ana, tmp_path / "p", daily=1, days=2), PASSPHRASE)
    saved_flight(b, child, setup={"home": home_of(b, ana.id).plan.id}, results={"counts": False})
    assert (home_of(b, ana.id).refusal, home_of(b, ana.id).left) == ("", 3)
    flown(b, child)
    assert "Come back tomorrow" in home_of(b, ana.id).refusal
    later(monkeypatch, 2)
    assert not home_of(b, ana.id).refusal
    later(monkeypatch, 3)
    assert "plan ended on" in home_of(b, ana.id).refusal


def test_files_merge_twice_and_out_of_order_and_a_lost_one_is_missed(a, b, at_home, tmp_path):
    goals.add_goal(a, at_home.id, "Finish homework")
    loading.load(b, issue(a, at_home, tmp_path / "second"), PASSPHRASE)
    files, made = [tmp_path / "1", tmp_path / "2"], []
    for rating, file in enumerate(files):
        made.append(flown(b, at_home).id)
        day = date.today() - timedelta(days=1 - rating)
        goals.rate_goals(b, goals.current_goals(b, at_home.id), day, [rating])
        assert outbox.unsent(b) == (1, True)
        assert (outbox.write_return(b, file), outbox.unsent(b)) == (1, (0, False))
    assert "have not arrived: 1" in receiving.receive(a, files[1]).notes[0]
    assert [receiving.receive(a, file).sessions for file in files * 2] == [1, 0, 0, 0]
    assert [(one.id, one.number) for one in list_sessions(a)] == list(
        zip(made, (1, 2), strict=True)
    )
    assert [one.value for one in goals.list_goals(a, at_home.id)[0].ratings] == [0, 1]
    assert outbox.write_return(b, tmp_path / "again", again=True) == 2
    assert receiving.receive(a, tmp_path / "again").sessions == 0


def test_merging_again_keeps_what_the_therapist_did_since(cli, a, b, at_home, tmp_path):
    key = flown(b, at_home, notes={"sleep_hours": 9.0}).id
    outbox.write_return(b, back := tmp_path / "back")
    receiving.receive(a, back)
    cli.json("sessions", "annotate", key, "--notes", "Rang them", "--saves", a.folder)
    cli.json("sessions", "exclude", key, "--reason", "Sister flew", "--saves", a.folder)
    receiving.receive(a, back)
    [kept] = list_sessions(a)
    assert (kept.notes, kept.excluded) == ({"sleep_hours": 9, "text": "Rang them"}, True)


def test_the_caseload_says_who_keeps_to_their_plan(a, b, ana, tmp_path):
    ana = set_up(a, ana, plan=Plan(per_week=3, assess_every=0))
    child = loading.load(b, issue(a, ana, tmp_path / "p", sessions=12), PASSPHRASE)
    flown(b, child)
    outbox.write_return(b, tmp_path / "back")
    receiving.receive(a, tmp_path / "back")
    assert standing_of(a, ana).news()[-1] == "At home: 1 of 12, on plan"
    home, today = standing_of(a, ana).home, date.today()
    assert home.concerns(today + timedelta(days=15), 3, None) == ["No news for 15 days"]
    home.heard, home.clean = today + timedelta(days=14), 40
    assert home.concerns(home.heard, 3, None) == ["Poor signal at home", "Behind at home: 1 of 6"]
    assert home.concerns(today + timedelta(days=29), 3, None)[-1] == "Home plan ended"


def test_a_parents_report_leads_the_caseload_until_it_is_read(
    a, b, ana, at_home, station, tmp_path
):
    outbox.report_unwell(b, ana.id, "Headache <b>after</b>; flying")
    assert outbox.write_return(b, tmp_path / "back") == 0
    assert "Headache" in receiving.receive(a, tmp_path / "back").notes[0]
    assert not receiving.receive(a, tmp_path / "back").notes
    merge(second := station("second"), a.folder)
    assert [standing_of(one, ana).due()[0] for one in (a, second)] == ["Adverse event"] * 2
    following.mark_seen(a, ana.id, following.reports_of(a, ana.id))
    assert "Adverse event" not in standing_of(a, ana).due()
    write_player_report(a, ana, tmp_path / "report.html")
    assert "Headache <b>after</b>; flying" in text_of(tmp_path / "report.html")
    erase_player(a, ana)
    assert not found_in(a.folder, ["Headache", "AGE-SECRET-KEY"])
    with pytest.raises(InputError, match="has been erased"):
        receiving.receive(a, tmp_path / "back", PASSPHRASE)


def test_brothers_and_sisters_each_have_a_plan_and_a_key(a, b, ana, at_home, station, tmp_path):
    other = station("other clinic")
    tiago = add_player(other, "Tiago Lima")
    loading.load(b, issue(other, tiago, tmp_path / "t", passphrase="his own one"), "his own one")
    for child in list_players(b):
        flown(b, child)
    assert outbox.write_return(b, back := tmp_path / "back") == 2
    for clinic, child in (a, ana), (other, tiago):
        assert receiving.receive(clinic, back).notes == [receiving.sibling_note()]
        assert [one.player_id for one in list_sessions(clinic)] == [child.id]
    assert not found_in(a.folder, ["Tiago", tiago.id])


def test_another_station_of_the_clinic_merges_with_the_passphrase(a, b, at_home, station, tmp_path):
    merge(second := station("second"), a.folder)
    flown(b, at_home)
    outbox.write_return(b, back := tmp_path / "back")
    assert receiving.needs_passphrase(second, back)
    assert not receiving.needs_passphrase(a, back)
    assert receiving.receive(second, back, PASSPHRASE).sessions == 1
    receiving.receive(a, back)
    merge(a, second.folder)
    assert [one.home for one in list_sessions(a)] == [True]


def test_bad_files_get_a_plain_message_and_change_nothing(
    a, b, ana, at_home, station, tmp_path, monkeypatch
):
    plan, back, empty, stranger = (
        tmp_path / "first.neuroplan",
        tmp_path / "back",
        station("e"),
        station("s"),
    )
    add_player(stranger, "Ana Lima")
    flown(b, at_home)
    outbox.write_return(b, back)
    (cut_plan := tmp_path / "cut-plan").write_bytes(plan.read_bytes()[:-200])
    (cut_back := tmp_path / "cut-back").write_bytes(back.read_bytes()[:-700])
    flipped = bytearray(back.read_bytes())
    flipped[len(flipped) // 2] ^= 1
    (spoilt := tmp_path / "spoilt").write_bytes(flipped)
    (nothing := tmp_path / "nothing").touch()
    with zipfile.ZipFile(newer := tmp_path / "newer", "w") as archive:
        archive.writestr("neurorocket.json", json.dumps({"contents": "plan", "format": 4}))
    stations = a, b, empty, stranger
    before = [dump(one) for one in stations]
    for act, saves, file, passphrase, words in (
        (loading.load, empty, plan, "a wrong one", "not the passphrase"),
        (loading.load, empty, cut_plan, PASSPHRASE, "cut short"),
        (loading.load, empty, nothing, PASSPHRASE, "cut short"),
        (loading.load, empty, newer, PASSPHRASE, "newer Neurorocket"),
        (loading.load, empty, tmp_path / "missing", PASSPHRASE, "Cannot read"),
        (loading.load, empty, back, PASSPHRASE, "no plan"),
        (loading.load, a, plan, PASSPHRASE, "as a clinic's does"),
        (receiving.receive, a, back, "a wrong one", "not the passphrase"),
        (receiving.receive, a, cut_back, None, "cut short"),
        (receiving.receive, a, spoilt, None, "damaged"),
        (receiving.receive, a, plan, None, "is a plan for home"),
        (receiving.receive, stranger, back, PASSPHRASE, "another clinic's"),
        (receiving.receive, b, back, PASSPHRASE, "Take the file to the clinic"),
        (merge, b, a.folder, None, "takes plans, and no other saves"),
        (merge, a, b.folder, None, "home station's saves"),
    ):
        with pytest.raises(InputError, match=words):
            act(saves, file, passphrase)
    later(monkeypatch, 29)
    with pytest.raises(InputError, match="plan ended on"):
        loading.load(empty, plan, PASSPHRASE)
    assert [dump(one) for one in stations] == before


@pytest.mark.parametrize(
    ("terms", "words"),
    [((0, 1), "sessions"), ((5, -1), "has passed"), ((5, 1, "--daily", 9), "daily")],
)
def test_impossible_terms_write_no_file(cli, typing, a, ana, tmp_path, terms, words):
    sessions, days, *more = terms
    typing(PASSPHRASE)
    how = "--sessions", sessions, "--until", date.today() + timedelta(days=days), *more
    assert words in cli.refuses(
        "home", "issue", ana.name, tmp_path / "p", *how, "--saves", a.folder
    )
    assert not (tmp_path / "p").exists()
    assert not following.at_home(a)


def test_a_child_is_removed_once_all_is_sent_and_may_come_back(a, b, ana, at_home, tmp_path):
    for __ in range(3):
        flown(b, at_home)
    with pytest.raises(InputError, match="not been sent"):
        leaving.remove_child(b, at_home)
    outbox.write_return(b, tmp_path / "back")
    leaving.remove_child(b, at_home)
    assert not is_home(b)
    assert not found_in(b.folder, ["Ana Lima", ana.id])
    with pytest.raises(InputError, match="finished with this plan"):
        loading.load(b, tmp_path / "first.neuroplan", PASSPHRASE)
    receiving.receive(a, tmp_path / "back")
    loading.load(b, issue(a, ana, tmp_path / "second"), PASSPHRASE)
    assert (home_of(b, ana.id).left, home_of(b, ana.id).next_number) == (3, 4)


def test_a_homes_backup_restores_as_that_home(b, at_home, station, tmp_path):
    flown(b, at_home)
    backup(b, tmp_path / "home.zip")
    restore(new := station("new laptop"), tmp_path / "home.zip")
    assert is_home(new)
    assert home_of(new, at_home.id).left == 2


@pytest.mark.heavy
@pytest.mark.usefixtures("arms_flown")
def test_blinded_childrens_plans_and_homes_do_not_show_the_arm_or_the_donors(cli, a, tmp_path):
    donor = train(a, add_player(a, "Donor Dias"), run_seconds=40.0)
    cli.json(*session(cli, a, donor.name, seed=7))
    a.query("UPDATE sessions SET source = 'lsl'")  # a child is not yoked to a simulator
    study = create_study(
        a, "Zebra", [Arm("Realarm", Mode.STANDARD), Arm("Fakearm", Mode.YOKED)], "a long secret", 1
    )
    plans, screens, by_arm = [], [], {}
    for name in "Lia Costa", "Rui Alves", "Eva Prado", "Gil Souza":
        enrol(a, study, child := train(a, add_player(a, name)))
        by_arm[secret_mode(a, study, child.id)] = child
    children = by_arm[Mode.STANDARD], by_arm[Mode.YOKED]
    for child, other in children, children[::-1]:
        plan = issue(a, child, tmp_path / "plan")
        plans.append(json.loads(plain_plan(plan)))
        with closing(Saves(tmp_path / child.id)) as home:
            loading.load(home, plan, PASSPHRASE)
            result = cli.json(*session(cli, home, child.name))
            listed = cli.json("sessions", "--saves", home.folder)["sessions"][0]
            screens.append((listed["mode"], result["mean_speed"], result["control"]))
            others = [*donor.name.split(), donor.id, *other.name.split()[1:], other.id]
            secrets = [list_sessions(a)[0].id, "Zebra", "Realarm", "Fakearm", study._key.hex()]
            assert not found_in(home.folder, others + secrets)
            outbox.report_unwell(home, child.id, "Tired")
            outbox.write_return(home, back := tmp_path / f"{child.id}.back")
        receiving.receive(a, back)
        [one] = list_sessions(a, child.id)
        assert (one.study_id, one.home) == (study.id, True)
    assert screens == [(None, None, None)] * 2
    differing = {key for key in plans[0] if plans[0][key] != plans[1][key]}
    assert differing <= {"id", "issued", "ids", "name", "nickname", "settings", "study", "donors"}
    assert plans[0]["donors"]
    assert len(plans[0]["donors"]) == len(plans[1]["donors"])
    assert [plan["settings"]["mode"] for plan in plans] == ["standard"] * 2
    assert {k for k, v in plans[0]["study"].items() if v != plans[1]["study"][k]} == {"key", "lot"}
    write_study_report(a, unblind(a, study, "a long secret"), tmp_path / "study.html")
    assert "Adverse events reported from home 1 1" in text_of(tmp_path / "study.html")


@pytest.mark.heavy
def test_each_plan_brings_the_childs_study_up_to_date(a, b, ana, at_home, tmp_path):
    def send():
        assert "Study changed: send a new plan" in standing_of(a, ana).due()
        for __ in range(2):
            loading.load(b, issue(a, ana, tmp_path / "plan"), PASSPHRASE)
        assert not standing_of(a, ana).due()
        return study_of(b, ana.id)

    for name in "First", "Second":
        enrol(a, study := create_study(a, name, THESIS_ARMS), ana)
        assert secret_mode(b, send(), ana.id) is secret_mode(a, study, ana.id)
        withdraw(a, study, ana, "Moved away")
    assert send() is None


def test_a_record_that_is_joined_to_another_keeps_its_home(a, b, ana, at_home, tmp_path):
    flown(b, at_home)
    kept = join_players(a, add_player(a, "Ana B. Lima"), ana, "Entered twice")
    loading.load(b, issue(a, kept, tmp_path / "second"), PASSPHRASE)
    assert [one.name for one in list_players(b)] == ["Ana B. Lima"]
    flown(b, at_home)
    outbox.write_return(b, tmp_path / "back")
    receiving.receive(a, tmp_path / "back")
    assert [one.player_id for one in list_sessions(a)] == [kept.id] * 2
    assert standing_of(a, kept).home.flown == 1
