import struct

import edfio
import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.brainvision import brainvision_files
from bci.formats.recording import Event, ReadOptions, Recording

RATE, NAMES = 250, ("Fz", "Cz")
EEG = np.random.default_rng(0).normal(0, 20, (2, 8 * RATE)).astype(np.float32)
TRIGGERS = np.where(np.arange(8 * RATE) == 2 * RATE, 7.0, 0.0)


def edf(path, eeg=EEG):
    pairs = zip(NAMES, eeg.astype(float), strict=True)
    signals = [edfio.EdfSignal(row, RATE, label=n, physical_dimension="uV") for n, row in pairs]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(2, None, "7")]).write(path)


def bdf(path):
    pairs = zip(NAMES, EEG.astype(float), strict=True)
    signals = [edfio.BdfSignal(row, RATE, label=n, physical_dimension="uV") for n, row in pairs]
    whole = (-(2**23), 2**23 - 1)
    status = edfio.BdfSignal(TRIGGERS + 2**20, RATE, label="Status", physical_range=whole)
    edfio.Bdf([*signals, status]).write(path)


def fif(path):
    info = mne.create_info([*NAMES, "STI 014"], RATE, ["eeg", "eeg", "stim"])
    raw = mne.io.RawArray(np.vstack([EEG * 1e-6, TRIGGERS]), info, first_samp=99, verbose="error")
    raw.save(named := path.with_name("made_raw.fif"), verbose="error")
    named.replace(path)


def xdf(path):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def header(number, kind, count, rate, form, desc=""):
        text = (
            f"<info><name>{kind}</name><type>{kind}</type><channel_count>{count}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>"
            f"<desc><channels>{desc}</channels></desc></info>"
        )
        return chunk(2, struct.pack("<I", number) + text.encode())

    desc = "".join(f"<channel><label>{n}</label><unit>microvolts</unit></channel>" for n in NAMES)
    parts = [b"XDF:", chunk(1, b"<info><version>1.0</version></info>")]
    parts += [header(1, "Markers", 1, 0, "string"), header(2, "EEG", 2, RATE, "float32", desc)]
    parts.append(chunk(3, struct.pack("<IBIBdBB", 1, 4, 1, 8, 102.0, 1, 1) + b"7"))
    for start in range(0, EEG.shape[1], RATE):
        rows = (
            struct.pack("<Bd2f", 8, 100 + i / RATE, *EEG[:, i]) for i in range(start, start + RATE)
        )
        parts.append(chunk(3, struct.pack("<IBI", 2, 4, RATE) + b"".join(rows)))
    path.write_bytes(b"".join([*parts, chunk(6, struct.pack("<I", 2) + b"<info><a>1</a></info>")]))


WRITERS = {"edf": edf, "bdf": bdf, "fif": fif, "xdf": xdf}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("honest", [True, False])
def test_whole_and_cut_short_under_any_name(tmp_path, kind, honest):
    WRITERS[kind](path := tmp_path / f"运城.{kind if honest else 'csv'}")
    whole = read_recording(path)
    assert (whole.channels, whole.rate, whole.warnings) == (NAMES, RATE, ())
    assert whole.events == (Event(2.0, 0.0, "7"),)
    np.testing.assert_allclose(whole.eeg, EEG, atol=0.01)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 7 // 10])
    cut = read_recording(path)
    assert 4 <= cut.seconds < 6
    np.testing.assert_array_equal(cut.eeg, whole.eeg[:, : cut.eeg.shape[1]])
    assert cut.warnings == ("The recording was cut short. It is read as far as it goes.",)


def test_volts_declared_as_microvolts(tmp_path):
    edf(path := tmp_path / "a.edf", EEG * 1e-6)
    recording = read_recording(path)
    np.testing.assert_allclose(recording.eeg, EEG, atol=0.01)
    assert "volts" in recording.warnings[0]
    assert np.abs(read_recording(path, ReadOptions(unit="uV")).eeg).max() < 1e-3


def test_an_interrupted_edf_keeps_its_gap(tmp_path):
    edf(path := tmp_path / "a.edf")
    data = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    for second in (7, 6):
        data = data.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 2))
    path.write_bytes(data)
    lost = np.isnan(read_recording(path).eeg[0])
    assert np.flatnonzero(lost).tolist() == list(range(6 * RATE, 8 * RATE))


def test_our_export_is_never_rescaled_and_a_cut_is_noticed(tmp_path):
    tiny = Recording(EEG * np.float32(1e-6), NAMES, RATE)
    for name, data in brainvision_files("a", tiny).items():
        (tmp_path / name).write_bytes(data[:-3] if name == "a.eeg" else data)
    recording = read_recording(tmp_path / "a.eeg")
    np.testing.assert_array_equal(recording.eeg, tiny.eeg[:, :-1])
    assert "cut short" in recording.warnings[0]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for kind in ("edf", "bdf", "xdf"):
        WRITERS[kind](folder / kind)
    return folder


@settings(max_examples=150)
@given(
    st.sampled_from(["edf", "bdf", "xdf"]),
    st.lists(st.tuples(st.integers(0, 1100), st.sampled_from(b"09-. \0\xff")), max_size=6),
    st.integers(0, 12_000),
)
def test_damage_gives_a_recording_or_one_line(samples, kind, edits, cut):
    data = bytearray((samples / kind).read_bytes())
    for place, byte in edits:
        data[place] = byte
    (path := samples / "damaged").write_bytes(data[: len(data) - cut])
    try:
        recording, message = read_recording(path), ""
    except InputError as error:
        recording, message = None, str(error)
    assert recording.seconds > 0 if recording else "damaged" in message and "\n" not in message
