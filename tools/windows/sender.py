"""A headset's program for the rehearsal: simulated EEG over LSL, in real time, until killed."""

import sys
import time

import numpy as np
import pylsl

from bci.sources.simulator import Simulator

_CHUNK = 25  # samples in one push


def send(name: str) -> None:
    """Prints a line once the stream can be found."""
    simulator = Simulator("strong", seed=1)
    stream = simulator.stream()
    info = pylsl.StreamInfo(name, "EEG", len(stream.channels), stream.rate, "float32", name)
    info.set_channel_labels(list(stream.channels))
    outlet = pylsl.StreamOutlet(info)
    print("sending", flush=True)
    due = time.monotonic()
    while True:
        due += _CHUNK / stream.rate
        time.sleep(max(due - time.monotonic(), 0))
        outlet.push_chunk(np.ascontiguousarray(simulator.read(_CHUNK).T))


if __name__ == "__main__":
    send(sys.argv[1])
