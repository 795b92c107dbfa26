"""The child's screens: the rule, the lookout's window, and the end."""

from collections.abc import Sequence
from typing import cast

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, spoken
from game.content.paths import ASSETS
from game.lookout.course import State
from game.lookout.session import Lookout
from game.lookout.timings import Part
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Step, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

_KEYS = (pygame.K_SPACE, pygame.K_RETURN, pygame.K_KP_ENTER)
_CENTRE = (theme.MIDDLE, 340)
_PICTURES = {True: "lookout-star", False: "lookout-rock"}
_SETTLING_SECONDS = 2.0  # a press that was meant for the last picture must not skip a screen


class _Prompt(ActivityScene):
    """A screen with one button, which wakes after a moment."""

    mission: Lookout
    music = False

    def offer(self, rect: FRect, label: str, icon: str) -> None:
        self._button = Button(rect, label, self.go_on, icon=icon, primary=True)
        self.form.add(self._button, focus=True)
        self._button.enabled = False

    def update(self, dt: float) -> None:
        super().update(dt)
        self._button.enabled = self.time >= _SETTLING_SECONDS


class LookoutBriefingScene(_Prompt):
    """Says the rule before practice, again if it was not understood, and before each part."""

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.offer(FRect(490, 622, 300, 72), spoken("Let's go!"), "play")
        self.add_pause_button()

    @property
    def portrait(self) -> str:
        course = self.mission.course
        again = course.part is Part.PRACTICE and course.rounds
        return "lookout-again" if again else f"lookout-before-{course.part}"

    @property
    def speech(self) -> Sequence[str]:
        rule = (
            spoken("When you see the star, press as fast as you can!"),
            spoken("When you see the sleepy rock, do not press. Let it sleep."),
        )
        return self._words()[1], *rule

    def draw(self, canvas: Canvas) -> None:
        title, line = self._words()
        parts.heading(canvas, title)
        canvas.art("computer", (190, 150 + parts.bob(self.sway, 4)), 120)
        parts.card(canvas, FRect(270, 104, 880, 92))
        canvas.text(line, (298, 150), width=824, lines=2)
        rules = (
            (True, "lookout-press", _("Star: press!"), _("Space, Enter, a click or a touch")),
            (False, "lookout-wait", _("Rock: do not press"), _("Let it sleep")),
        )
        for left, (go, hand, rule, hint) in zip((130, 655), rules, strict=True):
            card = FRect(left, 220, 495, 376)
            canvas.panel(card, edge=theme.TEAL if go else theme.LILAC)
            canvas.art(_PICTURES[go], (left + 145, 355), 220)
            canvas.icon("next", (left + 284, 360), 34, theme.MUTED)
            canvas.art(hand, (left + 390, 355), 140)
            canvas.text(rule, (card.centerx, 510), 34, bold=True, align="centre", width=460)
            canvas.text(hint, (card.centerx, 558), 18, theme.MUTED, align="centre", width=460)

    def go_on(self) -> None:
        self.mission.course.go_on()

    def _words(self) -> tuple[str, str]:
        course = self.mission.course
        if course.part is Part.WATCH:
            return _("Part 1 of 2"), spoken(
                "Now for the real watch. I will keep quiet. Stars are rare here, so keep looking!"
            )
        if course.part is Part.HOLD:
            return _("Part 2 of 2"), spoken(
                "Have a stretch! In this last part there are lots of stars. Look out for the rocks."
            )
        if course.rounds:
            return _("Lookout"), spoken("Good try! Let's practise once more.")
        return _("Lookout"), spoken(
            "You are the ship's lookout! Watch the round window. First, let's practise."
        )


