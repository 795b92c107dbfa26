"""Tables, EDF and XDF as particular programs write them."""

import edfio
import numpy as np
import pytest

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.recording import Event, ReadOptions
from tests.recordings import UNIX, brainflow_dump, noise, write_edf, write_table, write_xdf

INSIGHT = ("AF3", "T7", "Pz", "T8", "AF4")
EMOTIV = ["COUNTER", "INTERPOLATED", *INSIGHT, "RAW_CQ", "SYNC", *(f"CQ_{s}" for s in INSIGHT)]
N = 640
PLACES = np.arange(N)


def as_written(header):
    return header


def date_as_version(header):
    return b"20160817" + header[8:]


def nul_padding(header):
    return header.replace(b"  ", b"\0\0")


def decimal_commas(header):
    return header[:256] + header[256:].replace(b".", b",")


def wrong_counts(header):
    return header[:184] + b"256     " + header[192:236] + b" " * 8 + header[244:]


@pytest.mark.parametrize(
    "fault", [as_written, date_as_version, nul_padding, decimal_commas, wrong_counts]
)
def test_an_emotiv_edf_whatever_its_header(tmp_path, fault):
    eeg = write_edf(path := tmp_path / "a.edf", EMOTIV, offset=4200)
    data, length = path.read_bytes(), 256 * (len(EMOTIV) + 1)
    path.write_bytes(fault(data[:length]) + data[length:])
    recording = read_recording(path)
    assert (recording.channels, recording.rate, recording.warnings) == (INSIGHT, 128, ())
    np.testing.assert_allclose(recording.eeg, eeg[2:7], atol=0.01)


def test_a_clinical_edf_names_what_it_leaves_out_and_gives_it_on_request(tmp_path):
    labels = ["EEG C3-Ref", "EEG Cz-Ref", "SaO2 X9", "POL DC03", "Photic", "Ronco"]
    eeg = write_edf(path := tmp_path / "a.edf", labels)
    recording = read_recording(path)
    assert recording.channels == ("C3", "Cz")
    assert recording.warnings[0].startswith("Not taken for EEG: POL DC03, Ronco.")
    asked = read_recording(path, ReadOptions(channels=("ronco", "C3")))
    np.testing.assert_allclose(asked.eeg, eeg[[5, 0]], atol=0.01)


def test_a_bipolar_pair_is_picked_by_its_name(tmp_path):
    eeg = write_edf(path := tmp_path / "a.edf", ["FP1-F7", "F7-T3", "FP1-F3", "CZ-PZ"])
    recording = read_recording(path, ReadOptions(channels=("fp1-f3", "F7-T3")))
    assert recording.channels == ("Fp1-F3", "F7-T7")
    np.testing.assert_allclose(recording.eeg, eeg[[2, 1]], atol=0.01)


def test_annotations_in_a_windows_code_page(tmp_path):
    path = tmp_path / "a.edf"
    write_edf(path, ["Cz"], annotations=[edfio.EdfAnnotation(1.5, 2, "Atencao")])
    path.write_bytes(path.read_bytes().replace(b"Atencao", "Atenção".encode("cp1252")))
    assert read_recording(path).events == (Event(1.5, 2, "Atenção"),)


def test_a_file_of_annotations_alone_holds_no_eeg(tmp_path):
    edfio.Edf([], annotations=[edfio.EdfAnnotation(0, 30, "W")]).write(path := tmp_path / "a.edf")
    with pytest.raises(InputError, match="holds no EEG"):
        read_recording(path)


def test_an_emotiv_table_with_its_labels_in_the_title(tmp_path):
    title = (
        "title:a, recorded:16.09.11 10.40.19, sampling:128, subject:x, labels:COUNTER "
        "INTERPOLATED AF3 T7 Pz T8 AF4 RAW_CQ CQ_AF3 GYROX MARKER, chan:11, units:emotiv"
    )
    eeg = noise(5, N) + 4200
    columns = [PLACES % 128, 0 * PLACES, *eeg, *noise(3, N), 3 * (PLACES == 256)]
    recording = read_recording(write_table(tmp_path / "a.csv", columns, title, ", "))
    assert (recording.channels, recording.rate, recording.warnings) == (INSIGHT, 128, ())
    assert recording.events == (Event(2, 0, "3"),)
    np.testing.assert_allclose(recording.eeg, eeg, atol=0.01)


