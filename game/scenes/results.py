"""How the session went, and what it unlocked."""

from pygame import FRect

from bci.feedback import TOP_SPEED
from bci.language import spoken
from game.journey.logbook import Logbook
from game.scenes.journey.pictures import draw_next_stop
from game.scenes.journey.words import announcement, draw_in_orbit, draw_unlocked
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import _, clock, long_date
from game.ui.widgets import Button

_LEFT, _WIDTH = 540, 700
_MIDDLE = _LEFT + _WIDTH / 2
_CARD = FRect(_LEFT, 322, _WIDTH, 222)
_CHART = FRect(_LEFT + 64, 376, _WIDTH - 92, 128)


class ResultsScene(SessionScene):
    name = "results"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._outcome = self.mission.shown()
        book = Logbook(stage.station.saves, self.mission.player)
        news = book.news(self._outcome.session_id)
        self._journey, self._bests = book.journey, news.bests
        self._rewards = sorted(news.rewards, key=lambda reward: reward.kind != "planet")
        stage.sound.play("unlock" if self._rewards else "finish")
        rect = FRect(1000, 616, 240, 76)
        done = Button(rect, spoken("Done"), stage.leave, icon="check", primary=True)
        self.form.add(done, focus=True)

    @property
    def speech(self) -> tuple[str, ...]:
        complete = self._outcome.status == "complete"
        lines = [spoken("Mission complete!") if complete else spoken("See you next time!")]
        lines += map(announcement, self._rewards)
        if self._bests:
            lines.append(spoken("That is a new personal best!"))
        return (*dict.fromkeys(lines), spoken("Thank you for flying with me today!"))

    def draw(self, canvas: Canvas) -> None:
        mission, time = self.mission, self.sway
        canvas.text(self.speech[0], (_MIDDLE, 52), 44, bold=True, align="centre", width=_WIDTH)
        when = _("Session {number} · {date}").format(
            number=mission.number, date=long_date(mission.day)
        )
        who = f"{mission.nickname} · {when}"
        canvas.text(who, (_MIDDLE, 96), 17, theme.MUTED, align="centre", width=_WIDTH)
        if self._rewards:
            draw_unlocked(canvas, self._rewards, mission.outfit, time)
        else:
            draw_in_orbit(canvas, mission.level.planet, mission.outfit, time)
        self._draw_figures(canvas)
        parts.card(canvas, _CARD)
        if len(self._outcome.speeds) < 2:
            self._draw_thanks(canvas)
        else:
            self._draw_speeds(canvas)
        self._draw_flags(canvas)
        draw_next_stop(canvas, FRect(_LEFT, 608, 430, 88), self._journey)

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.stage.leave()

    def _draw_speeds(self, canvas: Canvas) -> None:
        speeds, notice = self._outcome.speeds, self._outcome.notice
        at, title = (_LEFT + 28, _CARD.top + 28), notice or _("Your speed during the flight")
        ink, size = (theme.GOLD, 14) if notice else (theme.WHITE, 18)
        canvas.text(title, at, size, ink, bold=True, width=_WIDTH - 56, lines=2)
        parts.line_chart(canvas, _CHART, speeds, TOP_SPEED, (clock(0), clock(len(speeds))))

    def _draw_thanks(self, canvas: Canvas) -> None:
        """Takes the place of the speeds, if there are none to show."""
        x, y = _LEFT + 230, _CARD.centery
        canvas.art("computer", (_LEFT + 120, y + parts.bob(self.sway)), 170)
        notice = self._outcome.notice
        canvas.text(self.speech[-1], (x, y - 30 * bool(notice)), 28, bold=True, width=440, lines=2)
        canvas.text(notice, (x, y + 56), theme.SMALL, theme.GOLD, width=440, lines=3)

    def _draw_figures(self, canvas: Canvas) -> None:
        outcome = self._outcome
        speed = f"{outcome.mean_speed:.0f}" if len(outcome.speeds) else "–"
        figures = [
            ("stars", "star", theme.GOLD, str(outcome.stars), _("Stars")),
            ("score", "cup", theme.TEAL, str(outcome.score), _("Points")),
            ("mean_speed", "gauge", theme.CORAL, speed, _("Mean speed")),
        ]
        if outcome.stars is None:  # a study hides all three
            figures = [("", "flag", theme.GOLD, str(self._journey.flights), _("Flights"))]
        figures.append(("", "clock", theme.LILAC, clock(outcome.seconds), _("Time flown")))
        step = (_WIDTH + 14) / len(figures)
        for index, (key, icon, colour, value, label) in enumerate(figures):
            rect, best = FRect(_LEFT + step * index, 152, step - 14, 140), key in self._bests
            x = rect.centerx
            canvas.panel(rect, edge=theme.GOLD if best else theme.EDGE, line=3 if best else 2)
            parts.token(canvas, icon, (x, rect.top + 2), 24, colour)
            canvas.text(value, (x, rect.top + 58), 38, colour, bold=True, align="centre")
            at, width = (x, rect.top + 102), rect.w - 16
            canvas.text(label, at, theme.SMALL, theme.MUTED, align="centre", width=width, lines=2)
            if best:
                canvas.panel(FRect(x - 72, rect.bottom - 14, 144, 30), theme.GOLD)
                at = (x, rect.bottom + 1)
                canvas.text(_("New best!"), at, 16, theme.INK, bold=True, align="centre")

    def _draw_flags(self, canvas: Canvas) -> None:
        """Draws the notes for the therapist. None is the child's fault, and none is worded so."""
        outcome = self._outcome
        flags = (
            (outcome.simulated, _("Simulated pilot"), theme.LILAC, "settings"),
            (outcome.status != "complete", _("Interrupted"), theme.GOLD, "pause"),
        )
        x: float = _LEFT
        for raised, text, colour, icon in flags:
            if raised:
                x += parts.chip(canvas, text, (x, 576), colour, icon) + 10
