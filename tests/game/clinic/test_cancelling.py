"""Each long job, cancelled half-way as the console does it."""

import io
import threading

import psutil
import pytest

from game.clinic.backups.backup import backup, last_backup, restore
from game.clinic.backups.cipher import seal
from game.clinic.backups.recovery import recover
from game.clinic.children.players import add_player, list_players
from game.clinic.export import export_bids, export_csv
from game.clinic.merge import merge
from game.clinic.reports import write_handout, write_player_report
from game.clinic.roster import names as roster
from game.clinic.storage.cancelling import Cancelled, cancelled_by
from game.clinic.storage.database import DATABASE
from tests.game.clinic.stations import files, names, sealed_flight


@pytest.fixture
def a(a):
    ana = add_player(a, "Ana", None)
    for __ in range(3):
        sealed_flight(a, ana)
    return a


def cancel(job):
    """Runs a job, and presses Cancel once its bar has moved."""
    asked = threading.Event()
    with cancelled_by(asked):
        return job(lambda share: share > 0 and asked.set())


def report(write):
    return lambda saves, out, progress: write(saves, list_players(saves)[0], out, progress)


def export(write):
    return lambda saves, out, progress: write(saves, out, None, progress)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.zip", backup),
        ("a.csv", export(export_csv)),
        ("a.html", report(write_player_report)),
        ("a.html", report(write_handout)),
    ],
)
def test_a_cancelled_file_leaves_the_old_one_and_nothing_else(a, tmp_path, name, write):
    (out := tmp_path / "out").mkdir()
    (out / name).write_bytes(b"last week's")
    before = files(out)
    with pytest.raises(Cancelled):
        cancel(lambda progress: write(a, out / name, progress))
    assert (files(out), last_backup(a)) == (before, None)


def test_a_cancelled_bids_export_takes_back_what_it_added(a, tmp_path):
    out = tmp_path / "bids"
    with pytest.raises(Cancelled):
        cancel(lambda progress: export_bids(a, out, None, progress))
    assert not out.exists()
    export_bids(a, out)
    before = files(out)
    sealed_flight(a, add_player(a, "Bia", None))
    asked = threading.Event()
    with cancelled_by(asked), pytest.raises(Cancelled):
        export_bids(a, out, None, lambda share: share >= 0.5 and asked.set())
    assert files(out) == before


@pytest.mark.parametrize("way", [merge, restore])
def test_a_cancelled_merge_or_restore_is_finished_by_the_next(a, b, tmp_path, way):
    backup(a, tmp_path / "a.zip")
    source, whole = a.folder if way is merge else tmp_path / "a.zip", files(a.folder / "sessions")
    with pytest.raises(Cancelled):
        cancel(lambda progress: way(b, source, progress))
    assert set() < files(b.folder / "sessions").items() < whole.items()
    way(b, source)
    assert files(b.folder / "sessions") == whole


def test_a_repair_that_is_cancelled_still_leaves_saves_that_open(a, station, tmp_path):
    backup(a, tmp_path / "a.zip")
    (broken := tmp_path / "broken").mkdir()
    (broken / DATABASE).write_bytes(b"not a database" * 100)
    result = cancel(lambda progress: recover(broken, tmp_path / "a.zip", progress))
    assert "restore the backup again" in " ".join(result.notes)
    assert names(station("broken")) == ["Ana"]


def test_a_cancelled_import_adds_nobody(b, tmp_path, monkeypatch):
    (file := tmp_path / "a.csv").write_text("Name\nAna\nBia\nCaio\n", encoding="utf-8")
    asked = threading.Event()
    monkeypatch.setattr(roster.players, "add_player", lambda *x: asked.set() or add_player(*x))
    with cancelled_by(asked), pytest.raises(Cancelled):
        roster.import_roster(b, file)
    assert (asked.is_set(), names(b)) == (True, [])


def test_cancelling_ends_the_encryption_s_process():
    (asked := threading.Event()).set()
    before, sealed = psutil.Process().children(), io.BytesIO()
    with cancelled_by(asked), pytest.raises(Cancelled):
        seal(io.BytesIO(b"names"), sealed, "a long passphrase")
    assert not sealed.getvalue()
    assert {*psutil.Process().children()} <= {*before}
