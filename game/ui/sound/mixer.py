"""All that the game plays. Until it is opened, and with no sound card, every call is silent."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame.mixer import Channel

from bci.language import Language, current_language
from game.content.paths import ASSETS
from game.content.voices import recordings, shipped_speech
from game.ui.sound.speaker import SpeakerWatch, default_speaker
from game.ui.theme import approach

if TYPE_CHECKING:
    from game.clinic.station.preferences import Preferences
    from game.content.level import Planet


_FADE_MS = 60
RATE = 44_100
BLOCK_SECONDS = 0.1
PEAK = 0.08
_IDLE_HZ, _OCTAVES = 98.0, 1.585  # G2 to D4, both in the music's key
_GLIDE_SECONDS, _FADE_SECONDS = 0.25, 0.4
# Laptop speakers give little below 200 Hz, so the overtones carry the pitch.
_OVERTONES = np.array([1.0, 0.6, 0.3, 0.14, 0.06])
_TURN = np.linspace(0, 1, 8192, endpoint=False)
_WAVE = _OVERTONES @ np.sin(2 * np.pi * np.outer(np.arange(1, 6), _TURN))
__all__ = ["RATE", "Sound"]

SOUNDS = ASSETS / "sounds"
CHIMES = (
    *("star", "bonus", "gate", "warp", "check", "cue", "unlock", "finish", "press", "move"),
    *("take-off", "landing", "hook", "tow", "overtake", "lap", "beam", "build"),
    *("home", "podium", "town", "cue-attention", "cue-rest"),
)
# The loudest that each part can be. With the engine's they sum to under 1, so no mix clips.
VOICE_PEAK, MUSIC_PEAK, CHIME_PEAK = 0.45, 0.13, 0.11
CHIME_CHANNELS = (3, 4, 5)
_VOICE, _ENGINE, _LENT = 0, 1, 2
_DUCKED = 0.3
_RISE_SECONDS, _FALL_SECONDS = 1.5, 0.25
_CHANGE_SECONDS = 0.6  # for one tune to give way to another


def load(*paths: Path) -> pygame.mixer.Sound | None:
    """Gives the first of these files that can be played."""
    for path in paths:
        with suppress(pygame.error, OSError):
            return pygame.mixer.Sound(path)
    return None


class Voice:
    def __init__(self, channel: pygame.mixer.Channel, loader: Executor, saves: Path) -> None:
        self._channel = channel
        self._loader = loader
        self._saves = saves
        self._waiting: deque[Future[pygame.mixer.Sound | None]] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._waiting) or self._channel.get_busy()

    def say(self, lines: Sequence[str]) -> None:
        """Says these in place of whatever is being said. A line with no file is skipped."""
        for future in self._waiting:
            future.cancel()
        self._channel.fadeout(_FADE_MS)
        language = current_language()
        self._waiting = deque(self._loader.submit(self._load, line, language) for line in lines)

    def update(self, gain: float) -> None:
        ready = self._waiting and self._waiting[0].done() and not self._channel.get_busy()
        if ready and (speech := self._waiting.popleft().result()):
            speech.set_volume(gain)  # on the sound: playing resets a channel's volume
            self._channel.play(speech)

    def _load(self, line: str, language: Language) -> pygame.mixer.Sound | None:
        return load(*recordings(line, language, self._saves), shipped_speech(line, language))


_WAVE /= np.abs(_WAVE).max()
_TIMES = np.arange(1, round(RATE * BLOCK_SECONDS) + 1) / RATE
_LEFT_TO_GLIDE = np.exp(-_TIMES / _GLIDE_SECONDS)


class Engine:
    """A steady tone with no throb: a beat in the EEG's range could drive a rhythm of its own."""

    def __init__(self) -> None:
        self.gain = 0.0
        self._speed = 0.0
        self._phase = 0.0

    def block(self, speed: float | None, gain: float) -> NDArray[np.int16]:
        """Gives the next stereo samples, on their way to `speed` (0 to 100) and `gain` (0 to 1)."""
        if speed is None:
            speed, gain = self._speed, 0.0
        speed = min(max(speed, 0.0), 100.0)
        speeds = speed + (self._speed - speed) * _LEFT_TO_GLIDE
        reach = _TIMES / _FADE_SECONDS
        gains = self.gain + np.clip(gain - self.gain, -reach, reach)
        phases = self._phase + np.cumsum(_IDLE_HZ * np.exp2(_OCTAVES * speeds / 100)) / RATE
        self._speed, self.gain, self._phase = speeds[-1], float(gains[-1]), phases[-1] % 1
        wave = _WAVE[(phases * _WAVE.size).astype(int) % _WAVE.size]
        samples = wave * gains * (0.6 + 0.004 * speeds) * PEAK * 32767
        return np.repeat(samples.astype(np.int16)[:, None], 2, axis=1)


def music_file(planet: Planet | None) -> Path:
    return SOUNDS / (f"music-{planet}.ogg" if planet else "music.ogg")


