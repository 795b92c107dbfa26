"""Formats read through MNE. The files follow each format's layout; no device wrote them."""

import struct
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.io import loadmat, savemat

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.recording import Event
from tests.recordings import noise

NAMES, RATE, N = ("Fz", "Cz", "Pz"), 250, 1000
LABELS = [*NAMES, "ECG"]
EEG = noise(4, N).round()
EVENT = (Event(2.0, 0.0, "7"),)


def eeglab(path, events=(["7"], [2.0], [0.0]), **more):
    from eeglabio.raw import export_set

    annotations = [events[0], np.array(events[1]), np.array(events[2])]
    export_set(str(path), EEG * 1e-6, RATE, LABELS, annotations=annotations, **more)


def eeglab_hdf5(path):
    eeglab(path, fmt="v7.3")


def eeglab_with_fdt(path):
    eeglab(path)
    fields = {key: value for key, value in loadmat(path).items() if not key.startswith("__")}
    savemat(path, {"EEG": fields | {"data": "a.fdt"}}, appendmat=False)
    EEG.T.astype("<f4").tofile(path.with_suffix(".fdt"))


def gdf(path, unit=b"uV"):
    header = b"GDF 1.25" + b" " * 160 + b"2020010112000000" + struct.pack("<q", 256 * 5)
    header += bytes(44) + struct.pack("<qIII", N // RATE, 1, 1, 4)
    header += (
        b"".join(label.encode().ljust(16) for label in LABELS) + bytes(320) + unit.ljust(8) * 4
    )
    for form, value in (("d", -9999), ("d", 9999), ("q", -9999), ("q", 9999)):
        header += struct.pack(f"<{form}", value) * 4
    header += bytes(320) + struct.pack("<i", RATE) * 4 + struct.pack("<i", 3) * 4 + bytes(128)
    records = EEG.reshape(4, -1, RATE).transpose(1, 0, 2).astype("<i2").tobytes()
    path.write_bytes(header + records + struct.pack("<BHBIIH", 1, RATE, 0, 1, 2 * RATE + 1, 7))


def gdf_with_a_micro_sign(path):
    gdf(path, "µV".encode("latin-1"))


def nedf(path):
    montage = "".join(f"<Channel{n}>{name}</Channel{n}>" for n, name in enumerate(LABELS))
    header = (
        "<nedf><NEDFversion>1.4</NEDFversion><NumberOfChannelsOfAccelerometer>3"
        "</NumberOfChannelsOfAccelerometer><EEGSettings><TotalNumberOfChannels>4"
        f"</TotalNumberOfChannels><EEGSamplingRate>{RATE}</EEGSamplingRate><NumberOfRecordsOfEEG>"
        f"{N}</NumberOfRecordsOfEEG><EEGMontage>{montage}</EEGMontage></EEGSettings></nedf>"
    )
    counts = (EEG * 1e-6 * 6 * 8388607 / 2.4).round().astype(int)
    samples = (
        bytes(6 * (i % 5 == 0))  # the accelerometer
        + b"".join(int(count).to_bytes(3, signed=True) for count in sample)
        + (7 * (i == 2 * RATE)).to_bytes(4)
        for i, sample in enumerate(counts.T)
    )
    path.write_bytes(header.encode().ljust(10240, b"\0") + b"".join(samples))


def persyst(path):
    lines = ["[FileInfo]", "File=a.dat", "FileType=Interleaved", f"SamplingRate={RATE}"]
    lines += ["HeaderLength=0", "Calibration=0.5", "WaveformCount=4", "DataType=0", "[ChannelMap]"]
    lines += [f"{label}-Ref={n}" for n, label in enumerate(LABELS, 1)]
    lines += ["[Patient]", "Sex=m", "Hand=r", "BirthDate=01/01/10", "TestDate=01/01/2020"]
    lines += ["TestTime=12:00:00", "[Comments]", "2.0,0.0,0,0,7"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    (2 * EEG.T).astype("<i2").tofile(path.with_suffix(".dat"))


def nicolet(path):
    lines = ["start_ts=2020-01-01 12:00:00.000", f"num_samples={N}", f"sample_freq={RATE}"]
    lines += ["conversion_factor=0.5", "num_channels=4", f"elec_names=[{','.join(LABELS)}]"]
    path.with_suffix(".head").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (2 * EEG.T).astype("<i2").tofile(path)


def fieldtrip(path):
    data = {"label": np.array(LABELS, object), "trial": EEG, "time": np.arange(N) / RATE}
    savemat(path, {"data": data | {"fsample": float(RATE)}})


def egi(path):
    header = struct.pack(">i6hi5hih", 4, 2020, 1, 1, 12, 0, 0, 0, RATE, 3, 1, 0, 0, N, 0)
    path.write_bytes(header + EEG[:3].T.astype(">f4").tobytes())


def nihon_kohden(path):
    header, block = bytearray(0x17FE + 0x27 + 40), 0x17FE
    header[:16] = header[0x81 : 0x81 + 16] = b"EEG-1100C V01.00"
    struct.pack_into("<BI", header, 0x91, 1, 0x400)
    struct.pack_into("<BI", header, 0x400 + 17, 1, block)
    header[block], header[block + 0x26] = 1, 4
    struct.pack_into("<HI", header, block + 0x1A, RATE, 10 * N // RATE)
    header[block + 0x27 :: 10] = [16, 17, 18, 26]  # FZ, CZ, PZ and X1
    counts = np.vstack([EEG * 65535 / 6399.902 + 32768, np.zeros(N)])
    path.write_bytes(header + counts.T.round().astype("<u2").tobytes())


def neuroscan(path):
    header = bytearray(b"Version 3.0".ljust(900 + 75 * 4, b"\0"))
    struct.pack_into("<H4xH", header, 370, 4, RATE)
    struct.pack_into("<i", header, 864, N)
    struct.pack_into("<i", header, 886, len(header) + 2 * EEG.size)
    for n, label in enumerate(LABELS):
        struct.pack_into(
            "<10s9x2f32xf8xf", header, 900 + 75 * n, label.encode(), n, n * n, 204.8, 1
        )
    events = struct.pack("<BiiH2xi11x", 2, 19, 0, 7, len(header) + 2 * 4 * (2 * RATE + 1))
    path.write_bytes(header + EEG.T.astype("<i2").tobytes() + events)


def bci2000(path):
    lines = ["BCI2000V= 1.1 HeaderLen= 0300 SourceCh= 3 StatevectorLen= 1 DataFormat= int16"]
    lines += ["[ State Vector Definition ]", "StimulusCode 8 0 0 0", "[ Parameter Definition ]"]
    header = "\r\n".join([*lines, f"Source int SamplingRate= {RATE}Hz"]).ljust(298) + "\r\n"
    samples = (struct.pack("<3hB", *map(int, x[:3]), 7 * (i == 500)) for i, x in enumerate(EEG.T))
    path.write_bytes(header.encode() + b"".join(samples))


@pytest.mark.parametrize(
    ("write", "name", "channels", "events"),
    [
        (eeglab, "a.set", NAMES, EVENT),
        (eeglab_hdf5, "a.set", NAMES, EVENT),
        (eeglab_with_fdt, "a.set", NAMES, EVENT),
        (gdf, "a.gdf", NAMES, EVENT),
        (gdf, "misnamed.edf", NAMES, EVENT),
        (gdf_with_a_micro_sign, "A.GDF", NAMES, EVENT),
        (nedf, "a.nedf", NAMES, EVENT),
        (persyst, "a.lay", NAMES, EVENT),
        (nicolet, "a.data", NAMES, ()),
        (fieldtrip, "a.mat", NAMES, ()),
        (nihon_kohden, "A.EEG", NAMES, ()),
        (neuroscan, "a.cnt", NAMES, EVENT),
        (egi, "a.raw", ("E1", "E2", "E3"), ()),
        (bci2000, "a.dat", ("EEG1", "EEG2", "EEG3"), EVENT),
    ],
)
def test_each_format(tmp_path, write, name, channels, events):
    write(path := tmp_path / name)
    recording = read_recording(path)
    assert (recording.channels, recording.rate, recording.events) == (channels, RATE, events)
    np.testing.assert_allclose(recording.eeg, EEG[:3], atol=0.05)


def test_eeglab_by_its_file_of_samples_and_without_it(tmp_path):
    eeglab_with_fdt(path := tmp_path / "a.set")
    samples = path.with_suffix(".fdt")
    assert read_recording(samples).channels == NAMES
    samples.write_bytes(samples.read_bytes()[:-5000])
    cut = read_recording(path)
    assert (cut.eeg.shape, "cut short" in cut.warnings[0]) == ((3, 687), True)
    samples.unlink()
    with pytest.raises(InputError, match="Keep the files of a recording together"):
        read_recording(path)


def test_no_decision_spans_an_eeglab_boundary(tmp_path):
    eeglab(path := tmp_path / "a.set", (["boundary"], [1.998], [0.0]))
    recording = read_recording(path)
    assert (np.flatnonzero(np.isnan(recording.eeg[0])).tolist(), recording.events) == ([500], ())


def test_eeglab_epochs_are_refused_as_such(tmp_path):
    eeglab(path := tmp_path / "a.set")
    fields = {key: value for key, value in loadmat(path).items() if not key.startswith("__")}
    savemat(path, fields | {"trials": 4.0}, appendmat=False)
    with pytest.raises(InputError, match="cut into epochs"):
        read_recording(path)


@pytest.mark.skipif(bool(find_spec("mffpy")), reason="mffpy is installed")
def test_a_format_that_needs_another_package_names_it(tmp_path):
    (path := tmp_path / "a.mff").mkdir()
    with pytest.raises(InputError, match="package mffpy"):
        read_recording(path)


@pytest.mark.parametrize("suffix", [".set", ".cnt", ".raw", ".nedf", ".data", ".sqd", ".ns3"])
def test_a_damaged_file_is_refused_and_a_table_stays_a_table(tmp_path, suffix):
    (path := tmp_path / f"a{suffix}").write_bytes(bytes(range(256)) * 8)
    with pytest.raises(InputError, match=r"damaged or is not in the|needs a\.head"):
        read_recording(path)
    np.savetxt(path, EEG[:3].T, header=f"rate = {RATE}\nFz Cz Pz")
    assert read_recording(path).channels == NAMES
