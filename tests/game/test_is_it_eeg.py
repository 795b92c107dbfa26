"""Nothing but a head is flown as one, and the lead is blamed and never the child."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci.formats import read_recording
from bci.formats.recording import Recording
from bci.signal.head import HeadCheck
from tests.support import read_trace, simulated_recording, text_of, write_edf

RATE = 250
BANDS = "reward = [[12, 15]]\nbaseline_seconds = 20\nruns = 1\nrun_seconds = 40\n"
FAULTS = {
    "noise": "only noise",
    "short": "almost silent",
    "hum": "mains hum",
    "sine": "steady tone",
    "square": "steady tone",
    "bad lead": "mains hum and noise",
}


def head(seconds=70):
    return simulated_recording("none", cycles=7, block=5, flight=0).eeg[9, : seconds * 500 : 2]


def fake(kind, seconds=70):
    times, rng = np.arange(seconds * RATE) / RATE, np.random.default_rng(0)
    noise, hum = rng.normal(size=len(times)), np.sin(2 * np.pi * 50.02 * times)
    return {
        "noise": lambda: 10 * noise,
        "short": lambda: 300 + 0.3 * noise,
        "hum": lambda: 30 * hum + noise,
        "sine": lambda: 20 * np.sin(2 * np.pi * 13.3 * times) + noise,
        "square": lambda: 30 * np.sign(np.sin(2 * np.pi * 4.1 * times)) + noise,
        "bad lead": lambda: head(seconds) + 200 * noise + 300 * hum,
    }[kind]()


@pytest.fixture
def command(tmp_path):
    (file := tmp_path / "bands.toml").write_text(BANDS, encoding="utf-8")

    def session(eeg):
        path = write_edf(tmp_path / "eeg.edf", Recording(eeg[None], ("Cz",), RATE))
        options = "--training", file, "--headless", "--trace", tmp_path / "t.csv"
        return "session", "--player=Ana", f"--source=replay:{path}", *options

    return session


@pytest.mark.parametrize(("kind", "words"), FAULTS.items())
def test_a_file_that_is_not_eeg_is_refused_and_the_lead_is_blamed(cli, command, kind, words):
    message = cli.refuses(*command(fake(kind)))
    assert ("This is not EEG: Cz" in message, words in message) == (True, True)
    assert "jaw" not in message
    assert cli.json("sessions")["sessions"] == []


def test_a_decoder_refuses_a_cap_of_noise(cli, tmp_path):
    whole = simulated_recording(cycles=4, block=4, flight=5)
    noise = np.random.default_rng(0).normal(0, 10, whole.eeg.shape)
    source = f"--source=replay:{write_edf(tmp_path / 'eeg.edf', replace(whole, eeg=noise))}"
    assert "only noise" in cli.refuses("session", "--player=Ana", source, "--headless")


def test_a_lead_that_comes_off_spoils_the_baseline_or_earns_nothing(cli, command, tmp_path):
    message = cli.refuses(*command(np.r_[head(8), fake("noise", 62)]))
    assert ("only noise" in message, "jaw" in message) == (True, False)
    cli.json(*command(np.r_[head(30), fake("noise", 40)]))
    assert "the signal was not EEG" in cli.err
    flight = read_trace(tmp_path / "t.csv", "flight")
    assert flight["withheld"][flight["time"] < 30].mean() < 0.3
    assert flight["speed"][flight["time"] > 48].max() < 1


def test_a_therapist_can_fly_anyway_and_the_session_is_marked(cli, command, tmp_path):
    assert cli.json(*command(fake("noise")), "--any-signal")["status"] == "complete"
    assert "not shown to be EEG" in cli.err
    cli.json("report", "--player=Ana", "--out", tmp_path / "r.html")
    assert "the therapist flew anyway" in text_of(tmp_path / "r.html")


def test_real_children_are_heads_on_one_electrode(data):
    for file in sorted((data / "children-null").glob("*.edf"))[2::6]:
        child = read_recording(file)
        check = HeadCheck(["Cz"], child.rate)
        check.push(child.eeg[[child.channels.index("Cz")]])
        assert all(check.found_at(end) for end in range(12 * 128, child.eeg.shape[1], 128))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 40 * RATE), max_size=8))
def test_the_check_is_the_same_however_the_samples_are_chunked(cuts):
    eeg = np.r_[np.cumsum(fake("noise", 20)) / 3, fake("short", 20)][None].astype("f4")
    whole, cut = HeadCheck(["Cz"], RATE), HeadCheck(["Cz"], RATE)
    whole.push(eeg)
    for chunk in np.split(eeg, sorted(cuts), axis=1):
        cut.push(chunk)
    found = [[check.found_at(end) for end in range(0, 40 * RATE, 50)] for check in (whole, cut)]
    assert found[0] == found[1]
    assert (found[0][0], found[0][75], found[0][-1]) == (False, True, False)
