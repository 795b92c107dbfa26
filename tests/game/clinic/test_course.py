"""A child's course: the plan, what is due, the three answers, and the paper."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.signal import lfilter

from bci.bands.protocol import BandProtocol
from bci.language import using
from game.clinic.children.players import update_player
from game.clinic.children.settings import PlayerSettings, RoverSettings
from game.clinic.measures.caseload import standings
from game.clinic.measures.change import drift_of
from game.clinic.measures.course import course_of
from game.clinic.measures.progress import player_progress
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import add_assessment
from game.clinic.storage.audit import read_log
from game.content.toml_file import load_timings
from game.scenes.console.audit import detail_words
from tests.game.clinic.courses import course, flight, planned
from tests.support import text_of

SHORT = "site='Cz'\nreward=[[{}]]\nbaseline_seconds=8\nruns=1\nrun_seconds=4\nname='{}'\n"


def answers(saves, player):
    return course_of(saves, player, player_progress(saves, player))


@pytest.mark.heavy
@pytest.mark.parametrize("likeness", [0, 0.3, 0.5])
def test_a_course_with_no_change_is_seldom_called_one_at_any_session(likeness):
    rng, claims = np.random.default_rng(0), 0
    for __ in range(300):
        days = lfilter([1], [1, -likeness], rng.normal(size=60))[20:]
        claims += any((one := drift_of(days[:seen])) and one.clear for seen in range(1, 41))
    assert claims / 300 <= 0.05


def test_a_drifts_ends_are_where_the_bayes_factor_is_twenty():
    """Against the same model written out with whole covariance matrices."""
    order = np.arange(30)
    days = 5 + 0.1 * order + np.random.default_rng(0).normal(size=30)
    steps = np.diff(np.eye(30), axis=0)  # which lose the level

    def chance(slope, spread):
        total, left = 0, steps @ (days - slope * order)
        for likeness in np.arange(10) / 10:
            alike = likeness ** abs(order[:, None] - order) + spread**2 * np.outer(order, order)
            alike = steps @ alike @ steps.T
            squares = left @ np.linalg.solve(alike, left)
            total += (1 - likeness) * np.linalg.det(alike) ** -0.5 * squares ** (-29 / 2)
        return total

    drift = drift_of(days)
    assert drift.low < 2.9 < drift.high
    for slope in drift.low / 29, drift.high / 29:
        factor = (0.8 * chance(slope, 0.07) + 0.2 * chance(slope, 0.35)) / chance(slope, 0)
        assert 20 <= factor < 24


@pytest.mark.parametrize(
    ("planted", "title"),
    [
        ({}, "No clear change"),
        ({"sessions": 6, "rise": 1}, "Too early to tell"),
        ({"rise": 0.6}, "Yes, as trained"),
        ({"rise": -0.6}, "Yes, the other way"),
        ({"rise": 0.6, "muscle": 0.8}, "It may be muscle"),
    ],
)
def test_the_trained_signal(saves, planted, title):
    course(saves, ana := planned(saves, "Ana", 120), **planted)
    (trained,) = (found := answers(saves, ana)).trained
    assert trained.changed.title == title
    assert list(found.charts[0].lines) == ["Runs", "Baseline", "Transfer runs"]
    assert found.charts[0].span[0] > 0


def test_what_is_due(saves):
    rng, today = np.random.default_rng(0), date.today()
    ana = planned(saves, "Ana", 30, sessions=4, assess_every=2, per_week=7)

    def due(later=0):
        standing = standings(saves, [ana], today + timedelta(days=later))[ana.id]
        return standing.count, [words.split()[0] for words in standing.due()]

    assert due() == ("0 of 4", ["Assessment", "Away"])
    add_assessment(saves, ana.id, today - timedelta(days=35), "Conners", 60)
    flight(saves, ana, 40, rng)  # before the plan
    flight(saves, ana, 9, rng, excluded=True)
    flight(saves, ana, 9, rng, results={"counts": False})
    first = flight(saves, ana, 8, rng, status="interrupted")
    flight(saves, ana, 8, rng, "theta-beta", setup={"first_part": first.id})
    assert due() == ("1 of 4", ["Session"])
    flight(saves, ana, 0, rng, notes={"adverse_event": "A headache"})
    assert due() == ("2 of 4", ["Adverse", "Assessment"])
    add_assessment(saves, ana.id, today, "Conners", 55)
    assert due(14) == ("2 of 4", ["Adverse", "Away"])


def test_a_planned_session_flies_its_protocols_in_turn_under_one_number(cli, tmp_path, saves):
    for name, band in (("One", "12,15"), ("Two", "15,18"), ("Late", "8,12")):
        (tmp_path / f"{name}.toml").write_text(SHORT.format(band, name))
    steps = [f"{tmp_path}/One.toml", f"{tmp_path}/Two.toml*2", f"2:{tmp_path}/Late.toml"]
    cli.json("players", "add", "Ana")
    cli.json("players", "plan", "Ana", *(part for step in steps for part in ("--fly", step)))
    for __ in range(2):
        cli.json("session", "--player", "Ana", "--source", "sim", "--headless")
    flown = [
        (s.number, s.setup["training"]["name"], len(s.results["runs"]))
        for s in list_sessions(saves)
    ]
    assert flown == [(1, "One", 1), (1, "Two", 2), (2, "Late", 1)]
    here, cli.saves = cli.saves, tmp_path / "other"
    cli.json("merge", here)
    assert [one["number"] for one in cli.json("sessions")["sessions"]] == [1, 1, 2]
    (row,) = cli.json("players", "due")["players"]
    assert (row["flown"], row["planned"], row["simulated"]) == (2, 40, True)
    assert "after the last" in cli.refuses("players", "plan", "Ana", "--sessions", 1)
    assert "per_week" in cli.refuses("players", "plan", "Ana", "--per-week", 9)


def test_the_paper_after_a_change_of_protocol_and_of_medication(cli, saves, tmp_path):
    ana, page = planned(saves, "Ana", 200), tmp_path / "ana.html"
    course(saves, ana, 14, protocol="theta-beta", last=60, notes={"medication": "not_taken"})
    course(saves, ana, 16, rise=0.9, control=1, notes={"medication": "taken"})
    assert [text for __, text in answers(saves, ana).marks] == ["SMR; On medication"]
    cli.json("settings", "--clinic", "Hill <Clinic>")
    cli.json("players", "edit", "Ana", "--summary", "Ana sits <b>longer</b>.")
    cli.json("report", "--player", "Ana", "--out", page)
    text = text_of(page)
    for words in (
        "Hill <Clinic>",
        "30 of 40",
        "Ana sits <b>longer</b>.",
        "Signature",
        "In control",
    ):
        assert words in text
    printed, __ = page.read_text(encoding="utf-8").split('<details class="appendix">')  # folded
    assert "Session 1 " not in printed
    cli.json("report", "--player", "Ana", "--out", page, "--no-sessions")
    assert "Session 1 " not in text_of(page)
    cli.json("report", "--player", "Ana", "--out", page, "--sessions")
    assert "Session 30 " in text_of(page)
    assert "Calibration accuracy" not in text_of(page)
    cli.json("report", "--player", "Ana", "--out", page, "--handout")
    text = text_of(page)
    assert "we train (SMR) Training aims higher. Your child can move this" in text
    assert not any(jargon in text for jargon in ("Hz", "Cz", "µV", "runs", "interval"))
    assert not any("Ana" in entry.detail for entry in read_log(saves))


def test_the_audit_log_has_words_for_every_setting(saves):
    ana = planned(saves, "Ana")
    settings = PlayerSettings(
        training=BandProtocol(reward=[[12, 15]], inhibit=[[4, 7], [22, 30]]),
        protocol=load_timings("quick"),
        rover=RoverSettings(leds=True),
        fixed_level=True,
        training_kind="toy",
        summary="Private",
    )
    update_player(saves, replace(ana, settings=settings))
    entry = read_log(saves)[-1]
    assert "inhibit: none -> 4–7, 22–30" in detail_words(entry)
    with using("pt-BR"):
        shown = detail_words(entry)
    keys = {part.partition(":")[0] for part in entry.detail.split("; ")}
    assert len(keys) > 35
    assert not keys & {part.partition(":")[0] for part in shown.split("; ")}
    assert "_" not in shown
