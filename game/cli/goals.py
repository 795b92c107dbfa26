"""`goals`."""

from datetime import date
from functools import partial
from typing import Annotated

from typer import Argument, Option, Typer

from bci.errors import InputError
from game.cli import options as o
from game.cli.output import say, show_record, show_rows
from game.cli.scales import LanguageName, Out, form_language
from game.clinic.children.players import require_player
from game.clinic.scores import goals
from game.clinic.scores.questionnaires import read_answers
from game.clinic.storage.saves import Saves

app = Typer(help="Goals in a parent's own words, rated from 0 to 10.")

_Number = Annotated[int, Argument(metavar="NUMBER", help="As `goals list` gives it.")]


def _show(saves: Saves, player_id: str, json: bool) -> None:
    found = goals.list_goals(saves, player_id)
    rows = [
        {"number": number, "id": goal.id, "text": goal.text, "retired": goal.retired}
        | {"ratings": [{"day": r.day.isoformat(), "rating": r.value} for r in goal.ratings]}
        for number, goal in enumerate(found, 1)
    ]
    if advice := goals.advice_on(found):
        say(advice)
    show_rows("goals", rows, json)


def _goal(saves: Saves, name: str, number: int) -> goals.Goal:
    found = goals.list_goals(saves, require_player(saves, name).id)
    if not 1 <= number <= len(found):
        raise InputError(f"There is no goal {number}. See: neurorocket goals list")
    return found[number - 1]


@app.command("list")
def list_(name: o.Name, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """List a child's goals, with their ratings."""
    with o.open_saves(saves) as folder:
        _show(folder, require_player(folder, name).id, json)


@app.command()
def add(
    name: o.Name,
    text: Annotated[str, Argument(help="In the parent's words.")],
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Add a goal."""
    with o.open_saves(saves) as folder:
        goals.add_goal(folder, child := require_player(folder, name).id, text)
        _show(folder, child, json)


@app.command()
def rate(
    name: o.Name,
    ratings: Annotated[str, Option(metavar="4,7,-", help="One for each current goal; - for none.")],
    day: o.Day = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Rate the current goals, today unless --day says otherwise."""
    with o.open_saves(saves) as folder:
        current = goals.current_goals(folder, child := require_player(folder, name).id)
        values = read_answers(ratings, len(current), goals.RATINGS)
        goals.rate_goals(folder, current, day.date() if day else date.today(), values)
        _show(folder, child, json)


@app.command()
def retire(
    name: o.Name, number: _Number, saves: o.SavesFolder = None, json: o.Json = False
) -> None:
    """Stop asking about a goal, and keep its ratings."""
    with o.open_saves(saves) as folder:
        goals.retire_goal(folder, goal := _goal(folder, name, number))
        _show(folder, goal.player_id, json)


@app.command()
def remove(
    name: o.Name,
    number: _Number,
    day: o.Day = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Remove a goal with its ratings; or with --day, only that day's rating."""
    with o.open_saves(saves) as folder:
        goal = _goal(folder, name, number)
        if not day:
            goals.remove_goal(folder, goal)
        elif day.date() in (rating.day for rating in goal.ratings):
            goals.remove_rating(folder, goal, day.date())
        else:
            raise InputError(f"Goal {number} has no rating that day. See: neurorocket goals list")
        _show(folder, goal.player_id, json)


@app.command()
def form(
    name: o.Name,
    out: Out,
    language: LanguageName = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Write a blank form to print, by default in the child's language."""
    from game.clinic.reports.questionnaires import write_form

    with o.open_saves(saves) as folder:
        child = require_player(folder, name)
        ask = partial(goals.goal_questions, goals.current_goals(folder, child.id))
        write_form(folder, child, ask, form_language(folder, child, language), out)
    show_record({"player": child.name, "file": str(out)}, json)
