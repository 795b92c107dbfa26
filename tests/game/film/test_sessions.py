"""Sessions on a film, from the command line to the saves, the reports and the export."""

import csv
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from bci.bands.protocol import BandProtocol
from bci.flight.modes import Mode
from game.clinic.children.plan import Step
from game.clinic.children.players import add_player
from game.clinic.measures.course import course_of
from game.clinic.measures.progress import player_progress
from game.clinic.trial.studies import Arm, create_study, enrol
from game.film.offer import stand_in, why_not
from game.station import Options, Station
from tests.game.clinic.courses import flight, planned
from tests.support import read_trace, text_of

BRIEF = BandProtocol(reward=[[12, 15]], baseline_seconds=10, runs=1, run_seconds=4)


@pytest.fixture
def session(tmp_path):
    file = tmp_path / "brief.toml"
    file.write_text("reward = [12, 15]\nbaseline_seconds = 10\nruns = 1\nrun_seconds = 4", "utf-8")
    return "session", "--player=Ana", "--source=sim", "--seed=1", "--headless", "--training", file


def test_a_film_is_fed_as_the_rocket_is_and_is_marked_everywhere(cli, session, tmp_path):
    rocket = cli.json(*session, "--mode=sham", "--trace", tmp_path / "a.csv")
    film = cli.json(*session, "--mode=sham", "--trace", tmp_path / "b.csv", "--film")
    assert "no film was dimmed" in cli.err
    assert (rocket.pop("film"), film.pop("film"), film["status"]) == (False, True, "complete")
    assert film | {"session_id": ""} == rocket | {"session_id": ""}
    speeds = [read_trace(tmp_path / name, "flight")["speed"] for name in ("a.csv", "b.csv")]
    assert np.array_equal(*speeds)
    assert [row["film"] for row in cli.json("sessions")["sessions"]] == [False, True]
    cli.json("export", "--csv", tmp_path / "all.csv")
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["film"] for row in csv.DictReader(file)] == ["false", "true"]
    cli.json("report", "--player=Ana", "--out", tmp_path / "ana.html")
    assert "Film · Band training" in text_of(tmp_path / "ana.html")


def test_a_decoder_is_refused_before_anything_is_made(cli, session):
    assert "needs band training" in cli.refuses(*session[:-2], "--film", "--decoder=classic")
    assert cli.json("players", "list")["players"] == []


@pytest.mark.parametrize(
    ("variables", "words"),
    [({"WAYLAND_DISPLAY": "wayland-0"}, "not offered on Wayland"), ({}, "needs a desktop")],
)
def test_another_desktop_is_told_that_it_is_not_offered(
    cli, saves, session, monkeypatch, variables, words
):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert words in cli.refuses(*(word for word in session if word != "--headless"), "--film")
    assert words in why_not(saves, add_player(saves, "Ana"))


def test_bands_stand_in_for_a_decoder_but_not_in_a_study(cli, saves, session):
    ana = add_player(saves, "Ana")
    assert stand_in(saves, ana) == stand_in(saves, None)
    assert stand_in(saves, ana).changes["training"].title == "Theta/beta"
    assert stand_in(saves, planned(saves, "Bo", steps=(Step(protocol=BRIEF),))) is None
    arms = [Arm("A", Mode.STANDARD, 1), Arm("B", Mode.YOKED, 1)]
    enrol(saves, create_study(saves, "Pilot", arms, "purple heron"), ana)
    assert "needs band training" in cli.refuses(*session[:-2], "--film")
    blinded = cli.json(*session, "--film")
    assert (blinded["film"], blinded["stars"], blinded["mean_speed"]) == (True, None, None)


def test_a_mixed_session_has_its_film_for_the_bands_alone(cli, saves):
    ana = planned(saves, "Ana", steps=(Step(protocol=BRIEF), Step(), Step(protocol=BRIEF)))
    with closing(Station(cli.saves, Options("sim", realtime=False, film=True))) as station:
        first = station.start_mission(ana)
        second = station.go_on_from(first)
        assert [one.film for one in (first, second, station.go_on_from(second))] == [1, 0, 1]


def test_microvolts_on_a_film_are_kept_apart_and_its_probes_are_gathered(saves):
    ana, rng = planned(saves, "Ana", 30), np.random.default_rng(0)
    for day in range(5):
        flight(saves, ana, 20 - day, rng, setup={"film": True} if day > 2 else {})
    record = player_progress(saves, ana)
    points = {trend.key: len(trend.points) for trend in record.trends}
    assert (points["band:cz:12-15:baseline"], points["band:cz:12-15:baseline:film"]) == (3, 2)
    found = [
        (t.title, t.sessions, t.control.course.pairs) for t in course_of(saves, ana, record).trained
    ]
    assert found == [("Film · SMR · Cz", 2, 45), ("SMR · Cz", 3, 45)]


def test_manual_thresholds_carry_on_only_from_the_same_screen(cli, saves):
    ana, manual = add_player(saves, "Ana"), BRIEF.model_copy(update={"thresholds": "manual"})
    options, carried = Options("sim", realtime=False, training=manual), []
    for seed, film in enumerate((False, True, True)):
        with closing(Station(cli.saves, replace(options, seed=seed, film=film))) as station:
            mission = station.start_mission(ana)
            carried.append(bool(mission.kind.protocol.thresholds_uv))
            mission.begin()
            mission.proceed()
            station.update(11)
    assert carried == [False, False, True]
