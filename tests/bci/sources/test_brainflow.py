"""BrainFlow's traps. Its real synthetic board stands in for each make, behind a power switch."""

import os
import threading
from contextlib import closing
from pathlib import Path

import pytest
from brainflow import board_shim
from brainflow.exit_codes import BrainFlowError, BrainFlowExitCodes

from bci.devices import boards
from bci.errors import InputError
from bci.headset import Headset
from bci.helmet import HelmetCheck
from bci.sources import boards as brainflow_boards
from bci.sources import brainflow, open_source
from game.clinic.storage.saves import Saves
from game.computer.checkup import check_headsets_and_saves
from game.session.headsets import Headsets
from tests.senders import until


@pytest.fixture
def bench(monkeypatch):
    real = board_shim.BoardShim

    class Board(real):
        on, released, calls, asked = True, threading.Event(), [], []

        def __init__(self, number, parameters):
            self.asked.append(parameters)
            super().__init__(board_shim.BoardIds.SYNTHETIC_BOARD, board_shim.BrainFlowInputParams())

        def prepare_session(self):
            self.calls.append("open" if self.on else "fail")
            if not self.on:
                raise BrainFlowError("unable to prepare streaming session", 7)
            super().prepare_session()

        def get_board_data_count(self, *preset):
            return super().get_board_data_count(*preset) if self.on else 0

        def release_session(self):
            self.released.wait()
            super().release_session()
            self.calls.append("release")

    Board.released.set()
    monkeypatch.setattr(board_shim, "BoardShim", Board)
    for name in ("_RETRY_SECONDS", "_QUIET_SECONDS"):
        monkeypatch.setattr(brainflow, name, 0.3)
    yield Board
    Board.released.set()
    until(lambda: not any(thread.name == "brainflow" for thread in threading.enumerate()))


def opened(spec):
    headset = Headset(open_source(spec))
    until(lambda: headset.device.description, lambda: headset.tick(0))
    return headset


def test_it_keeps_trying_until_the_board_is_on(bench):
    bench.on = False
    with closing(Headset(open_source("brainflow:muse_s_athena"))) as headset:
        check = HelmetCheck(headset)
        until(lambda: bench.calls.count("fail") > 1)
        assert "Switch it on" in check.update(1).warnings[0]
        assert "Muse S Athena did not open" in check.update(30).problem
        bench.on = True
        until(lambda: check.update(0).stream)
        assert (check.update(0).problem, check.update(0).warnings) == ("", ())


def test_closing_does_not_wait_and_the_next_opening_does(bench):
    first = opened("brainflow:muse_2")
    bench.released.clear()  # as for the seconds that a Muse takes
    first.close()
    with closing(Headset(open_source("brainflow:muse_2"))) as second:
        until(lambda: len(bench.asked) == 2)
        assert bench.calls == ["open"]
        bench.released.set()
        until(lambda: second.device.description, lambda: second.tick(0))
        assert bench.calls == ["open", "release", "open"]


@pytest.mark.parametrize("address", ["@00:55:da:b0:00:01", ""])
def test_after_a_drop_out_only_a_board_with_an_address_is_sought_unasked(bench, address):
    with closing(opened(f"brainflow:muse_2{address}")) as headset:
        bench.on = False
        until(lambda: "release" in bench.calls)
        bench.on = True
        if not address:
            until(lambda: headset.device.connection.offer)
            assert bench.calls == ["open", "release"]
            headset.device.accept(headset.device.connection.offer)
        until(lambda: bench.calls.count("open") == 2)


def test_a_ganglion_is_asked_to_find_its_firmware(bench):
    opened("brainflow:ganglion_native").close()
    assert bench.asked[0].other_info == "fw:auto"


def test_addresses_are_spelt_as_the_system_does(monkeypatch):
    assert brainflow.address_fields("com12") == {"serial_port": "COM12"}
    assert brainflow.address_fields("/dev/ttyUSB0") == {"serial_port": "/dev/ttyUSB0"}
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "win32")
        fields = brainflow.address_fields("00-55-DA-B0-00-01")
    assert fields == {"mac_address": "00:55:da:b0:00:01"}


