import numpy as np
import pytest

from tests.support import read_trace, simulated_recording, write_edf


@pytest.mark.heavy
def test_classic_matches_its_baseline_on_real_eeg(cli, data):
    file = data / "interleaved" / "motor-task.edf"
    (result,) = cli.json("evaluate", "attention", file, "--decoder", "classic")["recordings"]
    assert result["accuracy"] == pytest.approx(0.62, abs=0.03)


@pytest.mark.heavy
def test_the_trace_covers_the_second_half(cli, tmp_path):
    edf = write_edf(tmp_path / "one.edf", simulated_recording(flight=0))
    (result,) = cli.json("evaluate", "attention", edf, "--trace", tmp_path / "out")["recordings"]
    assert result["usable"]
    assert read_trace(tmp_path / "out" / "one.csv")["time"] == pytest.approx(np.r_[500:961] / 10)


def test_a_file_with_no_cycles(cli, data):
    file = data / "formats" / "Subject00_2.edf"
    assert "events named attention and rest" in cli.refuses("evaluate", "attention", file)
