"""The live view's cards that only show: what is happening, the signal, and this run's figures."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pygame import FRect

from bci.feedback import Contact, Electrode, Phase, Signal, Vitals
from bci.language import _
from bci.signal.quality import is_usable
from game.scenes.headset import plots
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


def draw_traces(canvas: Canvas, card: FRect, electrodes: Sequence[Electrode]) -> None:
    corner = card.right - 14, card.top + 14
    canvas.text(plots.trace_scale(electrodes), corner, 12, theme.MUTED, align="right")
    if electrodes:
        room = FRect(card.left + 10, card.top + 22, card.w - 12, card.h - 30)
        plots.draw_traces(canvas, room, electrodes, smooth=len(electrodes) <= 2)


def draw_spectrum(canvas: Canvas, card: FRect, electrodes: Sequence[Electrode]) -> None:
    plots.draw_spectrum(canvas, card.inflate(-8, -12), electrodes, each=len(electrodes) <= 2)
    canvas.text(_("Power in dB"), (card.right - 24, card.top + 24), 12, theme.MUTED, align="right")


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


def _state(signal: Signal, contacts: Mapping[str, Contact | None]) -> tuple[str, theme.Colour]:
    words = {
        Signal.MUSCLE: _("Muscle"),
        Signal.MOVEMENT: _("Movement"),
        Signal.EYES: _("Eyes"),
        Signal.CONTACT: _("Loose electrode"),
        Signal.LINK: _("Radio link"),
        Signal.LOST: _("No signal"),
    }
    if signal in words:
        return words[signal], theme.CORAL
    if poor := [name for name, contact in contacts.items() if contact and not is_usable(contact)]:
        names = ", ".join(poor[:_MOST_NAMED]) + "…" * (len(poor) > _MOST_NAMED)
        return _("Check {names}").format(names=names), theme.GOLD
    return _("Clean"), theme.TEAL


def draw_figures(
    canvas: Canvas,
    card: FRect,
    size: float,
    vitals: Vitals,
    contacts: Mapping[str, Contact | None],
) -> None:
    def percent(share: float | None) -> tuple[str, theme.Colour]:
        return "–" if share is None else f"{share:.0%}", theme.WHITE

    figures = (
        (_("Signal and contact"), _state(vitals.signal, contacts), 0.21, 0.4),
        (_("Withheld"), percent(vitals.withheld), 0.54, 0.26),
        (_("Reward rate"), percent(vitals.reward_rate), 0.83, 0.32),
    )
    for title, (value, colour), middle, share in figures:
        x, width = card.left + card.w * middle, card.w * share
        at = (x, card.centery - size)
        canvas.text(title, at, size - 2, theme.MUTED, align="centre", width=width)
        at = (x, card.centery + 0.6 * size)
        canvas.text(value, at, 1.3 * size, colour, bold=True, align="centre", width=width)
