import csv
from statistics import fmean

import numpy as np
import pytest

from bci.steady_state.feedback import DIRECTIONS, Job, Move
from bci.steady_state.timings import plan
from game.rover.setup import load_timings
from game.rover.world import World, load_map
from tests.game.rover.test_evaluate import recording
from tests.support import write_edf

ANA = "rover", "--player", "Ana", "--headless", "--seed", 2


@pytest.fixture
def short(tmp_path):
    path = tmp_path / "short.toml"
    path.write_text("baseline_seconds = 20\ncue_seconds = 14\ncues = 1\n", encoding="utf-8")
    return "--protocol", path


def test_the_cued_test_is_scored_saved_reported_and_exported(cli, tmp_path, short):
    trace = tmp_path / "trace.csv"
    result = cli.json(*ANA, "--source", "sim:strong", *short, "--trace", trace)
    assert (result["status"], result["frames"]) == ("complete", None)
    assert result["stars"] >= 2
    assert result["accuracy"] > 0.8
    assert result["itr"] > 10
    with trace.open(encoding="utf-8") as file:
        given = [row for row in csv.DictReader(file) if row["command"]]
    right = [[row["command"] == cue for row in given if row["cue"] == cue] for cue in DIRECTIONS]
    assert fmean(map(fmean, right)) == pytest.approx(result["accuracy"])
    assert sum(map(sum, right)) / len(given) == pytest.approx(result["hit_rate"])
    cli.json("report", "--player", "Ana", "--out", tmp_path / "a.html")
    assert "False positives" in (tmp_path / "a.html").read_text(encoding="utf-8")
    cli.json("export", "--bids", tmp_path / "bids")
    (exported,) = (tmp_path / "bids").rglob("*_task-rover_decisions.tsv")
    assert exported.read_text(encoding="utf-8").count("\n") == 1 + 4 * 62
    (header,) = (tmp_path / "bids").rglob("*.vhdr")
    again = cli.json(*ANA, "--source", f"replay:{header}")
    assert again["confusion"] == result["confusion"]


def test_a_pilot_with_no_response_drives_nowhere(cli, short):
    result = cli.json(*ANA, "--source", "sim:none", *short)
    assert (result["commands"], result["stars"], result["itr"]) == (0, 0, 0)
    assert "no light was recognised" in cli.err


def test_a_recording_plays_with_its_trials_as_cues_and_the_same_commands(cli, tmp_path):
    file = write_edf(tmp_path / "a.edf", recording(3))
    result = cli.json(*ANA, "--source", f"replay:{file}")
    assert result["status"] == "complete"
    assert result["hertz"] == {"forward": 13, "left": 17, "right": 21}
    assert result["accuracy"] > 0.9
    options = "--continuous", "--frequencies", "13,17,21"
    offline = cli.json("evaluate", "steady-state", file, *options)["recordings"][0]["commands"]
    played = result["commands"] + result["uncued_commands"]
    assert played == sum(10 < command["time"] <= 69 for command in offline)


def test_a_file_with_marker_codes_plays_at_the_rate_that_it_is_asked_for(cli, tmp_path, short):
    eeg, file = 9 * np.random.default_rng(0).normal(size=(128 * 25, 2)), tmp_path / "a.csv"
    table = np.column_stack([eeg, np.arange(len(eeg)) // 640 % 2])
    np.savetxt(file, table, "%g", ",", header="O1,O2,Marker", comments="")
    play = *ANA, "--source", f"replay:{file}", *short
    assert "--rate" in cli.refuses(*play)
    result = cli.json(*play, "--rate", 128)
    assert result["hertz"] == {"forward": 13.4, "left": 12.4, "right": 14.4}
    assert result["lit_seconds"] == pytest.approx(5, abs=0.3)


def test_the_published_preset_has_the_timings_of_the_thesis():
    protocol = load_timings("published")
    test, scan = (plan(job, protocol, 1, 0, 0) for job in (Job.TEST, Job.SCAN))
    assert [step.samples for step in test] == [180] + [20] * 27
    assert [step.samples for step in scan] == [120] * 13
    assert sorted(step.lights[0] for step in scan[1::2]) == [6, 7, 8, 9, 10, 11]
    assert not any(any(step.lights) for step in scan[::2])


def test_a_published_scan_too_short_for_its_epochs_is_refused(cli, tmp_path):
    (path := tmp_path / "scan.toml").write_text('scan_method = "published"', encoding="utf-8")
    assert "scan_seconds of 44 or more" in cli.refuses(*ANA, "--source", "sim", "--protocol", path)


def test_the_screen_and_the_distance_are_kept_for_the_station_and_logged(cli):
    for name in ("Ana", "Bia"):
        cli.json("players", "add", name)
    cli.json("players", "rover", "Ana", "--screen-inches", 15.6, "--distance-cm", 50)
    assert "20" in cli.refuses("players", "rover", "Ana", "--distance-cm", 0.5)
    shown = cli.json("players", "rover", "Bia")
    assert (shown["screen_inches"], shown["distance_cm"]) == (15.6, 50)
    assert "screen_inches: 15.6" in str(cli.json("audit"))


def test_free_driving_ends_with_the_last_crystal(cli, tmp_path, short):
    level = tmp_path / "near.toml"
    level.write_text('name = "Near"\ncrystals = [[0, 2.5], [-2, 4]]\n', encoding="utf-8")
    result = cli.json(*ANA, "--source", "sim:strong", *short, "--level", level)
    assert (result["status"], result["stars"], result["accuracy"]) == ("complete", 2, None)
    assert result["lit_seconds"] < 60


@pytest.mark.parametrize("name", "123")
def test_every_map_can_be_cleared_in_half_its_time(name):
    world = World(load_map(name))
    for __ in range(round(world.layout.seconds / 2 / 0.1)):
        world.update(0.1, world.advice or Move.STOP)
    assert world.cleared


@pytest.mark.parametrize("option", [["--leds"], ["--lsl-commands"], ["--modbus", "none"]])
def test_leds_and_output_need_the_screening_even_headless(cli, option):
    assert "no photosensitivity screening" in cli.refuses(*ANA, "--source", "sim", *option)
    assert cli.json("players", "list")["players"] == []


def test_a_screening_is_dated_logged_and_can_be_withdrawn(cli):
    window = "rover", "--player", "Ana", "--source", "sim"
    cli.json("players", "add", "Ana")
    assert "cannot be the day" in cli.refuses("players", "screening", "Ana", "--date", "2999-01-01")
    shown = cli.json("players", "screening", "Ana", "--date", "2024-05-06")
    assert shown["photosensitivity_screening"] == "2024-05-06"
    assert "screening" not in cli.refuses(*window)  # only the display is missing now
    cli.json("players", "screening", "Ana", "--withdraw")
    assert "no photosensitivity screening" in cli.refuses(*window)
    log = str(cli.json("audit"))
    assert "record screening" in log
    assert "withdraw screening" in log


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--frequencies", "12,12.1,14"], "cannot separate"),
        (["--frequencies", "7,11,14"], "harmonic of 7 Hz"),
        (["--frequencies", "12,13"], "three lights"),
        (["--preset", "published", "--window", "2"], "cannot separate 7.75 Hz from 8 Hz"),
        (["--screen-inches", "0"], "screen_inches is 0"),
        (["--level", "9"], "no map 9"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_saved(cli, options, cause):
    assert cause in cli.refuses(*ANA, "--source", "sim", *options)
    assert cli.json("players", "list")["players"] == []
