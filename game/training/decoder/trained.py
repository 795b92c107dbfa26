"""What a flight rewarded, in a therapist's words: which bands, which way, and where."""

from dataclasses import dataclass

from bci.attention.decoder import TrainedBand
from bci.attention.storage import read_model
from bci.errors import InputError
from bci.language import _
from game.clinic.recordings.sessions import SavedSession
from game.clinic.storage.saves import Saves

_CLEARLY = 0.75  # of a band's map on one side: less than this is both ways
_STRONG, _MOST_SITES = 0.6, 3  # of the map's peak, for an electrode to be named


@dataclass(frozen=True)
class Band:
    """One rewarded band. Its text is translated."""

    name: str
    hertz: str
    direction: str
    share: float  # of the decoder's weight, 0-1
    sites: str  # where it counts most
    values: dict[str, float]  # by electrode, -1 to 1: above 0 where more power earns speed


@dataclass(frozen=True)
class Trained:
    """The bands of one flight, or why there are none to show."""

    bands: list[Band]
    problem: str = ""


def flown_model(session: SavedSession) -> str | None:
    """Gives the name of the model's file, or None if the session was never calibrated."""
    first, second = (session.results.get(name) for name in ("calibration", "refit"))
    return str((second if second and second["kept"] else first)["model"]) if first else None


def trained(saves: Saves, session: SavedSession) -> Trained:
    """Describes the model that flew. It owes nothing to the mode, so blinding hides none of it."""
    if not (name := flown_model(session)):
        return Trained([], _("No calibration was completed."))
    try:
        model = read_model(saves.session_folder(session.id) / name)
        channels = [session.channels[pick] for pick in model.guard.picks]
    except (InputError, IndexError):
        return Trained([], _("Its model is missing or damaged. A backup may still hold it."))
    return Trained([_in_words(band, channels) for band in model.decoder.describe()])


def explanation() -> str:
    """Explains how to read the bands and their maps."""
    return _(
        "Blue: less power here earns speed. Orange: more does. Each map is scaled to its own "
        "peak, with the nose at the top."
    )


def caution(session: SavedSession) -> str:
    """Gives a caution if the session's calibration failed, and otherwise ""."""
    passed = (session.results.get("calibration") or {}).get("usable", True)
    return "" if passed else _("The calibration failed its test, so these patterns may be noise.")


def _in_words(band: TrainedBand, channels: list[str]) -> Band:
    values = dict(zip(channels, band.pattern.tolist(), strict=True))
    side = 1 if band.rising >= _CLEARLY else -1 if band.rising <= 1 - _CLEARLY else 0
    direction = {1: _("More is rewarded"), -1: _("Less is rewarded"), 0: _("Both, by place")}[side]
    sizes = {name: side * value if side else abs(value) for name, value in values.items()}
    ranked = sorted(sizes, key=sizes.__getitem__, reverse=True)[:_MOST_SITES]
    sites = [name for name in ranked if sizes[name] >= _STRONG * sizes[ranked[0]]]
    hertz = _("{low:g}–{high:g} Hz").format(low=band.low, high=band.high)
    return Band(_name(band), hertz, direction, band.share, ", ".join(sites), values)


def _name(band: TrainedBand) -> str:
    names = (
        (4, 8, _("Theta")),
        (8, 13, _("Alpha")),
        (12, 16, _("SMR")),
        (13, 20, _("Low beta")),
        (16, 24, _("Mid beta")),
        (20, 30, _("High beta")),
        (13, 30, _("Beta")),
    )
    inside = (name for low, high, name in names if low <= band.low and band.high <= high)
    return next(inside, _("All bands"))
