"""Every kind of file that is read has a limit. The large files here are sparse."""

import numpy as np
import pytest

from bci.attention.storage import read_model
from bci.errors import InputError
from bci.formats.brainvision import brainvision_files
from bci.formats.recording import Recording
from game.content.voices import recordings, speech_name
from tests.recordings import declare_size, noise
from tests.support import write_protocol

PLAY = ["--player", "Ana", "--source", "sim", "--headless"]


@pytest.fixture
def grow():
    """Makes a file just larger than a limit, and deletes it afterwards."""
    grown = []

    def grow(path, limit):
        with path.open("ab") as file:
            file.truncate(limit + 1)
        grown.append(path)
        return path

    yield grow
    for path in grown:
        path.unlink(missing_ok=True)


@pytest.mark.parametrize(
    ("command", "megabytes"),
    [
        (["players", "import"], 10),
        (["session", *PLAY, "--level"], 1),
        (["session", *PLAY, "--protocol"], 1),
        (["quiz", *PLAY, "--protocol"], 1),
        (["rover", *PLAY, "--protocol"], 1),
        (["rover", *PLAY, "--level"], 1),
    ],
)
def test_a_file_named_on_the_command_line(cli, tmp_path, grow, command, megabytes):
    path = grow(tmp_path / "large", megabytes * 10**6)
    assert f"{path} is over the limit of {megabytes} MB" in cli.refuses(*command, path)


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a = " + "9" * 5000], ids=["deep", "vast"])
def test_a_small_level_that_is_too_much_for_the_parser(cli, tmp_path, text):
    (path := tmp_path / "level.toml").write_text(text, encoding="utf-8")
    assert "not valid TOML" in cli.refuses("session", *PLAY, "--level", path)


@pytest.mark.parametrize("name", ["a_eeg.vhdr", "a_eeg.vmrk", "a_eeg.json", "a_events.tsv"])
def test_a_file_beside_a_recording(cli, tmp_path, grow, name):
    recording = Recording(noise(1, 500).astype(np.float32), ("Cz",), 250.0)
    for part, data in brainvision_files("a_eeg", recording).items():
        (tmp_path / part).write_bytes(data)
    grow(tmp_path / name, 20 * 10**6)
    assert f"{name} is over the limit of 20 MB" in cli.refuses("inspect", tmp_path / "a_eeg.eeg")


def test_a_model_packed_or_not(tmp_path, grow):
    np.savez_compressed(packed := tmp_path / "packed.npz", json=np.zeros(3))
    declare_size(packed, "json.npy", 3 * 10**9)
    for path in (packed, grow(tmp_path / "large.npz", 200 * 10**6)):
        with pytest.raises(InputError, match="limit of 200 MB"):
            read_model(path)


def test_a_large_voice_gives_way_and_is_listed(cli, grow):
    cli.json("voices")
    path = grow(cli.saves / "voices" / "en" / f"{speech_name('Back')}.wav", 10**7)
    assert recordings("Back", "en", cli.saves) == []
    assert cli.json("voices")["too_large"] == [str(path)]


def test_other_saves_and_backups(cli, tmp_path, grow):
    other, backup = tmp_path / "other", tmp_path / "backup.zip"
    protocol = write_protocol(tmp_path)
    session = cli.json("session", *PLAY, "--protocol", protocol, "--saves", other)["session_id"]
    cli.json("backup", backup, "--saves", other)
    declare_size(backup, "neurorocket.sqlite3", 3 * 10**9)
    assert "limit of 1 GB" in cli.refuses("restore", backup)

    grow(other / "sessions" / session / "decisions.csv", 200 * 10**6)
    export = ["export", "--csv", tmp_path / "a.csv", "--saves", other]
    assert "decisions.csv is over the limit of 200 MB" in cli.refuses(*export)
    assert f"size limit: {session}/decisions.csv" in " ".join(cli.json("merge", other)["notes"])
    copied = {path.name for path in (cli.saves / "sessions" / session).iterdir()}
    assert {"eeg.f32", "decisions.csv"} & copied == {"eeg.f32"}

    grow(other / "neurorocket.sqlite3", 10**9)
    assert "limit of 1 GB" in cli.refuses("merge", other)
