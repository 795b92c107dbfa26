"""The headset is away, and another sender could be it. Only a person can say whose it is."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import _, spoken
from bci.sources.feed import Origin
from game.scenes.stage import Scene, Stage, Visit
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
        return (spoken("I cannot find your headset. Please call your therapist."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 800, 376), self.sway)
        parts.chip(canvas, _("For the therapist"), (404, 178), theme.GOLD, "person")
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
