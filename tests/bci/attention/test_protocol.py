import pytest

from bci.attention.timings import Timings, plan
from bci.errors import InputError
from bci.formats.recording import Event
from bci.sources.base import Stream


def stream(events, seconds=100):
    return Stream("file", ("C3", "C4"), 100.0, tuple(Event(*e) for e in events), 100 * seconds)


def blocks(duration=4, count=8):
    return [(4 * i, duration, ("attention", "rest")[i % 2]) for i in range(count)]


def test_the_default_is_the_thesis_eleven_minutes():
    schedule = plan(Timings(), Stream("headset", ("C3", "C4"), 100.0))
    steps = [*schedule.calibration, *schedule.practice, *schedule.flight]
    assert [step.samples for step in steps] == [1500] * 20 + [6000, 30000]


def test_events_drive_the_protocol_and_others_are_ignored():
    events = [*blocks(), (34, 6, "practice"), (40, 20, "flight"), (41, 5, "truth/rest")]
    schedule = plan(Timings(), stream(events))
    assert [step.cycle for step in schedule.calibration] == [1, 1, 2, 2, 3, 3, 4, 4]
    assert [(s.name, s.samples) for s in schedule.practice] == [("wait", 200), ("practice", 600)]
    assert [step.samples for step in schedule.flight] == [2000]


def test_markers_last_until_the_next():
    schedule = plan(Timings(), stream([*blocks(duration=0), (32, 0, "flight")]))
    assert {step.samples for step in schedule.calibration} == {400}
    assert (schedule.practice, schedule.flight[0].samples) == ([], 6800)


def test_a_block_cut_by_a_pause_stays_in_its_cycle():
    events = [*blocks(count=7), (28, 2, "rest"), (35, 2, "rest")]
    assert plan(Timings(), stream(events)).calibration[-1].cycle == 4


@pytest.mark.parametrize("events", [[], blocks(count=4), [(0, 50, "flight")]])
def test_too_little_calibration_data(events):
    with pytest.raises(InputError, match="too little calibration data"):
        plan(Timings(), stream(events))
