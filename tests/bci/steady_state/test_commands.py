import numpy as np
import pytest

from bci.errors import InputError
from bci.feedback import Signal
from bci.steady_state import detectors, requirements
from bci.steady_state.commander import Commander
from bci.steady_state.feedback import Job, Move
from bci.steady_state.methods import Method
from bci.steady_state.published import DETECTED, Detector, Vote
from bci.steady_state.scan import PublishedScan, Scan, best_three
from bci.steady_state.session import Drive, Tally
from bci.steady_state.timings import Timings, plan

RATE, CHANNELS, HERTZ = 128, ("O1", "O2", "P7", "P8"), (13.4, 12.4, 14.4)


def eeg(seconds, *looks, seed=0):
    """Noise, with a response for each (start, end, hertz)."""
    times = np.arange(seconds * RATE) / RATE
    signal = 5 * np.random.default_rng(seed).normal(size=(4, len(times)))
    for start, end, hertz in looks:
        wave = np.sin(2 * np.pi * hertz * times) * (times >= start) * (times < end)
        signal += np.outer([3, 3, 1, 1], wave)
    return signal.astype(np.float32)


def commands(signal, method=Method.DEFAULT):
    decisions = Commander(CHANNELS, RATE, HERTZ, method).push(signal)
    return [(one.time, HERTZ[one.target]) for one in decisions if one.target is not None]


def test_commands_follow_the_gaze_whatever_the_chunks_the_scale_or_the_future():
    signal = eeg(40, (20, 26, 12.4), (30, 36, 14.4))
    found = commands(signal)
    assert 20 < found[0][0] <= 23
    assert {hertz for time, hertz in found if time < 30} == {12.4}
    assert {hertz for time, hertz in found if time > 30} == {14.4}
    commander = Commander(CHANNELS, RATE, HERTZ)
    chunks = np.array_split(signal[:, : 28 * RATE] * 64, 171, axis=1)
    again = [d.time for chunk in chunks for d in commander.push(chunk) if d.target is not None]
    assert again == [time for time, __ in found if time <= 28]


def test_steady_interference_drives_nothing_and_hides_no_other_light():
    signal = eeg(70, (60, 66, 14.4))
    signal += np.outer([9, -4, 7, 2], np.sin(2 * np.pi * 13.4 * np.arange(70 * RATE) / RATE))
    found = commands(signal)
    assert {hertz for __, hertz in found} == {14.4}
    assert found[0][0] > 60


def test_interference_that_starts_midway_drives_no_longer_than_a_gaze_and_hides_no_other_light():
    signal, times = eeg(110, (70, 76, 14.4), (102, 108, 13.4)), np.arange(110 * RATE) / RATE
    signal += np.outer([9, 4, 7, 2], np.sin(2 * np.pi * 13.4 * times) * (abs(times - 60) < 30))
    found = commands(signal)
    assert {hertz for time, hertz in found if 53 < time < 100} == {14.4}
    assert {hertz for time, hertz in found if time > 100} == {13.4}  # once it has gone


@pytest.mark.parametrize("seconds", [20, 40])
def test_a_gaze_commands_until_the_end_of_its_cue(seconds):
    commander = Commander(CHANNELS, RATE, HERTZ, longest_gaze=seconds)
    decisions = commander.push(eeg(30 + seconds, (30, 30 + seconds, 12.4)))
    times = [one.time for one in decisions if one.target == 1]
    assert max(np.diff([30, *times, 30 + seconds])) <= 3


def test_a_dead_signal_is_reported_and_a_changed_one_is_learned_again():
    signal = eeg(70, (62, 68, 13.4))
    signal[:, : 12 * RATE] /= 30
    signal[:, 40 * RATE : 41 * RATE] = np.nan
    signal[:, 44 * RATE : 45 * RATE] = 0
    signal[3] = 0
    decisions = {d.time: d for d in Commander(CHANNELS, RATE, HERTZ).push(signal)}
    assert decisions[15].signal is Signal.MOVEMENT
    assert decisions[40.25].signal is decisions[44.25].signal is Signal.CONTACT
    assert {(d.time > 62, d.target) for d in decisions.values() if d.target is not None} == {
        (True, 0)
    }


@pytest.mark.parametrize("method", [Method.MSC, Method.MC, Method.SFT])
def test_the_published_system_commands_at_most_every_five_windows(method):
    times = [time for time, hertz in commands(eeg(12, (0, 12, 12.4)), method) if hertz == 12.4]
    assert times[0] == 5
    assert min(np.diff(times)) == 1.25


