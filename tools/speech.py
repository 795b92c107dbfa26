"""Renders an area's spoken lines with Kokoro, or without it as drafts with eSpeak NG."""

import csv
import ctypes
import io
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from bci.language import LANGUAGES, Language, catalogue
from game.content.voices import SPEECH, shipped_speech
from tools import kokoro
from tools.messages import AREAS, data_lines, messages

_VOICES: dict[Language, bytes] = {"en": b"en-us+f3", "pt-BR": b"pt-br+f3"}
_WORDS_A_MINUTE = 150  # slower than usual, for seven-year-olds
_RATE, _PEAK, _PAUSE_SECONDS = 22_050, 0.8, 0.2
_SYNCHRONOUS, _UTF8, _SET_RATE, _DONT_EXIT = 2, 1, 1, 0x8000  # from speak_lib.h
_Callback = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.POINTER(ctypes.c_short), ctypes.c_int, ctypes.c_void_p
)


def lines(area: str) -> list[tuple[Language, str]]:
    """What the area says. A line that is not translated yet is empty."""
    found = set(data_lines(area))
    for text in (text for text, message in messages(area).items() if message.spoken):
        for language in LANGUAGES:
            said = text if language == "en" else catalogue(language).get(text, ("",))[0]
            found.add((language, str(said)))
    return sorted(found)


@cache
def _espeak() -> ctypes.CDLL:
    import espeakng_loader

    library = ctypes.CDLL(espeakng_loader.get_library_path())
    data = espeakng_loader.get_data_path().encode()
    if library.espeak_Initialize(_SYNCHRONOUS, 0, data, _DONT_EXIT) != _RATE:
        raise RuntimeError("eSpeak NG did not start. Reinstall espeakng-loader.")
    return library


def synthesise(line: str, language: Language) -> NDArray[np.float64]:
    library, blocks = _espeak(), []

    @_Callback
    def collect(samples: "ctypes._Pointer[ctypes.c_short]", count: int, events: int) -> int:
        blocks.append(np.array(samples[:count] if count else [], float))
        return 0

    library.espeak_SetSynthCallback(collect)
    if library.espeak_SetVoiceByName(_VOICES[language]):
        raise RuntimeError(f"eSpeak NG has no voice for {language}.")
    library.espeak_SetParameter(_SET_RATE, _WORDS_A_MINUTE, 0)
    text = line.encode() + b"\0"
    library.espeak_Synth(text, ctypes.c_size_t(len(text)), 0, 1, 0, _UTF8, None, None)
    wave = np.convolve(np.trim_zeros(np.concatenate(blocks)), [0.2, 0.6, 0.2])  # less buzz
    return np.pad(wave * _PEAK / np.abs(wave).max(), (200, round(_RATE * _PAUSE_SECONDS)))


def _voiced(line: str, language: Language) -> bytes:
    if not kokoro.is_fetched():
        return _encode(synthesise(line, language), _RATE)
    wave, pause = kokoro.say(line, language), round(kokoro.RATE * _PAUSE_SECONDS)
    return _encode(np.pad(wave * _PEAK / np.abs(wave).max(), (200, pause)), kokoro.RATE)


def is_draft(path: Path) -> bool:
    """Whether eSpeak NG made it. The two voices have different rates."""
    return bool(soundfile.info(path).samplerate != kokoro.RATE)


def _encode(wave: NDArray[np.float64], rate: int) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, wave, rate, "VORBIS", format="OGG", compression_level=0.8)
    decoded, __ = soundfile.read(io.BytesIO(file.getvalue()))
    # At this bit rate the encoder can overshoot a peak by a quarter.
    return file.getvalue() if np.abs(decoded).max() < 1 else _encode(0.9 * wave, rate)


def _sheet(area: str) -> str:
    rows = [(code, shipped_speech(line, code).name, line) for code, line in lines(area) if line]
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


def render(area: str) -> list[Path]:
    """Only what is missing or a draft: an encoder never writes the same bytes twice."""
    made = []
    for language, line in lines(area):
        path = shipped_speech(line, language)
        if line and (not path.exists() or (kokoro.is_fetched() and is_draft(path))):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_voiced(line, language))
            made.append(path)
    if (sheet := _sheet(area)) or (SPEECH / f"{area}.csv").exists():
        (SPEECH / f"{area}.csv").write_text(sheet, encoding="utf-8", newline="\n")
    return made


def unused() -> list[Path]:
    wanted = {shipped_speech(line, code) for area in AREAS for code, line in lines(area)}
    return sorted(set(SPEECH.glob("*/*.ogg")) - wanted)


def problems(area: str) -> Iterator[str]:
    for language, line in lines(area):
        if not line:
            yield f"a spoken line has no {language} text"
        elif not shipped_speech(line, language).is_file():
            yield f"no speech: {line}"
    listed = SPEECH / f"{area}.csv"
    if _sheet(area) != (listed.read_text(encoding="utf-8") if listed.exists() else ""):
        yield f"out of date: {listed.name}"
