"""The menu's music and each planet's. Every mode holds the chimes' five notes, G A B D E."""

from typing import NamedTuple

import numpy as np

from game.content.level import Planet
from game.ui.sound.mixer import MUSIC_PEAK
from tools.instruments import (
    Instrument,
    Note,
    Wave,
    bell,
    chip,
    flute,
    glass,
    harp,
    horn,
    lute,
    marimba,
    mix,
    music_box,
    pad,
    steel_drum,
)

_BEAT = 0.8
_CHORDS = ((43, 55, 62, 71), (40, 55, 59, 67), (48, 55, 64, 67), (50, 57, 62, 69)) * 2
_TUNE = (  # eight beats to a chord; 0 is a rest
    (74, 0, 79, 0, 81, 83, 0, 0),
    (79, 0, 76, 0, 71, 0, 0, 0),
    (76, 0, 79, 0, 74, 76, 0, 0),
    (74, 0, 0, 69, 0, 0, 0, 0),
    (83, 0, 86, 0, 83, 81, 79, 0),
    (76, 0, 0, 79, 83, 0, 0, 0),
    (81, 0, 79, 0, 76, 0, 79, 0),
    (81, 0, 0, 0, 74, 0, 0, 0),
)
_MAJOR = (0, 2, 4, 5, 7, 9, 11)
_MODES = ("major", "dorian", "phrygian", "lydian", "mixolydian", "minor")
_LOUDNESS = 0.026  # the root mean square of the menu's music


class _Piece(NamedTuple):
    """Notes are steps of the mode, a character each: 1 is the tonic, 8 its octave, a and b above 9.

    A dot is a rest, and a space ends a bar.
    """

    tonic: int
    mode: str
    step: float  # seconds for each character
    lead: Instrument
    ring: float
    backing: Instrument
    figure: str  # what the backing plays in each bar, counted from the chord's root
    roots: str  # a chord for each bar
    tune: str


_PIECES: dict[Planet, _Piece] = {
    "ringed": _Piece(
        72,
        "lydian",
        0.55,
        bell,
        0.5,
        harp,
        "1.5.8.5.",
        "12126521",
        "3.5.7... 6.4.2... 3.5.8.7. 6...4... 8.7.6.3. 5...7.9. 6.4.2.4. 3...1...",
    ),
    "ocean": _Piece(
        62,
        "major",
        0.46,
        steel_drum,
        0.42,
        harp,
        "158a85",
        "146514256451",
        "5..8.. 6.86.. 3..6.8 7.5... 5..8.a 9.86.. 4.6.9. 7..5.. a..8.6 8..6.4 5.7.9. 8.....",
    ),
    "dune": _Piece(
        64,
        "phrygian",
        0.6,
        lute,
        0.5,
        marimba,
        "1..5..8.",
        "12174621",
        "5.565.3. 4.6.42.. 3.5.8.75 7...4... 8.989.6. 6.8.a.8. 6.4.2.4. 321.....",
    ),
    "jungle": _Piece(
        69,
        "dorian",
        0.4,
        flute,
        0.4,
        marimba,
        "1.58.5.8",
        "141437143471",
        "5..7.5.. 4.6.4... 5..78.7. 6...4... 3.5.7.5. 4..2.4.. "
        "5.3.1.3. 4....... 7..8.7.5 6.4.6.8. 7.4.2.4. 1.......",
    ),
    "ice": _Piece(
        71,
        "minor",
        0.72,
        music_box,
        0.65,
        glass,
        "1.5.a.",
        "16374671",
        "8..5.3 6..8.. 7.5.3. 4..2.. 4.6.8. a..8.6 7.9.7. 8.....",
    ),
    "candy": _Piece(
        72,
        "major",
        0.36,
        marimba,
        0.26,
        music_box,
        "1.5.5.",
        "1645162541364251",
        "3.5.8. 8.6.3. 4.6.86 5..... 3.5.8. a.8.6. 4.2.46 5..2.. "
        "6.68.6 5.3.1. 3.57.5 6..... 8.6.4. 6.4.2. 5.2.72 1.....",
    ),
    "volcano": _Piece(
        62,
        "dorian",
        0.66,
        horn,
        0.75,
        marimba,
        "1..1.5..",
        "13417341",
        "1...5... 5.3.7... 6...4.6. 5....... 7...9.7. 5...3.5. 4.6.4.2. 1.......",
    ),
    "crystal": _Piece(
        79,
        "lydian",
        0.5,
        glass,
        0.7,
        bell,
        "15.9.8.5.a",
        "12316521",
        "5..3..1... 2..4..6... 7..5..3.5. 3......... 6..8..6.3. 5..2..5... 4..6..4.2. 1.........",
    ),
    "robot": _Piece(
        69,
        "mixolydian",
        0.31,
        chip,
        0.2,
        chip,
        "1.8.5.8.",
        "1174117546174571",
        "1.1.5... 3.5.8... 7.7.4... 6.4.6... 1.1.5... 3.5.8.9. 7.4.2.4. 5....... "
        "8.6.4.6. 8...6... 5.3.1.3. 2...4... 4.6.8.6. 5.7.9... 7.4.2.2. 1.......",
    ),
}


