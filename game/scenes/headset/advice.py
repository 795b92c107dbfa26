"""What each electrode's state looks like, and what to do about it."""

from dataclasses import dataclass

from pygame import FRect

from bci.feedback import Contact, Helmet
from bci.language import _, spoken
from game.ui import parts, theme
from game.ui.canvas import Canvas

MARKS = {
    None: ("dots", theme.MUTED),
    Contact.GOOD: ("check", theme.TEAL),
    Contact.FLAT: ("flat", theme.CORAL),
    Contact.RAILED: ("cross", theme.CORAL),
    Contact.NOISY: ("noisy", theme.GOLD),
    Contact.MAINS: ("bolt", theme.GOLD),
    Contact.BRIDGED: ("link", theme.GOLD),
}
_NAMED = 6
_TEXT_LEFT, _PAD = 62, 14


@dataclass(frozen=True)
class Line:
    icon: str
    colour: theme.Colour
    text: str


def advice(helmet: Helmet, home: bool = False) -> list[Line]:
    """Lists what is wrong, with each remedy. At `home`, nobody may overrule the check."""
    lines = [Line("alert", theme.CORAL, helmet.problem)] if helmet.problem else []
    sentences = {
        Contact.FLAT: _("No signal from {names}. Check the lead and press the sensor on."),
        Contact.RAILED: _("Off the scale at {names}. Part the hair and seat the sensor again."),
        Contact.NOISY: _("Noise at {names}. Check the lead, and add gel or water."),
        Contact.MAINS: _("{hertz} Hz mains hum at {names}. Move off cables and check the ground."),
        Contact.BRIDGED: _("Bridged: {names}. Dry the gel or sweat between them."),
    }
    if helmet.no_head and helmet.problem:  # it has named the lead, and the child is not to blame
        way_on = _("A therapist may fly anyway. The session is marked.")
        if home:
            way_on = _(
                "Go back, and fit the headset again. If that does not help, call the clinic."
            )
        lines.append(Line("flag", theme.MUTED, way_on))
    for contact, sentence in () if helmet.no_head else sentences.items():
        if names := [one.name for one in helmet.electrodes if one.contact is contact]:
            more = f" +{len(names) - _NAMED}" if len(names) > _NAMED else ""
            text = sentence.format(names=", ".join(names[:_NAMED]) + more, hertz=helmet.mains)
            lines.append(Line(*MARKS[contact], text))
    if not lines and helmet.ready:
        lines = [Line("check", theme.TEAL, spoken("Your helmet is working. Ready when you are!"))]
    elif not lines and helmet.stream:
        lines = [Line("dots", theme.MUTED, _("Sit still for a moment while the sensors settle."))]
    elif not lines:
        hint = _("Switch the headset on, and start its LSL stream in the maker's program.")
        lines = [Line("signal", theme.MUTED, hint)]
    return lines + [Line("alert", theme.LILAC, warning) for warning in helmet.warnings]


def draw_advice(canvas: Canvas, lines: list[Line], room: FRect) -> float:
    """Draws the lines on a card at the foot of `room`, as tall as they need. Gives its top."""
    size, width = (
        (19 if len(lines) == 1 else 16 if len(lines) < 6 else 14),
        room.w - _TEXT_LEFT - 20,
    )
    lengths = [canvas.measure(line.text, size) for line in lines]
    rows = [1 if length < width - 2 else int(length / (0.9 * width)) + 1 for length in lengths]
    heights = [size * 1.36 * count + 10 for count in rows]
    tall = max(sum(heights) + 2 * _PAD, 76)
    y = room.bottom - (tall + sum(heights)) / 2
    parts.card(canvas, FRect(room.left, room.bottom - tall, room.w, tall))
    for line, count, height in zip(lines, rows, heights, strict=True):
        middle, y = y + height / 2, y + height
        parts.token(canvas, line.icon, (room.left + 34, middle), 0.75 * size, line.colour)
        canvas.text(line.text, (room.left + _TEXT_LEFT, middle), size, width=width, lines=count)
    return room.bottom - tall


def draw_alert(canvas: Canvas, text: str) -> None:
    """Draws a warning that arises in a session, along the foot of whatever screen is showing."""
    width = min(canvas.measure(text, 14) + 2, 1100)
    rect = FRect(theme.MIDDLE - width / 2 - 28, 686, width + 56, 28)
    canvas.panel(rect, theme.INK, edge=theme.LILAC, line=1)
    parts.token(canvas, "alert", (rect.left + 20, rect.centery), 9, theme.LILAC)
    canvas.text(text, (rect.left + 38, rect.centery), 14, width=width)
