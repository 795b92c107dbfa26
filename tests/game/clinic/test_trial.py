"""A study from its first child to its report."""

import csv
import re
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from bci.errors import InputError
from bci.flight.modes import Mode
from game.clinic.children.players import add_player, erase_player, require_player
from game.clinic.recordings.edits import SessionNotes, annotate, exclude, move
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import add_assessment, list_assessments, remove_assessment
from game.clinic.trial import studies
from game.clinic.trial.endings import close_study, guess_arm, withdraw
from game.clinic.trial.studies import CONTROLLED_ARMS, Arm, create_study, enrol, members
from game.content.toml_file import load_level
from game.station import Station
from game.training.planning import Options
from tests.support import saved_flight, text_of, write_protocol

TODAY = date.today()


@pytest.fixture
def report(cli, tmp_path):
    def make(name="T"):
        figures = cli.json("report", "--study", name, "--out", tmp_path / "study.html")
        return figures, text_of(tmp_path / "study.html")

    return make


def crew(saves, study, count):
    children = [add_player(saves, f"Child {number}") for number in range(count)]
    for child in children:
        enrol(saves, study, child)
    return children


def ancova(baseline, end, active):
    """By Frisch, Waugh and Lovell: the baseline is first taken out of both other terms."""

    def rest(values):
        line = stats.linregress(baseline, values)
        return values - line.intercept - line.slope * baseline

    x, y, freedom = rest(active.astype(float)), rest(end), len(end) - 3
    effect = x @ y / (x @ x)
    error = np.sqrt(((y - effect * x) ** 2).sum() / freedom / (x @ x))
    return effect, *stats.t.interval(0.95, freedom, effect, error)


def test_a_known_effect_with_a_withdrawal_an_erasure_and_stray_scores(cli, saves, typing, report):
    """The active arm falls by 8 more. Old scores, the other way round, would reverse that."""
    rng, names = np.random.default_rng(1), [f"Child {number}" for number in range(16)]
    typing("purple heron")
    cli.json("study", "create", "T", "--preset=controlled", "--blinded", "--seed=3")
    study = studies.require_study(saves, "T")
    children, truth = crew(saves, study, len(names)), {}
    for number, child in enumerate(children):
        active = studies.secret_mode(saves, study, child.id) is Mode.STANDARD
        baseline = round(rng.normal(40, 6))
        end = round(0.7 * baseline + 10 - 8 * active + rng.normal(0, 2))
        truth[child.name] = baseline, end, active
        add_assessment(saves, child.id, date(2019, 5, 1), "SNAP-IV", 5 if active else 70)
        named = "baseline" if number % 2 else ""
        add_assessment(saves, child.id, TODAY - timedelta(3), "SNAP-IV", baseline, named)
        if number:
            cli.json(
                "players",
                "assess",
                child.name,
                "--scale=snap-iv",
                f"--score={end}",
                "--timepoint=end",
            )
    cli.json("study", "withdraw", "T", names[0], "--reason=Moved away")
    cli.json("players", "erase", names[1], "--yes")
    figures, words = report()
    assert (figures["randomised"], figures["withdrawn"], figures["erased"]) == (16, 1, 1)
    assert not {"outcomes", "flow", "differences"} & figures.keys()
    assert "Active:" not in words.partition("CRED-nf")[0]

    cli.json("study", "close", "T")
    cli.json("players", "assess", names[2], "--scale=SNAP-IV", "--score=0", "--timepoint=end")
    assert "frozen" in cli.err
    typing("purple heron")
    cli.json("study", "unblind", "T")
    figures, words = report()
    baseline, end, active = np.array([truth[name] for name in names[2:]]).T
    for row, chosen in zip(figures["outcomes"], (active == 1, active == 0), strict=True):
        means = baseline[chosen].mean(), end[chosen].mean(), (end - baseline)[chosen].mean()
        assert (row["scale"], row["n"]) == ("SNAP-IV", chosen.sum())
        assert (row["baseline"], row["end"], row["change"]) == pytest.approx(means)
    [found], expected = figures["differences"], ancova(baseline, end, active)
    assert (found["adjusted"], found["low"], found["high"]) == pytest.approx(expected)
    assert found["low"] < -8 < found["high"] < 0
    assert f"Active - Control The whole interval favours Active. {expected[0]:.2f}" in words
    for flow, is_active in zip(figures["flow"], (True, False), strict=True):
        lost = [int(truth[name][2] == is_active) for name in names[:2]]
        assert [flow[key] for key in ("randomised", "withdrawn", "erased")] == [8, *lost]
        assert flow["analysed"] == flow["stayed"] == 8 - sum(lost)


