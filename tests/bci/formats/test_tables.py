import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.gaps import timing
from bci.formats.recording import Event, ReadOptions
from tests.support import simulated_recording, write_protocol

N = 600
EEG = np.random.default_rng(0).normal(0, 20, (16, N)).round(2)
UNIX = 1.7e9
SITES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")


def rows(count, before, after, between=",", samples=N):
    lines = ([*before(i), *EEG[:count, i], *after(i)] for i in range(samples))
    return "".join(between.join(map(str, cells)) + "\n" for cells in lines)


def nothing(i):
    return []


def clock(i, rate):
    return f"12:00:{i / rate:06.3f}"


PLAIN = "time,Fz,Cz,Pz,marker\n" + rows(3, lambda i: [i / 250], lambda i: ["rest" * (i == 500)])
UNICORN = rows(8, nothing, lambda i: [0.1, 0.2, 0.9, 1, 2, 3, 93.3, i + 1, 1])
OLD = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = {} Hz\n%First Column = SampleIndex\n"
LAYOUTS = {
    "plain": (PLAIN, ("Fz", "Cz", "Pz"), 250),
    "old Cyton": (
        OLD.format(250.0) + rows(8, lambda i: [i % 256], lambda i: [0] * 3, ", "),
        8,
        250,
    ),
    "old Ganglion": (
        OLD.format(200.0) + rows(4, lambda i: [i % 201], lambda i: [0, 0, 0, clock(i, 200)], ", "),
        4,
        200,
    ),
    "old Daisy": (OLD.format(125.0) + rows(16, lambda i: [2 * i % 256], nothing, ", "), 16, 125),
    "BrainFlow": (
        rows(8, lambda i: [i % 256], lambda i: [*[0.0] * 13, UNIX + (i // 5) / 50, 0.0], "\t"),
        8,
        250,
    ),
    "Unicorn": (
        ",".join(f"EEG {n}" for n in range(1, 9))
        + "".join(
            f",{sensor} {axis}" for sensor in ("Accelerometer", "Gyroscope") for axis in "XYZ"
        )
        + ",Battery Level,Counter,Validation Indicator\n"
        + UNICORN,
        SITES,
        250,
    ),
    "Unicorn, no header": (UNICORN, SITES, 250),
    "EmotivPRO": (
        "title:a, start timestamp:1700000000, sampling rate:eeg_128;mot_64, samples:600\n"
        "Timestamp,EEG.Counter,EEG.Interpolated,EEG.AF3,EEG.T7,EEG.RawCq,MarkerIndex,"
        "MarkerValueInt,CQ.AF3,POW.AF3.Theta\n"
        + rows(2, lambda i: [UNIX + i / 128, i % 128, 0], lambda i: [500, "", "", 4, ""]),
        ("AF3", "T7"),
        128,
    ),
    "Mind Monitor": (
        "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,Battery,Elements\n"
        "2024-01-02 12:00:00.000,,,,,,,,/muse/event/connected\n"
        + rows(4, lambda i: [f"2024-01-02 {clock(i, 256)}", 0.5], lambda i: [800, 90]).replace(
            "\n", "\n2024-01-02 12:00:00.001,,,,,,,,/muse/elements/blink\n", 1
        ),
        ("TP9", "AF7", "AF8", "TP10"),
        256,
    ),
    "milliseconds": (
        "Time (ms),Fz (uV),Cz (uV)\n" + rows(2, lambda i: [2 * i], nothing),
        ("Fz", "Cz"),
        500,
    ),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("José") / "table.edf"  # the name lies

    def read(text, encoding="utf-8", **options):
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return read_recording(path, ReadOptions(**options))

    return read


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("saved", ["as written", "by a spreadsheet"])
def test_each_layout(read, name, saved):
    text, channels, rate = LAYOUTS[name]
    encoding = "utf-8"
    if saved == "by a spreadsheet":
        text = text.replace(",", ";").replace("\t", ";")
        lines = [t if "EEG" in t else t.replace(".", ",") for t in text.split("\n")]
        text, encoding = "Sessão 1;;\r\n;;\r\n" + "\r\n\r\n".join(lines), "utf-16"
    if isinstance(channels, int):
        channels = tuple(f"Ch{n + 1}" for n in range(channels))
    recording = read(text, encoding)
    assert (recording.channels, recording.rate) == (channels, rate)
    np.testing.assert_array_equal(recording.eeg, EEG[: len(channels)].astype(np.float32))
    assert [w for w in recording.warnings if "no unit" not in w] == []


@pytest.mark.parametrize("name", ["plain", "old Cyton", "BrainFlow", "Unicorn", "EmotivPRO"])
@pytest.mark.parametrize("count", [20, 276])
def test_lost_rows_stay_a_gap(read, name, count):
    if (name, count) == ("old Cyton", 276):
        count = 100  # with no clock, a whole turn of the counter cannot be seen
    whole = read(LAYOUTS[name][0])
    lines = LAYOUTS[name][0].splitlines(keepends=True)
    del lines[-N + 50 : -N + 50 + count]
    recording = read("".join(lines))
    whole.eeg[:, 50 : 50 + count] = np.nan
    np.testing.assert_array_equal(recording.eeg, whole.eeg)
    assert recording.events == whole.events
    assert f"Samples lost: {count}," in recording.warnings[-1]


def test_late_bursts_are_no_loss_but_a_lost_second_is():
    stamps = np.arange(9000) // 12 * 12 / 256 + np.random.default_rng(0).uniform(0, 0.01, 9000)
    stamps[3000:3050] = stamps[3050]
    missing, rate = timing(stamps, None)
    assert (missing.sum(), rate) == (0, 256)
    missing, rate = timing(np.delete(stamps, slice(6000, 6252)), None)
    assert (missing.sum(), rate) == (pytest.approx(252, abs=4), 256)


def test_events_and_a_table_of_them(read, tmp_path):
    assert read(PLAIN).events == (Event(2.0, 0.0, "rest"),)
    (tmp_path / "a.csv").write_text(PLAIN, encoding="utf-8")
    (tmp_path / "a_events.tsv").write_text("onset\ttrial_type\n1\tflight\n", encoding="utf-8")
    assert read_recording(tmp_path / "a.csv").events == (Event(1.0, 0.0, "flight"),)


def test_a_cut_and_a_bad_cell(read):
    cut = read(PLAIN[:-9])
    assert cut.eeg.shape == (3, N - 1)
    assert "cut short" in cut.warnings[0]
    with pytest.raises(InputError, match="line 2: 'oops'"):
        read(PLAIN.replace(str(EEG[1, 0]), "oops", 1))


def test_what_a_spreadsheet_adds_is_not_samples(read):
    clean = read(PLAIN)
    described = PLAIN.replace("\n", "\n(s),left,top,back,text\n", 1)
    noted = PLAIN.replace("rest\n", "rest\nchild sneezed\n")
    for text in (described, noted, PLAIN + "Total,1,2,3,\n"):
        np.testing.assert_array_equal(read(text).eeg, clean.eeg)
    assert read(PLAIN.replace("\n0.0,", "\n#DIV/0!,")).eeg.shape == clean.eeg.shape


def test_what_cannot_be_known_is_asked_for(read):
    bare = rows(3, nothing, nothing)
    with pytest.raises(InputError, match="--rate"):
        read(bare)
    named = read(bare, rate=250, channels=("T3", "-", "cz"))
    assert named.channels == ("T7", "Cz")
    np.testing.assert_allclose(named.eeg, EEG[[0, 2]], rtol=1e-6)
    with pytest.raises(InputError, match="3 channels with no labels"):
        read(bare, rate=250, channels=("Cz",))
    assert read(PLAIN, channels=("Pz", "Fz")).channels == ("Pz", "Fz")
    with pytest.raises(InputError, match="no channel Oz"):
        read(PLAIN, channels=("Oz", "Fz", "Cz"))
    millivolts = "".join(f"{a / 1000},{b / 1000}\n" for a, b in EEG[:2].T)
    with pytest.raises(InputError, match="--unit"):
        read(millivolts, rate=250)
    np.testing.assert_allclose(read(millivolts, rate=250, unit="mV").eeg, EEG[:2], rtol=1e-6)


def test_limits(read, tmp_path):
    with pytest.raises(InputError, match="limit is 1024"):
        read(("1.5," * 2000 + "\n") * 5, rate=250)
    with pytest.raises(InputError, match="up to 50000 Hz"):
        read("# fs = 1000000\n" + PLAIN)
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.write(PLAIN.encode())
        file.truncate(10**9 + 1)
    with pytest.raises(InputError, match="limit of 1 GB"):
        read_recording(huge)
    huge.unlink()


@pytest.mark.heavy
def test_a_bare_table_is_evaluated_and_flown(cli, tmp_path):
    recording, table = simulated_recording(flight=6), tmp_path / "a.txt"
    np.savetxt(table, recording.eeg[:4, ::2].T / 1000, "%.5f")
    events = "".join(f"{e.onset}\t{e.duration}\t{e.name}\n" for e in recording.events)
    (tmp_path / "a_events.tsv").write_text(f"onset\tduration\ttrial_type\n{events}", "utf-8")
    options = ["--rate", 250, "--unit", "mV", "--channels", "Fp1,Fp2,F7,F3"]
    assert len(cli.json("evaluate", "attention", table, *options)["recordings"]) == 1
    flight = ["session", "--player", "Ana", "--source", f"replay:{table}", "--headless"]
    flight += ["--protocol", write_protocol(tmp_path)]
    assert "--rate" in cli.refuses(*flight)
    assert cli.json(*flight, *options)["calibration"]


PIECES = [*',;\t "\n\r-.:%#e\0é', "nan", "inf", "1e999", "9" * 30, "time", "Fz", "12:00:00", ""]


@settings(max_examples=300)
@given(
    st.sampled_from(sorted(LAYOUTS)),
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 60), st.sampled_from(PIECES))),
    st.integers(0, 3000),
    st.sampled_from([None, 250]),
)
def test_a_damaged_table_gives_a_recording_or_a_clear_error(read, name, edits, length, rate):
    text = LAYOUTS[name][0][: 3000 - length]
    for start, removed, piece in edits:
        text = text[:start] + piece + text[start + removed :]
    try:
        recording, cause = read(text, rate=rate), None
    except InputError as error:
        recording, cause = None, (str(error), error.__cause__)
    if recording:
        assert recording.eeg.shape[0] == len(set(recording.channels))
        assert recording.seconds > 0
        assert not np.isinf(recording.eeg).any()
    else:
        assert "\n" not in cause[0]
        assert cause[1] is None or isinstance(cause[1], UnicodeError)  # not the catch-all
