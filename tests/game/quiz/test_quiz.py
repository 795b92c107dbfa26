import csv
import json
import threading
import uuid
from dataclasses import replace

import numpy as np
import pytest

from bci.errors import InputError
from bci.formats.recording import Recording
from bci.sources.simulator import Simulator
from game.quiz.questions import deal, questionnaire
from tests.support import write_edf

BRIEF = {"baseline_seconds": 5, "training_trials": 4, "training_seconds": 3, "extra_rounds": 0}


def _protocol(folder, **changes):
    path = folder / "quiz.toml"
    path.write_text("".join(f"{k} = {v}\n" for k, v in (BRIEF | changes).items()), "utf-8")
    return path


def _quiz(source, *more):
    return "quiz", "--player", "Test", "--source", source, "--headless", "--seed", 1, *more


def _rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def _background(seconds):
    simulator = Simulator("none", 0)
    return Recording(simulator.read(500 * seconds), simulator.stream().channels, 500.0)


@pytest.mark.heavy
def test_a_quiz_is_answered_saved_reported_and_exported(cli, tmp_path):
    trace = tmp_path / "trace.csv"
    result = cli.json(*_quiz("sim:typical", "--questions", 20, "--trace", trace))
    assert (result["status"], result["asked"]) == ("complete", 20)
    assert result["answered"] >= 14
    assert result["accuracy_low"] < result["accuracy"]
    assert result["accuracy"] >= 0.9
    asked = [row for row in _rows(trace) if row["answer"]]
    assert sum(row["known"] == "yes" for row in asked) == 10
    assert sum(row["known"] == row["answer"] for row in asked) == result["stars"]

    cli.json("report", "--player", "Test", "--out", tmp_path / "report.html")
    assert "Chance is 50%" in (tmp_path / "report.html").read_text("utf-8")
    cli.json("export", "--bids", tmp_path / "bids")
    files = {path.name.split("_")[-1]: path for path in (tmp_path / "bids").rglob("*task-quiz*")}
    assert _rows(files["trials.csv"]) == _rows(trace)
    assert {row["ear"] for row in _rows(files["onsets.csv"])} == {"left", "right"}
    with np.load(files["model.npz"], allow_pickle=False) as model:
        assert json.loads(str(model["json"]))["model"]["type"] == "Hybrid"
    events = csv.DictReader(files["events.tsv"].read_text("utf-8").splitlines(), delimiter="\t")
    starts = {row["sample"] for row in events if row["trial_type"] == "question"}
    assert starts >= {row["sample"] for row in asked}


def test_with_no_effect_it_hardly_answers_and_free_answers_stay_locked(cli, tmp_path):
    protocol = _protocol(tmp_path, training_trials=16, limit_seconds=7)
    result = cli.json(*_quiz("sim:none", "--questions", 30, "--protocol", protocol))
    assert (result["asked"], result["calibration"]["usable"]) == (30, False)
    assert result["answered"] <= 3
    assert cli.json(*_quiz("sim:none", "--free", "--protocol", protocol))["asked"] == 0
    assert "stayed locked" in cli.err


@pytest.mark.parametrize("decoder", ["modular", "svm"])
def test_a_published_decoder_always_answers_after_three_epochs(cli, tmp_path, decoder):
    options = "--decoder", decoder, "--questions", 4, "--protocol", _protocol(tmp_path)
    result = cli.json(*_quiz("sim", *options))
    assert (result["answered"], round(result["listening_seconds"] / 4, 1)) == (4, 5.1)


