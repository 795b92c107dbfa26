"""The veil's own process. It lifts the veil if the game hangs, and leaves if the game has gone."""

import ctypes
import multiprocessing
import signal
import time
from contextlib import closing, suppress
from itertools import count, product

from game.film import desktop
from game.film.pane import Area, Pane
from game.film.shade import Fade

_TICK_SECONDS = 1 / 30
_RISE_EVERY = 15  # ticks: a player that goes full screen comes over the veil
_SILENT_SECONDS = 1.0  # with no word from the game
_LEAVING_TICKS, _UNBLENDED_TICKS = 12, 30
_FAINT = 0.02  # an opacity
_ACROSS = (0.02, 0.26, 0.5, 0.74, 0.98)  # where a spared window is looked for


class Board(ctypes.Structure):
    """The memory that the game and this process share, so that neither can keep the other waiting.

    It holds one opacity, and nothing of the child or the mode.
    """

    _fields_ = (
        ("wanted", ctypes.c_double),  # opacity
        ("control", ctypes.c_uint64),  # the window that stays over the veil, or 0
        ("spared", ctypes.c_uint64),  # the window that is not dimmed while it is in sight, or 0
        ("frames", ctypes.c_uint32),  # the game's, which show that it is alive
        ("leave", ctypes.c_bool),
        ("ticks", ctypes.c_uint32),  # this process's
        ("unblended", ctypes.c_bool),  # it left because the desktop would have drawn it solid
    )


def keep(board: Board) -> None:
    """Keeps the veil until it is told to leave, the game ends, or the desktop cannot show it."""
    # Ctrl+C is the game's to handle. Ctrl+Z would stop both, and leave the screen dim.
    for name in {"SIGINT", "SIGTSTP"} & set(dir(signal)):
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    with suppress(OSError), closing(desktop.open_pane()) as pane:
        opacity = _follow(pane, board)
        for left in reversed(range(_LEAVING_TICKS if opacity else 0)):  # one change is no flash
            pane.shade(opacity * left / _LEAVING_TICKS)
            pane.tend()
            time.sleep(_TICK_SECONDS)


def _follow(pane: Pane, board: Board) -> float:
    """Follows the game, and gives the opacity that is left to fade away afterwards."""
    game, fade = multiprocessing.parent_process(), Fade()
    frames, heard, level = board.frames, time.monotonic(), 0
    unseen = 0  # ticks for which a shade was wanted, and could not be shown
    covered: tuple[Area, Area | None] | None = None
    for tick in count():
        if pane.tend():
            unseen = 0
        else:  # it starts again from a faint shade, which may itself call a compositor back
            fade, unseen = (Fade(_FAINT), unseen + 1) if board.wanted else (Fade(), 0)
        if unseen > _UNBLENDED_TICKS:
            board.unblended = True
            return 0.0
        if board.leave or not (game and game.is_alive()):
            break
        if tick % _RISE_EVERY == 0:
            if (cover := (pane.desktop(), _hole(pane, board.spared))) != covered:
                pane.cover(*(covered := cover))
            pane.rise(board.control)
        if frames != board.frames:
            frames, heard = board.frames, time.monotonic()
        wanted = board.wanted if time.monotonic() - heard < _SILENT_SECONDS else 0.0
        # A tick that comes late takes no larger step.
        if level != (level := round(255 * fade.follow(wanted, _TICK_SECONDS))):
            pane.shade(level / 255)
        board.ticks = tick + 1
        time.sleep(_TICK_SECONDS)
    return level / 255


def _hole(pane: Pane, window: int) -> Area | None:
    """Gives a window's area, unless the film may be over it."""
    area = pane.area_of(window) if window else None
    points = (area.point(*shares) for shares in product(_ACROSS, _ACROSS)) if area else ()
    return area if all(pane.shows(window, *point) for point in points) else None
