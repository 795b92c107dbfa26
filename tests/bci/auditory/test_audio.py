import numpy as np
import pytest
from scipy.signal import correlate, hilbert

from bci.auditory.audio import CAP, RATE, Mix, render
from bci.auditory.stimuli import Side, draw_stimulus, prime_rate

CARRIERS = ["tones", "nature", "music"]
STIMULUS = draw_stimulus(256.0, 3, np.random.default_rng(0))


def _rms(sound):
    return np.sqrt(np.mean(sound.astype(float) ** 2, axis=0))


@pytest.mark.parametrize(
    ("wanted", "published"),
    [(32, 31.1323), (34, 34.6567), (36, 35.8315), (38, 39.356), (41, 41.7056)],
)
def test_prime_cycle_rates_match_the_published_ones(wanted, published):
    assert prime_rate(wanted, 1024, 601.5) == pytest.approx(published, abs=1e-4)


@pytest.mark.parametrize("rate", [100, 125, 128, 250, 256, 500, 601.5, 2048])
def test_an_epoch_holds_a_prime_number_of_cycles_at_any_rate(rate):
    stimulus = draw_stimulus(rate, 3, np.random.default_rng(0))
    assert np.array(stimulus.hertz) * stimulus.epoch / rate == pytest.approx([53, 67])


@pytest.mark.parametrize("carrier", CARRIERS)
def test_each_ear_is_modulated_at_its_own_rate(carrier):
    sound = render(STIMULUS, Mix(carrier, 100))
    hertz = np.fft.rfftfreq(len(sound), 1 / RATE)
    band = (hertz > 20) & (hertz < 60)
    for side in Side:
        envelope = np.abs(np.fft.rfft(np.abs(hilbert(sound[:, side]))))
        assert hertz[band][envelope[band].argmax()] == pytest.approx(STIMULUS.hertz[side], abs=0.01)


@pytest.mark.parametrize("side", Side)
def test_a_stream_alone_reaches_only_its_ear(side):
    sound = render(STIMULUS, Mix(), only=side)
    assert sound[:, side].any()
    assert not sound[:, 1 - side].any()


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("spatial", [False, True])
def test_the_level_is_capped_balanced_and_faded(carrier, spatial):
    sound = render(STIMULUS, Mix(carrier, 500, spatial)) / 32767
    assert 0.5 * CAP < np.abs(sound).max() <= CAP + 1e-4
    left, right = _rms(sound)
    assert abs(20 * np.log10(left / right)) < 1.5
    assert np.abs(np.r_[sound[:200], sound[-200:]]).max() < 0.001


def test_ten_points_of_volume_are_three_decibels():
    low, high = (_rms(render(STIMULUS, Mix("tones", volume))) for volume in (40, 50))
    assert 20 * np.log10(high / low) == pytest.approx([3, 3], abs=0.01)


def test_a_placed_stream_reaches_the_far_ear_later_and_softer():
    near, far = render(STIMULUS, Mix("nature", 100, True), only=Side.RIGHT).T[::-1].astype(float)
    assert (correlate(far, near).argmax() - len(near) + 1) / RATE == pytest.approx(65e-5, abs=2e-5)
    assert _rms(far) / _rms(near) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize(("side", "pitch"), [(Side.LEFT, 784), (Side.RIGHT, 1568)])
def test_events_sound_at_the_onsets_that_the_decoder_is_given(side, pitch):
    sound = render(STIMULUS, Mix("tones", 100))[:, side]
    shifted = sound * np.exp(-2j * np.pi * pitch * np.arange(len(sound)) / RATE)
    level = np.abs(correlate(shifted, np.ones(round(0.07 * RATE)), "valid"))
    for onset in STIMULUS.onsets[:, side]:
        start = round((onset - 0.1) * RATE)
        near = level[start : start + RATE // 5]
        loud = np.flatnonzero(near > level.max() / 2)
        assert (start + loud.mean()) / RATE == pytest.approx(onset, abs=0.008)


def test_a_pure_tone_has_nothing_but_its_carrier_and_two_sidebands():
    def stray(beeps):
        stimulus = draw_stimulus(256.0, 3, np.random.default_rng(0), beeps)
        power = np.abs(np.fft.rfft(render(stimulus, Mix("tones", 100))[:, Side.LEFT])) ** 2
        hertz = np.arange(len(power)) / stimulus.seconds
        lines = 500 + stimulus.hertz[Side.LEFT] * np.array([-1, 0, 1])
        return power[np.abs(hertz[:, None] - lines).min(axis=1) > 5].sum() / power.sum()

    assert stray(beeps=False) < 0.002 < 0.1 < stray(beeps=True)
