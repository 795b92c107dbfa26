"""Against a pymodbus server on a pseudo-terminal, and over LSL on loopback."""

import asyncio
import os
import select
import subprocess
import sys
import threading
import time
import uuid
from contextlib import closing
from datetime import date
from functools import partial

import numpy as np
import psutil
import pytest

from bci.errors import InputError
from bci.steady_state.feedback import Job, Move
from bci.steady_state.output import Output
from bci.steady_state.output.lsl import LslLink
from bci.steady_state.output.modbus import ModbusLink, RegisterMap
from game.app import App
from game.rover.planning import RoverOptions, plan_rover
from game.rover.setup import record_screening
from game.station import Options, Station


class Device:
    """Two pseudo-terminals joined as by a cable, with the server on one end."""

    def __init__(self):
        import tty

        self.writes, self.plugged, self._running = [], True, True
        self._ends = [os.openpty(), os.openpty()]
        for __, slave in self._ends:
            tty.setraw(slave)
        self.port, self._own = (os.ttyname(slave) for __, slave in self._ends)
        self._ready = threading.Event()
        self._threads = [threading.Thread(target=job) for job in (self._carry, self._run)]
        for thread in self._threads:
            thread.start()
        assert self._ready.wait(20)

    def values(self, register):
        return [value for __, address, value in self.writes if address == register]

    def close(self):
        self._running = False
        for thread in self._threads:
            thread.join()
        for end in (*self._ends[0], *self._ends[1]):
            os.close(end)

    def _carry(self):
        a, b = (master for master, __ in self._ends)
        while self._running:
            for end in select.select([a, b], [], [], 0.05)[0]:
                data = os.read(end, 256)
                if self.plugged:
                    os.write(b if end == a else a, data)

    def _run(self):
        asyncio.run(self._serve())

    async def _serve(self):
        from pymodbus.server import ModbusSerialServer
        from pymodbus.simulator import DataType, SimData, SimDevice

        def note(sending, pdu):
            if not sending:
                self.writes.append((time.monotonic(), pdu.address, pdu.registers[0]))
            return pdu

        device = SimDevice(1, SimData(0, count=16, datatype=DataType.REGISTERS))
        server = ModbusSerialServer(device, port=self._own, trace_pdu=note)
        await server.serve_forever(background=True)
        self._ready.set()
        while self._running:
            await asyncio.sleep(0.05)
        await server.shutdown()


@pytest.fixture
def device():
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    with closing(Device()) as device:
        yield device


def until(done, step=lambda: time.sleep(0.01)):
    deadline = time.monotonic() + 30
    while not done():
        assert time.monotonic() < deadline
        step()


def holding(output, move):
    return lambda: (output.set(move, True), time.sleep(0.01))


def test_the_map_is_followed_and_a_stalled_game_or_an_exit_sends_stop(device):
    registers = RegisterMap(command_register=5, lights_register=7, stop=9, left=40)
    with closing(Output(ModbusLink(device.port, registers))) as output:
        until(lambda: 40 in device.values(5) and 2 in device.values(1), holding(output, Move.LEFT))
        assert device.values(7)[-1] == 1
        until(lambda: device.values(5)[-1] == 9)  # no more frames
        until(lambda: device.values(5)[-1] == 1, holding(output, Move.FORWARD))
    assert (device.values(5)[0], device.values(5)[-1], device.values(7)[-1]) == (9, 9, 0)
    assert output.error is None


def test_a_bad_port_a_bad_register_and_a_pulled_cable_are_named(device, tmp_path):
    with pytest.raises(InputError, match="will not open"):
        ModbusLink(str(tmp_path / "port"), RegisterMap())
    with pytest.raises(InputError, match="refused register 99"):
        ModbusLink(device.port, RegisterMap(command_register=99))
    with closing(Output(ModbusLink(device.port, RegisterMap()))) as output:
        device.plugged = False
        until(lambda: output.error)
        device.plugged = True
    assert "does not answer" in output.error


