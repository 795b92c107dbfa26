"""The live view's cards that only show: what is happening, the signal, and this run's figures."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pygame import FRect

from bci.feedback import Contact, Phase, Signal, Vitals
from bci.language import _
from bci.signal.quality import is_usable
from game.scenes.headset.advice import MARKS
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import clock

if TYPE_CHECKING:
    from game.training.mission import Mission

_MOST_NAMED = 3


def _doing(mission: "Mission") -> str:
    feedback = mission.feedback
    names = {
        Phase.BASELINE: _("Baseline"),
        Phase.CALIBRATION: _("Calibration"),
        Phase.PRACTICE: _("Practice"),
        Phase.FLIGHT: _("Flight"),
    }
    if mission.session_id is None:
        return _("Helmet check")
    if feedback.phase is Phase.DONE and mission.later:
        return _("Between protocols")
    if not (name := names.get(feedback.phase)):
        return _("Finished") if feedback.phase is Phase.DONE else _("Waiting")
    if feedback.cycle and feedback.phase is Phase.FLIGHT:
        name = _("Transfer run {run} of {runs}") if feedback.transfer else _("Run {run} of {runs}")
        name = name.format(run=feedback.cycle, runs=feedback.cycles)
    state = _("Paused") if mission.paused else _("Waiting") if feedback.waiting else ""
    return " · ".join(filter(None, [name, clock(feedback.seconds_left), state]))


def draw_header(canvas: Canvas, card: FRect, size: float, mission: "Mission") -> None:
    left, right, step = card.left + 16, card.right - 16, 0.72 * size
    kinds = ((mission.simulated, _("SIMULATED")), (mission.replayed, _("REPLAY")))
    flags = [flag for raised, flag in (*kinds, (mission.blinded, _("Blinded"))) if raised]
    about = mission.kind.words().live
    half, above, below = card.w / 2 - 20, card.centery - step, card.centery + step
    canvas.text(mission.player.name, (left, above), size + 2, bold=True, width=0.7 * half)
    canvas.text(about, (left, below), size - 1, theme.MUTED, width=half)
    canvas.text(_doing(mission), (right, above), size, bold=True, align="right", width=1.3 * half)
    canvas.text(" · ".join(flags), (right, below), size - 1, theme.LILAC, align="right", width=half)


def draw_contacts(canvas: Canvas, card: FRect, contacts: Mapping[str, Contact | None]) -> None:
    """Draws each electrode's contact, in place of the traces while blinded."""
    room = card.inflate(-24, -16)
    columns = max(math.ceil(math.sqrt(len(contacts) * room.w / room.h / 3.2)), 1)
    height = min(room.h / max(math.ceil(len(contacts) / columns), 1), 44)
    for index, (name, contact) in enumerate(contacts.items()):
        x = room.left + room.w / columns * (index % columns) + 12
        y = room.top + height * (index // columns + 0.5)
        parts.token(
            canvas, MARKS[contact][0], (x, y), min(11, round(height * 0.4)), MARKS[contact][1]
        )
        canvas.text(name, (x + 15, y), min(15, round(height * 0.7)), width=room.w / columns - 28)


def draw_words(canvas: Canvas, card: FRect, size: float, words: str) -> None:
    canvas.text(words, card.center, size, theme.MUTED, align="centre", width=card.w - 40, lines=4)


def draw_trouble(
    canvas: Canvas, card: FRect, size: float, title: str, cause: str, figures: str
) -> None:
    """Says what keeps the session from going on, and its remedy."""
    x, width = card.left + 24, card.w - 48
    canvas.text(title, (x, card.top + 34), size + 5, bold=True, width=width)
    lines = 4 if figures else 7
    canvas.text(cause, (x, card.top + 60 + 0.68 * size * lines), size, width=width, lines=lines)
    canvas.text(figures, (x, card.top + 190), 15, theme.MUTED, width=width, lines=2)


def _named(words: str, names: Sequence[str]) -> str:
    return words.format(names=", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED))


def signal_state(
    mission: "Mission", vitals: Vitals, contacts: Mapping[str, Contact | None]
) -> tuple[str, theme.Colour]:
    """Words the state of the EEG. It is "Clean" only while it is judged, with no fault found."""
    phase, checking = mission.feedback.phase, mission.session_id is None
    faults = {
        Signal.MUSCLE: _("Muscle"),
        Signal.MOVEMENT: _("Movement"),
        Signal.EYES: _("Eyes"),
        Signal.CONTACT: _("Loose electrode"),
        Signal.LINK: _("Radio link"),
        Signal.LOST: _("No signal"),
    }
    if mission.error or phase is Phase.DONE:
        return "–", theme.MUTED
    if vitals.signal in faults:
        return faults[vitals.signal], theme.CORAL
    if poor := [name for name, contact in contacts.items() if contact and not is_usable(contact)]:
        return _named(_("Check {names}"), poor), theme.GOLD
    if phase is Phase.REVIEW and not mission.validation:
        return _("Baseline refused"), theme.CORAL
    if checking and mission.helmet.problem:
        return _("Not ready"), theme.CORAL
    if not any(contacts.values()) or (checking and not mission.helmet.ready):
        return _("Listening…"), theme.MUTED
    for fault, words in (
        (Contact.MAINS, _("Hum: {names}")),
        (Contact.BRIDGED, _("Bridged: {names}")),
    ):
        if names := [name for name, contact in contacts.items() if contact is fault]:
            return _named(words, names), theme.GOLD
    judged = vitals.measuring and phase in (Phase.PRACTICE, Phase.FLIGHT)
    return (_("Clean"), theme.TEAL) if judged else (_("Good contact"), theme.WHITE)


def draw_figures(
    canvas: Canvas, card: FRect, size: float, vitals: Vitals, state: tuple[str, theme.Colour]
) -> None:
    def percent(share: float | None) -> tuple[str, theme.Colour]:
        return "–" if share is None else f"{share:.0%}", theme.WHITE

    figures = (
        (_("Signal and contact"), state, 0.24, 0.46),
        (_("Withheld"), percent(vitals.withheld), 0.57, 0.2),
        (_("Reward rate"), percent(vitals.reward_rate), 0.83, 0.31),
    )
    for title, (value, colour), middle, share in figures:
        x, width = card.left + card.w * middle, card.w * share
        at = (x, card.centery - 0.85 * size)
        canvas.text(title, at, size - 2, theme.MUTED, align="centre", width=width)
        at = (x, card.centery + 0.6 * size)
        canvas.text(value, at, 1.3 * size, colour, bold=True, align="centre", width=width)