def _start_music(planet: Planet | None) -> None:
    """Starts a planet's music in silence, for `Sound.update` to fade in."""
    with suppress(pygame.error):
        pygame.mixer.music.load(music_file(planet))
        pygame.mixer.music.set_volume(0)
        pygame.mixer.music.play(-1)


class Sound:
    def __init__(self) -> None:
        self.planet: Planet | None = None  # whose music is wanted; None for the menu's
        self._playing: Planet | None = None
        self._changing: Future[None] | None = None
        self._voice: Voice | None = None
        self._loader = ThreadPoolExecutor(1, "sound")  # decoding would stall a frame
        self._chimes: dict[str, pygame.mixer.Sound | None] = {}
        self._engine = Engine()
        self._speed: float | None = None
        self._effects = 0.0
        self._music = 0.0  # how far it has faded in
        self._lent = False
        self._speaker: SpeakerWatch | None = None

    @property
    def audible(self) -> bool:
        """Whether a real sound card is there. It cannot tell whether anything is plugged in."""
        return self._voice is not None and pygame.mixer.get_driver() not in ("dummy", "disk")

    @property
    def speaking(self) -> bool:
        return self._voice is not None and self._voice.busy

    def speaker_changed(self) -> bool:
        """Says whether the system has moved the sound to another output since the last call."""
        return self._speaker is not None and self._speaker.changed()

    def open(self, saves: Path) -> None:
        try:
            # No change allowed: SDL converts, so samples always mean 44.1 kHz stereo.
            pygame.mixer.init(RATE, -16, 2, 1024, allowedchanges=0)
        except (pygame.error, NotImplementedError):
            return
        self._voice = Voice(Channel(_VOICE), self._loader, saves)
        self._speaker = self._speaker or SpeakerWatch(default_speaker)
        self._loader.submit(self._load_chimes)
        _start_music(self._playing)

    def close(self) -> None:
        self._loader.shutdown(cancel_futures=True)
        if self._speaker:
            self._speaker.close()
        if self._voice:
            self._voice = None
            self._chimes.clear()
            pygame.mixer.quit()

    def play(self, name: str) -> None:
        """Rings one of `CHIMES`, unless three are ringing: cutting one short would click."""
        if name not in CHIMES:
            raise ValueError(f"There is no chime {name!r}.")
        if not self._lent and (chime := self._chimes.get(name)):
            channels = (Channel(number) for number in CHIME_CHANNELS)
            if free := next((one for one in channels if not one.get_busy()), None):
                chime.set_volume(self._effects)
                free.play(chime)

    def engine(self, speed: float | None) -> None:
        """Sets the engine's speed, 0 to 100, or None for off. A change of scene turns it off."""
        self._speed = speed

    def say(self, lines: Sequence[str]) -> None:
        """Interrupts what is being said. Scenes seldom need it: see `Scene.speech`."""
        if self._voice:
            self._voice.say(() if self._lent else lines)

    def take_channel(self) -> Channel | None:
        """Silences all else until `release_channel`. None if the mixer could not be opened.

        No volume setting applies to this channel: its level is the caller's to cap.
        """
        self._lent = True
        if not self._voice:
            return None
        self.say(())
        for number in CHIME_CHANNELS:
            Channel(number).fadeout(100)
        return Channel(_LENT)

    def release_channel(self) -> None:
        self._lent = False
        if self._voice:
            Channel(_LENT).fadeout(50)

    def update(self, dt: float, volumes: Preferences, percent: int, *, music: bool) -> None:
        """Advances a frame. `percent` is the child's own volume, which scales the station's."""
        if not self._voice:
            return
        scale = 0.0 if self._lent else percent / 100 / 100
        self._effects = volumes.effects * scale
        self._voice.update(VOICE_PEAK * volumes.voice * scale)
        room = _DUCKED if self.speaking and volumes.voice else 1.0
        self._fade_music(dt, room * volumes.music * scale if music else 0.0)
        self._feed_engine(room * volumes.engine * scale)

    def _fade_music(self, dt: float, target: float) -> None:
        if self._changing and not self._changing.done():
            return  # the loader has the music to itself
        seconds = _RISE_SECONDS if target > self._music else _FALL_SECONDS
        if self.planet != self._playing:
            target, seconds = 0.0, _CHANGE_SECONDS
        self._music = approach(self._music, target, dt / seconds * max(self._music, target, 0.3))
        pygame.mixer.music.set_volume(self._music)
        if self.planet != self._playing and not self._music:
            self._playing = self.planet
            self._changing = self._loader.submit(_start_music, self.planet)

    def _feed_engine(self, gain: float) -> None:
        channel = Channel(_ENGINE)
        if not channel.get_busy():
            self._engine.gain = 0.0  # it ran dry, so it fades in anew
        wanted = self._engine.gain or (gain and self._speed is not None)
        if wanted and (not channel.get_busy() or channel.get_queue() is None):
            block = pygame.mixer.Sound(buffer=self._engine.block(self._speed, gain).tobytes())
            (channel.queue if channel.get_busy() else channel.play)(block)

    def _load_chimes(self) -> None:
        self._chimes = {name: load(SOUNDS / f"{name}.ogg") for name in CHIMES}
