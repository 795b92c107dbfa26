"""Headsets' programs, played over real LSL. They push ahead, with stamps of their own."""

import time
import uuid

import numpy as np
import pylsl

from bci.headset import Headset
from bci.sources import open_source

SITES = ["Fp1", "Fp2", "C3", "Cz", "C4", "Pz", "O1", "O2"]


def unique(pattern="test-{}"):
    return pattern.format(uuid.uuid4().hex[:8])


def eeg(channels=8, seconds=6, rate=250, seed=0):
    """A 10 Hz rhythm of 20 µV RMS, in a little noise."""
    rng, times = np.random.default_rng(seed), np.arange(round(seconds * rate)) / rate
    rhythm = np.sin(2 * np.pi * (10 * times + rng.random((channels, 1))))
    return 20 * np.sqrt(2) * rhythm + rng.normal(0, 6, rhythm.shape)


def until(done, step=lambda: None, pause=0.002):
    deadline = time.monotonic() + 180  # a fit is slow on a busy computer
    while not done():
        assert time.monotonic() < deadline, "it never happened"
        step()
        time.sleep(pause)


class Sender:
    def __init__(self, labels=SITES, rate=250, name=None, kind="EEG", unit="", source_id=None):
        """`labels` may be a number of channels that have none."""
        self.name, self.rate, self.sent, self.clock = name or unique(), rate, 0, 1000.0
        count = labels if isinstance(labels, int) else len(labels)
        source_id = unique() if source_id is None else source_id
        self._about = self.name, kind, count, rate, "double64", source_id
        self._labels, self._unit = [] if isinstance(labels, int) else labels, unit
        self.start()

    def start(self):
        info = pylsl.StreamInfo(*self._about)
        channels = info.desc().append_child("channels")
        for label in self._labels:
            channel = channels.append_child("channel").append_child_value("label", label)
            channel.append_child_value("type", "EEG").append_child_value("unit", self._unit)
        self.outlet = pylsl.StreamOutlet(info)

    def stop(self):
        self.outlet = None

    def push(self, samples, stamps=None):
        if stamps is None:
            stamps = self.clock + np.arange(samples.shape[1]) / self.rate
        self.outlet.push_chunk(np.ascontiguousarray(samples.T), list(stamps))
        self.clock, self.sent = stamps[-1] + 1 / self.rate, self.sent + len(stamps)


class Radio:
    """Sends in packets, as a program does that stamps each push as it is made."""

    def __init__(self, sender, packet=0.05, loss=0.0, scatter=0.0, as_nan=False, rate=None):
        self.sender, self._rng = sender, np.random.default_rng(0)
        self._rate = rate or sender.rate  # the true one
        self._size = round(packet * self._rate)
        self._loss, self._scatter, self._as_nan = loss, scatter, as_nan
        self._waiting, self._taken = None, 0

    def send(self, samples):
        """Whole packets go now. Returns them, with NaN for those that were lost."""
        self._waiting = samples if self._waiting is None else np.hstack([self._waiting, samples])
        sent = [samples[:, :0]]
        while self._waiting.shape[1] >= self._size:
            packet, self._waiting = np.split(self._waiting, [self._size], axis=1)
            self._taken += self._size
            now = self._taken / self._rate + self._rng.exponential(0.002)
            now += 1000 + self._scatter * self._rng.uniform(-0.5, 0.5)
            lost = self._rng.random() < self._loss
            sent.append(packet * np.nan if lost else packet)
            if self._as_nan or not lost:
                self.sender.push(sent[-1], now - np.arange(self._size)[::-1] / self.sender.rate)
        return np.hstack(sent)


def connect(sender):
    headset = Headset(open_source(f"lsl:{sender.name}"))
    until(lambda: headset.device.description, lambda: headset.tick(0))
    return headset


def receive(headset, sender):
    """All that has been sent. No time passes, so a slow computer changes nothing."""
    chunks = []

    def step():
        headset.tick(0)
        if headset.stream:
            chunks.append(headset.read())

    until(lambda: headset.device.heard == sender.sent and chunks and not chunks[-1].size, step)
    return np.hstack(chunks)


PACKET, MUSE_RATE = 12, 256


def arrivals(count, rng):
    """When a Muse's packets come: a little after the next Bluetooth connection event."""
    taken = (np.arange(count) + 1) * PACKET / MUSE_RATE
    return np.maximum.accumulate(np.ceil(taken / 0.03) * 0.03 + rng.exponential(0.004, count))


def muse_lsl(samples, lost, rng):
    """Yields what muse-lsl pushes, as (samples, stamps), when the packets in `lost` never come.

    It stamps by a line through its first arrival, whose slope it refits by recursive least
    squares. After a loss it counts two packets too many.
    """
    times = 1.8e9 + arrivals(len(lost), rng)
    kept = np.flatnonzero(~lost)
    start, period, gain, index = times[kept[0]], 1 / MUSE_RATE, 1e-4, 0
    for number, skipped in zip(kept, np.diff(kept, prepend=kept[0] - 1) - 1, strict=True):
        index += PACKET * (1 + (skipped + 2 if skipped else 0))
        last = index - 1
        with np.errstate(all="ignore"):  # an early loss can make the fit run away
            gain -= (gain * last) ** 2 / (1 - gain * last**2)
            period += gain * last * (times[number] - start - last * period)
            stamps = start + period * np.arange(index - PACKET, index)
        yield samples[:, number * PACKET : (number + 1) * PACKET], stamps


def blue_muse(samples, partial, rng):
    """Yields what BlueMuse pushes, when each packet in `partial` lacks its first electrode.

    It dates a packet back from its arrival. A partial one waits 0.5 s, and keeps its stamps.
    """
    times = 1.8e9 + arrivals(len(partial), rng)
    for number in np.argsort(times + 0.5 * partial, kind="stable"):
        packet = samples[:, number * PACKET : (number + 1) * PACKET].copy()
        packet[0] *= np.nan if partial[number] else 1
        yield packet, times[number] - np.arange(PACKET, 0, -1) / MUSE_RATE
