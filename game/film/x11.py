"""The veil's window on X11, through Xlib and its Shape and Composite extensions."""

import ctypes
from collections.abc import Sequence
from ctypes import byref, c_char_p, c_int, c_long, c_short, c_uint, c_ulong, c_ushort, c_void_p
from functools import cache
from typing import Any

from game.film.pane import TITLE, Area

# The protocol's own numbers.
_CARDINAL, _ATOM, _OVERRIDE_REDIRECT = 6, 4, 1 << 9
_BOUNDING, _INPUT, _SET, _SUBTRACT = 0, 2, 0, 3
_OPAQUE, _NEVER_BYPASS, _MANUAL = 0xFFFFFFFF, 2, 1
# Each function's result, and its arguments after the display.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "XChangeProperty": (c_int, c_ulong, c_ulong, c_ulong, c_int, c_int, c_void_p, c_int),
    "XChangeWindowAttributes": (c_int, c_ulong, c_ulong, c_void_p),
    "XCloseDisplay": (c_int,),
    "XCompositeNameWindowPixmap": (c_ulong, c_ulong),
    "XCompositeRedirectWindow": (None, c_ulong, c_int),
    "XCompositeUnredirectWindow": (None, c_ulong, c_int),
    "XCreateSimpleWindow": (c_ulong, c_ulong, c_int, c_int, *[c_uint] * 3, c_ulong, c_ulong),
    "XDefaultRootWindow": (c_ulong,),
    "XDefaultScreen": (c_int,),
    "XFreePixmap": (c_int, c_ulong),
    "XGetGeometry": (c_int, c_ulong, *[c_void_p] * 7),
    "XGetSelectionOwner": (c_ulong, c_ulong),
    "XInternAtom": (c_ulong, c_char_p, c_int),
    "XMapWindow": (c_int, c_ulong),
    "XMoveResizeWindow": (c_int, c_ulong, c_int, c_int, c_uint, c_uint),
    "XRaiseWindow": (c_int, c_ulong),
    "XRestackWindows": (c_int, c_void_p, c_int),
    "XShapeCombineRectangles": (None, c_ulong, c_int, c_int, c_int, c_void_p, c_int, c_int, c_int),
    "XStoreName": (c_int, c_ulong, c_char_p),
    "XSync": (c_int, c_int),
    "XTranslateCoordinates": (c_int, c_ulong, c_ulong, c_int, c_int, *[c_void_p] * 3),
}
_EXTENSIONS = {"XShape": "libXext.so.6", "XComposite": "libXcomposite.so.1"}
_ErrorHandler = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)


class _Rectangle(ctypes.Structure):
    _fields_ = (("x", c_short), ("y", c_short), ("width", c_ushort), ("height", c_ushort))


class _Attributes(ctypes.Structure):
    """Xlib's XSetWindowAttributes, of which only one field is set."""

    _fields_ = (
        ("pixmaps_and_pixels", c_ulong * 4),
        ("gravities_and_store", c_int * 3),
        ("backing", c_ulong * 2),
        ("save_under", c_int),
        ("masks", c_long * 2),
        ("override_redirect", c_int),
        ("colormap_and_cursor", c_ulong * 2),
    )


@cache
def _library(name: str) -> ctypes.CDLL:
    return ctypes.CDLL(name)


class _Connection:
    """A connection to the X server. Raises OSError if there is none to be had."""

    def __init__(self) -> None:
        self._functions = {}
        for name, (result, *arguments) in _SIGNATURES.items():
            files = (file for prefix, file in _EXTENSIONS.items() if name.startswith(prefix))
            function = _library(next(files, "libX11.so.6"))[name]
            function.restype, function.argtypes = result, [c_void_p, *arguments]
            self._functions[name] = function
        connect = _library("libX11.so.6")["XOpenDisplay"]
        connect.restype, connect.argtypes = c_void_p, [c_char_p]
        self._display = connect(None)
        if not self._display:
            raise OSError("no X display")
        self._manager = self.atom(f"_NET_WM_CM_S{self('XDefaultScreen')}")

    def __call__(self, name: str, *values: object) -> Any:
        return self._functions[name](self._display, *values)

    def atom(self, name: str) -> int:
        return int(self("XInternAtom", name.encode(), False))

    @property
    def composited(self) -> bool:
        """Whether a compositor is running. One owns a selection for as long as it does."""
        return bool(self("XGetSelectionOwner", self._manager))


def has_compositor() -> bool:
    """Says whether windows can be seen through. Raises OSError if there is no X display."""
    x = _Connection()
    try:
        return x.composited
    finally:
        x("XCloseDisplay")


