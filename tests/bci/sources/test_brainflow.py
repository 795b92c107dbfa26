"""BrainFlow's traps. Its real synthetic board stands in for each make, behind a power switch."""

import threading
from contextlib import closing

import pytest
from brainflow import board_shim
from brainflow.exit_codes import BrainFlowError

from bci.devices import boards
from bci.headset import Headset
from bci.helmet import HelmetCheck
from bci.sources import brainflow, open_source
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
