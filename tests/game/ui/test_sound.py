"""Measures the audio itself: the files, the engine's samples, and what SDL mixes of them."""

import time

import numpy as np
import pytest
import soundfile

from game.clinic.station.preferences import Preferences
from game.content.voices import speech_name
from game.ui.sound import RATE, Sound, mixer
from game.ui.sound import mixer as engine

LOUDEST = Preferences(voice=100, music=100, effects=100, engine=100)
LINE = "Can you hear me?"


def _pitch(wave):
    return np.abs(np.fft.rfft(wave * np.hanning(len(wave)), RATE)).argmax()


def test_chimes_and_music_are_faded_and_can_never_add_up_to_clipping():
    for name in mixer.CHIMES:
        wave, rate = soundfile.read(mixer.SOUNDS / f"{name}.ogg")
        assert rate == RATE
        assert 0.02 < np.abs(wave).max() <= mixer.CHIME_PEAK
        assert max(np.abs(wave[:40]).max(), np.abs(wave[-40:]).max()) < 0.002
    music, __ = soundfile.read(mixer.SOUNDS / "music.ogg")
    assert 0.05 < np.abs(music).max() <= mixer.MUSIC_PEAK
    assert np.abs(music[0] - music[-1]).max() < np.abs(np.diff(music, axis=0)).max()  # it loops
    chimes = len(mixer.CHIME_CHANNELS) * mixer.CHIME_PEAK
    assert mixer.VOICE_PEAK + mixer.MUSIC_PEAK + engine.PEAK + chimes < 1


def test_the_engines_pitch_glides_with_speed_and_fades_out():
    hum = engine.Engine()
    speeds = [0] * 10 + [100] * 20 + [None] * 6
    blocks = [hum.block(speed, 1)[:, 0] / 32767 for speed in speeds]
    pitches = np.array([_pitch(block) for block in blocks[9:30]])
    assert (pitches[0], pitches[-1]) == pytest.approx((98, 294), abs=2)
    assert 0 <= np.diff(pitches).min() <= np.diff(pitches).max() < 45
    wave = np.concatenate(blocks)
    assert np.abs(wave).max() <= engine.PEAK
    assert np.abs(np.diff(wave)).max() < 0.01  # no click where blocks meet
    assert wave[0] == 0
    assert not blocks[-1].any()


@pytest.fixture
def listen(tmp_path, monkeypatch):
    """Opens the real mixer on SDL's driver that writes to a file."""
    heard = tmp_path / "heard.raw"
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(heard))
    sound = Sound()
    sound.open(tmp_path)

    def record(volumes=LOUDEST, percent=100, music=False):
        """The last quarter of a second, once fades are over."""
        start = heard.stat().st_size
        while heard.stat().st_size < start + 4 * 0.6 * RATE:
            sound.update(0.3, volumes, percent, music=music)
            time.sleep(0.005)
        return np.fromfile(heard, np.int16)[::2][-RATE // 4 :] / 32767

    yield sound, record
    sound.close()


def _record_voice(saves, hz):
    (folder := saves / "voices" / "en").mkdir(parents=True)
    (folder / f"{speech_name(LINE)}.ogg").write_text("damaged, so passed over")
    tone = np.sin(2 * np.pi * hz * np.arange(10 * RATE) / RATE)
    soundfile.write(folder / f"{speech_name(LINE)}.wav", tone, RATE)


def test_a_clinics_recording_is_played_at_the_childs_volume(listen, tmp_path):
    sound, record = listen
    _record_voice(tmp_path, 1000)
    sound.say(["A line with no file", LINE])
    wave = record(percent=50)
    assert _pitch(wave) == 1000
    assert np.abs(wave).max() == pytest.approx(mixer.VOICE_PEAK / 2, rel=0.05)


def test_music_ducks_under_speech(listen, tmp_path):
    sound, record = listen
    _record_voice(tmp_path, 0)
    alone = record(music=True).std()
    sound.say([LINE])
    assert 0 < record(music=True).std() < 0.6 * alone


def test_a_lent_channel_silences_all_else(listen):
    sound, record = listen
    sound.engine(50)
    assert record(music=True).any()
    assert sound.take_channel() is not None
    sound.play("finish")
    sound.say([LINE])
    record(music=True)
    assert not record(music=True).any()
    sound.release_channel()
    assert record().any()
    assert not sound.audible
