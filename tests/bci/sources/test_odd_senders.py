"""Senders that describe their streams in ways of their own."""

from contextlib import closing

import numpy as np
import pylsl
import pytest

from bci.helmet import HelmetCheck
from bci.sources.scanner import Scanner
from tests.senders import Radio, Sender, connect, eeg, receive, unique, until

NAMES = ("Fz", "Cz", "Pz", "Oz")


class Described(Sender):
    def __init__(self, kind, field="label", nested=True, labels=NAMES, rate=250, **about):
        self._field, self._nested, self._declared = field, nested, about.pop("declared", rate)
        super().__init__(labels, rate, kind=kind, **about)

    def start(self):
        name, kind, count, __, *rest = self._about
        info = pylsl.StreamInfo(name, kind, count, self._declared, *rest)
        parent = info.desc().append_child("channels") if self._nested else info.desc()
        for label in self._labels:
            channel = parent.append_child("channel").append_child_value(self._field, label)
            channel.append_child_value("type", kind)
            parent.append_child_value("note", "not a channel")
        self.outlet = pylsl.StreamOutlet(info)


def hear(sender, samples):
    with closing(connect(sender)) as headset:
        Radio(sender, packet=1 / 16).send(samples)
        heard = receive(headset, sender)
        return headset, heard


@pytest.mark.parametrize(
    ("device", "about"),
    [
        ("OpenViBE", {"kind": "signal"}),
        ("Mentalab Explore", {"kind": "ExG", "field": "name"}),
        ("", {"kind": "EEG", "nested": False}),
    ],
)
def test_it_is_listed_and_its_channels_are_named(device, about):
    sender = Described(**about, rate=256)
    with closing(Scanner()) as scanner:
        until(lambda: (sender.name, device) in [(s.name, s.device) for s in scanner.found])
    headset, heard = hear(sender, eeg(4, 4, 256))
    assert (headset.stream.channels, headset.stream.warnings) == (NAMES, ())
    assert heard == pytest.approx(eeg(4, 4, 256), abs=1e-3)


@pytest.mark.parametrize(("name", "held"), [("Mindwave-{}", False), ("bridge-{}", True)])
def test_a_neurosky_bridge_with_no_rate_and_channels_that_are_mostly_nan(name, held):
    labels = ["rawEegMulti.ch1", "rawEeg", "blinkStrength", "eSense.attention", "eegPower.delta"]
    sender = Described("Gaze", labels=labels, rate=512, declared=0, name=unique(name))
    samples = np.full((5, 2560), np.nan)
    samples[1], samples[3:, ::512] = eeg(1, 5, 512), [[40, 61, 57, 70, 35]]
    if held:
        samples[3:] = samples[3:, ::512].repeat(512, axis=1)
    headset, heard = hear(sender, samples)
    assert (headset.stream.channels, headset.stream.rate) == (("rawEeg",), 512)
    assert heard[0] == pytest.approx(samples[1], abs=1e-3)


def test_a_label_that_names_no_electrode_is_left_out_with_a_note():
    headset, __ = hear(Described("EEG", labels=(*NAMES, "Belt"), rate=256), eeg(5, 4, 256))
    assert (headset.stream.channels, "Belt" in headset.stream.warnings[0]) == (NAMES, True)


def test_a_silent_openbci_gui_is_told_to_show_its_widget():
    sender = Sender(8, name=unique("obci_eeg1-{}"))
    with closing(connect(sender)) as headset:
        assert "keep the Networking widget shown" in HelmetCheck(headset).update(5).problem
