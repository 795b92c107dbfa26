"""What steering needs of the electrodes, the frequencies, the window and the display."""

from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from bci.arrays import Ints
from bci.errors import InputError
from bci.language import _, decimal
from bci.signal.channels import position

LOWEST_HERTZ = 4.0  # slower flashes evoke separate responses, not a steady state
USABLE_BAND = 0.47  # of the sampling rate: above it, amplifiers filter against aliasing
MAINS_HERTZ = (50.0, 60.0)
_BEHIND = -0.35  # the parietal row and all behind it
_MOST_ELECTRODES = 12  # more cost time, and their covariance is harder to estimate
_PUBLISHED = ("O1", "O2", "P7", "P8")  # Tannus (2014, section 4.3.2)


def posterior(channels: Sequence[str]) -> Ints:
    """Lists the electrodes over the visual cortex, nearest first. Raises InputError if none."""
    places = {row: at for row, name in enumerate(channels) if (at := position(name))}
    rows = [row for row, (__, y) in places.items() if y <= _BEHIND]
    if not rows:
        message = _(
            "There is no posterior electrode among {channels}. Flicker is read at the back of the "
            "head: use O1, O2, Oz or a P or PO site, and name the channels if they have no labels."
        )
        raise InputError(message.format(channels=", ".join(channels[:20])))
    rows.sort(key=lambda row: np.hypot(places[row][0], places[row][1] + 0.8))
    return np.array(rows[:_MOST_ELECTRODES])


def published_four(channels: Sequence[str]) -> Ints:
    """Picks O1, O2, P7 and P8; for any that is missing, the next of `channels`."""
    return np.argsort([name not in _PUBLISHED for name in channels], kind="stable")[:4]


def listed(hertz: Sequence[float]) -> str:
    """Frequencies as a message shows them: 13.4 / 12.4."""
    return " / ".join(decimal(one, "g") for one in hertz)


def require_separable(hertz: Sequence[float], window: float) -> None:
    """Raises InputError unless the frequencies are a Fourier bin, 1 / `window` Hz, apart."""
    if len(hertz) < 2:
        raise InputError(_("It takes two frequencies or more to choose between. Give more."))
    if not all(LOWEST_HERTZ <= one < 1000 for one in hertz):
        message = _("The frequencies {hertz} Hz cannot be used. Use {low:g} Hz or more.")
        raise InputError(message.format(hertz=listed(hertz), low=LOWEST_HERTZ))
    for low, high in combinations(sorted(hertz), 2):
        if (high - low) * window < 1 - 1e-6:
            message = _(
                "A window of {window:g} s cannot separate {low:g} Hz from {high:g} Hz. Keep "
                "frequencies {gap:.2f} Hz apart, or lengthen the window."
            )
            raise InputError(message.format(window=window, low=low, high=high, gap=1 / window))


def require_no_harmonics(hertz: Sequence[float], window: float) -> None:
    """Raises InputError if a frequency is within a bin of twice or three times another."""
    for low, high in permutations(hertz, 2):
        if any(abs(high - times * low) * window < 1 - 1e-6 for times in (2, 3)):
            message = _(
                "{high:g} Hz is a harmonic of {low:g} Hz, so one light would pass for the other. "
                "Change one of them."
            )
            raise InputError(message.format(low=low, high=high))


def require_sampled(hertz: Sequence[float], rate: float) -> None:
    """Raises InputError if a frequency is too high for the sampling rate, or is the mains'."""
    if max(hertz) > USABLE_BAND * rate:
        message = _("EEG sampled at {rate:g} Hz cannot show {hertz:g} Hz. Use lower frequencies.")
        raise InputError(message.format(rate=rate, hertz=max(hertz)))
    for one in hertz:
        if any(abs(one - mains) < 1 for mains in MAINS_HERTZ):
            message = _("{hertz:g} Hz cannot be told from mains hum. Use another frequency.")
            raise InputError(message.format(hertz=one))


def fastest_shown(refresh: float) -> float:
    """Gives the fastest flicker for a screen. Nearer half its refresh, a light beats its alias."""
    return 0.45 * refresh


def require_displayable(hertz: Sequence[float], refresh: float) -> None:
    """Raises InputError if a display of `refresh` frames a second cannot show a frequency."""
    if max(hertz) > fastest_shown(refresh):
        message = _(
            "A display at {refresh:g} Hz cannot show flicker at {hertz:g} Hz. Use frequencies up "
            "to {most:.1f} Hz, a faster display or outside LEDs."
        )
        most = fastest_shown(refresh)
        raise InputError(message.format(refresh=refresh, hertz=max(hertz), most=most))
