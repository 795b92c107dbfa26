"""A file that states its rate, its unit or its columns is believed, in any language."""

import numpy as np
import pytest

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.recording import ReadOptions
from tests.recordings import write_xdf
from tests.senders import PACKET, eeg, muse_lsl

EEG = eeg(2, 4, 250).round(3)


def read(tmp_path, head, *columns, channels=None, unit=None, mark=","):
    rows = (mark.join(f"{value:.15g}" for value in row) for row in np.vstack(columns).T)
    (path := tmp_path / "eeg.txt").write_text("\n".join([head, *rows, ""]), encoding="utf-8")
    return read_recording(path, ReadOptions.parse(None, unit, channels))


@pytest.mark.parametrize(
    "head",
    [
        "Notch: 50 Hz\nAbtastrate: 250 Hz\nC3,C4",
        "Fréquence d'échantillonnage : 250\nC3,C4",
        "Frecuencia de muestreo [Hz],250\nC3,C4",
        "Частота дискретизации: 250 Гц\nC3,C4",
        "采样率\uff1a250\nC3,C4",
        "Papier: 30 mm/s\nUitvoersnelheid: 250 Samples/sec.\nC3,C4",
        "Ulostulo: 250 näytettä/s\n125 SPS,125 SPS\nC3,C4",
        "Tiefpass: 100 Hz\nNäytteenottotaajuus: 0,25 kHz\nC3,C4",
        "C3,C4\n250.00Hz,250.00Hz",
        "Left,Right\n250 Hz,250 Hz",
    ],
)
def test_a_stated_rate(tmp_path, head):
    recording = read(tmp_path, head, EEG)
    assert (recording.rate, recording.channels[0][0] in "CL") == (250, True)
    assert recording.eeg == pytest.approx(EEG, abs=1e-3)


@pytest.mark.parametrize("head", ["Low pass: 100 Hz\nC3,C4", "Mains: 60 Hz\nC3,C4"])
def test_a_filter_is_no_rate(tmp_path, head):
    with pytest.raises(InputError, match="does not give its sampling rate"):
        read(tmp_path, head, EEG)


@pytest.mark.parametrize(
    ("head", "step"),
    [
        ("Czas,C3,C4", 0.004),
        ("Время,C3,C4", 4),
        ("Zeit (ms),C3,C4", 4),
        ("# Spalten: t, C3, C4", 4),
    ],
)
def test_the_time_column_gives_the_rate_whatever_it_is_called(tmp_path, head, step):
    recording = read(tmp_path, head, step * np.arange(1000), EEG)
    assert (recording.rate, recording.channels) == (250, ("C3", "C4"))


@pytest.mark.parametrize(
    ("line", "microvolts"),
    [("Einheit: mV", 1000), ("Unidade,nV", 0.001), ("Auflösung: 0,0771 µV/bit", 0.0771)],
)
def test_a_stated_unit_and_the_users_over_it(tmp_path, line, microvolts):
    head = f"fs: 250\n{line}\nC3,C4"
    recording = read(tmp_path, head, EEG / microvolts)
    assert (recording.eeg, recording.warnings) == (pytest.approx(EEG, abs=1e-3), ())
    assert read(tmp_path, head, EEG * 4, unit="0.25").eeg == pytest.approx(EEG, abs=1e-3)


@pytest.mark.parametrize("unit", ["0", "-1", "nan", "inf", "counts", ""])
def test_a_unit_that_is_none(unit):
    with pytest.raises(InputError, match="microvolts in one count"):
        ReadOptions(unit=unit)


def test_neuroskys_columns_tell_its_counts(tmp_path):
    counts = (eeg(1, 4, 512) / 0.2197).round()
    recording = read(tmp_path, "rawEeg,attention,meditation", counts, np.full((2, 2048), 50))
    assert (recording.rate, recording.eeg) == (512, pytest.approx(0.2197 * counts, abs=1e-3))


NUMBERS = np.arange(1000)


@pytest.mark.parametrize(
    "counter", [np.r_[0:9, 10:20, 21:32][NUMBERS % 30], NUMBERS + NUMBERS // 8]
)
def test_a_counter_that_skips_by_design_loses_nothing(tmp_path, counter):
    stamps = NUMBERS / 250 + np.random.default_rng(0).uniform(0, 0.02, 1000)
    recording = read(tmp_path, "time,counter,C3,C4", np.sort(stamps), counter, EEG)
    assert (recording.rate, recording.eeg.shape[1]) == (250, 1000)


def test_held_values_with_no_clock_are_no_repeated_rows(tmp_path):
    assert read(tmp_path, "fs: 500\nC3,C4", EEG.repeat(2, axis=1)).eeg.shape[1] == 2000


def test_muse_lsls_own_table_has_each_loss_at_its_true_length(tmp_path):
    lost = np.isin(np.arange(200), [30, 70, 71, 120, 150, 170])
    pushes = zip(*muse_lsl(eeg(5, 10, 256), lost, np.random.default_rng(1)), strict=True)
    samples, stamps = map(np.hstack, pushes)
    recording = read(tmp_path, "timestamps,TP9,AF7,AF8,TP10,Right AUX", stamps.round(3), samples)
    assert np.array_equal(np.isnan(recording.eeg[0]), np.repeat(lost, PACKET))
    assert recording.rate == 256
    assert not any("--rate" in warning for warning in recording.warnings)


def test_digital_lines_are_left_out(tmp_path):
    line = NUMBERS // 100 % 2
    head = "fs: 250\nnSeq,I1,I2,O1,O2,A1"
    recording = read(tmp_path, head, NUMBERS % 16, line, line, line, line, EEG[0])
    assert (recording.channels, recording.events) == (("A1",), ())
    assert read(tmp_path, "fs: 250\nLeft,DI1", EEG[0], 0 * line).channels == ("Left",)


@pytest.mark.parametrize(
    ("channels", "found"),
    [
        ("Fp1=Cz", {"Cz": 0}),
        ("EXT=C3-C4,Fp1", {"C3-C4": 1, "Fp1": 0}),
        ("Fp1=Nose", "not a site"),
        ("Fp1=Cz,EXT=Cz", "each name once"),
        ("Fp1,Fp1=Cz", "each name once"),
        ("Fp2=Cz", "no channel Fp2"),
    ],
)
def test_any_channel_can_be_placed(tmp_path, channels, found):
    if isinstance(found, str):
        with pytest.raises(InputError, match=found):
            read(tmp_path, "fs: 250\nFp1,EXT", EEG, channels=channels)
    else:
        recording = read(tmp_path, "fs: 250\nFp1,EXT", EEG, channels=channels)
        assert recording.channels == tuple(found)
        assert recording.eeg == pytest.approx(EEG[list(found.values())], abs=1e-3)


def test_a_trigger_stream_in_an_xdf_hides_no_eeg(tmp_path):
    path = tmp_path / "both.xdf"
    channels = "".join(f"<channel><label>{name}</label></channel>" for name in ("C3", "C4"))
    write_xdf(path, channels, EEG, 250, {}, kind="signal", line=NUMBERS // 300 % 2)
    recording = read_recording(path)
    assert recording.channels == ("C3", "C4")
    assert [event.onset for event in recording.events] == pytest.approx([1.2, 3.6])