@pytest.mark.parametrize("names", [("Channel 1", "Channel 2"), ("C3", "C4"), ("left", "right")])
@pytest.mark.parametrize("version", [1, 2])
def test_openvibe(tmp_path, names, version):
    eeg, events = noise(2, N), {128: "32769:32770,1.125:1.25,0:0.5"}
    if version == 1:
        lines = [f"Time (s);{';'.join(names)};Sampling Rate"]
        lines += [f"{i / 128:.2f};{a};{b}" + ";128" * (not i) for i, (a, b) in enumerate(eeg.T)]
    else:
        lines = [f"Time:128Hz,Epoch,{','.join(names)},Event Id,Event Date,Event Duration"]
        lines += [
            f"{i / 128},{i // 32},{a},{b},{events.get(i, ',,')}" for i, (a, b) in enumerate(eeg.T)
        ]
    (path := tmp_path / "a.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    recording = read_recording(path)
    assert (recording.channels, recording.rate) == (names, 128)
    np.testing.assert_allclose(recording.eeg, eeg, atol=0.01)
    dated = (Event(1.125, 0, "32769"), Event(1.25, 0.5, "32770"))
    assert recording.events == (dated if version == 2 else ())


def test_openvibe_after_a_spreadsheet_added_a_row_and_a_column(tmp_path):
    lines = ["Time:128Hz,Epoch,left,Event Id,Event Date,Event Duration,Remarks", "-,-,-,,-,-,-"]
    for i, value in enumerate(noise(1, N)[0]):
        lines.append(f"{i / 128},0,{value},{'769,1.25,0' if i == 128 else ',,'},checked")
    (path := tmp_path / "a.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    recording = read_recording(path)
    assert (recording.channels, recording.events) == (("left",), (Event(1.25, 0, "769"),))


def test_openvibe_spectra_are_no_recording(tmp_path):
    header = "Time:2x2:128,End Time,0:0.0,0:64.0,1:0.0,1:64.0"
    with pytest.raises(InputError, match="spectra"):
        read_recording(write_table(tmp_path / "a.csv", noise(6, 20), header, ","))


def easy(path, channels, accelerometer):
    eeg = noise(channels, N)
    motion = (noise(3, N) + 9000).round()[:, PLACES // 5][: 3 * accelerometer]
    columns = [*(eeg * 1000 + 2e7).round(), *motion, 4 * (PLACES == 250), UNIX * 1000 + 2 * PLACES]
    write_table(path, columns)
    return eeg + 2e4


@pytest.mark.parametrize(
    ("name", "channels"), [("a.easy", 8), ("a.txt", 20), ("a.easy", 32), ("a.easy", 4)]
)
@pytest.mark.parametrize("accelerometer", [False, True])
def test_neuroelectrics_with_no_info_file(tmp_path, name, channels, accelerometer):
    eeg = easy(path := tmp_path / name, channels, accelerometer)
    recording = read_recording(path)
    assert (recording.rate, recording.events, recording.warnings) == (
        500,
        (Event(0.5, 0, "4"),),
        (),
    )
    np.testing.assert_allclose(recording.eeg, eeg, atol=0.01)


def test_neuroelectrics_with_its_thousands_grouped(tmp_path):
    eeg = easy(path := tmp_path / "a.easy", 8, accelerometer=False)
    rows = ("\t".join(f"{int(value):,}" for value in row) for row in np.loadtxt(path))
    path.write_text("\n".join(rows) + "\n", encoding="utf-8")
    np.testing.assert_allclose(read_recording(path).eeg, eeg, atol=0.01)


def test_neuroelectrics_names_come_from_its_info_file(tmp_path):
    eeg = easy(path := tmp_path / "a.easy", 8, accelerometer=True)
    names = ["P7", "P4", "Cz", "EOG", "P3", "P8", "O1", "O2"]
    lines = ["EEG sampling rate: 500 Samples/second", "EEG units: nV", "EEG montage: "]
    lines += [f"\tChannel {n}: {name}" for n, name in enumerate(names, 1)]
    (info := tmp_path / "a.info").write_text("\n".join(lines), encoding="utf-8")
    for recording in map(read_recording, (path, info)):
        assert recording.channels == ("P7", "P4", "Cz", "P3", "P8", "O1", "O2")
        np.testing.assert_allclose(recording.eeg, np.delete(eeg, 3, axis=0), atol=0.01)
    info.write_text("\n".join(lines[:-2]), encoding="utf-8")
    assert "a.info does not list" in read_recording(path).warnings[0]


@pytest.mark.parametrize(
    "board",
    [
        *("CYTON", "CYTON_DAISY", "GANGLION", "MUSE_2", "MUSE_2016", "MUSE_S_ATHENA", "BRAINBIT"),
        *("CROWN", "NOTION_2", "PIEEG", "GALEA", "FREEEEG32", "EXPLORE_PLUS_32_CHAN", "SYNTHETIC"),
        *("NEUROPAWN_KNIGHT", "ANT_NEURO_EE_213", "CALLIBRI_EEG"),
    ],
)
def test_a_brainflow_dump_of_each_board_by_brainflows_own_description(tmp_path, board):
    from brainflow import BoardIds, BoardShim, DataFilter

    about = BoardShim.get_board_descr(BoardIds[f"{board}_BOARD"])
    rows, rate = about["eeg_channels"], about["sampling_rate"]
    dump = brainflow_dump(about["num_rows"], 0, rate, N)
    dump[rows] = noise(len(rows), N)
    DataFilter.write_file(dump, str(path := tmp_path / "a.csv"), "w")
    recording = read_recording(path)
    assert recording.rate == pytest.approx(rate, rel=0.006)
    np.testing.assert_allclose(recording.eeg, dump[rows], atol=0.01)


def test_a_brainflow_dump_saved_by_pandas(tmp_path):
    dump = brainflow_dump(24, 8, 250, N)
    header = ",".join(["", *map(str, range(24))])
    recording = read_recording(write_table(tmp_path / "a.csv", [PLACES, *dump], header, ","))
    np.testing.assert_allclose(recording.eeg, dump[1:9], atol=0.01)


def test_channels_with_no_site_are_judged_by_what_they_do(tmp_path):
    eeg = noise(3, N)
    eeg[2] = 0  # a flat electrode, which stays, to be named as bad
    columns = [PLACES / 128, *eeg, 5 * PLACES, PLACES // 200, noise(1, N)[0] / 1000]
    header = "time,left,right,back,tick,block,tilt"
    recording = read_recording(write_table(tmp_path / "a.csv", columns, header, ","))
    assert recording.channels == ("left", "right", "back")
    assert recording.warnings[0].startswith("Not taken for EEG: tick, block, tilt.")


@pytest.mark.parametrize(
    ("markers", "kept", "warning"),
    [
        ({101.0: "rest", 102.0: "attention"}, 2, ""),
        ({UNIX + 1: "rest", UNIX + 2: "attention"}, 0, "all 2: they lie outside the EEG"),
        ({50.0: "start", 102.0: "attention"}, 1, "before or after the EEG are left out: 1"),
    ],
)
def test_xdf_markers_that_are_dropped_are_told_of(tmp_path, markers, kept, warning):
    channel = "<channel><label>Cz</label><unit>uV</unit></channel>"
    recording = read_recording(write_xdf(tmp_path / "a.xdf", channel, noise(1, N), 128, markers))
    assert len(recording.events) == kept
    assert [warning in said for said in recording.warnings] == [True] * bool(warning)


def test_xdf_labels_under_name_and_directly_in_desc(tmp_path):
    channels = "".join(f"<channel><name>{n}</name><type>ExG</type></channel>" for n in INSIGHT)
    path = write_xdf(tmp_path / "a.xdf", channels, noise(5, N), 128, {}, wrapped=False)
    assert read_recording(path).channels == INSIGHT
