"""A child's goals: setting them, having them rated, and their history."""

from collections.abc import Callable
from datetime import date
from functools import partial

from pygame import FRect

from bci.language import LANGUAGES, _, short_date, using
from game.clinic.measures.course import Chart
from game.clinic.scores import goals
from game.clinic.scores.goals import Goal, Rating
from game.clinic.scores.scales import Answers
from game.scenes.console.chart import draw_chart
from game.scenes.console.child.assess import AssessPage
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.questionnaires.new import family_language
from game.scenes.console.questionnaires.paper import WIDE_CARD, TypeInScene, save_form
from game.scenes.console.questionnaires.parent import ParentScene
from game.scenes.console.screen import ROW, Screen
from game.ui.canvas import Canvas
from game.ui.table import Column, Table
from game.ui.text import long_date

_RECENT = 5  # the ratings that fit in a row


def _recent(goal: Goal) -> str:
    values = [str(rating.value) for rating in goal.ratings]
    return ", ".join(["…"] * (len(values) > _RECENT) + values[-_RECENT:]) or "–"


def _last_rated(goal: Goal) -> str:
    return (
        _("Retired") if goal.retired else short_date(goal.ratings[-1].day) if goal.ratings else "–"
    )


class GoalsScene(AssessPage):
    """Lists a child's goals with their latest ratings."""

    name = "console-goals"

    @staticmethod
    def heading() -> str:
        return _("Goals")

    def fill(self) -> None:
        found = goals.list_goals(self.saves, self.player.id)
        rect, label = (
            FRect(self.left, 162, self.width - 176, ROW),
            _("A goal, in the parent's words"),
        )
        self._text = self.field(rect, label, limit=goals.LONGEST_GOAL, submit=self._add)
        self.form.focus = self._text
        self.button(FRect(self.right - 160, 161, 160, 44), _("Add"), self._add, "plus")
        columns: list[Column[Goal]] = [
            Column(_("Goal"), 8, lambda goal: goal.text),
            Column(_("Ratings, 0 to 10"), 2.8, _recent),
            Column(_("Last rated"), 2.2, _last_rated),
        ]
        rect = FRect(self.left, 250, self.width, 252)
        self.table = self.form.add(Table(rect, _("No goals yet"), columns, self._open, opens=True))
        self.table.show(found)
        self.note(goals.advice_on(found) or _("Open a goal to see its history."), self.left, 524)
        self._language = family_language(self.console, self.player)
        self.label(_("Their language"), self.left, 566, 180)
        rect, choose = FRect(self.left + 190, 548, 305, 36), partial(setattr, self, "_language")
        self.pills(rect, LANGUAGES, lambda one: one == self._language, choose)
        hand_over = partial(self.leave, self._hand_over)
        self.footer(_("Hand over the screen"), hand_over, "person", primary=True)
        self.footer(_("Type in…"), partial(self.leave, self._type_in), "keyboard")
        self.footer(_("Print…"), self._print, "file")

    @property
    def unsaved(self) -> bool:
        return bool(self._text.text.strip())

    def _add(self) -> None:
        goals.add_goal(self.saves, self.player.id, self._text.text)
        page = GoalsScene(self.console, self.player)
        page.form.focus, page._language = page._text, self._language
        page.say(_("Saved."))
        self.console.show(page)

    def _open(self) -> None:
        if goal := self.table.selected:
            self.leave(partial(self.stage.push, GoalScene(self.console, goal, self.reopen)))

    def _print(self) -> None:
        ask = partial(goals.goal_questions, goals.current_goals(self.saves, self.player.id))
        save_form(self.console, self.player, ask, self._language)

    def _type_in(self, ratings: Answers = ()) -> None:
        current = goals.current_goals(self.saves, self.player.id)

        def save(day: date, typed: Answers) -> None:
            goals.rate_goals(self.saves, current, day, typed)
            self.reopen(_("Saved."))

        questions = goals.goal_questions(current)
        self.stage.push(TypeInScene(self.console, self.player, questions, save, ratings))

    def _hand_over(self) -> None:
        def resume(unsaved: Answers | None) -> None:
            self.reopen("")
            if unsaved:
                self._type_in(unsaved)

        current = goals.current_goals(self.saves, self.player.id)
        with using(self._language):
            about = self.player.name, goals.goal_questions(current), self._language
        save = partial(goals.rate_goals, self.saves, current, date.today())
        ParentScene(self.console, *about, save, resume).hand_over()


class GoalScene(Screen):
    """Shows one goal's history. After a change, `changed` gets the news and shows the list."""

    name = "console-goal"

    def __init__(self, console: Console, goal: Goal, changed: Callable[[str], None]) -> None:
        super().__init__(console, WIDE_CARD, _("Retired goal") if goal.retired else _("Goal"))
        self._goal, self._changed = goal, changed
        self._write(goal.text, self.left, 124, self.width, size=21, lines=2)
        self.note(goals.goal_caption(goal)[1], self.left + 400, 560)
        columns: list[Column[Rating]] = [
            Column(_("Date"), 2.6, lambda rating: long_date(rating.day)),
            Column(_("Rating"), 1, lambda rating: str(rating.value)),
        ]
        rect = FRect(self.left, 210, 370, 360)
        self.table = self.form.add(Table(rect, _("Not rated yet"), columns), focus=True)
        self.table.show(goal.ratings[::-1])
        self.footer(_("Retire…"), self._retire, "flag").enabled = not goal.retired
        self.footer(_("Remove the goal…"), self._remove, "erase")
        self.footer(_("Remove the rating…"), self._unrate, "erase").enabled = bool(goal.ratings)
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _confirm(self, title: str, text: str, label: str, act: Callable[[], None]) -> None:
        def go() -> None:
            act()
            self._changed(_("Saved."))

        self.stage.push(DialogScene(self.console, title, text, {label: go}))

    def _retire(self) -> None:
        text = _("The parent is no longer asked about it. Its ratings stay.")
        act = partial(goals.retire_goal, self.saves, self._goal)
        self._confirm(_("Retire this goal?"), text, _("Retire"), act)

    def _remove(self) -> None:
        text = _("Its ratings are removed too. To keep them, retire it instead.")
        act = partial(goals.remove_goal, self.saves, self._goal)
        self._confirm(_("Remove this goal?"), text, _("Remove"), act)

    def _unrate(self) -> None:
        if rating := self.table.selected:
            text = f"{long_date(rating.day)} · {rating.value}"
            act = partial(goals.remove_rating, self.saves, self._goal, rating.day)
            self._confirm(_("Remove this rating?"), text, _("Remove"), act)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        points = [(rating.day, float(rating.value)) for rating in self._goal.ratings]
        ends = goals.RATINGS[0], goals.RATINGS[-1]
        if points:
            rect = FRect(self.left + 430, 204, self.width - 430, 300)
            draw_chart(canvas, rect, Chart("", "", "", {"": points}, ends), ())
