"""Which desktops can show the veil."""

import os
import sys

from bci.language import _
from game.film.pane import Pane

if sys.platform == "win32":
    from game.film import windows
else:
    from game.film import x11


def problem() -> str:
    """Says why this desktop cannot show the veil, with the remedy; or gives ""."""
    if sys.platform == "win32":
        return ""
    if sys.platform == "darwin":
        return _("Films are not offered on macOS. Use Windows, or Linux with X11.")
    # An X11 window would open there too, but nothing keeps it over Wayland's own.
    if os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland":
        return _("Films are not offered on Wayland. Log in with X11 (Xorg), or use Windows.")
    try:
        return "" if x11.has_compositor() else _no_compositor()
    except OSError:
        return _("A film needs a desktop, and none was found. Use Windows, or Linux with X11.")


def _no_compositor() -> str:
    """Gives the refusal of an X11 desktop that would draw the veil solid black."""
    return _(
        "This desktop has no compositor running, so it cannot dim a film. Take any player out of "
        "full screen, turn on compositing in the desktop's settings, or start one such as picom."
    )


def open_pane() -> Pane:
    """Makes the veil's window. Raises OSError if the desktop refuses."""
    if sys.platform == "win32":
        return windows.WindowsPane()
    return x11.X11Pane()
