"""Files that were once misread, in place, through the command line."""

import pytest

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