class LookoutScene(ActivityScene):
    """The window. Nothing in it moves or sounds but the pictures, and feedback in practice."""

    mission: Lookout
    music = for_children = False
    every_refresh = True
    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.add_pause_button()
        self._held: set[int] = set()
        self._praised: object = None

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def in_trial(self) -> bool:
        """Always true, since a picture must keep its size from the first trial to the last."""
        return True

    @property
    def portrait(self) -> str | None:
        course = self.mission.course
        if course.part is not Part.PRACTICE:
            return None  # saving a picture would make a frame late
        if course.state is State.FEEDBACK and course.trial:
            return f"lookout-{course.trial.outcome}"
        return None if course.picture is None else _PICTURES[course.picture]

    @property
    def speech(self) -> Sequence[str]:
        course = self.mission.course
        if course.state is not State.FEEDBACK or not (trial := course.trial):
            return ()
        if trial.outcome == "omission" and trial.early:
            return (spoken("Too soon! Look first."),)
        lines = {
            "hit": spoken("You caught the star!"),
            "omission": spoken("Press for the star!"),
            "rejection": spoken("Good waiting!"),
            "commission": spoken("Oops! Let the rock sleep."),
        }
        return (lines[trial.outcome],)

    def intercept(self, event: Event) -> bool:
        if event.type == pygame.WINDOWFOCUSLOST:  # the keys now go to another window
            self.escape()
        elif event.type in (pygame.KEYDOWN, pygame.KEYUP) and event.key in _KEYS:
            if event.type == pygame.KEYUP:
                self._held.discard(event.key)
            elif event.key not in self._held:  # a key that is held down presses once
                self._held.add(event.key)
                self.mission.press()
        elif event.type == pygame.FINGERDOWN:  # a second finger makes no click
            self.mission.press()
        else:
            return False
        return True

    def handle(self, event: Event) -> None:
        clicked = event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT
        if clicked and not any(one.rect.collidepoint(event.pos) for one in self.form.widgets):
            self.mission.press()
        else:
            super().handle(event)

    def update(self, dt: float) -> None:
        super().update(dt)
        course = self.mission.course
        if course.state is State.LEAD_IN:  # a key may have been let go under another screen
            self._held = {key for key in self._held if pygame.key.get_pressed()[key]}
        if course.state is State.FEEDBACK and course.trial is not self._praised:
            self._praised = course.trial
            if course.trial and course.trial.right:
                self.stage.sound.play("star")
        if self.mission.over:
            self.stage.finish()

    def draw(self, canvas: Canvas) -> None:
        course = self.mission.course
        canvas.surface.fill(theme.PANEL)  # the sky differs from one visit to the next
        if course.state is State.LEAD_IN:  # made now, behind the window, so no onset waits for it
            for name in _PICTURES.values():
                _draw_now(canvas, name, 250)
        _draw_now(canvas, "lookout-window", 560)
        if course.picture is not None:
            _draw_now(canvas, _PICTURES[course.picture], 250)
        elif course.state is State.FEEDBACK and (trial := course.trial):
            _draw_now(canvas, _PICTURES[trial.go], 250)
            line = self.speech[0]
            icon, colour = ("check", theme.TEAL) if trial.right else ("retry", theme.CORAL)
            width = canvas.measure(line, theme.LARGE, bold=True) + 110
            plate = FRect(theme.MIDDLE - width / 2, 636, width, 60)
            canvas.panel(plate, theme.INK, edge=colour)
            parts.token(canvas, icon, (plate.left + 36, plate.centery), 20, colour)
            canvas.text(line, (plate.left + 72, plate.centery), theme.LARGE, bold=True)
        else:
            canvas.icon("plus", _CENTRE, 28, theme.MUTED)
        if course.part is Part.PRACTICE:
            canvas.text(_("Practice"), (32, 680), theme.BODY, theme.MUTED, bold=True)

    def flipped(self) -> None:
        self.mission.flipped()


class LookoutEndScene(_Prompt):
    """Thanks the child. It shows no score, which would change how they play the next time."""

    name = "lookout-end"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.offer(FRect(490, 622, 300, 72), spoken("Done"), "check")

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Your watch is over. Thank you, lookout!"),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, self.speech[0], 110, 1100)
        for index, name in enumerate(("lookout-star", "computer", "lookout-rock")):
            canvas.art(name, (380 + 260 * index, 300 + parts.bob(self.sway + index)), 220)
        notes = self.mission.result().cautions or (
            _("The scores are in the console, under Assess."),
        )
        parts.card(canvas, FRect(200, 452, 880, 146))
        parts.chip(canvas, _("For the therapist"), (224, 484), theme.GOLD, "person")
        canvas.text(" ".join(notes), (228, 548), 18, width=824, lines=3)

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.stage.leave()


def _draw_now(canvas: Canvas, name: str, height: float) -> None:
    """Draws art in the window's middle in this very frame. `Canvas.art` may put it off."""
    canvas.drawing(name, (ASSETS / "art" / f"{name}.svg").read_bytes, _CENTRE, height)


def lookout_screen(visit: Visit) -> type[ActivityScene]:
    """Gives the screen that an attempt calls for."""
    if visit.step is Step.RESULTS:
        return LookoutEndScene
    waiting = cast("Lookout", visit.mission).course.state is State.BRIEFING
    return LookoutBriefingScene if waiting else LookoutScene
