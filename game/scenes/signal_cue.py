"""The ship's computer's gentle word when the EEG cannot be trusted."""

from pygame import FRect

from bci.feedback import Signal
from bci.language import spoken
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.theme import Point

_LINGER = 1.5  # seconds: long enough to read, and it keeps a fitful signal from blinking


def _advice(signal: Signal) -> tuple[str, str]:
    return {
        Signal.MUSCLE: ("smile", spoken("Let your face and jaw go soft")),
        Signal.MOVEMENT: ("person", spoken("Float still, like an astronaut")),
        Signal.EYES: ("eye", spoken("Keep your eyes gently open")),
        Signal.CONTACT: ("headset", spoken("A sensor is loose. Ask for help")),
        Signal.LINK: ("signal", spoken("The radio signal is weak. Ask for help")),
        Signal.LOST: ("signal", spoken("Waiting for your headset…")),
    }[signal]


def draw_advice(canvas: Canvas, text: str, icon: str, at: Point, opacity: float) -> None:
    width, y = canvas.measure(text, bold=True) + 150, at[1]
    rect = FRect(at[0] - width / 2, y - 28, width, 56)
    with canvas.faded(rect.inflate(40, 40), opacity):
        canvas.panel(rect, radius=28, edge=theme.LILAC)
        canvas.art("computer", (rect.left + 26, y - 4), 76)
        canvas.text(text, (rect.left + 78, y), bold=True)
        parts.token(canvas, icon, (rect.right - 30, y), 19, theme.LILAC)


class SignalCue:
    def __init__(self) -> None:
        self._signal = Signal.GOOD
        self._age = self._quiet = _LINGER
        self._shown = 0.0

    def update(self, dt: float, signal: Signal) -> None:
        self._age += dt
        self._quiet = self._quiet + dt if signal is Signal.GOOD else 0.0
        if signal not in (Signal.GOOD, self._signal) and self._age >= _LINGER:
            self._signal, self._age = signal, 0.0
        self._shown = theme.approach(self._shown, float(self._quiet < _LINGER), 3 * dt)

    @property
    def speech(self) -> list[str]:
        showing = self._shown > 0 and self._signal is not Signal.GOOD
        return [_advice(self._signal)[1]] if showing else []

    def draw(self, canvas: Canvas, at: Point) -> None:
        if self.speech:
            icon, text = _advice(self._signal)
            draw_advice(canvas, text, icon, at, theme.ease(self._shown))
