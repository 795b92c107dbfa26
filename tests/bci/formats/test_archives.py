"""Zipped recordings, and advice for what is no recording."""

import gzip
import io
import tarfile
import tempfile

import numpy as np
import pytest
from scipy.io import savemat

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.brainvision import brainvision_files
from bci.formats.recording import Event, ReadOptions, Recording
from tests.recordings import UNIX, declare_size, noise, write_edf, write_table, write_zip

EVENTS = "onset\tduration\ttrial_type\n" + "".join(f"{n}\t1\trest\n" for n in range(3))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def edf(tmp_path):
    write_edf(path := tmp_path / "a.edf", ["Fz", "Cz"])
    return path


def test_a_mind_monitor_zip_from_a_mac(tmp_path, scratch):
    lines = ["TimeStamp,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10"]
    lines += [
        f"2026-01-01 10:00:{i / 256:06.3f},{','.join(map(str, sample))}"
        for i, sample in enumerate(noise(4, 768).T + 800)
    ]
    files = {"Sessão/a.csv": "\n".join(lines), "Sessão/.DS_Store": b"\0\0\0\1Bud1"}
    files["__MACOSX/Sessão/._a.csv"] = b"\0\5\x16\7"
    recording = read_recording(write_zip(tmp_path / "a.zip", files))
    assert (recording.eeg.shape, recording.rate, recording.warnings) == ((4, 768), 256, ())
    assert list(scratch.iterdir()) == []


def test_a_zipped_bids_session_keeps_its_events_and_its_model(tmp_path):
    written = Recording(noise(2, 750).astype(np.float32), ("Fz", "spare"), 250.0)
    files = brainvision_files("s_eeg", written)
    files |= {"s_events.tsv": EVENTS, "s_eeg.json": "{}", "s_earliermodel.npz": b"model"}
    files = {f"sub-1\\eeg\\{name}": data for name, data in files.items()}
    recording = read_recording(write_zip(tmp_path / "a.zip", files | {"README": "A study."}))
    np.testing.assert_array_equal(recording.eeg, written.eeg)
    assert recording.events[2] == Event(2, 1, "rest")
    assert recording.earlier_model.read_bytes() == b"model"


def test_what_emotiv_exports_beside_a_recording_is_passed_over(tmp_path, edf):
    write_edf(motion := tmp_path / "motion.edf", ["Q0", "Q1", "Q2", "Q3"])
    files = {"a_1.2.edf": edf, "a_1.2.md.edf": motion, "a_1.2_intervalMarker.csv": "a,b\n1,2\n"}
    recording = read_recording(write_zip(tmp_path / "a.zip", files), ReadOptions(rate=128))
    assert recording.channels == ("Fz", "Cz")
    assert recording.warnings == ("Of the files in the zip, a_1.2.edf is read.",)


def test_one_of_several_recordings_must_be_named(cli, tmp_path, edf):
    write_edf(other := tmp_path / "other.edf", ["O1"])
    path = write_zip(tmp_path / "a.zip", {"ana/a.edf": edf, "bia/a.edf": other})
    assert cli.refuses("inspect", path).endswith(str(path / "ana" / "a.edf"))
    assert cli.json("inspect", path / "bia" / "a.edf")["channels"] == ["O1"]
    assert "There is no eva.edf in" in cli.refuses("inspect", path / "eva.edf")


def test_a_refusal_names_the_file_in_the_zip(tmp_path):
    table = write_table(tmp_path / "t.csv", noise(2, 300), "Fz\tCz")
    path = write_zip(tmp_path / "a.zip", {"notes.txt": "Slept badly.", "t.csv": table})
    with pytest.raises(InputError, match="--rate") as refusal:
        read_recording(path)
    assert str(path / "t.csv") in str(refusal.value)


def test_nothing_is_unpacked_outside_its_folder(tmp_path, edf, scratch):
    assert read_recording(write_zip(tmp_path / "a.zip", {"../out.edf": edf})).seconds == 4
    assert list(scratch.iterdir()) == []


