"""Commands as Modbus RTU holding registers, on a serial port."""

import logging
import time
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from bci.errors import InputError, install_command
from bci.language import _
from bci.steady_state.feedback import Move

if TYPE_CHECKING:
    from pymodbus.client.base import ModbusBaseSyncClient

_Word = Annotated[int, Field(ge=0, le=65535)]
_REPLY_SECONDS = 0.25
_GREETINGS = 4  # many boards restart when their port is opened


class RegisterMap(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    baud: int = Field(default=19200, ge=4800, le=921600)
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: int = Field(default=1, ge=1, le=2)
    device: int = Field(default=1, ge=1, le=247, description="Its address on the bus.")
    command_register: _Word = 0
    heartbeat_register: _Word = 1
    lights_register: _Word | None = Field(default=None, description="1 while LEDs should flicker.")
    heartbeat_seconds: float = Field(default=0.2, ge=0.05, le=5)
    stop: _Word = 0
    forward: _Word = 1
    left: _Word = 2
    right: _Word = 3

    def require_distinct(self) -> None:
        registers = {self.command_register, self.heartbeat_register, self.lights_register}
        if len(registers) < 3 or len({self.stop, self.forward, self.left, self.right}) < 4:
            raise InputError(
                _("The register map uses a register or a command's value twice. Give each its own.")
            )


class ModbusLink:
    """Opens the port and writes Stop, or raises InputError."""

    def __init__(self, port: str, registers: RegisterMap) -> None:
        registers.require_distinct()
        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # failures are reported below
        self.opener = partial(type(self), port, registers)
        self._port, self._map = port, registers
        self._beats, self._beaten = 0, 0.0
        self._client = self._connect(port, registers)
        self._greet()

    def send(self, move: Move, lights: bool) -> None:
        self._write(self._map.command_register, getattr(self._map, move.value))
        if self._map.lights_register is not None:
            self._write(self._map.lights_register, int(lights))

    def beat(self) -> None:
        if (now := time.monotonic()) - self._beaten >= self._map.heartbeat_seconds:
            self._beats, self._beaten = (self._beats + 1) % 65536, now
            self._write(self._map.heartbeat_register, self._beats)

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def _connect(self, port: str, registers: RegisterMap) -> "ModbusBaseSyncClient":
        try:
            import serial  # noqa: F401 - pymodbus would fail later, and less clearly
            from pymodbus.client import ModbusSerialClient
        except ImportError as error:
            message = _("Modbus needs an extra. Install it with: {command}")
            message = message.format(command=install_command("pymodbus pyserial"))
            raise InputError(message) from error
        client = ModbusSerialClient(
            port,
            baudrate=registers.baud,
            parity=registers.parity[0].upper(),
            stopbits=registers.stop_bits,
            timeout=_REPLY_SECONDS,
            retries=2,
        )
        # To pyserial a URL is a network connection, which is not what was asked for.
        if "://" in port or not client.connect():
            message = _(
                "The serial port {port} will not open. Check its name and its cable, and close "
                "any other program that uses it."
            )
            raise InputError(message.format(port=port))
        return client

    def _greet(self) -> None:
        for left in reversed(range(_GREETINGS)):
            try:
                self.send(Move.STOP, False)
                self._write(self._map.heartbeat_register, 0)
                return
            except InputError:
                if not left:
                    self.close()
                    raise

    def _write(self, register: int, value: int) -> None:
        try:
            reply = self._client.write_register(register, value, device_id=self._map.device)
        except Exception as error:  # a serial driver may raise anything when its cable is pulled
            message = _(
                "The Modbus device {device} on {port} does not answer. Make sure that it has "
                "stopped, then check its power, cable, address and baud rate."
            )
            raise InputError(message.format(device=self._map.device, port=self._port)) from error
        if reply.isError():
            message = _("The Modbus device on {port} refused register {register}. Check the map.")
            raise InputError(message.format(port=self._port, register=register))