def music() -> Wave:
    notes = []
    for bar, (chord, tune) in enumerate(zip(_CHORDS, _TUNE, strict=True)):
        start = 8 * _BEAT * bar
        for index, note in enumerate(chord):
            notes.append((start - 3 * _BEAT, 0.3 * pad(note, 14 * _BEAT), 0.2 * index - 0.3))
        for beat, note in enumerate(tune):
            for echo, pan in enumerate((0.0, -0.6, 0.6) if note else ()):
                wave = 0.7 * 0.3**echo * bell(note, 0.55)
                notes.append((start + _BEAT * (beat + 0.75 * echo), wave, pan))
    return mix(notes, 8 * _BEAT * len(_CHORDS), MUSIC_PEAK)


def _pitch(piece: _Piece, steps: int) -> int:
    """The MIDI note that is `steps` of the mode above the tonic."""
    first = _MODES.index(piece.mode)
    octave, degree = divmod(first + steps, len(_MAJOR))
    return piece.tonic + 12 * octave + _MAJOR[degree] - _MAJOR[first]


def _played(bar: str) -> list[tuple[int, int]]:
    """Each note's place in the bar, and its steps above the first note of the scale."""
    return [(place, int(sign, 16) - 1) for place, sign in enumerate(bar) if sign != "."]


def planet_music(planet: Planet) -> Wave:
    piece = _PIECES[planet]
    length = piece.step * len(piece.figure)
    notes: list[Note] = []
    for bar, (sign, tune) in enumerate(zip(piece.roots, piece.tune.split(), strict=True)):
        start, root = bar * length, int(sign) - 1
        while _pitch(piece, root) > 57:  # the backing stays under the tune
            root -= len(_MAJOR)
        for index, steps in enumerate((0, 4, 9)):
            chord = 0.16 * pad(_pitch(piece, root + steps), 1.6 * length)
            notes.append((start - 0.3 * length, chord, 0.3 * index - 0.3))
        for place, steps in _played(piece.figure):
            wave = 0.26 * piece.backing(_pitch(piece, root + steps), 0.8 * piece.step)
            notes.append((start + place * piece.step, wave, 0.07 * steps - 0.3))
        for place, steps in _played(tune):
            wave = 0.6 * piece.lead(_pitch(piece, steps), piece.ring)
            for echo, pan in enumerate((0.0, -0.5, 0.5)):
                notes.append((start + (place + 1.5 * echo) * piece.step, 0.22**echo * wave, pan))
    loop = mix(notes, length * len(piece.roots), MUSIC_PEAK)
    return loop * min(_LOUDNESS / float(np.std(loop)), 1)