def test_gzip_whole_and_cut_short(tmp_path, edf):
    (path := tmp_path / "b.edf.gz").write_bytes(gzip.compress(edf.read_bytes()))
    (tmp_path / "b_events.tsv").write_text(EVENTS, encoding="utf-8")
    whole = read_recording(path)
    np.testing.assert_array_equal(whole.eeg, read_recording(edf).eeg)
    assert len(whole.events) == 3
    path.write_bytes(path.read_bytes()[:-300])
    cut = read_recording(path)
    assert (cut.seconds, len(cut.warnings), "cut short" in cut.warnings[0]) == (3, 1, True)


def test_a_gzipped_easy_finds_its_info_file(tmp_path):
    columns = [*noise(2, 500) * 1000, np.zeros(500), UNIX * 1000 + 2 * np.arange(500)]
    (tmp_path / "a.info").write_text("Channel 1: C3\nChannel 2: C4\n", encoding="utf-8")
    assert read_recording(write_table(tmp_path / "a.easy.gz", columns)).channels == ("C3", "C4")


def test_zips_that_cannot_be_unpacked(cli, tmp_path, edf):
    path = write_zip(tmp_path / "a.zip", {"a.edf": edf})
    whole = path.read_bytes()
    path.write_bytes(whole[:-100])
    assert "incomplete archive" in cli.refuses("inspect", path)
    flags = whole.rindex(b"PK\x01\x02") + 8
    path.write_bytes(whole[:flags] + b"\1" + whole[flags + 1 :])
    assert "password" in cli.refuses("inspect", path)
    path.write_bytes(whole)
    declare_size(path, "a.edf", 3 * 10**9)
    assert "limit of 1 GB" in cli.refuses("inspect", path)
    assert "no recording" in cli.refuses("inspect", write_zip(path, {}))


def test_gzip_stops_at_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("bci.formats.archives.MOST_UNPACKED_BYTES", 10**5)
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"1,2\n" * 10**5))
    with pytest.raises(InputError, match="unpacks to over the limit"):
        read_recording(path)


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.edf"))


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.edf", b"", "is empty"),
        ("a.edf", b"\n<!DOCTYPE html><html><p>Sign in</p>", "Download the file itself"),
        ("a.edf", b"version https://git-lfs.github.com/spec/v1\nsize 12", "Download the file"),
        ("a.pdf", b"%PDF-1.7\n1 0 obj", "Ask for the recording itself"),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "as CSV"),
        ("a.xlsx", saved(lambda file: write_zip(file, {"xl/workbook.xml": ""})), "as CSV"),
        ("a.7z", b"7z\xbc\xaf\x27\x1c", "Unpack it"),
        ("a.tar.gz", saved(tar), "Unpack it"),
        ("a.TRC", b"* MICROMED  Brain-Quick file *\0\x1a", "Micromed"),
        ("a.npy", saved(lambda file: np.save(file, np.zeros(3))), "a column for each channel"),
        ("a.mat", saved(lambda file: savemat(file, {"x": 1})), "a column for each channel"),
        ("a.bin", bytes(range(200)), "from the program that made it"),
        ("a.json", b'{"task": "rest"}', "the file that holds the samples"),
        ("a.eeg", bytes(range(200)), "needs a.vhdr beside it"),
        ("a.csv", (b"1.5," * 2000 + b"\n") * 4, "transpose the table"),
        ("a.fdt", bytes(range(200)), "needs a.set beside it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_advice_fits_the_file(cli, tmp_path, name, content, advice):
    (path := tmp_path / name).write_bytes(content)
    assert advice in cli.refuses("inspect", path)


def test_a_folder_and_a_missing_file(cli, tmp_path):
    assert "is a folder" in cli.refuses("inspect", tmp_path)
    assert "Check the path" in cli.refuses("inspect", tmp_path / "none.edf")
