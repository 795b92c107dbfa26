"""The veil's window on Windows: layered, transparent to the mouse, top-most, and never active."""

import ctypes
import sys
from ctypes import byref, c_int, c_void_p, wintypes

from game.film.pane import TITLE, Area

assert sys.platform == "win32"

# The system's own numbers.
_TOPMOST, _TRANSPARENT, _TOOL_WINDOW, _LAYERED, _NO_ACTIVATE = 0x8, 0x20, 0x80, 0x80000, 0x8000000
_POPUP, _EXTENDED_STYLE, _BY_ALPHA, _BLACK_BRUSH, _ROOT = 0x80000000, -20, 2, 4, 2
_KEEP_PLACE, _KEEP_ORDER, _KEEP_FOCUS, _SHOW, _DO_NOT_WAIT = 0x3, 0x4, 0x10, 0x40, 0x4000
_DIFFERENCE, _REMOVE, _VIRTUAL_SCREEN = 4, 1, (76, 77, 78, 79)
_OVER_ALL, _PER_MONITOR_V2 = c_void_p(-1), c_void_p(-4)

_user = ctypes.WinDLL("user32", use_last_error=True)
_gdi, _kernel = ctypes.WinDLL("gdi32"), ctypes.WinDLL("kernel32")
for _function in (
    _user.CreateWindowExW,
    _user.GetAncestor,
    _user.WindowFromPoint,
    _gdi.CreateRectRgn,
    _gdi.GetStockObject,
    _kernel.GetModuleHandleW,
):
    _function.restype = c_void_p


class _WindowClass(ctypes.Structure):
    _fields_ = (
        ("style", wintypes.UINT),
        ("procedure", c_void_p),
        ("extra_bytes", c_int * 2),
        ("instance", c_void_p),
        ("icon", c_void_p),
        ("cursor", c_void_p),
        ("background", c_void_p),
        ("menu", wintypes.LPCWSTR),
        ("name", wintypes.LPCWSTR),
    )


def float_over(window: int) -> None:
    """Keeps a window on top, and lets it be clicked without taking the keyboard from the film."""
    style = _user.GetWindowLongW(c_void_p(window), _EXTENDED_STYLE)
    _user.SetWindowLongW(c_void_p(window), _EXTENDED_STYLE, style | _NO_ACTIVATE | _TOOL_WINDOW)
    _user.SetWindowPos(c_void_p(window), _OVER_ALL, 0, 0, 0, 0, _KEEP_PLACE | _KEEP_FOCUS)


def _region(area: Area) -> c_void_p:
    left, top, width, height = area
    return c_void_p(_gdi.CreateRectRgn(left, top, left + width, top + height))


class WindowsPane:
    """A layered window. Making one sets its process to count real pixels, as the game's does."""

    def __init__(self) -> None:
        aware = getattr(_user, "SetProcessDpiAwarenessContext", None)
        if not (aware and aware(_PER_MONITOR_V2)):
            _user.SetProcessDPIAware()
        instance = c_void_p(_kernel.GetModuleHandleW(None))
        kind = _WindowClass(
            procedure=ctypes.cast(_user.DefWindowProcW, c_void_p),
            instance=instance,
            background=_gdi.GetStockObject(_BLACK_BRUSH),
            name=TITLE,
        )
        _user.RegisterClassW(byref(kind))
        styles = _LAYERED | _TRANSPARENT | _TOPMOST | _NO_ACTIVATE | _TOOL_WINDOW
        form = styles, TITLE, TITLE, wintypes.DWORD(_POPUP), 0, 0, 1, 1
        self._window = c_void_p(_user.CreateWindowExW(*form, None, None, instance, None))
        if not self._window:
            raise ctypes.WinError(ctypes.get_last_error())
        self.shade(0.0)

    def desktop(self) -> Area:
        return Area(*map(_user.GetSystemMetrics, _VIRTUAL_SCREEN))

    def area_of(self, window: int) -> Area | None:
        size, corner = wintypes.RECT(), wintypes.POINT()
        if not _user.GetClientRect(c_void_p(window), byref(size)):
            return None
        _user.ClientToScreen(c_void_p(window), byref(corner))
        return Area(corner.x, corner.y, size.right, size.bottom)

    def cover(self, area: Area, hole: Area | None) -> None:
        whole = _region(area.within(area))
        if hole:
            part = _region(hole.within(area))
            _gdi.CombineRgn(whole, whole, part, _DIFFERENCE)
            _gdi.DeleteObject(part)
        _user.SetWindowRgn(self._window, whole, True)  # the system now owns the region
        _user.SetWindowPos(self._window, None, *area, _KEEP_ORDER | _KEEP_FOCUS | _SHOW)

    def shade(self, opacity: float) -> None:
        _user.SetLayeredWindowAttributes(self._window, 0, round(255 * opacity), _BY_ALPHA)

    def rise(self, control: int) -> None:
        flags, over = _KEEP_PLACE | _KEEP_FOCUS, c_void_p(control)
        if control:  # it is the game's, and a game that hangs must not hold the veil up
            _user.SetWindowPos(over, _OVER_ALL, 0, 0, 0, 0, flags | _DO_NOT_WAIT)
        # Put under an ordinary window, the veil would itself stop being top-most.
        on_top = control and _user.GetWindowLongW(over, _EXTENDED_STYLE) & _TOPMOST
        _user.SetWindowPos(self._window, over if on_top else _OVER_ALL, 0, 0, 0, 0, flags)

    def shows(self, window: int, x: int, y: int) -> bool:
        found = c_void_p(_user.WindowFromPoint(wintypes.POINT(x, y)))
        return bool(_user.GetAncestor(found, _ROOT) == window)

    def tend(self) -> bool:
        message = byref(wintypes.MSG())
        while _user.PeekMessageW(message, None, 0, 0, _REMOVE):
            _user.DispatchMessageW(message)
        return True

    def close(self) -> None:
        _user.DestroyWindow(self._window)
