"""A headset in a process of its own, on someone who does what the game's marker stream says.

It sends only when told to, so that a busy computer changes nothing but the time that a test takes.
"""

import json
import subprocess
import sys
from itertools import cycle
from pathlib import Path

import numpy as np

_FLIGHT_SPELL_SECONDS = 4


class Wearer:
    """The test's end. `recording` is real EEG with events, or None for the simulator."""

    def __init__(self, name, markers, recording):
        command = [sys.executable, "-m", "tests.wearer", name, markers, str(recording or "")]
        self.name, self.sent = name, 0
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=Path(__file__).parents[1],
        )

    def ask(self, **request):
        print(json.dumps(request), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def play(self, seconds, markers):
        """Sends this much EEG, once it has heard that many markers."""
        self.sent += self.ask(seconds=seconds, markers=markers)

    def close(self):
        self._process.communicate(timeout=60)


class _Recorded:
    """Each marker is answered with the next stretch that was recorded under that event."""

    def __init__(self, path):
        from bci.formats import read_recording

        recording = read_recording(Path(path))
        self.channels, self.rate = recording.channels, recording.rate
        stretches = {}
        for e in recording.events:
            start, end = (round(time * self.rate) for time in (e.onset, e.onset + e.duration))
            stretches.setdefault(e.name, []).append(recording.eeg[:, start:end].astype(float))
        # Idling has its own place in the recording, so that it uses up no block of a calibration.
        stretches["idle"] = stretches["rest"][::-1]
        self._stretches = {name: cycle(found) for name, found in stretches.items()}
        self._last = recording.eeg[:, :1]
        self.follow("idle")

    def follow(self, marker):
        self._cue = marker if marker in self._stretches else "idle"
        self._left = self._last[:, :0]

    def read(self, count):
        while self._left.shape[1] < count:
            stretch = next(self._stretches[self._cue])
            end = np.hstack([self._last, self._left])[:, -1:]
            fading = np.exp(-np.arange(stretch.shape[1]) / (0.2 * self.rate))  # no step at a splice
            self._left = np.hstack([self._left, stretch + (end - stretch[:, :1]) * fading])
        self._last, self._left = self._left[:, :count], self._left[:, count:]
        return self._last


class _Simulated:
    def __init__(self):
        from bci.sources.simulator import Simulator
        from bci.sources.simulator.visual import VisualResponse

        self._simulator = Simulator("strong", 1)
        self._simulator.evoked = self._eyes = VisualResponse("strong", self._simulator.person)
        stream = self._simulator.stream()
        self.channels, self.rate, self.read = stream.channels, stream.rate, self._simulator.read

    def follow(self, marker):
        self._simulator.pilot.follow(marker)
        hertz = float(marker) if marker[0].isdigit() else 0.0
        self._eyes.look((hertz, 0.0, 0.0), hertz)


def _wear(name, marker_stream, recording):
    import pylsl

    from tests.senders import Sender

    person = _Recorded(recording) if recording else _Simulated()
    sender, inlet = Sender(list(person.channels), person.rate, name), None
    heard, marker, seconds = 0, "", 0.0
    for line in sys.stdin:
        request = json.loads(line)
        if "listen" in request:  # to a marker stream that has sent this many before
            inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", marker_stream, timeout=60)[0])
            inlet.open_stream(60)
            heard = request["listen"]
            print(0, flush=True)
            continue
        while heard < request["markers"]:
            (marker,), heard, seconds = inlet.pull_sample(60)[0], heard + 1, 0.0
            person.follow("attention" if marker == "practice" else marker)
        if marker == "flight" and seconds % _FLIGHT_SPELL_SECONDS == 0:
            person.follow(("attention", "rest")[int(seconds // _FLIGHT_SPELL_SECONDS % 2)])
        seconds += request["seconds"]
        sender.push(person.read(count := round(request["seconds"] * person.rate)))
        print(count, flush=True)


if __name__ == "__main__":
    _wear(*sys.argv[1:])
