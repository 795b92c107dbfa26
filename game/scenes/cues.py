"""The target and the moon, on plates that give off the same light; and a probe in flight."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.feedback import Cue, Feedback
from bci.language import _, spoken
from game.scenes.signal_cue import draw_advice
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.light import Overlay, matching_grounds
from game.ui.theme import Point

FADE_SECONDS, WORD_SECONDS = 0.25, 2.0
_BANNER = FRect(320, 140, 480, 140)  # the plate, in flight
_BANNER_RIM = 0.075  # the share of it taken by the edge and the round corners
_THANKS_SECONDS = 4.0


def cue_words(cue: Cue | None) -> tuple[str, str]:
    return {
        Cue.ATTENTION: (spoken("Focus"), _("Give the rocket all your attention")),
        Cue.REST: (spoken("Rest"), _("Eyes open, let your mind wander")),
        None: (spoken("Wait"), _("The next step is on its way")),
    }[cue]


def _draw_banner(canvas: Canvas, cue: Cue | None) -> None:
    word, line = cue_words(cue)
    if cue:
        emblem = "mission/target" if cue is Cue.ATTENTION else "moon"
        canvas.art(emblem, (_BANNER.left + 76, _BANNER.centery), 96)
    canvas.text(word, (_BANNER.left + 144, _BANNER.centery - 26), theme.TITLE, bold=True, width=290)
    canvas.text(line, (_BANNER.left + 146, _BANNER.centery + 26), 18, width=290, lines=2)


class Plates:
    """Each cue's plate makes up for the light that its emblem lacks. The default is a banner."""

    def __init__(
        self,
        rect: FRect = _BANNER,
        rim: float = _BANNER_RIM,
        radius: int = 36,
        emblem: Callable[[Canvas, Cue | None], None] = _draw_banner,
    ) -> None:
        self.rect, self._rim, self._radius, self._emblem = rect, rim, radius, emblem
        self._overlays: dict[Cue, Overlay] = {}
        self.grounds: dict[Cue | None, theme.Colour] = {}

    def match(self, canvas: Canvas) -> bool:
        """Says whether they are ready, which takes a few frames. Call it before drawing."""
        for cue in () if self.grounds else Cue:
            if cue not in self._overlays:
                draw = partial(self._emblem, canvas, cue)
                overlay = Overlay(canvas.surface, canvas.area(self.rect), draw, self._rim)
                if not canvas.images.behind:
                    self._overlays[cue] = overlay
                if canvas.images.behind or canvas.images.hurried:
                    return False
        if not self.grounds:
            grounds = matching_grounds(list(self._overlays.values()), theme.PANEL)
            self.grounds = {None: theme.PANEL, **dict(zip(self._overlays, grounds, strict=True))}
        return True

    def draw(self, canvas: Canvas, cue: Cue | None) -> None:
        canvas.panel(self.rect, self.grounds[cue], radius=self._radius, edge=theme.EDGE, line=3)
        self._emblem(canvas, cue)


class Probe:
    """A signal to the planet: the autopilot flies, two cues pass, and the planet always answers."""

    def __init__(self) -> None:
        self._plates = Plates()
        self._probing, self._shown = False, 0.0
        self._cue: Cue | None = None
        self._last: Cue | None = None
        self._age = _THANKS_SECONDS  # since the latest change

    def update(self, dt: float, feedback: Feedback) -> str | None:
        """Follows the flight, and gives the name of any sound that is due."""
        self._age += dt
        self._shown = theme.approach(self._shown, float(bool(feedback.cue)), dt / FADE_SECONDS)
        if (feedback.probing, feedback.cue) == (self._probing, self._cue):
            return None
        self._last, self._age = self._cue, 0.0
        self._probing, self._cue = feedback.probing, feedback.cue
        return f"cue-{self._cue}" if self._cue else "cue" if self._probing else "check"

    @property
    def line(self) -> str:
        """What the ship's computer says now, or ""."""
        if self._cue:
            return cue_words(self._cue)[0] if self._age < WORD_SECONDS else ""
        if self._probing:
            return spoken("Free ride! Let's signal the planet")
        return spoken("They heard you! Your turn to fly") if self._age < _THANKS_SECONDS else ""

    @property
    def portrait(self) -> str | None:
        moment = self._cue or ("ready" if self._probing else "thanks")
        return f"probe-{moment}" if self.line and self._age > 1 else None

    def draw(self, canvas: Canvas, advice_at: Point, planet_at: Point, still: bool) -> None:
        plates, cue = self._plates, self._cue or self._last
        if (self._probing or self._shown) and plates.match(canvas) and cue and self._shown:
            arrived = theme.ease(self._age / FADE_SECONDS) if self._cue and self._last else 1.0
            if arrived < 1:
                plates.draw(canvas, self._last)
            with canvas.faded(plates.rect, arrived * theme.ease(self._shown)):
                plates.draw(canvas, cue)
        if self._cue or not self.line:
            return
        left = FADE_SECONDS if self._probing else _THANKS_SECONDS - self._age
        shown = theme.ease(min(self._age, left) / FADE_SECONDS)
        draw_advice(canvas, self.line, "signal" if self._probing else "smile", advice_at, shown)
        for index in range(5) if not self._probing else ():  # the planet's answer
            x, y = planet_at[0] - 120 + 60 * index, planet_at[1] + 150 - 12 * (index - 2) ** 2
            y += 0 if still else parts.bob(self._age + index, 6)
            canvas.art("star", (x, y), 44, alpha=round(255 * shown))