@pytest.mark.parametrize("method", [Method.MSC, Method.MC, Method.SFT])
def test_the_published_windows_fire_on_one_in_twenty_of_noise(method):
    detector = Detector(method, (10, 8, 7.75), RATE)
    noise = np.random.default_rng(2).normal(size=(1500, 4, 4 * RATE))
    fired = np.array([detector.score(window) for window in noise]) > DETECTED
    assert fired.mean() == pytest.approx(detectors.ALPHA, abs=0.01)


@pytest.mark.parametrize(
    ("pattern", "wins"),
    [("11111", [4]), ("1110101", [6]), ("110110110", []), ("111" + "0" * 37 + "11", [])],
)
def test_the_vote_takes_five_with_three_in_a_row_inside_ten_seconds(pattern, wins):
    vote = Vote(1)
    assert [n for n, c in enumerate(pattern) if vote.add(n / 4, np.array([c == "1"]))[0]] == wins


def test_a_change_of_movement_passes_through_stopped_and_a_movement_runs_out():
    drive, moves = Drive(hold_seconds=2), []
    for time, move in enumerate([Move.FORWARD, Move.FORWARD, Move.LEFT, Move.LEFT]):
        drive.command(time, move)
        moves.append(drive.move)
    assert moves == [Move.FORWARD, Move.FORWARD, Move.STOP, Move.LEFT]
    drive.advance(4.9)
    assert drive.move is Move.LEFT
    drive.advance(5)
    assert drive.move is Move.STOP


def test_the_tally_gives_the_published_metrics():
    tally = Tally(cued_seconds=540)
    tally.pairs.update({(Move.LEFT, Move.LEFT): 339, (Move.LEFT, Move.RIGHT): 34})
    metrics = tally.metrics()
    assert (metrics["commands"], round(metrics["accuracy"], 3)) == (373, 0.909)
    assert metrics["itr"] == pytest.approx(43.7, abs=0.1)
    assert metrics["seconds_between_commands"] == pytest.approx(1.45, abs=0.01)
    assert metrics["false_positives"] == {"forward": 0, "left": 0, "right": 34}


def test_accuracy_is_balanced_over_the_lights():
    tally = Tally(cued_seconds=60)
    tally.pairs.update({(Move.FORWARD, Move.FORWARD): 18})
    tally.pairs.update({(Move.LEFT, Move.FORWARD): 1, (Move.RIGHT, Move.FORWARD): 1})
    metrics = tally.metrics()
    assert (metrics["accuracy"], metrics["hit_rate"], metrics["itr"]) == (1 / 3, 0.9, 0)


def test_the_test_cues_each_direction_nine_times_and_never_twice_running():
    cues = [step.cue for step in plan(Job.TEST, Timings(), RATE, 5, 0)[1:]]
    assert [cues.count(move) for move in (Move.FORWARD, Move.LEFT, Move.RIGHT)] == [9, 9, 9]
    assert all(cues[n] != cues[n + 1] for n in range(26))


def test_the_scan_passes_over_silence_interference_and_harmonics():
    tried = (6, 7, 9, 10, 11, 12)
    scan = Scan(tried, RATE)
    for hertz in tried:
        looks = [(0, 12, hertz)] * (hertz != 7) * (1 + (hertz == 6))
        block = eeg(12, *looks, seed=hertz)
        block += np.outer([1, -5, 4, 0], np.sin(2 * np.pi * 10 * np.arange(12 * RATE) / RATE))
        scan.add(hertz, block)
    assert [r.hertz for r in scan.responses() if r.detected] == [6, 9, 11, 12]
    assert sorted(best_three(scan.responses(), 4)) == [6, 9, 11]


def test_the_published_scan_rejects_artefacts_and_needs_eleven_clean_epochs():
    scan = PublishedScan((6, 7, 8), RATE)
    scan.rest(eeg(30))
    for hertz, looked, shaken in ((6, True, 2), (7, False, 0), (8, True, 3)):
        block = eeg(52, *[(0, 52, hertz)] * looked, seed=hertz)
        for epoch in range(shaken):
            block[0, (4 * epoch + 1) * RATE : (4 * epoch + 2) * RATE] *= 20
        scan.add(hertz, block)
    found = [(one.detected, one.rejected) for one in scan.responses()]
    assert found == [(True, 2), (False, 0), (False, 3)]


def test_a_display_refuses_what_it_cannot_show():
    requirements.require_displayable((13, 26), 60)
    with pytest.raises(InputError, match="display at 60 Hz cannot show flicker at 31 Hz"):
        requirements.require_displayable((13, 31), 60)
