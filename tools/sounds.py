"""Synthesises the chimes and the music: all of them, or those named on the command line."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from functools import partial

import soundfile

from game.content.level import PLANET_SKIES
from game.ui.sound.mixer import CHIMES, RATE, SOUNDS, music_file
from tools.chimes import chime
from tools.instruments import Wave
from tools.music import music, planet_music

__all__ = ["chime", "main", "music"]


def _write(name: str, wave: Wave) -> None:
    compression = 0.85 if name.startswith("music-") else 0.7  # there are nine of those
    with soundfile.SoundFile(
        file := io.BytesIO(), "w", RATE, wave.ndim, format="OGG", compression_level=compression
    ) as encoder:
        for start in range(0, len(wave), RATE):  # one long write overflows libvorbis's stack
            encoder.write(wave[start : start + RATE])
    (SOUNDS / f"{name}.ogg").write_bytes(file.getvalue())


def main(arguments: Sequence[str] = ()) -> None:
    sounds: dict[str, Callable[[], Wave]] = {
        "music": music,
        **{music_file(planet).stem: partial(planet_music, planet) for planet in PLANET_SKIES},
        **{name: partial(chime, name) for name in CHIMES},
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(sounds))
    names = parser.parse_args(arguments).names
    if unknown := [name for name in names if name not in sounds]:
        parser.error(f"there is no sound {unknown[0]}; use {', '.join(sounds)}")
    SOUNDS.mkdir(exist_ok=True)
    for name in names or sounds:
        _write(name, sounds[name]())


if __name__ == "__main__":
    main(sys.argv[1:])
