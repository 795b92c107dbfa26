"""A recording, played as if it were a headset."""

from bci.arrays import Samples
from bci.formats.recording import Recording
from bci.sources.base import Stream


class Replay:
    live = False

    def __init__(self, recording: Recording, name: str) -> None:
        self._recording = recording
        self._name = name
        self._position = 0

    def stream(self) -> Stream:
        r = self._recording
        about = r.events, r.eeg.shape[1], r.warnings, r.earlier_model, r.in_counts
        return Stream(self._name, r.channels, r.rate, *about)

    def read(self, most: int) -> Samples:
        chunk = self._recording.eeg[:, self._position : self._position + most]
        self._position += chunk.shape[1]
        return chunk

    def rewind(self) -> None:
        self._position = 0

    def close(self) -> None:
        """Does nothing, since the file was read whole."""
