"""The chimes, in G major pentatonic so that no two can clash."""

from collections.abc import Sequence

from game.ui.sound.mixer import CHIME_PEAK, RATE
from tools.instruments import (
    Instrument,
    Wave,
    bell,
    flute,
    glass,
    glide,
    harp,
    horn,
    lute,
    marimba,
    mix,
    music_box,
    rush,
)

_Part = list[tuple[float, Wave]]
# MIDI notes, the seconds between them, how long each rings, and the share of full loudness.
_BELLS = {
    "star": ((79, 86), 0.06, 0.11, 0.7),
    "bonus": ((79, 83, 86, 91), 0.07, 0.16, 0.9),
    "gate": ((67, 74, 79, 83), 0.1, 0.24, 1.0),
    "warp": ((55, 62, 67, 71, 74, 76, 79, 83, 86), 0.075, 0.3, 1.0),
    "check": ((74, 79), 0.1, 0.13, 0.75),
    "cue": ((71,), 0.0, 0.3, 0.8),
    "unlock": ((74, 76, 79, 83, 81, 86, 91), 0.11, 0.3, 1.0),
    "finish": ((67, 71, 74, 79, 74, 79, 83, 86), 0.16, 0.4, 1.0),
    "press": ((67, 74), 0.035, 0.045, 0.55),
    "move": ((74,), 0.0, 0.025, 0.3),
}
_CUE = (67, 71, 74, 79)
_CUE_GAP = 0.22


def _run(
    play: Instrument, notes: Sequence[int], gap: float, ring: float, start: float = 0.0
) -> _Part:
    """Notes one after another, or with no `gap` a chord. 0 is a rest."""
    return [(start + gap * index, play(note, ring)) for index, note in enumerate(notes) if note]


def _effects() -> dict[str, tuple[_Part, float]]:
    """Each with its share of full loudness."""
    take_off = [(0, 2.4 * rush(110, 700, 2.6)), (0.1, 0.6 * glide(43, 74, 2.3))]
    landing = [(0, 1.8 * rush(650, 120, 1.7)), (0, 0.5 * glide(74, 47, 1.6))]
    thud = _run(marimba, (43, 55), 0, 0.12, 1.45)
    latch = _run(marimba, (86, 74), 0.07, 0.025)
    whoosh = [(0, 1.6 * rush(400, 1500, 0.55))]
    ray = [(0, 0.7 * glide(91, 67, 0.7))]
    hammer = _run(marimba, (62, 62, 62), 0.14, 0.03)
    lullaby = _run(flute, (74, 71, 74, 76, 74, 0, 79), 0.26, 0.3)
    fanfare = _run(horn, (62, 62, 62, 67, 0, 0, 71, 0, 74), 0.13, 0.11)
    peal = _run(music_box, (86, 83, 81, 79, 74, 79, 81, 83), 0.2, 0.3)
    return {
        "take-off": (take_off + _run(bell, (74, 79, 86), 0.12, 0.2, 1.6), 1.0),
        "landing": (landing + thud + _run(bell, (74, 79), 0.14, 0.22, 1.7), 1.0),
        "hook": ([*latch, (0.1, 0.6 * glide(55, 67, 0.2)), (0.24, lute(67, 0.16))], 0.85),
        "tow": (_run(lute, (55, 62, 67, 0, 71, 74), 0.1, 0.22), 0.9),
        "overtake": (whoosh + _run(bell, (81, 86), 0.07, 0.1, 0.3), 0.8),
        "lap": (_run(horn, (74, 74, 79), 0.11, 0.08) + _run(bell, (83, 86), 0, 0.22, 0.36), 0.9),
        "beam": (ray + _run(glass, (91, 86, 83, 79), 0.11, 0.13, 0.1), 0.75),
        "build": (hammer + _run(music_box, (79, 83, 86), 0.07, 0.2, 0.48), 0.9),
        "home": (lullaby + _run(harp, (55, 62, 67, 71), 0.07, 0.45, 1.5), 1.0),
        "podium": (fanfare + _run(horn, (55, 67, 71, 79), 0.02, 0.7, 1.3), 1.0),
        "town": (peal + _run(glass, (55, 67, 74, 79), 0.04, 0.45, 1.6), 1.0),
        # No note overlaps the next, so the two cues have the same energy.
        "cue-attention": (_run(flute, _CUE, _CUE_GAP, _CUE_GAP / 2), 0.55),
        "cue-rest": (_run(flute, _CUE[::-1], _CUE_GAP, _CUE_GAP / 2), 0.55),
    }


def chime(name: str) -> Wave:
    if name in _BELLS:
        notes, gap, ring, share = _BELLS[name]
        part = _run(bell, notes, gap, ring)
        seconds = gap * len(notes) + 5 * ring + 0.02
    else:
        part, share = _effects()[name]
        seconds = max(start + wave.size / RATE for start, wave in part) + 0.05
    return mix([(0.01 + start, wave, 0.0) for start, wave in part], seconds, CHIME_PEAK * share)[
        :, 0
    ]