_FROZEN_GAME = """
import ctypes, functools, sys, time
from bci.steady_state.feedback import Move
from bci.steady_state.output import Output
from bci.steady_state.output.modbus import ModbusLink, RegisterMap
output = Output(functools.partial(ModbusLink, sys.argv[1], RegisterMap()))
output.set(Move.FORWARD, True)
ctypes.PyDLL(None).sleep(60)  # with the interpreter lock, as in a dragged window
"""


def test_a_game_that_holds_the_interpreter_lock_cannot_keep_the_device_moving(device):
    with subprocess.Popen([sys.executable, "-c", _FROZEN_GAME, device.port]) as game:
        try:
            until(lambda: device.values(0)[-2:] == [1, 0])
            (driver,) = psutil.Process(game.pid).children()
        finally:
            game.kill()
    until(lambda: device.values(0)[-3:] == [1, 0, 0])  # and again, as the game dies
    until(lambda: not driver.is_running() or driver.status() == psutil.STATUS_ZOMBIE)


def test_the_game_sends_stop_itself_if_the_commanding_process_is_killed(device):
    with closing(Output(partial(ModbusLink, device.port, RegisterMap()))) as output:
        until(lambda: device.values(0)[-1] == 1, holding(output, Move.FORWARD))
        output._process.kill()
        until(lambda: device.values(0)[-1] == 0, holding(output, Move.FORWARD))
    assert "Make sure that the device has stopped" in output.error


def test_a_port_that_the_commanding_process_cannot_open_is_named(tmp_path):
    with pytest.raises(InputError, match="will not open"):
        Output(partial(ModbusLink, str(tmp_path / "port"), RegisterMap()))


def test_commands_arrive_as_lsl_markers_and_end_with_stop():
    import pylsl

    name, heard = f"rover-{uuid.uuid4().hex}", []
    with closing(Output(LslLink(name, False))) as output:
        inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, timeout=20)[0])

        def listen():
            output.set(Move.RIGHT, True)
            heard.extend(sample[0] for sample in inlet.pull_chunk(0.02)[0])

        until(lambda: "right" in heard, listen)
    until(lambda: heard[-1] == "stop", listen)
    inlet.close_stream()


class Headset:
    """A child looking at the left light, over LSL."""

    def __init__(self):
        import pylsl

        self.name, self.on, self.last = f"rover-{uuid.uuid4().hex}", True, 0.0
        info = pylsl.StreamInfo(self.name, "EEG", 4, 250, "float32", self.name)
        info.set_channel_labels(["O1", "O2", "P7", "P8"])
        self._outlet, self._rng = pylsl.StreamOutlet(info), np.random.default_rng(0)
        self._start, self._sent = time.monotonic(), 0

    def send(self):
        due = int((time.monotonic() - self._start) * 250)
        times, self._sent = np.arange(self._sent, due) / 250, due
        if self.on and len(times):
            wave = 6 * np.sin(2 * np.pi * 12.4 * times)[:, None]
            self._outlet.push_chunk((8 * self._rng.normal(size=(len(times), 4)) + wave).tolist())
            self.last = time.monotonic()


def drive_live(device, folder, script):
    headset, quick = Headset(), {"method": "mc", "window": 1, "baseline_seconds": 0}
    rover = RoverOptions(Job.DRIVE, False, quick, modbus_port=device.port)
    with closing(Station(folder, Options(f"lsl:{headset.name}", realtime=False))) as station:
        player = record_screening(station.saves, station.register("Ana", None), date.today())
        start = partial(station.start, planner=partial(plan_rover, rover=rover))
        with closing(App(station, player=player, start=start, headless=True)) as app:

            def reach(value):
                until(
                    lambda: device.values(0)[-1] == value,
                    lambda: (headset.send(), app.step(app.wait_for_frame())),
                )

            script(headset, station.mission, reach)


def test_a_live_game_stops_the_device_on_a_pause_a_lost_signal_and_the_way_out(device, tmp_path):
    def script(headset, run, reach):
        reach(2)
        run.paused = True
        reach(0)
        run.paused = False
        reach(2)
        headset.on = False
        reach(0)
        assert (run.feedback.signal, any(run.feedback.lights)) == ("lost", False)
        headset.on = True
        reach(2)

    drive_live(device, tmp_path, script)
    assert device.values(0)[-1] == 0