def test_the_published_quiz_has_no_beeps_and_no_training(cli, tmp_path):
    trace = tmp_path / "trace.csv"
    result = cli.json(*_quiz("sim", "--protocol", "published", "--trace", trace))
    assert (result["answered"], result["calibration"]["trials"]) == (10, 0)
    assert "aptitude" not in cli.err
    rows = [(row["part"], round(int(row["samples"]) / 500, 1)) for row in _rows(trace)]
    assert rows == [("baseline", 34.0)] + [("question", 5.1)] * 10
    cli.json("export", "--bids", tmp_path / "bids")
    assert _rows(next((tmp_path / "bids").rglob("*onsets.csv"))) == []
    cli.json("report", "--player", "Test", "--out", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "no listening check" in report
    assert "modular always answers" in report


def test_a_table_with_no_rate_is_replayed_once_it_is_described(cli, tmp_path):
    table, eeg = tmp_path / "plain.csv", _background(40).eeg[[4, 9, 14], ::4]
    np.savetxt(table, eeg.T / 1000, "%.6f", ",")
    quiz = _quiz(f"replay:{table}", "--protocol", _protocol(tmp_path, limit_seconds=3, questions=2))
    assert "--rate" in cli.refuses(*quiz)
    result = cli.json(*quiz, "--rate", 125, "--unit", "mV", "--channels", "Fz,Cz,Pz")
    assert (result["status"], result["asked"]) == ("complete", 2)
    assert "replay:FILE" in cli.refuses(*_quiz("sim", "--rate", 125))


def test_a_spoilt_question_is_asked_again(cli, tmp_path):
    recording, trace = _background(40), tmp_path / "trace.csv"
    recording.eeg[:, 9500:11100] += np.random.default_rng(0).normal(0, 150, (19, 1600))
    source = f"replay:{write_edf(tmp_path / 'a.edf', recording)}"
    protocol = _protocol(tmp_path, limit_seconds=3, questions=2)
    result = cli.json(*_quiz(source, "--protocol", protocol, "--trace", trace))
    first, again, _ = (row for row in _rows(trace) if row["part"] == "question")
    assert (first["spoilt"], again["spoilt"], result["asked"]) == ("artefact", "", 2)
    assert first["question"] == again["question"]


def test_a_short_quiz_runs_over_lsl_through_a_dropout(cli, tmp_path):
    import pylsl

    name, recording, done = f"quiz-{uuid.uuid4().hex}", _background(150), threading.Event()
    recording.eeg[:, 8000:8300] = np.nan
    info = pylsl.StreamInfo(name, "EEG", 19, 500, "float32", name)
    info.set_channel_labels(list(recording.channels))
    outlet = pylsl.StreamOutlet(info)

    def send():  # faster than life, with the stamps that a headset would give
        outlet.wait_for_consumers(20)
        began = pylsl.local_clock()
        for start in range(0, recording.eeg.shape[1], 50):
            if done.wait(0.025):
                return
            chunk = np.ascontiguousarray(recording.eeg[:, start : start + 50].T)
            outlet.push_chunk(chunk, began + (start + 49) / 500)

    (sender := threading.Thread(target=send)).start()
    protocol, trace = _protocol(tmp_path, limit_seconds=3, questions=2), tmp_path / "trace.csv"
    try:
        result = cli.json(*_quiz(f"lsl:{name}", "--protocol", protocol, "--trace", trace))
    finally:
        done.set()
        sender.join()
    assert (result["status"], result["asked"], result["simulated"]) == ("complete", 2, False)
    assert "nothing was heard" in cli.err
    assert "dropout" in [row["spoilt"] for row in _rows(trace)]


def test_bad_input_is_refused_before_anything_is_saved(cli, tmp_path):
    whole = _background(10)
    slow = write_edf(tmp_path / "slow.edf", replace(whole, eeg=whole.eeg[:, ::10], rate=50.0))
    few = replace(whole, eeg=whole.eeg[:4], channels=whole.channels[:4])
    few = write_edf(tmp_path / "few.edf", few)
    assert "100 Hz" in cli.refuses(*_quiz(f"replay:{slow}"))
    assert "P3, O1" in cli.refuses(*_quiz(f"replay:{few}", "--decoder", "svm"))
    assert "not sure" in cli.refuses(*_quiz("sim", "--free", "--decoder", "modular"))
    for needs_beeps in (["--free"], ["--decoder", "default"]):
        assert "no beeps" in cli.refuses(*_quiz("sim", "--protocol", "published", *needs_beeps))
    assert "default, demo" in cli.refuses(*_quiz("sim", "--protocol", "nowhere"))
    bad = _protocol(tmp_path, training_trials=1)
    assert "4 to 100" in cli.refuses(*_quiz("sim", "--protocol", bad))
    assert cli.json("players", "list")["players"] == []
    assert "90 s" in cli.refuses("evaluate", "auditory", few)


def test_no_sound_card_and_mono_are_told_apart():
    from game.quiz.sound_card import require_stereo

    with pytest.raises(InputError, match="No sound card"):
        require_stereo()
    with pytest.raises(InputError, match="mono"):
        require_stereo(1)
    require_stereo(2)


def test_a_deal_is_balanced_and_uses_the_players_answers():
    items = questionnaire()
    assert len({item.id for item in items}) == len(items) >= 26
    known = {item.id: index % 2 == 0 for index, item in enumerate(items[:12])}
    dealt = deal(known, 10, np.random.default_rng(0))
    assert sum(answer for _, answer in dealt) == 5
    assert len({question.id for question, _ in dealt}) == 10
    assert all(known[question.id] is answer for question, answer in dealt)
    assert all(q.answer is answer for q, answer in deal({}, 30, np.random.default_rng(0)))


@pytest.mark.heavy
def test_the_default_leads_over_childrens_background(cli, data):
    files = sorted((data / "children-null").glob("*.edf"))[:3]
    result = cli.json("evaluate", "auditory", *files)
    rows = {row["decoder"]: row for row in result["decoders"]}
    assert rows["default"]["itr"] >= 2.5 > rows["default-careful"]["itr"]
    assert rows["default"]["accuracy"] >= 0.9
    idle = {row["decoder"]: row["answered"] / row["asked"] for row in result["unattended"]}
    assert idle["default-careful"] < 0.15 < idle["default"] < 0.6
    assert result["electrode_sets"][0]["accuracy"] == rows["modular"]["accuracy"]
    assert (len(result["electrode_sets"]), rows["svm-nested"]["asked"]) == (6, 120)
    assert sum(cell["chosen"] for cell in result["grid"]) == 3
    for measure in ("accuracy", "itr"):
        assert rows["default"][measure] > max(rows["modular"][measure], rows["svm"][measure])


def test_the_event_related_stage_on_real_eeg(cli, data):
    runs = sorted((data / "auditory-p300").glob("*.edf"))
    assert cli.json("evaluate", "auditory", *runs)["auc"] >= 0.6
    assert "two runs" in cli.refuses("evaluate", "auditory", runs[0], runs[0])
