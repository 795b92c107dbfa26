import subprocess
import sys
import uuid

import pytest

from bci.errors import InputError
from bci.sources.lsl_scope import scope_config
from tests.support import read_trace, simulated_recording, write_edf, write_protocol

PLAYER = """
import sys
from mne_lsl.player import PlayerLSL
with PlayerLSL(sys.argv[1], chunk_size=10, name=sys.argv[2], annotations=False):
    print("playing", file=sys.stderr, flush=True)
    sys.stdin.read()
"""


@pytest.mark.slow
def test_a_session_over_real_lsl_from_another_process(cli, tmp_path):
    edf = write_edf(tmp_path / "eeg.edf", simulated_recording())
    name = f"test-{uuid.uuid4().hex}"
    short = {"cycles": 4, "attention_seconds": 3, "rest_seconds": 3, "flight_seconds": 3}
    protocol = write_protocol(tmp_path, practice_seconds=3, **short)
    command = [sys.executable, "-c", PLAYER, edf, name]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as player:
        assert "playing\n" in player.stderr
        seen = cli.json("inspect", f"lsl:{name}", "--seconds", 1)
        result = cli.json(
            *("session", "--player", "Ana", "--source", f"lsl:{name}", "--headless"),
            *("--protocol", protocol, "--trace", tmp_path / "t.csv"),
        )
    assert (len(seen["channels"]), seen["rate"], seen["samples"]) == (19, 500, 500)
    assert 5 < seen["amplitude_uv"] < 40  # the player sends volts
    assert result["status"] == "complete"
    assert len(read_trace(tmp_path / "t.csv", "flight")["time"]) == 30
    assert cli.json("sessions")["sessions"][0]["eeg_seconds"] >= 30


def test_no_stream(cli):
    source = f"lsl:absent-{uuid.uuid4().hex}"
    assert "No EEG stream" in cli.refuses("session", "--player=A", "--source", source, "--headless")
    assert cli.json("sessions") == {"sessions": []}


def test_scope_is_this_computer_unless_the_user_says_otherwise(monkeypatch, tmp_path):
    assert scope_config(search_network=False) is None  # the tests' own LSLAPICFG is respected
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "absent.cfg"))
    with pytest.raises(InputError, match="LSLAPICFG"):
        scope_config(search_network=False)
    monkeypatch.delenv("LSLAPICFG")
    assert "ResolveScope = machine" in scope_config(search_network=False)
    assert scope_config(search_network=True) is None
