"""`intake`."""

from typing import Annotated, Any

from typer import Option

from bci.language import using
from bci.resting.findings import Comparison, Findings
from game.cli import options as o
from game.cli.options import Channels, Rate, Unit, open_saves, reading_of
from game.cli.output import say, show_record
from game.cli.playing import play_game
from game.clinic.children.players import get_player
from game.clinic.trial.blinding import shown_session
from game.games import game_of
from game.intake import offer, words
from game.intake.saved import INTAKE, Saved, change_figures, earlier
from game.session.options import Options


def intake(
    player: o.PlayerName,
    source: o.SourceSpec,
    accept: Annotated[
        bool, Option("--accept", help="Give the child the protocol that it offers.")
    ] = False,
    protocol: o.TimingsFile = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    screenshots: o.Screenshots = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Record a resting EEG, with the eyes open and then closed. Creates the player if new."""
    reading = reading_of(source, rate, unit, channels)
    options = Options(source, None, None, None, protocol, seed, None, not headless, reading)
    result = play_game(game_of(INTAKE), player, options, screenshots, saves)
    record = result.as_json() | {"offer": None, "change": None}
    lines: dict[str, Any] = {key: record[key] for key in ("session_id", "status", "simulated")}
    if result.session_id:
        with open_saves(saves) as folder, using("en"):
            saved = Saved(folder, shown_session(folder, result.session_id))
            if found := saved.findings:
                lines |= {one.title: _line(one) for one in words.figures_of(found)}
                record["offer"], lines["Offer"] = _offer(saved, found, accept)
                record["change"], lines["Change"] = _change(saved, found)
                lines["Note"] = words.no_norms()
    show_record(record if json else lines, json)


def _line(figure: words.Figure) -> str:
    return f"{figure.value} ({figure.interval}; {figure.where})" if figure.interval else "none"


def _offer(saved: Saved, found: Findings, accept: bool) -> tuple[dict[str, Any] | None, str]:
    """Gives the protocol that the intake offers, as JSON and in words."""
    offered = offer.offer_from(found)
    if not (training := offered.protocol):
        if accept:
            say(f"Warning: {offered.reason}")
        return None, offered.reason
    if accept:
        offer.accept(saved.saves, get_player(saved.saves, saved.session.player_id), training)
    bands = training.model_dump(include={"name", "site", "reward", "inhibit"})
    told = f"{training.title}{', accepted' * accept}. {offered.reason}"
    return bands | {"reason": offered.reason, "accepted": accept}, told


def _change(saved: Saved, found: Findings) -> tuple[dict[str, Any] | None, str | None]:
    """Gives the change since the intake before, as JSON and in words."""
    before = earlier(saved)
    last = before[-1].findings if before else None
    if not (last and (change := Comparison(last, found).change)):
        return None, None
    if not (same := saved.same_headset(before[-1])):
        say(f"Warning: {words.change_caveat(same)}")
    since = {"since": before[-1].session.id, "same_headset": same}
    return since | change_figures(change), words.change_text(change)