def test_timepoints_raters_follow_ups_and_the_general_score(cli, saves, report, tmp_path):
    study = create_study(saves, "T", CONTROLLED_ARMS[::-1], seed=1)
    children, start = crew(saves, study, 4), TODAY - timedelta(60)
    saves.query("UPDATE enrolments SET time = ?", f"{start}T10:00:00+00:00")
    for child in children:
        for days, score in ((-400, 99), (0, 30), (20, 25), (50, 20)):
            add_assessment(saves, child.id, start + timedelta(days), "Conners", score, rater="mãe")
        for days, score in ((-1, 50), (55, 51)):
            add_assessment(
                saves, child.id, start + timedelta(days), "Conners", score, "", "Teacher"
            )
            for part in ("concentrated", "divided", "alternating"):
                add_assessment(saves, child.id, start + timedelta(days), f"BPA {part}", score)
    close_study(saves, study)
    add_assessment(saves, children[0].id, TODAY, "Conners", 12, "6 months", "parent")
    figures, __ = report()
    found = {(r["scale"], r["rater"]): (r["baseline"], r["end"]) for r in figures["outcomes"]}
    assert found["Conners", "parent"] == (30, 20)
    assert (found["Conners", "teacher"], found["BPA general", None]) == ((50, 51), (150, 153))
    assert [(r["timepoint"], r["end"]) for r in figures["follow_ups"] if r["n"]] == [
        ("6 months", 12)
    ]
    assert {(r["arm"], r["control"]) for r in figures["differences"]} == {("Active", "Control")}
    cli.json("export", "--csv", tmp_path / "t.csv", "--study=T")
    with (tmp_path / "t_assessments.csv").open(encoding="utf-8") as file:
        rows = {
            (r["score"], r["timepoint"]) for r in csv.DictReader(file) if r["rater"] == "parent"
        }
    assert rows == {
        ("99.0", ""),
        ("30.0", "baseline"),
        ("25.0", ""),
        ("20.0", "end"),
        ("12.0", "6 months"),
    }


@pytest.mark.parametrize("leave", [("withdraw", "T", "Ana", "--reason=Ill"), ("close", "T")])
def test_leaving_frees_the_child_and_freezes_the_data(cli, saves, typing, leave):
    study = create_study(saves, "T", [Arm("A", Mode.YOKED), Arm("B", Mode.YOKED)], "purple heron")
    cli.json("players", "add", "Ana")
    cli.json("players", "edit", "Ana", "--mode=sham")
    enrol(saves, study, ana := require_player(saves, "Ana"))
    flight, score = saved_flight(saves, ana, study), add_assessment(saves, ana.id, TODAY, "X", 1)
    assert cli.json("study", *leave)["members"] == [{"player": "Ana", "arm": None}]
    assert "already" in cli.refuses("study", *leave)
    shown = cli.json("players", "show", "Ana")
    assert (shown["study"], shown["mode"]) == (None, "standard")
    assert cli.json("sessions")["sessions"][0]["mode"] is None
    for change in (lambda: exclude(saves, flight, "Why"), lambda: remove_assessment(saves, score)):
        with pytest.raises(InputError, match="frozen"):
            change()
    assert list_assessments(saves, ana.id) == [score]
    assert re.search("has left|is closed", cli.refuses("study", "enrol", "T", "Ana"))
    cli.json("study", "create", "Next", "--preset=thesis")
    cli.json("study", "enrol", "Next", "Ana")
    typing("purple heron")
    cli.json("study", "unblind", "T")
    assert cli.json("sessions")["sessions"][0]["mode"] == "yoked"


def test_one_child_is_unblinded_with_the_passphrase_and_a_reason(cli, saves, typing, report):
    children = crew(saves, create_study(saves, "T", CONTROLLED_ARMS, "purple heron"), 2)
    command = "study", "unblind-child", "T", children[0].name, "--reason"
    for secret, reason, words in (
        ("wrong", "A fit", "passphrase"),
        ("purple heron", " ", "reason"),
    ):
        typing(secret)
        assert words in cli.refuses(*command, reason)
    typing("purple heron")
    arm = cli.json(*command, "A fit")["arm"]
    assert [one["arm"] for one in cli.json("study", "show", "T")["members"]] == [arm, None]
    assert [cli.json("audit")["entries"][-1][key] for key in ("action", "reason")] == [
        "unblind child",
        "A fit",
    ]
    assert "Children unblinded in an emergency: 1." in report()[1]
    for name in ("Late", "Later"):
        cli.json("players", "add", name)
    cli.json("study", "enrol", "T", "Late")
    typing("purple heron")
    cli.json("study", "unblind", "T")
    assert "enrols nobody" in cli.refuses("study", "enrol", "T", "Later")


