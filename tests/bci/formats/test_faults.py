"""Files that were once misread, in place, through the command line."""

import pytest

from bci.formats import read_recording

EMOTIV = ["AF3", "T7", "Pz", "T8", "AF4"]
PAIRS = "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp1-F3 F3-C3 C3-P3 P3-O1 Fz-Cz Cz-Pz"


@pytest.fixture
def faults(data):
    if not (folder := data.with_name("faults")).is_dir():
        pytest.skip("no folder of faults beside the reference data")
    return folder


@pytest.mark.parametrize(
    ("name", "channels", "rate", "samples"),
    [
        ("brainflow-pause.csv", 8, 250, pytest.approx(9525, abs=3)),
        ("brainflow-stale-counter.csv", 16, 125, 1250),
        ("emotiv-quality-channels.edf", EMOTIV, 128, 512),
        ("emotiv-date-as-version.edf", EMOTIV, 128, 512),
        ("emotiv-nul-padding.edf", EMOTIV, 128, 512),
        ("clinical-extras.edf", ["C3", "Cz", "C4"], 200, 800),
        ("clinical-bipolar.edf", PAIRS.split(), 256, 1024),
        ("openvibe.csv", 4, 128, 512),
        ("enobio.easy", 8, 500, 1500),
        ("mind-monitor.zip", ["TP9", "AF7", "AF8", "TP10"], 256, 768),
    ],
)
def test_a_recording(cli, faults, name, channels, rate, samples):
    seen = cli.json("inspect", faults / name)
    assert channels in (seen["channels"], len(seen["channels"]))
    assert (seen["rate"], seen["samples"], seen["bad_channels"]) == (rate, samples, [])
    assert 3 < seen["amplitude_uv"] < 15


def test_the_roster(cli, faults):
    players = cli.json("players", "import", faults / "roster.xlsx")["players"]
    assert [player["birth_date"] for player in players] == ["2015-03-24", "2014-11-23"]


@pytest.mark.parametrize(
    ("name", "options", "channels", "rate", "samples", "microvolts"),
    [
        ("mindwave-counts.csv", ["--unit", "0.2197"], ["Value"], 512, 16_384, 6.9),
        ("opensignals.txt", [], ["A1"], 1000, 10_000, 8.8),
        ("muse-aux.csv", ["--channels", "TP9,AF7,AF8,TP10,Right AUX=Cz"], 5, 256, 3072, 8.8),
        ("biotrace.txt", ["--channels", "Cz,C3"], ["Cz", "C3"], 256, 2560, 9.3),
        ("biotrace.txt", ["--channels", "Sensor-B:EEG=C3,Sensor-A:EEG=Cz"], 2, 256, 2560, 9.3),
        ("biotrace-de.txt", [], 2, 256, 2560, 9.3),
        ("neuromore-plain.csv", [], ["C3", "C4"], 250, 2500, 8.9),
        ("openbci-first-byte-lost.bdf", [], 8, 250, 2500, 9.0),
        ("analogue-trigger.bdf", [], ["C3", "C4"], 125, 1250, 8.3),
    ],
)
def test_what_a_file_states(cli, faults, name, options, channels, rate, samples, microvolts):
    seen = cli.json("inspect", faults / name, *options)
    assert channels in (seen["channels"], len(seen["channels"]))
    assert (seen["rate"], seen["samples"], seen["bad_channels"]) == (rate, samples, [])
    assert seen["amplitude_uv"] == pytest.approx(microvolts, abs=0.05)


@pytest.mark.parametrize("name", ["analogue-trigger.bdf", "opensignals.txt"])
def test_digital_lines_and_analogue_triggers_are_no_events(faults, name):
    assert read_recording(faults / name).events == ()


def test_counts_are_blamed_before_the_child_and_fly_with_their_unit(cli, faults):
    fly = ["session", "--player", "Ana", "--headless", "--training", faults / "short-smr.toml"]
    fly += ["--source", f"replay:{faults / 'mindwave-counts.csv'}", "--channels", "Value=Cz"]
    refusal = cli.refuses(*fly)
    assert "too spoilt to set thresholds. The values are whole numbers" in refusal
    assert "muscle" not in refusal
    assert cli.json(*fly, "--unit", "0.2197")["status"] == "complete"


@pytest.mark.parametrize("name", ["brainflow-pause.csv", "brainflow-stale-counter.csv"])
def test_rows_that_are_written_twice_are_read_once(faults, tmp_path, name):
    rows = (faults / name).read_bytes().splitlines(keepends=True)
    (tmp_path / name).write_bytes(b"".join(2 * row for row in rows))
    once, twice = read_recording(faults / name), read_recording(tmp_path / name)
    assert (twice.rate, twice.eeg.tobytes()) == (once.rate, once.eeg.tobytes())
    assert "Each row is written 2 times" in twice.warnings[0]
