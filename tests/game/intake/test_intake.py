"""An intake from the command line: its figures, its offer, its change, and where it goes."""

import csv
from contextlib import closing

import numpy as np
import pytest

from bci.formats.recording import Event, Recording
from bci.resting.spectra import HERTZ
from game.clinic.children.players import find_or_add_player
from game.clinic.measures.alpha import alpha_peak
from game.clinic.storage.saves import Saves
from tests.support import text_of, write_edf
from tools.decoding.resting import RATE, shaped

STATES = (Event(2, 60, "eyes-open"), Event(65, 60, "eyes-closed"))


@pytest.fixture
def record(cli, tmp_path):
    def play(*options, slope=1.5, peak=9.0, sites=("Cz",), events=STATES, gain=1, run=cli.json):
        rng, bump = np.random.default_rng(0), np.exp(-0.5 * ((HERTZ - peak) / 0.7) ** 2)
        pink = 3 * (10 / HERTZ) ** slope
        parts = ((pink * (1 + bump), 64), (pink * (1 + 12 * bump), 62))
        eeg = [np.hstack([shaped(power, rng, seconds) for power, seconds in parts]) for _ in sites]
        recording = Recording(gain * np.vstack(eeg), sites, RATE, events)
        source = f"replay:{write_edf(tmp_path / 'rest.edf', recording)}"
        return run("intake", "--player", "Ana", "--headless", "--source", source, *options)

    return play


def ana(cli):
    with closing(Saves(cli.saves)) as saves:
        player = find_or_add_player(saves, "Ana")
        return player, alpha_peak(saves, player.id)


def test_a_replayed_intake_gives_intervals_and_offers_a_protocol(record, cli):
    seen = record()
    assert (seen["status"], seen["clean_seconds"]) == ("complete", {"open": 59, "closed": 59})
    assert seen["alpha_peak"]["low"] < 9 < seen["alpha_peak"]["high"]
    assert seen["theta_beta"]["low"] < 2.6 < seen["theta_beta"]["high"]
    assert (seen["offer"]["reward"], seen["change"]) == ([[11, 14]], None)
    player, peak = ana(cli)
    assert (player.settings.band_training, peak) == (False, 9.0)


@pytest.mark.parametrize(
    ("rest", "name", "words"),
    [
        ({"slope": 2.4, "peak": 10}, "Theta/beta", "over 4.5"),
        ({"slope": 2.4, "peak": 7.4}, "SMR", "slow alpha peak"),
        ({"slope": 2.05, "peak": 10}, "SMR", "cannot say"),
        ({"sites": ("C3", "C4"), "peak": 10}, "SMR C3 C4", "at Cz, which gave none"),
    ],
)
def test_the_offer_follows_the_interval_and_is_taken_only_when_accepted(
    record, cli, rest, name, words
):
    offer = record("--accept", **rest)["offer"]
    assert words in offer["reason"]
    settings = ana(cli)[0].settings
    assert (settings.band_training, settings.training.name) == (True, name)
    assert settings.training.alpha_hertz == 10


def test_a_change_is_split_and_another_headset_is_named(record, cli, tmp_path):
    first = record()
    change = record(slope=2.0)["change"]
    assert (change["since"], change["same_headset"]) == (first["session_id"], True)
    assert (change["theta_beta_changed"], change["changed"]) == (True, ["slope"])
    assert not record(slope=2.0, sites=("Cz", "Fz", "C3", "C4"))["change"]["same_headset"]
    cli.json("report", "--player", "Ana", "--out", page := tmp_path / "ana.html")
    text = text_of(page)
    for words in ("Clearly different: 1/f slope", "headset or its electrodes differ", "no norms"):
        assert words in text


def test_a_spoilt_intake_says_why_and_gives_no_figure(record, cli):
    seen = record(gain=12)
    assert (seen["theta_beta"], seen["alpha_peak"], seen["offer"]) == (None, None, None)
    assert "gives no figure. No electrode read a head. Check the unit" in cli.err
    assert ana(cli)[1] is None


def test_one_state_alone_is_refused(record, cli):
    assert "no event named eyes-closed" in record(events=STATES[:1], run=cli.refuses)


def test_it_is_no_training_and_its_export_replays_to_the_same_figures(record, cli, tmp_path):
    first = record()
    cli.json("export", "--bids", bids := tmp_path / "bids")
    cli.json("export", "--csv", table := tmp_path / "all.csv")
    with table.open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["game"], float(row["theta_beta_ratio"])) == ("intake", first["theta_beta"]["ratio"])
    (eeg,) = bids.rglob("*task-intake*_eeg.vhdr")
    again = cli.json("intake", "--player", "Bo", "--headless", "--source", f"replay:{eeg}")
    assert [again[key] for key in ("alpha_peak", "theta_beta")] == [
        first["alpha_peak"],
        first["theta_beta"],
    ]
    assert [one["number"] for one in cli.json("sessions")["sessions"]] == [None, None]


def test_a_second_station_compares_with_a_merged_intake(record, cli, tmp_path):
    first, here = record(), cli.saves
    cli.saves = tmp_path / "other"
    cli.json("merge", here)
    assert record()["change"]["since"] == first["session_id"]
