"""Keeps on stage the screen that a session calls for, or that of a problem or a new headset."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import _, spoken
from bci.sources.feed import Origin
from game.games import game_of
from game.scenes.helmet import HelmetScene
from game.scenes.home.again import AgainScene
from game.scenes.home.headset_guide import HeadsetGuideScene
from game.scenes.notice import back_button, draw_for_adult, draw_notice
from game.scenes.pause import PauseScene
from game.scenes.review import ReviewScene
from game.scenes.session import ActivityScene
from game.scenes.stage import Scene, Stage, Step, Visit
from game.session.headsets import Headsets
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class OfferScene(Scene):
    name = "headset-offer"

    def __init__(self, stage: Stage, visit: Visit, offer: Origin) -> None:
        super().__init__(stage)
        self._visit, self.offer = visit, offer
        self._awaited = visit.mission.headset.connection.awaited
        rect, label = FRect(360, 540, 380, 68), spoken("Keep waiting")
        self.form.add(Button(rect, label, self.escape, icon="pause", primary=True), focus=True)
        label = spoken("Use this headset") if offer.uid else spoken("Search again")
        self.form.add(Button(FRect(780, 540, 380, 68), label, self._accept, icon="headset"))

    @property
    def speech(self) -> Sequence[str]:
        if self.stage.station.home:
            return (spoken("I cannot find your headset. Please ask a grown-up."),)
        return (spoken("I cannot find your headset. Please call your therapist."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 800, 376), self.sway)
        draw_for_adult(canvas, self.stage, (404, 178))
        title = _("Is this the same headset?") if self.offer.uid else _("The headset dropped out")
        canvas.text(title, (404, 236), 34, bold=True, width=720)
        if self.offer.uid:
            about = _(
                "A stream of the same name has appeared. Use it only if it comes from this child's "
                "headset: it could be another child's."
            )
            rows = (_("Expected"), self._awaited), (_("Found"), self.offer)
            for y, (label, origin) in zip((420, 456), rows, strict=True):
                canvas.text(label, (404, y), 18, theme.MUTED, width=130)
                canvas.text(str(origin), (544, y), 18, bold=True, width=572)
        else:
            about = _(
                "A new search takes the first headset of this make that it finds. Go on only if no "
                "other is switched on nearby. With its address, it would reconnect by itself."
            )
        canvas.text(about, (404, 330), width=712, lines=4)

    def escape(self) -> None:
        self._visit.answered = self.offer
        self.stage.pop()

    def go_on(self) -> None:
        self.escape()

    def _accept(self) -> None:
        Headsets(self.stage.station.saves).accept(self._visit.mission.headset, self.offer)
        self.escape()


class ProblemScene(ActivityScene):
    name = "problem"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.form.add(back_button(stage.leave), focus=True)

    @property
    def speech(self) -> Sequence[str]:
        if self.stage.station.home:
            return (spoken("We had to stop. It is not your fault. Please ask a grown-up."),)
        return (spoken("We had to stop. It is not your fault. Please call your therapist."),)

    def draw(self, canvas: Canvas) -> None:
        draw_notice(canvas, _("The mission had to stop"), self.visit.trouble, self.sway)

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.stage.leave()


def _screen(visit: Visit, home: bool) -> type[ActivityScene]:
    # Asked for in the helmet check too, so that loading them stalls no frame of the session.
    screens = game_of(visit.mission.game).screens()
    if visit.mission.error:
        return ProblemScene
    if visit.step is Step.HELMET and not visit.mission.asks_first:
        return HeadsetGuideScene if home and not visit.guided else HelmetScene
    screen = screens(visit)
    return AgainScene if home and screen is ReviewScene else screen


def _offer(stage: Stage, visit: Visit) -> None:
    """Asks about another sender, for as long as the session's own stays away."""
    top, waiting = stage.scenes[-1], visit.step is not Step.RESULTS and not visit.mission.error
    offer = visit.mission.headset.connection.offer if waiting else None
    if offer is None:
        visit.answered = None
    if isinstance(top, OfferScene) and offer != top.offer:
        stage.pop()
    elif isinstance(top, PauseScene):
        visit.answered = None  # so that pausing is a way to be asked again
    elif offer and offer != visit.answered and top is stage.scenes[visit.floor]:
        stage.push(OfferScene(stage, visit, offer))


def direct(stage: Stage) -> None:
    if (visit := stage.visit) is None:
        if len(stage.scenes) == 1:
            stage.station.player = None  # back at the menu
        return
    screen, showing = _screen(visit, stage.station.home), stage.scenes[visit.floor :]
    if showing and type(showing[0]) is screen:
        _offer(stage, visit)
        return
    # A fit may finish during a pause; the pause stays.
    stays_paused = screen is not ProblemScene and visit.step is not Step.RESULTS
    pause = [scene for scene in showing if stays_paused and isinstance(scene, PauseScene)]
    stage.scenes[visit.floor :] = [screen(stage, visit), *pause]
