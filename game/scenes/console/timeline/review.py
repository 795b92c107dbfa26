"""The review of one session: its timeline, and rejecting a stretch of it."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import Player
from game.clinic.measures.figures import Trace
from game.clinic.measures.summary import summarise
from game.clinic.recordings import edits
from game.clinic.recordings.changes import session_clock
from game.clinic.recordings.rejections import (
    Rejection,
    rejected_seconds,
    rejected_stretches,
    rejections_of,
)
from game.clinic.review.timeline import Timeline, read_traces
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_session
from game.games import game_of
from game.scenes.console.console import Console
from game.scenes.console.dialog import ReasonScene
from game.scenes.console.job import JobScene, Progress
from game.scenes.console.screen import Screen
from game.scenes.console.timeline.entries import EntriesScene, rejection_words
from game.scenes.console.timeline.pictures import COLOURS, DECIBELS, PALETTE, limits_of
from game.scenes.console.timeline.plots import GUTTER, Overview, Plot, causes
from game.scenes.console.timeline.view import View
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill, SmallButton
from game.ui.text import long_date

_CARD = FRect(0, 0, theme.WIDTH, theme.HEIGHT)
_LEGEND, _STATUS = 603, 632  # heights on the screen


class TimelineScene(Screen):
    """One session on one timeline. `changed` is called after each change of its rejections."""

    name = "console-timeline"
    covers_sky = True

    def __init__(
        self, console: Console, player: Player, session_id: str, changed: Callable[[], None]
    ) -> None:
        self._session = session = shown_session(console.saves, session_id)
        game = game_of(session.game).session_title(session.setup)
        title = _("{name}, session {number}").format(name=player.name, number=session.number)
        super().__init__(console, _CARD, f"{player.name}, {game}" if session.assesses else title)
        self._changed, self.title_width = changed, 470
        self.timeline = timeline = Timeline(self.saves, session)
        self.view = View(timeline.seconds or 1.0, len(session.channels), timeline.trained_row)
        simulated = _("SIMULATED") if session.simulated else ""
        about = f"{long_date(session.started)} {session.started:%H:%M}", game, simulated
        self.note(" · ".join(filter(None, about)), self.left, 66, 470)
        rect = FRect(self.left, 142, self.width, 444)
        self.plot = self.form.add(Plot(rect, timeline, self.view, self._ask), focus=True)
        rect = FRect(self.left + GUTTER, 88, self.width - GUTTER, 40)
        self.form.add(Overview(rect, timeline, self.view, self.plot.tiles))
        self.footer(_("Reject…"), self._ask_to_reject, "cross", primary=True)
        self._take_back = self.footer(_("Take back…"), self._ask_to_take_back, "retry")
        self.footer(_("Marks and notes"), self._list, "list")
        self.button(FRect(self.left, 658, 130, 44), _("Back"), self.escape, "back")
        self._add_controls()
        self._causes = {span.kind for span in timeline.withheld}
        self._pointed = 0.0, 0.0  # the cursor and its anchor, when a message was last cleared
        self._read_rejections()
        self.reading: Future[Sequence[Trace]] | None = None
        if timeline.has_traces:  # in a thread, so that the EEG need not wait for them
            self.plot.waiting_for = _("Measuring…")
            pool = ThreadPoolExecutor(1)
            self.reading = pool.submit(self._read_traces)
            pool.shutdown(wait=False)
        if timeline.damaged:
            message = _("Damaged, and left out: {files}. Restore a backup to mend them.")
            self.say(message.format(files=", ".join(timeline.damaged)), failed=True)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.reading and self.reading.done():
            traces, self.reading = self.reading.result(), None
            self.plot.tiles.traces = [(trace, limits_of(trace)) for trace in traces]
            self.plot.waiting_for = "" if traces else _("Not shown, since a file is damaged.")
        if self._pointed != (pointed := (self.view.cursor, self.view.anchor)):
            self._pointed = pointed
            self.say("")
        self._take_back.enabled = self._under_cursor() is not None

    def draw(self, canvas: Canvas) -> None:
        lanes, (width, height) = canvas.area(self.plot.lanes.whole), canvas.size
        for margin in (  # the lanes paint the rest
            (0, 0, width, lanes.top),
            (0, lanes.bottom, width, height),
            (0, lanes.top, lanes.left, lanes.h),
            (lanes.right, lanes.top, width, lanes.h),
        ):
            canvas.surface.fill(theme.PANEL, margin)
        self.draw_words(canvas)
        self._draw_legend(canvas)
        if not self.message:
            canvas.text(self._status(), (self.left, _STATUS), 15, width=self.width, lines=2)
        for row, total in enumerate(self._totals):
            at = self.left + 150, 690 + 20 * row - 10 * len(self._totals)
            canvas.text(total, at, 15, theme.CORAL, width=340)

    def _add_controls(self) -> None:
        view = self.view
        channels = _("{count} of {total}")
        steppers: list[tuple[str, str, Callable[[int], None], Callable[[], str]]] = [
            (_("Less time"), _("More time"), view.zoom, lambda: f"{view.span} s"),
            (_("Fewer µV"), _("More µV"), view.rescale, lambda: f"{view.scale} µV"),
            (
                _("Fewer channels"),
                _("More channels"),
                view.show_more,
                lambda: channels.format(count=view.count, total=view.channels),
            ),
        ]
        titles = _("Time across"), _("Between channels"), _("Channels")
        for index, (less, more, step, words) in enumerate(steppers):
            x = 530 + 190 * index
            for label, way, left, icon in ((less, -1, x, "minus"), (more, 1, x + 126, "plus")):
                rect, act = FRect(left, 38, 40, 36), partial(step, way)
                self.form.add(SmallButton(rect, label, act, icon=icon, icon_only=True))
            self._write(titles[index], x + 83, 24, 180, size=13, colour=theme.MUTED, align="centre")
            self._write(words, x + 83, 55, 84, size=15, bold=True, align="centre")

        def smooth() -> None:
            view.smooth = not view.smooth

        self.form.add(Pill(FRect(1100, 38, 152, 36), _("Under 30 Hz"), smooth, lambda: view.smooth))

    def _read_traces(self) -> Sequence[Trace]:
        with closing(Saves(self.saves.folder)) as saves:
            return read_traces(saves, self._session)

    def _read_rejections(self) -> None:
        session, self._pointed = self._session, (self.view.cursor, self.view.anchor)
        self._rejections = rejections_of(session)
        self.plot.tiles.rejected = rejected_stretches(session)
        self._take_back.enabled = self._under_cursor() is not None
        totals = []
        if seconds := rejected_seconds(session):
            totals.append(_("Rejected in all: {seconds:.1f} s.").format(seconds=seconds))
        if probes := session.results.get("rejected_probes"):
            totals.append(_("Probes rejected: {count}.").format(count=probes))
        self._totals = totals

    def _under_cursor(self) -> Rejection | None:
        """Gives the rejection at the cursor; of several, the one that starts last."""
        cursor = self.view.cursor
        under = (one for one in self._rejections[::-1] if one.start - 0.01 <= cursor <= one.end)
        return next(under, None)

    def _status(self) -> str:
        """Says what is selected; or else what happened at the cursor; or else how to begin."""
        view, timeline, time = self.view, self.timeline, self.view.cursor
        if selection := view.selection:
            start, end = (session_clock(one, True) for one in selection)
            text = _("Selected: {start} to {end}. Press Enter to reject it.")
            return text.format(start=start, end=end)
        if not (rejection := self._under_cursor()) and not time:
            return _(
                "Scroll with the wheel, the arrows or Page Down, and zoom with + and -. To select "
                "a stretch, drag over it, or hold Shift with the arrows."
            )
        words = [session_clock(time, True)]
        words += [one.title for one in timeline.phases if one.start <= time < one.end]
        words += [causes()[one.kind] for one in timeline.withheld if one.start <= time < one.end]
        for trace, __ in self.plot.tiles.traces:
            words += [trace.words_at(time)]
        words += [one.words for one in timeline.changes if abs(one.time - time) < view.span / 100]
        words += [rejection_words(rejection)] if rejection else []
        return " · ".join(filter(None, words))

    def _draw_legend(self, canvas: Canvas) -> None:
        keys = [
            (COLOURS[cause], name, 12) for cause, name in causes().items() if cause in self._causes
        ]
        if self.plot.tiles.traces:
            keys += [(theme.GOLD, _("Threshold"), 2), (theme.TEAL, _("Threshold met"), 2)]
        x = self.left + GUTTER
        for colour, name, height in keys:
            canvas.surface.fill(colour, canvas.area(FRect(x, _LEGEND - height / 2, 14, height)))
            canvas.text(name, (x + 19, _LEGEND), 13, theme.MUTED)
            x += canvas.measure(name, 13) + 36
        left = self.right - 110
        canvas.text(f"{DECIBELS[0]}", (left - 5, _LEGEND), 13, theme.MUTED, align="right")
        for step, heat in enumerate(PALETTE[::16].tolist()):
            canvas.surface.fill(heat, canvas.area(FRect(left + 4 * step, _LEGEND - 6, 5, 12)))
        canvas.text(f"{DECIBELS[1]} dB", (self.right, _LEGEND), 13, theme.MUTED, align="right")

    def _list(self) -> None:
        def go(time: float) -> None:
            self.view.centre(time)
            self.view.point(time)
            self.form.focus = self.plot

        self.stage.push(EntriesScene(self.console, self.timeline.changes, self._rejections, go))

    def _ask(self) -> None:
        if not self.view.selection and self._under_cursor():
            self._ask_to_take_back()
        else:
            self._ask_to_reject()

    def _ask_to_reject(self) -> None:
        if not (selection := self.view.selection):
            raise InputError(
                _("Select a stretch first: drag over it, or hold Shift with the arrows.")
            )
        start, end = (session_clock(one, True) for one in selection)
        title = _("Reject {start} to {end}?").format(start=start, end=end)
        text = _(
            "Measures of the EEG and of feedback will leave it out, with any probe that it "
            "touches. The EEG is kept, and so are stars, speeds and accuracy. You can take it back."
        )
        act = partial(edits.reject, self.saves, self._session, *selection)
        self.stage.push(ReasonScene(self.console, title, text, _("Reject"), partial(self._do, act)))

    def _ask_to_take_back(self) -> None:
        if rejection := self._under_cursor():
            title = _("Take back {when}?").format(when=rejection.when)
            text = f"{_('It will count as it did before.')} {rejection_words(rejection)}"
            act = partial(self._do, partial(edits.take_back, self.saves, self._session, rejection))
            self.stage.push(ReasonScene(self.console, title, text, _("Take back"), act))

    def _do(self, edit: Callable[[str], None], reason: str) -> None:
        """Saves an edit, and measures the session again now, so that no other screen has to."""
        edit(reason)

        def measure(saves: Saves, progress: Progress) -> None:
            session = shown_session(saves, self._session.id)
            progress(0.5)
            summarise(saves, session)

        def done(__: None) -> None:
            self._session = shown_session(self.saves, self._session.id)
            self.view.anchor = self.view.cursor
            self.form.focus = self.plot
            self._read_rejections()
            self._changed()
            self.say(_("Saved."))

        self.stage.pop()
        self.stage.push(JobScene(self.console, _("Measuring…"), measure, done, can_cancel=False))