def test_a_study_fixes_its_treatment_and_asks_for_guesses_at_chosen_sessions(cli, saves, tmp_path):
    protocol = write_protocol(tmp_path, flight_seconds=33)
    cli.json(
        "study",
        "create",
        "T",
        "--preset=controlled",
        "--level=2",
        "--protocol",
        protocol,
        "--guess-at=2",
    )
    protocol.unlink()
    cli.json("study", "create", "First", "--preset=controlled")
    for name, study, feedback in (
        ("Ana", "T", "classic"),
        ("Bo", "First", "classic"),
        ("Cy", "First", "default"),
    ):
        cli.json("players", "add", name)
        cli.json("players", "edit", name, "--decoder", feedback, "--level=3")
        cli.json("study", "enrol", study, name)
    cli.json("players", "edit", "Cy", "--level=1")
    assert "fixes the treatment" in cli.err
    station, asked = Station(cli.saves, Options("sim", realtime=False)), []
    try:
        for __ in range(3):
            mission = station.start_mission(ana := require_player(saves, "Ana"))
            asked.append(mission.asks_for_guess)
            saved_flight(saves, ana, studies.require_study(saves, "T"), source="sim", seed=9)
        for name in ("Ana", "Cy"):
            mission = station.start_mission(require_player(saves, name))
            station.update(3.0)
            mission.begin()
    finally:
        station.close()
    flown = [session.setup for session in list_sessions(saves)[-2:]]
    assert [(s["decoder"], s["level"]["difficulty"]) for s in flown] == [
        ("default", "medium"),
        ("classic", "hard"),
    ]
    assert (flown[0]["protocol"]["flight_seconds"], asked) == (33, [False, True, False])


def test_deviations_events_and_the_checklist_are_those_of_this_study(saves, report):
    study = create_study(
        saves, "T", [Arm("Real", Mode.STANDARD), Arm("Easy", Mode.SHAM)], "purple heron", 1
    )
    children, outsider = crew(saves, study, 4), add_player(saves, "Outsider")
    for child, motivation in zip(children, (1, 5, 1, 5), strict=True):
        answers = {"guess_child": "real", "motivation": motivation, "mood": "calm"}
        saved_flight(saves, child, study, answers=answers, results={"sound": True})
        guess_arm(saves, study, child, "Real")
    returning = {
        "calibration": {"usable": True, "returning": True, "accuracy": 0.99},
        "sound": False,
    }
    setup = {"decoder": "classic", "level": load_level("3").model_dump()}
    odd = saved_flight(saves, children[0], study, setup=setup, results=returning)
    annotate(saves, odd, SessionNotes(adverse_event="Child 0 had a headache"))
    exclude(saves, saved_flight(saves, children[0], study), "Asleep")
    move(saves, saved_flight(saves, children[0], study), children[1], "Wrong picture")
    move(saves, saved_flight(saves, children[0], study), outsider, "Wrong picture")
    withdraw(saves, study, children[3], "Child 3 moved away")
    erase_player(saves, outsider)
    studies.unblind(saves, study, "purple heron")
    words = report()[1]

    def total(title):
        return sum(map(int, re.search(rf"{title} (\d) (\d) ", words).groups()))

    once = ["another decoder or training", "another level", "Return visits, with a short check"]
    once += ["Children with an adverse event", "Excluded", "Flown as another child"]
    assert [total(title) for title in once] == [1] * len(once)
    assert (total("with other timings"), total("Flights with sound")) == (0, 4)
    assert "Child Easy 2 0 0 1.00" in words
    assert "Therapist Real 2 0 0 1.00 Therapist Easy 0 2 0 -1.00" in words
    for true in (
        "none is an inert control",
        "told apart by watching",
        "other artefacts can earn speed",
    ):
        assert true in words
    assert "in 4 of 5 flights" in words
    assert not re.search(r"Child \d", words)
    ends = re.findall(r"(-?[\d.]+) to (-?[\d.]+) n =", words.partition("Wanted to play")[2])[:2]
    assert all(1 <= float(low) <= float(high) <= 5 for low, high in ends)


def test_strata_are_balanced_apart_and_a_seed_reproduces_random_blocks(cli, saves):
    children, orders = [add_player(saves, f"Child {number}") for number in range(40)], []
    for name in ("A", "B"):
        cli.json(
            "study",
            "create",
            name,
            "--preset=controlled",
            "--seed=5",
            "--stratum=Girls",
            "--stratum=Boys",
        )
        assert "Girls, Boys" in cli.refuses("study", "enrol", name, "Child 0")
        study = studies.require_study(saves, name)
        with saves.transaction():
            for number, child in enumerate(children):
                enrol(saves, study, child, "girls" if number % 2 else "Boys")
        orders.append([1 if arm.name == "Active" else -1 for arm in members(saves, study).values()])
        close_study(saves, study)
    assert orders[0] == orders[1]
    assert all(np.abs(np.cumsum(orders[0][first::2])).max() <= 3 for first in (0, 1))
