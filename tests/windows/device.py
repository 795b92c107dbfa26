"""A Modbus device in a process of its own, on loopback: Windows has no pseudo-terminals."""

import asyncio
import subprocess
import sys
import threading
import time

from bci.steady_state.output.modbus import ModbusLink


class LoopbackLink(ModbusLink):
    """The game's own link, with a socket in the place of its cable."""

    def _connect(self, port, registers):
        from pymodbus.client import ModbusTcpClient

        client = ModbusTcpClient("127.0.0.1", port=int(port), timeout=1)
        assert client.connect()
        return client


class Device:
    """`commands` has each value of the command register, with the device's own time of it."""

    def __init__(self):
        code = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
        self._process = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
        self.port, self.commands = self._process.stdout.readline().decode().strip(), []
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def close(self):
        self._process.kill()
        self._reader.join()
        self._process.communicate()

    def _read(self):
        for line in self._process.stdout:
            when, value = line.split()
            self.commands.append((float(when), int(value)))


def serve():
    from pymodbus.server import ModbusTcpServer
    from pymodbus.simulator import DataType, SimData, SimDevice

    def note(sending, pdu):
        if not sending and pdu.address == 0:
            print(time.time(), pdu.registers[0], flush=True)
        return pdu

    async def run():
        device = SimDevice(1, SimData(0, count=16, datatype=DataType.REGISTERS))
        server = ModbusTcpServer(device, address=("127.0.0.1", 0), trace_pdu=note)
        await server.serve_forever(background=True)
        print(server.transport.sockets[0].getsockname()[1], flush=True)
        await asyncio.Event().wait()

    asyncio.run(run())
