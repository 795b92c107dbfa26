"""What comes next, said by the ship's computer before each phase."""

from pygame import FRect

from bci.feedback import Phase
from bci.language import spoken
from game.journey.story import Page, chapter
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.missions import look_of
from game.ui.planets import draw_page
from game.ui.rocket import draw_hull
from game.ui.scenery import draw_ground
from game.ui.text import _
from game.ui.widgets import Button

_GROUND = 620


class BriefingScene(SessionScene):
    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect = FRect(860 if self._page else 610, 590, 300, 72)  # clear of the launch pad
        self.form.add(
            Button(rect, spoken("Let's go!"), self.go_on, icon="play", primary=True), focus=True
        )
        self.add_pause_button()

    @property
    def portrait(self) -> str:
        feedback = self.mission.feedback
        returning = feedback.returning and feedback.phase is Phase.CALIBRATION
        if feedback.transfer:
            return "briefing-transfer"
        return "briefing-returning" if returning else f"briefing-{feedback.phase}"

    @property
    def speech(self) -> tuple[str, ...]:
        title, points = self._script()
        story = [self._page.text] if self._page else []
        return (*story, title, *(text for __, text in points))

    @property
    def _page(self) -> Page | None:
        """The planet's story, which is told as the flight is about to begin."""
        mission, feedback = self.mission, self.mission.feedback
        if feedback.phase is not Phase.FLIGHT or feedback.progress:
            return None
        return chapter(mission.level.planet, mission.visits).opening

    def draw(self, canvas: Canvas) -> None:
        self._draw_route(canvas)
        if page := self._page:
            draw_ground(canvas, self.mission.level.planet, _GROUND)  # ready for the take-off
            parts.card(canvas, FRect(30, 140, 316, 420))
            draw_page(canvas, self.mission.level.planet, page, FRect(40, 150, 296, 290), self.sway)
            canvas.text(page.text, (188, 498), 18, align="centre", width=290, lines=4)
            parts.card(canvas, FRect(360, 140, 800, 420))
        else:
            parts.speech(canvas, FRect(360, 140, 800, 420), self.sway)
        title, points = self._script()
        canvas.text(title, (404, 198), theme.TITLE, bold=True, width=720)
        for row, (picture, text) in enumerate(points):
            y = 296 + 98 * row
            canvas.disc((446, y), 42, theme.INK)
            if picture == "rocket":
                draw_hull(canvas, (446, y), 50, outfit=self.mission.outfit)
            else:
                canvas.art(picture, (446, y), 60)
            canvas.text(text, (510, y), 23, width=620, lines=2)
        self.draw_space_hint(canvas)

    def go_on(self) -> None:
        self.mission.proceed()

    def _script(self) -> tuple[str, list[tuple[str, str]]]:
        mission = self.mission
        still = ("face-calm", spoken("Keep your body still and your face soft."))
        if mission.feedback.phase is Phase.BASELINE:
            rest = spoken("When you see the moon, rest with your eyes open.")
            if mission.screens == "flying":
                rest = spoken("I will fly for now. Just watch, and rest with your eyes open.")
            tuning = ("computer", spoken("I will tune the rocket to you while you rest."))
            again = mission.feedback.cycle > 0
            title = spoken("Another quiet moment") if again else spoken("First, a quiet moment")
            return title, [("moon", rest), tuning, still]
        if mission.feedback.transfer:
            return spoken("Time for the autopilot"), [
                ("rocket", spoken("The rocket flies by itself. Focus just as you did before.")),
                ("star", spoken("At the end, I will show you how it went.")),
                still,
            ]
        if mission.feedback.phase is Phase.CALIBRATION:
            if mission.screens == "thesis":
                rest = spoken("When it goes away, rest with your eyes open.")
            else:
                rest = spoken("When you see the moon, rest with your eyes open.")
            attend = "rocket", spoken("When you see the rocket, give it all your attention.")
            if mission.screens == "flying":
                words = spoken("I will fly for now. When you see the target, focus on the rocket.")
                attend = "mission/target", words
            if mission.feedback.returning:
                check = spoken("I remember how you focus, so one short check may be all I need.")
                points = [("computer", check), attend, ("moon", rest)]
                return spoken("Welcome back!"), points
            return spoken("Teach me how you focus"), [attend, ("moon", rest), still]
        if mission.feedback.phase is Phase.PRACTICE:
            points = [("rocket", spoken("Pay attention to the rocket, and it speeds up.")), still]
            unsure = mission.validation and not mission.validation.usable
            learnt = spoken("I have learnt how you focus.")
            careful = spoken("I may make mistakes today. That is not your fault.")
            points.insert(0, ("computer", careful if unsure else learnt))
            return spoken("Time for a test flight"), points
        look, last = look_of(mission.level), still
        if Phase.PRACTICE not in mission.phases:  # in which this is said
            last = ("face-concentrated", spoken("Pay attention to the rocket, and it speeds up."))
        elif mission.validation and not mission.validation.usable:
            last = ("computer", spoken("I may make mistakes today. That is not your fault."))
        return spoken("Ready for lift-off!"), [
            ("star", spoken("The faster you fly, the more stars you collect.")),
            ("rocket" if mission.level.mission == "stars" else look.badge, look.advice),
            last,
        ]

    def _draw_route(self, canvas: Canvas) -> None:
        feedback = self.mission.feedback
        first = _("Short check") if feedback.returning else _("Calibration")
        names = {Phase.CALIBRATION: first, Phase.PRACTICE: _("Practice")}
        names |= {Phase.BASELINE: _("Tuning"), Phase.FLIGHT: _("Flight")}
        route = {phase: names[phase] for phase in self.mission.phases}
        now = list(route).index(feedback.phase) if feedback.phase in route else 0
        for index, name in enumerate(route.values()):
            x = 760 + 260 * (index - (len(route) - 1) / 2)
            if index:
                parts.bar(canvas, FRect(x - 228, 50, 196, 5), float(index <= now))
            icon = "check" if index < now else "play" if index == now else "dots"
            colour = theme.TEAL if index < now else theme.GOLD if index == now else theme.MUTED
            parts.token(canvas, icon, (x, 52), 20, colour)
            canvas.text(name, (x, 94), 18, colour, bold=True, align="centre")