class X11Pane:
    """A window that no window manager handles, so it is over full-screen ones and has no focus.

    Unless a compositor blends it, it is drawn solid black. So it has no shape while it is clear,
    and next to none while the compositor is stopped or has stepped aside for a full-screen player.
    """

    def __init__(self) -> None:
        self._x = x = _Connection()
        # Xlib would end the process when asked about a window that the game has just closed.
        self._errors, self._handler = 0, _ErrorHandler(self._count_error)
        _library("libX11.so.6").XSetErrorHandler(self._handler)
        self._blended = self._shaded = False
        self._outline: list[Area] = []  # the whole, and then any hole
        self._root = x("XDefaultRootWindow")
        self._window = window = x("XCreateSimpleWindow", self._root, 0, 0, 1, 1, 0, 0, 0)
        unmanaged = _Attributes(override_redirect=True)
        x("XChangeWindowAttributes", window, _OVERRIDE_REDIRECT, byref(unmanaged))
        x("XStoreName", window, TITLE.encode())
        self._shape(_INPUT, [], _SET)
        self._set("_NET_WM_BYPASS_COMPOSITOR", _NEVER_BYPASS)
        # A shadow would show through it. Compositors can be told to give a dock none.
        self._set("_NET_WM_WINDOW_TYPE", x.atom("_NET_WM_WINDOW_TYPE_DOCK"), _ATOM)
        self._set("_COMPTON_SHADOW", 0)
        self.shade(0.0)

    def desktop(self) -> Area:
        return self.area_of(self._root) or Area(0, 0, 1, 1)

    def area_of(self, window: int) -> Area | None:
        left, top, width, height = c_int(), c_int(), c_uint(), c_uint()
        corner, unused = (byref(left), byref(top)), byref(c_ulong())
        size = byref(width), byref(height)
        if not self._x("XGetGeometry", window, unused, *corner, *size, unused, unused):
            return None
        self._x("XTranslateCoordinates", window, self._root, 0, 0, *corner, unused)
        return Area(left.value, top.value, width.value, height.value)

    def cover(self, area: Area, hole: Area | None) -> None:
        self._x("XMoveResizeWindow", self._window, *area)
        self._outline = [one.within(area) for one in (area, hole) if one]
        self._reshape()
        self._x("XMapWindow", self._window)

    def shade(self, opacity: float) -> None:
        self._set("_NET_WM_WINDOW_OPACITY", round(opacity * _OPAQUE))
        if self._shaded != (opacity > 0):
            self._shaded = opacity > 0
            self._reshape()
        self._x("XSync", True)

    def rise(self, control: int) -> None:
        self._x("XRaiseWindow", control or self._window)
        if control:
            self._x("XRestackWindows", (c_ulong * 2)(control, self._window), 2)
        self._x("XSync", True)

    def shows(self, window: int, x: int, y: int) -> bool:
        found, unused = c_ulong(self._root), byref(c_int())
        while found.value not in (0, window):  # down through the window manager's frames
            parent, found = found.value, c_ulong()
            self._x("XTranslateCoordinates", self._root, parent, x, y, unused, unused, byref(found))
        return found.value == window

    def tend(self) -> bool:
        blended = self._redirected() and (self._blended or self._painted_by_another())
        if blended != self._blended:
            self._blended = blended
            self._reshape()
            self._x("XSync", True)
        return blended

    def close(self) -> None:
        self._x("XCloseDisplay")

    def _count_error(self, display: int, error: int) -> int:
        self._errors += 1
        return 0

    def _ask(self, name: str, *values: object) -> tuple[bool, Any]:
        """Makes a request, and gives whether the server granted it, and its result."""
        self._x("XSync", True)
        before, result = self._errors, self._x(name, *values)
        self._x("XSync", True)
        return self._errors == before, result

    def _redirected(self) -> bool:
        """Says whether it is drawn off the screen, where alone it has a pixmap to name."""
        granted, pixmap = self._ask("XCompositeNameWindowPixmap", self._window)
        if granted:
            self._x("XFreePixmap", pixmap)
        return granted

    def _painted_by_another(self) -> bool:
        """Says whether a compositor paints it, as only one may. The server itself never blends."""
        granted, __ = self._ask("XCompositeRedirectWindow", self._window, _MANUAL)
        if granted:
            self._ask("XCompositeUnredirectWindow", self._window, _MANUAL)
        return not granted

    def _reshape(self) -> None:
        # One pixel is enough to call back a compositor that stepped aside for want of work.
        outline = (self._outline if self._blended else [Area(0, 0, 1, 1)]) if self._shaded else []
        self._shape(_BOUNDING, outline[:1], _SET)
        if outline[1:]:
            self._shape(_BOUNDING, outline[1:], _SUBTRACT)

    def _set(self, name: str, value: int, kind: int = _CARDINAL) -> None:
        data = byref(c_ulong(value))
        self._x("XChangeProperty", self._window, self._x.atom(name), kind, 32, 0, data, 1)

    def _shape(self, kind: int, areas: Sequence[Area], operation: int) -> None:
        rectangles = (_Rectangle * len(areas))(*(_Rectangle(*area) for area in areas))
        arguments = kind, 0, 0, rectangles, len(areas), operation, 0
        self._x("XShapeCombineRectangles", self._window, *arguments)
