"""Folders that the user chose: synced ones, and ones that refuse a file."""

import json
import os
import tempfile

import pytest

from game.clinic.storage.copying import Room
from game.clinic.storage.synced import synced_by
from game.clinic.storage.whole_file import scratch_folder, try_writing, write_whole


@pytest.mark.parametrize(
    ("place", "service"),
    [
        ("OneDrive/Documentos", "OneDrive"),
        ("OneDrive - Clínica São José/Desktop", "OneDrive"),
        ("Dropbox (Personal)", "Dropbox"),
        ("Meu Drive/relatórios", "Google Drive"),
        ("iCloudDrive", "iCloud"),
        ("Library/Mobile Documents/com~apple~CloudDocs", "iCloud"),
        ("Library/CloudStorage/Egnyte-clinic/a", "Egnyte"),
        ("Documents", None),
        ("not on OneDrive/dropboxes", None),
    ],
)
def test_a_service_is_known_by_its_folder_s_name(tmp_path, place, service):
    assert synced_by(tmp_path / place / "report.html") == service


def test_a_renamed_folder_is_known_by_what_its_service_declares(tmp_path, monkeypatch):
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "a"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "data"))
    (info := tmp_path / "data/Dropbox/info.json").parent.mkdir(parents=True)
    info.write_text(json.dumps({"business": {"path": str(tmp_path / "b")}}), encoding="utf-8")
    (tmp_path / "c/.stfolder").mkdir(parents=True)
    found = [synced_by(tmp_path / name / "x/y.zip") for name in ("a", "b", "c", "ab")]
    assert found == ["OneDrive", "Dropbox", "Syncthing", None]
    info.write_text("[1, ", encoding="utf-8")
    assert synced_by(tmp_path / "b") is None


@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator")
def test_a_link_into_a_synced_folder_is_followed(tmp_path):
    (tmp_path / "Documents").symlink_to(tmp_path / "Dropbox")
    assert synced_by(tmp_path / "Documents/a.html") == "Dropbox"


def test_the_command_line_warns_and_goes_on(cli, tmp_path):
    cli.json("players", "add", "Ana")
    assert cli.err == ""
    for command, name in (
        ("report --player Ana --out", "html"),
        ("export --csv", "csv"),
        ("backup", "zip"),
    ):
        cli.json(*command.split(), out := tmp_path / "Dropbox" / f"a.{name}")
        assert cli.err.startswith("Warning: Dropbox copies this folder")
        assert (str(out) in cli.err, out.exists()) == (True, True)
    cli.json("players", "list", "--saves", tmp_path / "OneDrive")
    assert cli.err.count("Warning: OneDrive copies the saves folder") == 1


def test_nothing_in_a_chosen_folder_is_made_by_tempfile(tmp_path, monkeypatch):
    """On Windows it would try for ever, where such a folder refuses it."""
    monkeypatch.setattr(tempfile, "_get_candidate_names", None)
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    try_writing(tmp_path)
    with scratch_folder(tmp_path, ".copy-") as folder:
        write_whole(folder / "a", "names")
    room = Room(tmp_path)
    assert room.problem(1, 250, 1) == ""
    room.close()
    assert not list(tmp_path.iterdir())
