"""`study`."""

from typing import Annotated, Any

from typer import Argument, Option, Typer

from bci.errors import InputError
from bci.flight.modes import Mode
from game.cli import options as o
from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import say, show_record, show_rows
from game.clinic.children.players import get_player, require_player
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import with_selection
from game.clinic.storage.saves import Saves
from game.clinic.trial import endings, studies
from game.clinic.trial import scores as study_scores
from game.clinic.trial.enrolments import everyone_randomised
from game.clinic.trial.studies import Arm, Study
from game.clinic.trial.treatment import Treatment
from game.content.toml_file import load_timings

app = Typer(help="Studies: arms, randomisation and blinding.")

Name = Annotated[str, Argument(metavar="STUDY")]
_PRESETS = {"thesis": studies.THESIS_ARMS, "controlled": studies.CONTROLLED_ARMS}


def _arm(text: str) -> Arm:
    name, _, rest = text.rpartition("=")
    mode, _, ratio = rest.partition(":")
    try:
        return Arm(name, Mode(mode), int(ratio or 1))
    except ValueError as error:
        raise InputError(
            f"Cannot read the arm {text!r}. Write NAME=MODE or NAME=MODE:RATIO, where MODE is one "
            f"of {', '.join(Mode)}."
        ) from error


def _record(saves: Saves, study: Study) -> dict[str, Any]:
    everyone = everyone_randomised(saves, study.id)
    return {
        "name": study.name,
        "blinded": study.blinded,
        "unblinded": study.unblinded,
        "seed": study.seed,
        "block_size": study.block_size,
        "arms": [vars(arm) for arm in study.arms],
        "members": [
            {"player": get_player(saves, player).name, "arm": arm.name if arm else None}
            for player, arm in studies.members(saves, study).items()
        ],
        "block_sizes": study.block_sizes,
        "strata": list(study.strata),
        "treatment": study.treatment and study.treatment.words,
        "guess_sessions": list(study.guess_sessions),
        "closed": study.closed,
        "randomised": len(everyone),
        "withdrawn": [
            get_player(saves, one.player_id).name
            for one in everyone
            if one.withdrawn and one.player_id
        ],
        "left_out": len(study_scores.left_out(saves, study.id)),
    }


@app.command()
def create(
    name: Name,
    arm: Annotated[list[str] | None, Option(metavar="NAME=MODE[:RATIO]", help="Repeat.")] = None,
    preset: Annotated[
        str | None, Option(help="thesis (G1, G2, G3) or controlled (standard, yoked).")
    ] = None,
    blinded: Annotated[bool, Option("--blinded", help="Asks for a passphrase.")] = False,
    seed: Annotated[int | None, Option(min=0, max=2**63 - 1)] = None,
    saves: SavesFolder = None,
    json: Json = False,
    random_blocks: Annotated[
        bool, Option("--random-blocks", help="With --seed too. Without one, they always are.")
    ] = False,
    stratum: Annotated[list[str] | None, Option(metavar="NAME", help="Repeat.")] = None,
    guess_at: Annotated[
        list[int] | None, Option(metavar="N", help="A session to ask the child's guess at. Repeat.")
    ] = None,
    decoder: o.Decoder = None,
    training: o.TrainingName = None,
    level: o.LevelName = None,
    protocol: o.TimingsFile = None,
) -> None:
    """Set up a study. With no treatment given, it fixes that of the first child enrolled."""
    if bool(arm) == bool(preset) or (preset and preset not in _PRESETS):
        raise InputError(f"Give either --arm for each arm, or --preset {' or '.join(_PRESETS)}.")
    arms = _PRESETS[preset] if preset else [_arm(text) for text in arm or ()]
    selection = o.selection_of(decoder, training, saves)
    settings = PlayerSettings(
        level=level or "1", protocol=load_timings(protocol) if protocol else None
    )
    given = selection or level or protocol
    treatment = Treatment.of(with_selection(settings, selection)) if given else None
    with open_saves(saves) as folder:
        study = studies.create_study(
            folder,
            name,
            arms,
            read_secret("Passphrase", twice=True) if blinded else None,
            seed,
            random_blocks=random_blocks,
            strata=stratum or (),
            treatment=treatment,
            guess_sessions=guess_at or studies.GUESS_SESSIONS,
        )
        show_record(_record(folder, study), json)


@app.command("list")
def list_(saves: SavesFolder = None, json: Json = False) -> None:
    """List the studies."""
    with open_saves(saves) as folder:
        rows = [
            {"name": s.name, "blinded": s.blinded, "enrolled": len(studies.members(folder, s))}
            | {"closed": bool(s.closed)}
            for s in studies.list_studies(folder)
        ]
    show_rows("studies", rows, json)


@app.command()
def show(name: Name, saves: SavesFolder = None, json: Json = False) -> None:
    """Show a study and its members; their arms only if it is not blinded."""
    with open_saves(saves) as folder:
        show_record(_record(folder, studies.require_study(folder, name)), json)


@app.command()
def enrol(
    name: Name,
    players: Annotated[list[str], Argument(metavar="PLAYER...")],
    saves: SavesFolder = None,
    json: Json = False,
    stratum: Annotated[str, Option(metavar="NAME", help="Theirs, if the study has strata.")] = "",
) -> None:
    """Randomise players into a study, in this order. It cannot be undone."""
    with open_saves(saves) as folder:
        study = studies.require_study(folder, name)
        with folder.transaction():
            for player in players:
                studies.enrol(folder, study, require_player(folder, player), stratum)
        show_record(_record(folder, studies.get_study(folder, study.id)), json)


@app.command()
def unblind(name: Name, saves: SavesFolder = None, json: Json = False) -> None:
    """Reveal every arm, for good. Asks for the study's passphrase."""
    with open_saves(saves) as folder:
        study = studies.require_study(folder, name)
        study = studies.unblind(folder, study, read_secret("Passphrase"))
        if not study.closed:
            say("The children still fly their arms. To free them, run: neurorocket study close")
        show_record(_record(folder, study), json)


@app.command()
def unblind_child(
    name: Name, player: str, reason: o.Reason, saves: SavesFolder = None, json: Json = False
) -> None:
    """Reveal one child's arm, in an emergency. Asks for the study's passphrase."""
    with open_saves(saves) as folder:
        study, child = studies.require_study(folder, name), require_player(folder, player)
        arm = endings.unblind_child(folder, study, child, read_secret("Passphrase"), reason)
    show_record({"player": child.name, "arm": arm.name, "mode": arm.mode}, json)


@app.command()
def withdraw(
    name: Name, player: str, reason: o.Reason, saves: SavesFolder = None, json: Json = False
) -> None:
    """Free one child from their arm, and freeze their data. Enter their scores first."""
    with open_saves(saves) as folder:
        study = studies.require_study(folder, name)
        endings.withdraw(folder, study, require_player(folder, player), reason)
        show_record(_record(folder, study), json)


@app.command()
def close(name: Name, saves: SavesFolder = None, json: Json = False) -> None:
    """Free every child, and freeze the data. Enter the end scores first."""
    with open_saves(saves) as folder:
        study = endings.close_study(folder, studies.require_study(folder, name))
        show_record(_record(folder, study), json)


@app.command()
def admit(name: Name, reason: o.Reason, saves: SavesFolder = None, json: Json = False) -> None:
    """Take in the scores that were entered after the end. Only while the study is blinded."""
    with open_saves(saves) as folder:
        study = studies.require_study(folder, name)
        say(f"Scores admitted: {study_scores.admit(folder, study, reason)}.")
        show_record(_record(folder, study), json)
