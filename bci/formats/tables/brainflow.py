"""BrainFlow's dumps: a package number, the EEG, other sensors, a Unix time and a marker."""

from dataclasses import dataclass
from pathlib import Path

from bci.errors import InputError
from bci.formats.counters import counter_step
from bci.formats.picking import NUMBERED, UNICORN_SITES
from bci.formats.tables import columns
from bci.formats.tables.columns import Layout
from bci.formats.tables.sheet import Sheet
from bci.language import _


@dataclass(frozen=True)
class _Board:
    channels: int
    rates: tuple[float, ...]  # the commonest first; none if the user sets it freely
    first: int = 1  # column of EEG


# A dump names no board, so its number of columns must do. From BrainFlow's board descriptions.
_COMMON = {
    7: _Board(4, (256, 250)),  # Muse 2016, Enophone
    8: _Board(4, (256, 250)),  # Muse 2 and S, BrainBit by dongle, Explore
    15: _Board(4, (200,)),  # Ganglion
    24: _Board(8, (250, 1000)),  # Cyton
    25: _Board(4, (1600, 200)),  # Ganglion by Wi-Fi
    32: _Board(16, (125, 250, 1000)),  # Cyton with Daisy, the synthetic board
    35: _Board(32, (512,)),  # FreeEEG32
}
# Where boards share a width, the one with the fewest channels comes first.
_OTHERS = {
    4: [_Board(1, (250,))],  # Callibri
    11: [_Board(4, (256,)), _Board(8, (250, 256))],  # Muse S Athena; PiEEG
    12: [_Board(4, (250,)), _Board(8, (256, 250))],  # BrainBit; Crown, Notion, Explore
    13: [_Board(8, (125, 500))],  # Knight, BioListener
    14: [_Board(8, ())],  # ANT Neuro
    22: [_Board(8, (125,)), _Board(16, ())],  # Knight with motion; ANT Neuro
    27: [_Board(23, (500,))],  # OB3000
    29: [_Board(16, (250,), first=9)],  # Galea
    34: [_Board(24, ())],  # ANT Neuro, as are 38 to 94
    36: [_Board(32, (250,))],  # Explore+
    38: [_Board(32, ())],
    62: [_Board(32, ())],
    70: [_Board(64, ())],
    94: [_Board(64, ())],
    131: [_Board(128, (256,))],  # FreeEEG128
}
_UNICORN_WIDTH = 19


def brainflow_layout(sheet: Sheet, path: Path, wanted: tuple[str, ...]) -> Layout | None:
    """Gives the layout of a BrainFlow dump, or None if it is not one. `wanted` is --channels."""
    width = columns.filled_width(sheet)
    counted = counter_step(columns.first_values(sheet, 0)) is not None
    # pandas saves the number of each row before the package number.
    shift = int(counted and counter_step(columns.first_values(sheet, 1)) is not None)
    if counted and width - shift + 1 in _COMMON and columns.is_unix_time(sheet, width - 1):
        width += 1  # it has no markers
    if width < 4 or not columns.is_unix_time(sheet, width - 2):
        return None
    rates: tuple[float, ...] = (columns.UNICORN_RATE,)
    eeg, counter, notes = dict(enumerate(UNICORN_SITES)), columns.UNICORN_COUNTER, []
    if width != _UNICORN_WIDTH:
        if (columns.first_values(sheet, 0) % 1).any():
            return None
        board = _COMMON.get(width - shift)
        if board is None:
            board = _likeliest(sheet, width - shift, shift, path, wanted)
            message = _(
                "BrainFlow does not name the board, so {count} columns are taken for EEG. If it "
                "has another number, name them with --channels."
            )
            notes.append(message.format(count=board.channels))
        first = board.first + shift
        eeg, counter, rates = (
            columns.numbered(range(first, first + board.channels)),
            shift,
            board.rates,
        )
    layout = Layout([""] * width, eeg, {}, None, width - 2, counter, (width - 1,), False, (*notes,))
    return columns.by_maker(layout, *rates)


def _likeliest(sheet: Sheet, width: int, shift: int, path: Path, wanted: tuple[str, ...]) -> _Board:
    """Picks the board with the most channels that all move, unless --channels says otherwise."""
    boards = _OTHERS.get(width, [])
    if wanted and not (boards and all(map(NUMBERED.fullmatch, wanted))):
        named = (board for board in boards if board.channels == len(wanted))
        return next(named, _Board(min(len(wanted), width - 3), ()))
    if not boards:
        message = _(
            "{path} is from a BrainFlow board that is not known here. Name its EEG columns, "
            "from the second column on, with --channels."
        )
        raise InputError(message.format(path=path))
    fewest, most = boards[0], boards[-1]
    further = [columns.varies(sheet, 1 + shift + i) for i in range(fewest.channels, most.channels)]
    return most if 2 * sum(further) > len(further) else fewest
