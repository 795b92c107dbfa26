"""A board that BrainFlow reads itself, with no bridge program."""

import threading
from collections.abc import Collection
from contextlib import suppress
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.devices import boards
from bci.errors import InputError, install_command
from bci.language import _
from bci.sources.base import tend
from bci.sources.boards import address_fields, address_problem, failure, is_pinned
from bci.sources.feed import Connection, Description, Origin

__all__ = ["BrainFlow", "address_fields", "brainflow_problem"]

_POLL_SECONDS = 0.005
_QUIET_SECONDS = 5.0  # after which the board is opened anew
_RETRY_SECONDS = 1.0
# BrainFlow cannot open a board that is still open, and releasing one takes seconds.
_ONE_BOARD = threading.Lock()


def brainflow_problem() -> str:
    if find_spec("brainflow"):
        return ""
    message = _("BrainFlow is not installed. Install it with: {command}")
    return message.format(command=install_command("brainflow"))


class BrainFlow:
    """A headset on BrainFlow. Any call to BrainFlow may block, so a thread makes them all."""

    patience = 30.0  # Bluetooth is slow to pair

    def __init__(self, detail: str) -> None:
        """Opens a board. `detail` is BOARD or BOARD@ADDRESS."""
        if problem := brainflow_problem():
            raise InputError(problem)
        name, __, address = detail.partition("@")
        self._name = name.strip().lower().replace("-", "_").removesuffix("_board")
        self._address = address.strip()
        self._profile = next((board for board in boards() if board.id == self._name), None)
        if self._profile and self._profile.port and not self._address:
            message = _("{board} needs its serial port, as in brainflow:{name}@COM3.")
            raise InputError(message.format(board=self._profile.title, name=self._name))
        self._pinned = self._name == "synthetic" or is_pinned(self._name, self._address)
        self._aux_wanted = False
        self.kind = "sim:brainflow" if self._name == "synthetic" else "brainflow"
        self._description: Description | None = None
        self._error: InputError | None = None
        self._chunks: SimpleQueue[Floats] = SimpleQueue()
        self.connection = Connection()
        self._accepted, self._closed = threading.Event(), threading.Event()
        tend("brainflow", self._run, self._closed)

    def description(self) -> Description | None:
        if self._error:
            raise self._error
        return self._description

    def pull(self, most: int) -> tuple[Floats, Floats]:
        assert self._description
        chunks, count = [np.empty((len(self._description.labels) + 1, 0))], 0
        while count < most and not self._chunks.empty():
            chunks.append(self._chunks.get())
            count += chunks[-1].shape[1]
        rows = np.hstack(chunks)
        return rows[:-1], rows[-1]

    def accept(self, offer: Origin) -> None:
        self._accepted.set()

    def use(self, labels: Collection[str]) -> None:
        self._aux_wanted = bool(self._profile and set(self._profile.aux) & set(labels))

    def close(self) -> None:
        """Has the thread let the board go, once any search that is under way has ended."""
        self._closed.set()

    def _run(self) -> None:
        try:
            board, rows, description = self._choose()
        except InputError as error:
            self._error = error
            return
        except (ImportError, OSError):
            self._error = InputError(_("BrainFlow did not load. Install it again."))
            return
        while not self._closed.is_set():
            with _ONE_BOARD:
                opened = not self._closed.is_set() and self._stream(board, rows, description)
            if opened and not self._pinned:
                self._ask(description.name)
            self._closed.wait(_RETRY_SECONDS)

    def _stream(self, board: Any, rows: list[int], description: Description) -> bool:
        """Opens the board, relays it while it sends, and releases it. Says whether it opened."""
        from brainflow.exit_codes import BrainFlowError

        opened = False
        try:
            board.prepare_session()
            board.start_stream()
            opened, self._description, self.connection = True, description, Connection()
            self._relay(board, rows)
        except BrainFlowError as error:
            cause = str(error).partition(":")[0]
            self.connection = Connection(failure(description.name, self._profile, cause))
        with suppress(BrainFlowError):
            board.release_session()
        return opened

    def _ask(self, title: str) -> None:
        """Asks a person first: with no address, BrainFlow takes the first board that it finds."""
        message = _(
            "{board} dropped out, and a new search might find another child's. Give its address "
            "under Headset, and it will reconnect by itself."
        )
        self._accepted.clear()
        self.connection = Connection(message.format(board=title), Origin())
        while not (self._accepted.wait(0.1) or self._closed.is_set()):
            pass
        self.connection = Connection()

    def _relay(self, board: Any, rows: list[int]) -> None:
        quiet, command = 0.0, self._profile.aux_command if self._profile else ""
        while quiet < _QUIET_SECONDS and not self._closed.wait(_POLL_SECONDS):
            if command and self._aux_wanted:
                board.stop_stream()
                board.config_board(command)
                board.start_stream()
                command = ""
            quiet += _POLL_SECONDS
            if board.get_board_data_count():
                self._chunks.put(board.get_board_data()[rows])
                quiet = 0.0

    def _choose(self) -> tuple[Any, list[int], Description]:
        """Gives the board, unopened; its rows of EEG and then of stamps; and what they hold."""
        from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams

        if self._profile and (problem := address_problem(self._profile, self._address)):
            raise InputError(problem)
        BoardShim.disable_board_logger()
        known = {board.name.lower().replace("_board", ""): board.value for board in BoardIds}
        number = known.get(self._name, -2)
        about = BoardShim.get_board_descr(number) if number >= -1 else {}
        if not (channels := about.get("eeg_channels")):
            message = _("BrainFlow has no EEG board {name!r}. Use one such as {known}.")
            offered = ", ".join([*(board.id for board in boards()), "synthetic"])
            raise InputError(message.format(name=self._name, known=offered))
        labels = about.get("eeg_names", "").split(",")
        if len(labels) != len(channels) or (self._profile and self._profile.wired):
            labels = [""] * len(channels)
        title = self._profile.title if self._profile else f"BrainFlow {about['name']}"
        kinds = ["EEG"] * len(channels)
        if self._profile and self._profile.aux:
            channels = channels + about["other_channels"]
            labels, kinds = labels + self._profile.aux, ["EEG"] * len(channels)
        description = Description(
            title,
            float(about["sampling_rate"]),
            (*labels, "Package counter"),
            (*kinds, "counter"),
            ("uV",) * (len(channels) + 1),
            title,
            all_eeg=True,
            notes=self._notes(),
            added=len(channels) + 1 - len(about["eeg_channels"]),
        )
        parameters = BrainFlowInputParams()
        vars(parameters).update(address_fields(self._address))
        if self._name in ("ganglion", "ganglion_native"):
            parameters.other_info = "fw:auto"  # or firmware 2 is decoded as firmware 3
        rows = [*channels, about["package_num_channel"], about["timestamp_channel"]]
        return BoardShim(number, parameters), rows, description

    def _notes(self) -> tuple[str, ...]:
        if self._name == "synthetic":
            return (_("This is BrainFlow's synthetic board: the signal is simulated."),)
        note = _(
            "BrainFlow took the first headset of this make that it found. Ask for a blink to be "
            "sure that it is the child's, or give its address under Headset."
        )
        return () if self._pinned else (note,)