def test_every_board_on_offer_is_one_of_brainflows():
    known = {board.name for board in board_shim.BoardIds}
    assert {f"{board.id.upper()}_BOARD" for board in boards()} <= known


@pytest.mark.parametrize(
    ("spec", "wanted"),
    [
        ("unicorn@00:55:da:b0:00:01", "serial number"),
        ("brainbit@0055DAB00001", "serial number"),
        ("brainbit@COM4", "serial number"),
        ("muse_2@COM3", "Bluetooth address or its name"),
        ("ganglion_native@/dev/ttyUSB0", "Bluetooth address or its name"),
        ("cyton@00:55:da:b0:00:01", "serial port"),
    ],
)
def test_an_address_that_the_board_would_ignore_opens_nothing(bench, spec, wanted):
    with pytest.raises(InputError, match=wanted):
        opened(f"brainflow:{spec}")
    assert bench.calls == []


@pytest.mark.parametrize(
    ("spec", "field", "value", "pinned"),
    [
        ("unicorn@UN-2021.05.36", "serial_number", "UN-2021.05.36", True),
        ("muse_s@muses-41d2", "serial_number", "MuseS-41D2", True),
        ("neuropawn_knight@com5", "serial_port", "COM5", True),
        ("ganglion@COM5", "serial_port", "COM5", False),  # its dongle takes any Ganglion
        ("muse_2", "serial_number", "", False),
    ],
)
def test_a_board_that_nothing_pins_says_that_it_took_the_first(bench, spec, field, value, pinned):
    with closing(opened(f"brainflow:{spec}")) as headset:
        assert getattr(bench.asked[0], field) == value
        assert any("took the first" in note for note in headset.device.description.notes) != pinned


@pytest.mark.parametrize(
    ("board", "error", "words"),
    [
        ("muse_2", "UNABLE_TO_OPEN_PORT_ERROR", "Bluetooth is off or missing"),
        ("ganglion_native", "BOARD_NOT_READY_ERROR", "Bluetooth is on"),
        ("unicorn", "BOARD_NOT_READY_ERROR", "pair it first"),
        ("cyton@COM3", "UNABLE_TO_OPEN_PORT_ERROR", "check its port"),
    ],
)
def test_check_tries_the_chosen_board_and_names_the_cause(bench, tmp_path, board, error, words):
    def prepare(self):
        if len(bench.asked) > 1:  # the first is the synthetic board
            raise BrainFlowError("unable to prepare streaming session", BrainFlowExitCodes[error])
        board_shim.BoardShim.__base__.prepare_session(self)

    bench.prepare_session = prepare
    with closing(Saves(tmp_path)) as saves:
        Headsets(saves).choose(f"brainflow:{board}")
    found = next(one for one in check_headsets_and_saves(tmp_path) if one.name == "brainflow")
    assert not found.ok
    assert words in found.remedy


def test_a_folder_outside_the_code_page_is_named(monkeypatch):
    monkeypatch.setattr(brainflow_boards.platform, "system", lambda: "Windows")
    if os.name != "nt":  # only Windows has its own code page
        western = lambda text: text.encode("cp1252", "replace").decode("cp1252")  # noqa: E731
        monkeypatch.setattr(brainflow_boards, "_in_code_page", western)
    muse = next(board for board in boards() if board.id == "muse_2")
    for user, named in (("运城", True), ("José", False)):
        monkeypatch.setattr(brainflow_boards, "_libraries", lambda u=user: Path("Users", u, "lib"))
        said = brainflow_boards.failure("Muse 2", muse, "GENERAL_ERROR")
        assert (f"folder named {user}" in said) == named


def test_a_muses_spare_input_is_switched_on_only_when_placed_and_old_montages_hold(bench):
    sent = []
    bench.config_board = lambda self, command: sent.append(command)
    with closing(opened("brainflow:muse_2@Muse-41D2")) as headset:
        until(lambda: headset.stream, lambda: headset.tick(0))
        assert (headset.device.montage_key, headset.device.spare) == ("Muse 2/4", ["Right AUX"])
        assert sent == []
        headset.device.place({"Muse 2/4": {"Right AUX": "Cz"}})
        until(lambda: sent, lambda: headset.tick(0))
        assert (sent, headset.device.stream().channels[-1]) == (["p50"], "Cz")
