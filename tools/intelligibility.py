"""How many words of the English speech a recogniser catches: `python -m tools.intelligibility`.

PocketSphinx hears each shipped file with its own general model of US English, and is told nothing
of the text. A word counts if it is in the longest sequence that both have in the same order.
"""

import csv
import re
import sys
from pathlib import Path

import numpy as np
import soundfile
from pocketsphinx import Decoder
from scipy.signal import resample_poly

from game.content.voices import SPEECH

_RATE = 16_000  # the recogniser's


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z0-9']+", text.casefold())


def _in_common(said: list[str], heard: list[str]) -> int:
    """The length of their longest common subsequence."""
    lengths = [0] * (len(heard) + 1)
    for word in said:
        before = list(lengths)
        for at, other in enumerate(heard):
            lengths[at + 1] = before[at] + 1 if word == other else max(before[at + 1], lengths[at])
    return lengths[-1]


def _heard(decoder: Decoder, path: Path) -> list[str]:
    wave, rate = soundfile.read(path)
    samples = np.clip(resample_poly(np.pad(wave, rate // 4), _RATE, rate), -1, 1)
    decoder.start_utt()
    decoder.process_raw((32767 * samples).astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    return _words(best.hypstr) if (best := decoder.hyp()) else []


def main(folder: Path = SPEECH) -> None:
    lines = {}
    for sheet in folder.glob("*.csv"):
        with sheet.open(encoding="utf-8", newline="") as file:
            lines |= {name: text for language, name, text in csv.reader(file) if language == "en"}
    decoder, caught, total = Decoder(samprate=_RATE, loglevel="FATAL"), 0, 0
    for name, text in sorted(lines.items()):
        caught += _in_common(_words(text), _heard(decoder, folder / "en" / name))
        total += len(_words(text))
    print(f"{caught} of {total} words in {len(lines)} lines: {caught / total:.1%}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
