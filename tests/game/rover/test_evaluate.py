from dataclasses import replace

import numpy as np
import pytest

from bci.evaluation.steady_state import Trials, evaluate_trials
from bci.formats import read_recording
from bci.formats.recording import Event, Recording
from bci.steady_state.methods import Method
from tests.support import write_edf


def recording(size=1.5, channels=("O1", "O2", "Oz")):
    times, hertz = np.arange(128 * 70) / 128, [13, 17, 21, 17, 21, 13] * 2
    eeg = 5 * np.random.default_rng(0).normal(size=(3, len(times)))
    events = tuple(Event(10 + 5 * n, 4, str(one)) for n, one in enumerate(hertz))
    for event in events:
        during = (times >= event.onset) & (times < event.onset + 4)
        eeg += size * np.sin(2 * np.pi * float(event.name) * times) * during
    return Recording(eeg.astype(np.float32), channels, 128.0, events)


@pytest.mark.parametrize("method", ["default", "fbcca", "msc", "mc", "sft"])
def test_every_method_names_a_clear_response(cli, tmp_path, method):
    file = write_edf(tmp_path / "a.edf", recording(3))
    (row,) = cli.json("evaluate", "steady-state", file, "--method", method)["recordings"]
    assert (row["accuracy"], row["window"], round(row["itr"], 1)) == (1, 4, 23.8)


def test_the_continuous_path_is_blind_to_events(cli, tmp_path):
    both = recording(3), replace(recording(3), events=())
    files = [write_edf(tmp_path / f"{n}.edf", one) for n, one in enumerate(both)]
    options = "--continuous", "--frequencies", "13,17,21"
    cued, blind = cli.json("evaluate", "steady-state", *files, *options)["recordings"]
    assert cued["commands"] == blind["commands"]
    assert {command["frequency"] for command in blind["commands"]} == {13, 17, 21}


def test_the_window_study_plots_recommends_and_the_game_adopts(cli, tmp_path):
    file, out = write_edf(tmp_path / "a.edf", recording(1.2)), tmp_path / "plots.html"
    options = "--methods", "default,least-squares", "--overlaps", "0,0.5", "--out", out
    study = cli.json("evaluate", "windows", file, *options)
    points = [p for p in study["points"] if p["method"] == "default" and p["overlap"] == 0.5]
    assert {len(p["frequencies"]) for p in points} == {2, 3}
    errors = {p["window"]: p["error"] for p in points if len(p["frequencies"]) == 3}
    assert list(errors) == [1, 2, 3, 4]
    assert errors[1] > errors[4]
    assert errors[study["recommended_window"]] <= 0.1
    assert out.read_text(encoding="utf-8").count('class="chart"') == 12
    cli.json("players", "add", "Ana")
    adopted = cli.json("players", "rover", "Ana", "--window", study["recommended_window"])
    assert adopted["window"] == study["recommended_window"]


def test_least_squares_learns_nothing_from_overlapping_windows_of_noise(cli, tmp_path):
    file = write_edf(tmp_path / "a.edf", recording(0))
    options = "--methods", "least-squares", "--windows", "3", "--overlaps", "0.95"
    assert cli.json("evaluate", "windows", file, *options)["recommended"][0]["error"] > 0.35


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"channels": ("Fp1", "Fp2", "Cz")}, [], "no posterior electrode"),
        ({"events": ()}, [], "two frequencies or more"),
        ({}, ["--window", "6"], "shorter than 6 s"),
        ({}, ["--window", "nan"], "cannot last"),
        ({}, ["--continuous", "--frequencies", "13,13.1"], "cannot separate 13 Hz from 13.1 Hz"),
        ({}, ["--continuous", "--frequencies", "13,90"], "cannot show 90 Hz"),
        ({}, ["--continuous", "--frequencies", "13,x"], "not a list of numbers"),
        ({}, ["--continuous", "--method", "fbcca"], "cannot tell rest"),
    ],
)
def test_bad_input_is_named(cli, tmp_path, changes, options, cause):
    file = write_edf(tmp_path / "a.edf", replace(recording(), **changes))
    assert cause in cli.refuses("evaluate", "steady-state", file, *options)


@pytest.mark.parametrize(("folder", "window", "least"), [("ssvep", 2, 0.89), ("assr", 3, 0.95)])
def test_real_responses_are_named_with_no_training(cli, data, folder, window, least):
    files = sorted((data / folder).glob("*.edf"))
    rows = cli.json("evaluate", "steady-state", *files, "--window", window)["recordings"]
    assert np.mean([row["accuracy"] for row in rows]) >= least


def test_slow_lights_are_named_in_long_blocks_with_no_rest():
    times, hertz = np.arange(128 * 144) / 128, np.repeat([5, 6, 7], 12)
    eeg = 5 * np.random.default_rng(0).normal(size=(3, len(times)))
    for harmonic in (1, 2, 3, 4):
        eeg += 0.5 * np.sin(2 * np.pi * harmonic * np.repeat(hertz, 4 * 128) * times)
    events = tuple(Event(4 * n, 4, str(one)) for n, one in enumerate(hertz))
    blocks = Recording(eeg.astype(np.float32), ("O1", "Oz", "O2"), 128.0, events)
    default, fbcca = (evaluate_trials(blocks, "", m, 4) for m in (Method.DEFAULT, Method.FBCCA))
    assert default.accuracy >= max(fbcca.accuracy, 0.9)


def test_with_three_electrodes_and_each_real_trial_alone_the_default_keeps_up_with_fbcca(data):
    right = dict.fromkeys((Method.DEFAULT, Method.FBCCA), 0)
    for file in sorted((data / "ssvep").glob("*.edf")):
        whole = read_recording(file)
        three = whole.eeg[[whole.channels.index(name) for name in ("O1", "Oz", "O2")]]
        trials = Trials(replace(whole, eeg=three, channels=("O1", "Oz", "O2")), file.name)
        length = trials.sample(4)
        for trial in trials.trials:
            trials.eeg = three[:, trials.sample(trial.onset) :][:, :length]
            for method in right:
                (scores,) = trials.scores(method, [(0, length)])
                right[method] += trials.hertz[scores.argmax()] == trial.hertz
    assert right[Method.DEFAULT] >= right[Method.FBCCA] > 200
