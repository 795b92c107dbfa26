"""Damage to one file stays there: it is skipped and named, and a good backup mends it."""

import csv
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

from game.clinic.backups import archive
from game.clinic.backups.backup import backup, restore
from game.clinic.children.players import add_player
from game.clinic.merge import merge
from game.clinic.recordings.files import EEG_FILE
from game.clinic.storage.database import DATABASE
from game.clinic.storage.schema import VERSION
from tests.game.clinic.stations import files, on_a_small_disk, sealed_flight, spoil
from tests.support import simulated_recording, text_of, write_edf, write_protocol

SAMPLES = Path(__file__).parent / "saves"


def recordings(folder):
    return {
        path: data for path, data in files(folder / "sessions").items() if path.stem != "summary"
    }


def spoil_entry(file, name):
    with ZipFile(file) as zipped:
        entry = zipped.getinfo(name)
    spoil(file, entry.header_offset + max(0, entry.compress_size // 2 - 256))


@pytest.fixture
def sessions(a):
    ana = add_player(a, "Ana")
    made = [sealed_flight(a, ana) for _ in range(24)]
    for session in made:  # so that the bad bytes fall within one entry
        with (a.session_folder(session.id) / EEG_FILE).open("ab") as file:
            file.write(b"".join(f"{n * n}{session.id}".encode() for n in range(400)))
    return made


@pytest.fixture(params=[2, VERSION], ids=["no checksums", "checksums"])
def sample(cli, request):
    shutil.copytree(SAMPLES / f"version-{request.param}", cli.saves)
    cli.version = request.param
    return cli


def test_one_bad_entry_of_a_backup_costs_that_file_alone(a, b, sessions, cli, tmp_path):
    backup(a, good := tmp_path / "good.zip")
    spoil_entry(
        bad := shutil.copy(good, tmp_path / "bad.zip"), f"sessions/{sessions[2].id}/eeg.f32"
    )
    assert cli.run("backup", bad, "--verify") == 1
    assert f"{sessions[2].id}/eeg.f32" in cli.out
    assert cli.json("backup", good, "--verify")["ok"]
    done = restore(b, bad)
    assert (done.sessions, len(recordings(b.folder))) == (24, 23)
    assert [f"Ana, session 3 ({sessions[2].id}/eeg.f32)" in note for note in done.notes] == [True]
    assert "Mended: Ana, session 3" in restore(b, good).notes[0]
    assert recordings(b.folder) == recordings(a.folder)


def test_a_backup_has_a_spare_of_its_database(a, b, sessions, cli, tmp_path):
    backup(a, file := tmp_path / "backup.zip")
    spoil_entry(file, DATABASE)
    assert restore(b, file).sessions == 24
    assert cli.run("backup", file, "--verify") == 1
    spoil_entry(file, archive.SPARE_DATABASE)
    assert "Choose another backup" in cli.refuses("restore", file)


@pytest.mark.slow
def test_one_bad_part_of_an_encrypted_file_costs_that_part_alone(
    a, b, sessions, tmp_path, monkeypatch
):
    monkeypatch.setattr(archive, "PART_BYTES", 8 * len(max(recordings(a.folder).values(), key=len)))
    backup(a, file := tmp_path / "backup.age", passphrase="purple heron")
    spoil_entry(file, "part-00002.zip.age")
    assert restore(b, file, passphrase="purple heron").notes[0].count("eeg.f32") == 8
    assert len(recordings(b.folder)) == 16


def test_a_merge_skips_what_is_damaged_there_until_it_is_mended(a, b, sessions, tmp_path):
    backup(a, good := tmp_path / "good.zip")
    spoil(a.session_folder(sessions[0].id) / EEG_FILE, 100)
    assert "damaged there: Ana, session 1" in merge(b, a.folder).notes[0]
    assert "Damaged here: Ana, session 1" in backup(a, worse := tmp_path / "worse.zip")[0]
    assert "Still damaged here: Ana, session 1" in restore(a, worse).notes[0]
    restore(a, good)
    assert restore(a, worse).notes == []  # and it does not undo the mending
    merge(b, a.folder)
    assert recordings(b.folder) == recordings(a.folder)


@pytest.mark.parametrize("filler", [b"\xa5", b"\0", b"7"])
def test_a_damaged_table_is_named_by_exports_and_reports_and_mended(sample, tmp_path, filler):
    sample.json("backup", good := tmp_path / "good.zip")
    before, flight = recordings(sample.saves), sample.json("sessions")["sessions"][0]["session_id"]
    spoil(sample.saves / "sessions" / flight / "decisions.csv", filler=filler)
    done = sample.json("export", "--csv", tmp_path / "t.csv", "--bids", tmp_path / "bids")
    assert (done["sessions"], done["damaged"]) == (4, [f"{flight}/decisions.csv"])
    assert "Conceição, session 1" in sample.err
    with (tmp_path / "t.csv").open(encoding="utf-8") as table:
        marked = {row["session_id"]: row["damaged"] for row in csv.DictReader(table)}
    decided = (tmp_path / "t_decisions.csv").read_text(encoding="utf-8")
    assert marked.pop(f"ses-{flight}") == "decisions.csv"
    assert flight not in decided
    assert all(key in decided and not damaged for key, damaged in marked.items())
    assert len([*(tmp_path / "bids").rglob("*_decisions.tsv")]) == 3
    sample.json("report", "--player=Conceição", "--out", tmp_path / "r.html")
    assert f"{flight}/decisions.csv" in text_of(tmp_path / "r.html")
    assert "Mended: Conceição, session 1" in sample.json("restore", good)["notes"][0]
    assert recordings(sample.saves) == before


def test_with_every_file_damaged_each_command_goes_on(sample, tmp_path):
    sample.json("backup", good := tmp_path / "good.zip")
    before = recordings(sample.saves)
    for file in sample.saves.glob("sessions/*/*"):
        spoil(file, 0 if file.suffix == ".csv" else None, b"\xff")
    exported = sample.json("export", "--csv", tmp_path / "t.csv", "--bids", tmp_path / "bids")
    # With no checksum, nothing shows that EEG is damaged.
    known = {p.as_posix() for p in before if sample.version > 2 or p.name != EEG_FILE}
    assert ({*exported["damaged"]}, exported["sessions"]) == (known, 4 * (sample.version == 2))
    for subject in ("--player=Conceição", "--study=Trial"):
        sample.json("report", subject, "--out", tmp_path / "r.html")
        assert "/decisions.csv" in text_of(tmp_path / "r.html")
    sample.json("restore", good)
    after = recordings(sample.saves)
    assert {path: after[path] for path in before} == before
    # Where no checksum says which was right, the other is kept.
    assert {path.name for path in after.keys() - before.keys()} <= {"eeg.f32.replaced"}


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_sound_files_are_never_called_damaged(cli, tmp_path, version):
    shutil.copytree(SAMPLES / f"version-{version}", cli.saves)
    assert cli.json("backup", tmp_path / "backup.zip")["notes"] == []
    assert cli.json("backup", tmp_path / "backup.zip", "--verify")["ok"]


@pytest.mark.heavy
def test_a_yoked_flight_passes_over_a_damaged_donor(cli, tmp_path):
    protocol = write_protocol(tmp_path, cycles=8)
    fly = "session", "--source=sim:strong", "--headless", "--protocol", protocol
    donor = cli.json(*fly, "--player=Ana", "--seed=1")["session_id"]
    assert cli.json(*fly, "--player=Bia", "--seed=2", "--mode=yoked")["yoked_from"] == "flights"
    spoil(cli.saves / "sessions" / donor / "decisions.csv")
    done = cli.json(*fly, "--player=Bia", "--seed=3", "--mode=yoked")
    assert (done["status"], done["yoked_from"]) == ("complete", "generated")
    assert f"{donor}/decisions.csv" in cli.err


@pytest.mark.parametrize("room", ["0", "200k"])
def test_a_full_disk_is_called_full(tmp_path, room):
    """With no room for the records, and with none for the recordings."""
    disk, other = tmp_path / "disk", SAMPLES / "version-2"
    script = (
        f'game players add Ana --saves "{disk}/s" && head -c {room} /dev/zero > "{disk}/room" && '
        f'(cat /dev/zero > "{disk}/full"; rm "{disk}/room") && '
        f'game merge "{other}" --saves "{disk}/s"'
    )
    done = on_a_small_disk(disk, "4m", script)
    assert done.returncode == 2
    assert "the disk is full" in done.stderr.splitlines()[-1]
    assert "damaged" not in done.stderr


@pytest.mark.parametrize(
    "option",
    [
        ("session", "--player=Ana", "--source=sim", "--headless", "--trace"),
        ("session", "--player=Ana", "--source=sim", "--headless", "--screenshots"),
        ("quiz", "--player=Ana", "--source=sim", "--headless", "--trace"),
        ("rover", "--player=Conceição", "--source=sim", "--headless", "--trace"),
        ("demo", "--headless", "--trace"),
        ("export", "--csv"),
        ("export", "--bids"),
        ("backup",),
        ("report", "--player=Conceição", "--out"),
        ("check", "--out"),
    ],
)
def test_no_output_option_overwrites_a_file_of_any_stations_saves(cli, tmp_path, option):
    for folder in (cli.saves, tmp_path / "other"):
        shutil.copytree(SAMPLES / f"version-{VERSION}", folder)
    flight = next(cli.saves.glob("sessions/*/decisions.csv")).parent
    for name in ("donors.txt", "report.html"):
        (flight / name).write_text("flights", encoding="utf-8")
    targets = [flight / name for name in ("decisions.csv", "donors.txt", "report.html")]
    targets += [
        cli.saves / DATABASE,
        cli.saves / f"{DATABASE}-journal",
        tmp_path / "other" / DATABASE,
    ]
    (link := tmp_path / "link.html").symlink_to(cli.saves / DATABASE)
    before = files(tmp_path)
    for target in (*targets, link):
        assert cli.refuses(*option, target).endswith(("another place.", ".html.", ".txt."))
    assert files(tmp_path) == before


def test_a_trace_of_evaluate_spares_the_saves(cli, tmp_path):
    shutil.copytree(SAMPLES / f"version-{VERSION}", cli.saves)
    flight = next(cli.saves.glob("sessions/*/decisions.csv")).parent
    recording = write_edf(tmp_path / "decisions.edf", simulated_recording(cycles=1, flight=0))
    assert "part of the saves" in cli.refuses("evaluate", "attention", recording, "--trace", flight)
