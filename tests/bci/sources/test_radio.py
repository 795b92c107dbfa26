"""A bad radio, over real LSL: lost packets, bursts, wild stamps and a slow clock."""

import re
from contextlib import closing
from functools import cache

import numpy as np
import pytest

from bci.attention.methods import Method
from bci.attention.session import Session, Setup
from bci.attention.timings import Timings
from bci.feedback import Cause, Phase, Signal
from bci.fitter import Fitter
from bci.flight.flying import Observer
from bci.formats import read_recording
from bci.helmet import HelmetCheck
from bci.task import Listener
from tests.senders import Radio, Sender, connect, eeg, receive, until
from tests.support import data_folder, simulated_recording
from tools.decoding.flights import blocks_of, with_channels

FRAME, CYCLES, FLIGHT_CYCLES = 0.25, 8, 6


class Log(Listener, Observer):
    def __init__(self):
        self.chunks, self.events, self.signals = [], [], []

    def on_samples(self, chunk):
        self.chunks.append(chunk)

    def on_event(self, sample, name):
        self.events.append(name)

    def on_decisions(self, decisions):
        self.signals += [d.reading.signal for d in decisions if d.phase is Phase.FLIGHT]

    @property
    def withheld(self):
        return np.mean([signal is not Signal.GOOD for signal in self.signals])


@cache
def person():
    """Channels, rate, and blocks of 4 s from the first of attention: real EEG if there is any."""
    if data := data_folder():
        recording = read_recording(data / "motor-moved" / "S004.edf")
    else:
        recording = simulated_recording(cycles=CYCLES + FLIGHT_CYCLES + 2, block=4, flight=0)
    recording = with_channels(recording, ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"])
    blocks = blocks_of(recording)
    blocks = blocks[blocks[0].name != "attention" :]
    eeg = np.hstack([block.eeg[:, : round(4 * recording.rate)] for block in blocks])
    return list(recording.channels), recording.rate, eeg.astype(float)


@cache
def fly(**radio):
    """A whole session. Returns it, its log, its warnings, and the samples that were sent."""
    channels, rate, samples = person()
    radio = Radio(Sender(channels, rate), **radio)
    frame, log, sent = round(FRAME * rate), Log(), []
    with closing(connect(radio.sender)) as headset:

        def play(first, update):
            part = radio.send(samples[:, first : first + frame])
            until(lambda: headset.device.heard == radio.sender.sent, lambda: update(0), 2e-4)
            update(FRAME)
            return part

        check = HelmetCheck(headset)
        for first in range(0, 32 * frame, frame):
            play(first, check.update)
        assert check.update(0).ready
        seconds = {"attention_seconds": 4, "rest_seconds": 4, "practice_seconds": 0}
        protocol = Timings(cycles=CYCLES, flight_seconds=8 * FLIGHT_CYCLES, **seconds)
        setup = Setup(protocol, Method.DEFAULT)
        session = Session(headset, headset.stream, setup, Fitter(False), [log], [log])
        while not session.done and session.feedback.phase is not Phase.REVIEW:
            session.proceed()
            sent.append(play(len(sent) * frame, session.update))
        return session, log, " ".join(headset.stream.warnings), np.hstack(sent)


@pytest.mark.parametrize(
    ("radio", "warning"),
    [
        ({"loss": 0.02}, "lost on the radio link"),
        ({"loss": 0.02, "as_nan": True}, "lost on the radio link"),
        ({"packet": 1.0}, "bursts of 1.0 s"),
        ({"scatter": 1.0}, "time stamps jump"),
    ],
)
def test_feedback_goes_on_and_what_is_saved_stays_true(radio, warning):
    clean, (session, log, warnings, sent) = fly()[1], fly(**radio)
    assert (session.complete, session.validation.usable) == (True, True)
    assert abs(log.withheld - clean.withheld) < 0.1
    assert Signal.CONTACT not in log.signals
    assert "gap" not in log.events
    assert warning in warnings
    assert "lectrode" not in warnings
    saved = np.hstack(log.chunks)[0]
    real = saved[np.isfinite(saved)][round(person()[1]) :]  # a little was held from the check
    known = sent[0, np.isfinite(sent[0])].astype("f4")
    assert real.tobytes() in known.tobytes()
    assert np.isnan(saved).mean() == pytest.approx(np.isnan(sent[0]).mean(), abs=0.003)


def test_a_link_that_loses_half_fails_the_calibration_and_is_named_as_the_cause():
    session = fly(packet=0.4, loss=0.45, as_nan=True)[0]
    assert (session.validation.usable, session.validation.cause) == (False, Cause.LINK)


def hear(radio, seconds, rate):
    with closing(connect(radio.sender)) as headset:
        radio.send(eeg(seconds=seconds, rate=rate))
        heard = receive(headset, radio.sender)
        return headset.stream, heard


def test_a_slow_clock_stamped_as_it_is_pushed_gets_its_measured_rate():
    stream, heard = hear(Radio(Sender(rate=256), rate=248.8), 8, 248.8)
    assert stream.rate == pytest.approx(248.8, abs=0.4)
    assert f"declares 256 Hz but delivers {stream.rate:g} Hz" in stream.warnings[0]
    assert np.isfinite(heard).all()


def test_a_clock_that_slows_later_is_reported():
    sender, seconds = Sender(), np.arange(1, 601) * 0.048
    pushes = seconds + 0.028 * (seconds - 4).clip(0) + np.random.default_rng(0).random(600) / 500
    with closing(connect(sender)) as headset:
        for packet, now in zip(np.split(eeg(seconds=28.8), 600, axis=1), pushes, strict=True):
            sender.push(packet, now - np.arange(12)[::-1] / 250)
            until(lambda: headset.device.heard == sender.sent, lambda: listen(headset), 1e-4)
        assert re.fullmatch(
            r".* at 250 Hz but has lately delivered 24\d Hz.*", *headset.stream.warnings
        )


def listen(headset):
    headset.tick(0)
    if headset.stream:
        headset.read()
