"""The listener, with a sound on each side. Nothing moves in time with a sound: the eyes would
then evoke a response of their own."""

from pygame import FRect

from bci.language import _
from game.quiz.view import LEFT, RIGHT
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.theme import Colour, Point

COLOURS = (theme.CORAL, theme.TEAL)
_CARD = (250, 290)


def answer_look(said: int | None) -> tuple[str, Colour, str]:
    """Gives an answer's icon, colour and word."""
    if said is None:
        return "dots", theme.LILAC, _("Not sure")
    return ("check", theme.TEAL, _("Yes")) if said else ("cross", theme.CORAL, _("No"))


def draw_waves(canvas: Canvas, at: Point, ear: int, colour: Colour, lit: bool) -> None:
    arcs = "".join(
        f'<path d="M{12 + 24 * n} {52 - 20 * n} q{14 + 11 * n} {28 + 20 * n} 0 {56 + 40 * n}" '
        f'fill="none" stroke="{paint(colour if lit else theme.RAISED)}" stroke-width="9" '
        f'stroke-linecap="round" stroke-opacity="{1 - 0.25 * n}"/>'
        for n in range(3)
    )
    flip = ' transform="translate(90 0) scale(-1 1)"' if ear == LEFT else ""
    canvas.figure(FRect(at[0] - 45, at[1] - 80, 90, 160), f"<g{flip}>{arcs}</g>")


def draw_listener(
    canvas: Canvas, y: float, sounding: tuple[int, ...], time: float, size: float = 260
) -> None:
    """Draws the listener, whose left is the screen's left, as in a mirror."""
    canvas.art("glow", (theme.MIDDLE, y), 1.6 * size, alpha=90, tint=theme.LILAC)
    canvas.art("quiz-listener", (theme.MIDDLE, y + parts.bob(time, 4)), size)
    for ear in (LEFT, RIGHT):
        x = theme.MIDDLE + (2 * ear - 1) * (size / 2 + 62)
        draw_waves(canvas, (x, y), ear, COLOURS[ear], ear in sounding)


def draw_sides(canvas: Canvas, y: float, carrier: str, chosen: int | None, dim: bool) -> None:
    """Draws a card for each answer. With `dim`, any that is not `chosen` stands back."""
    for ear in (LEFT, RIGHT):
        card = FRect((0, 0), _CARD)
        card.center = x, __ = theme.MIDDLE + (2 * ear - 1) * 400, y
        icon, colour, word = answer_look(ear)
        if faded := dim and ear != chosen:
            colour = theme.mix(theme.PANEL, colour, 0.45)
        edge = colour if ear == chosen else theme.RAISED if faded else theme.EDGE
        canvas.panel(card, radius=36, edge=edge, line=6 if ear == chosen else 2)
        parts.token(canvas, icon, (x, y - 64), 52, colour)
        canvas.text(word, (x, y + 28), 44, colour, bold=True, align="centre")
        side = _("Right ear") if ear else _("Left ear")
        ink = theme.MUTED if faded else theme.WHITE
        canvas.text(side, (x, y + 78), colour=ink, bold=True, align="centre", width=230)
        name = sound_names(carrier)[ear]
        canvas.text(name, (x, y + 108), 18, theme.MUTED, align="centre", width=230)


def sound_names(carrier: str) -> tuple[str, str]:
    return {
        "music": (_("Piano"), _("Harmonica")),
        "nature": (_("Crickets"), _("Wind")),
        "tones": (_("Low tone"), _("High tone")),
    }[carrier]
