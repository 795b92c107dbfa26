"""The rocket with its instruments close round it, and the way that it shows delight."""

import math

from pygame import FRect

from bci.feedback import TOP_SPEED
from game.content.outfit import Outfit
from game.flight.flight import Flight
from game.ui import dials, parts, theme
from game.ui.canvas import Canvas
from game.ui.course import COURSE_Y, NOSE_X, ROCKET_X, Course
from game.ui.missions import look_of
from game.ui.rocket import Mood, draw_rocket

_WARP_IN_SECONDS, _WARP_OUT_SECONDS = 0.9, 1.4
_STAR_SECONDS, _BONUS_SECONDS = 0.7, 1.8
_POWER_SECONDS = 0.6
_PAD_DROP = 64  # from the course down to the launch pad
_DIAL_CENTRE, _DIAL_RADIUS = (ROCKET_X, COURSE_Y + 28), 202
_TALLY = FRect(ROCKET_X - 124, COURSE_Y + 120, 248, 54)
_TALLY_STAR = (_TALLY.left + 30, _TALLY.centery - 1)
_PRIZE = (_TALLY.right + 40, _TALLY.centery)


class Cockpit:
    def __init__(self, flight: Flight, outfit: Outfit) -> None:
        self.flight, self._outfit = flight, outfit
        self._stars, self._bonuses, self._warping = flight.stars, flight.bonuses, flight.warp
        self._since_star = self._since_bonus = math.inf
        self._warp = self._time = 0.0
        self._power = 1.0
        self.look, self._moments = (
            look_of(flight.level),
            flight.quest.moments if flight.quest else 0,
        )

    @property
    def warp(self) -> float:
        return theme.ease(self._warp) * self._power

    @property
    def thrust(self) -> float:
        """The speed as it is shown, from 0 to 1."""
        return self.flight.speed / TOP_SPEED * self._power

    def update(self, dt: float, *, lost: bool = False) -> list[str]:
        """Returns the names of the sounds for what has just happened.

        With the signal `lost` the flight stands still at its last speed, which must not show.
        """
        flight, sounds = self.flight, []
        self._time += dt
        self._power = theme.approach(self._power, float(not lost), dt / _POWER_SECONDS)
        self._since_star += dt
        self._since_bonus += dt
        if flight.stars > self._stars:
            self._since_star = 0.0
            sounds.append("star")
        if flight.bonuses > self._bonuses:
            self._since_bonus = 0.0
            sounds.append(self.look.bonus_sound)
        if flight.quest and flight.quest.moments > self._moments:
            self._moments = flight.quest.moments
            sounds.append(self.look.moment_sound)
        if flight.warp and not self._warping:
            sounds.append("warp")
        self._stars, self._bonuses, self._warping = flight.stars, flight.bonuses, flight.warp
        seconds = _WARP_IN_SECONDS if flight.warp else _WARP_OUT_SECONDS
        self._warp = theme.approach(self._warp, float(flight.warp), dt / seconds)
        return sounds

    def draw(self, canvas: Canvas, still: bool, grounded: float = 0.0) -> None:
        """Draws the flight. If `still`, things fade and do not move. `grounded` is 1 on the pad."""
        course = Course(canvas, self.flight, still)
        time, thrust = 0.0 if still else self._time, self.thrust
        y = course.place(0)[1] + parts.bob(time, 3) + _PAD_DROP * grounded
        if not grounded:
            self.look.draw(canvas, self.flight, y, time)
        course.draw_behind_rocket()
        if self.warp:
            canvas.art("warp-wave", (ROCKET_X - 70, y), 250, alpha=round(255 * self.warp))
        glad = self.warp > 0.5 or self._since_star < _STAR_SECONDS or self._since_bonus < 1
        mood: Mood = "joy" if glad else "keen" if thrust > 0.55 else "calm"
        draw_rocket(
            canvas,
            (ROCKET_X, y),
            156,
            thrust=thrust,
            time=time,
            angle=course.climb,
            warp=self.warp,
            outfit=self._outfit,
            mood=mood,
        )
        course.draw_before_rocket()
        self._draw_speed(canvas, thrust)
        if not grounded:
            self._draw_tally(canvas)
            self._draw_prize(canvas, still)
        self._draw_catch(canvas, y, still)

    def _draw_speed(self, canvas: Canvas, thrust: float) -> None:
        goal = self.flight.goal and self.flight.goal / TOP_SPEED
        dials.draw_speedometer(canvas, _DIAL_CENTRE, _DIAL_RADIUS, thrust, goal)
        at, lit = dials.speedometer_end(_DIAL_CENTRE, _DIAL_RADIUS), round(self.warp * 8) / 8
        canvas.disc(at, 18, theme.mix(theme.RAISED, theme.WHITE, lit))
        canvas.icon("bolt", at, 24, theme.mix(theme.MUTED, theme.INK, lit))

    def _draw_tally(self, canvas: Canvas) -> None:
        left, y = _TALLY.left, _TALLY.centery
        canvas.panel(_TALLY, radius=27, edge=theme.EDGE)
        canvas.art("star", _TALLY_STAR, 38)
        canvas.text(str(self.flight.stars), (left + 56, y - 1), theme.LARGE, theme.GOLD, bold=True)
        canvas.icon("cup", (left + 136, y), 22, theme.MUTED)
        canvas.text(str(self.flight.score), (left + 155, y - 1), 20, theme.MUTED, bold=True)

    def _draw_prize(self, canvas: Canvas, still: bool) -> None:
        """Draws the way to the next bonus, and any bonus as it is won."""
        parade, (x, y) = self.flight.parade, _PRIZE
        if parade and 0 < (passed := parade.passed(self.flight.time)) < 1:
            alpha = round(255 * theme.ease(min(passed, 1 - passed) / 0.05))
            dials.draw_ring(canvas, _PRIZE, 66, parade.visitor.ignored, theme.TEAL, alpha)
            canvas.art("gem", (x, y + 2), 34, alpha=alpha)
        prize = self.look.badge if self.flight.quest else "gem"
        if quest := self.flight.quest:
            dials.draw_ring(canvas, _PRIZE, 66, quest.share, theme.TEAL)
            canvas.art(prize, _PRIZE, 32)
        if (age := self._since_bonus / _BONUS_SECONDS) < 1:
            with canvas.faded(FRect(x - 70, y - 70, 220, 140), theme.ease(min(age, 1 - age) / 0.2)):
                canvas.art("glow", _PRIZE, 136, tint=theme.TEAL)
                canvas.art(prize, (x, y + 2), 60)
                at = (x + 40, y - (0 if still else 16 * age))
                canvas.text(f"+{self.flight.bonus_points}", at, theme.LARGE, theme.TEAL, bold=True)

    def _draw_catch(self, canvas: Canvas, y: float, still: bool) -> None:
        """Draws a star bursting into sparkles, and swinging under the rocket into the tally."""
        if (age := self._since_star / _STAR_SECONDS) >= 1:
            return
        alpha = round(255 * (1 - theme.ease(age)))
        canvas.art("glow", (NOSE_X, y), 190, tint=theme.GOLD, alpha=alpha)
        if still:
            canvas.art("star", (NOSE_X, y), 64, alpha=alpha)
            return
        for index in range(10):
            turn = math.tau * index / 10 + self._stars
            size, reach, tint = (28, 92, theme.GOLD) if index % 2 else (18, 62, theme.WHITE)
            reach_now = reach * math.sqrt(age)
            at = (NOSE_X + reach_now * math.cos(turn), y + reach_now * math.sin(turn))
            canvas.art("sparkle", at, size, tint=tint, alpha=alpha)
        way = theme.ease(age)
        across, down = _TALLY_STAR[0] - NOSE_X, _TALLY_STAR[1] - y
        at = (NOSE_X + across * way**2, y + down * (1 - (1 - way) ** 2))
        canvas.art("star", at, 64 - 9 * round(3 * way))
