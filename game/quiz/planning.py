"""From the options and the player's last quiz to the plan of this one."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Thread

from pydantic import TypeAdapter, ValidationError

from bci.auditory.audio import Mix
from bci.auditory.decoders import Decoder, require
from bci.auditory.timings import Timings
from bci.errors import InputError
from bci.language import _
from bci.markers import MarkerStream
from game.clinic.children.players import Player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.saves import Saves
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, timings_file
from game.quiz.quiz import Quiz, QuizPlan
from game.quiz.sounds import LEAST_VOLUME
from game.session.booking import book, check_source
from game.session.headsets import LIVE_KINDS
from game.session.options import Options

QUIZ = "quiz"


def load_quiz_protocol(name: Path | None) -> Timings:
    """Loads the quiz's timings: shipped ones by their name, or a TOML file."""
    return load_toml(timings_file(name or "default", LEVELS / QUIZ), Timings)


def _decoder(protocol: Timings, asked: Decoder | None, free: bool) -> Decoder:
    """Gives the one asked for, or else the one that suits the protocol's sounds."""
    decoder = asked or (Decoder.DEFAULT if protocol.beeps or free else Decoder.MODULAR)
    if decoder.needs_beeps and not protocol.beeps:
        raise InputError(
            _(
                "This protocol has no beeps, which the default decoder and free answers need. Use "
                "the default protocol, or play the quiz with the modular or svm decoder."
            )
        )
    if free and decoder is not Decoder.DEFAULT:
        raise InputError(
            _("Only the default decoder can say 'not sure', as free answers must. Use that one.")
        )
    return decoder


def check_quiz(options: Options, decoder: Decoder | None = None, free: bool = False) -> None:
    """Refuses bad input before a window opens or a player is created."""
    decoder = _decoder(load_quiz_protocol(options.protocol), decoder, free)
    check_source(options, lambda stream: require(decoder, stream.channels, stream.rate))


def _last_time(saves: Saves, player: Player) -> tuple[Mix, dict[str, bool]]:
    quiet = Mix(volume=max(min(Mix().volume, player.settings.volume), LEAST_VOLUME))
    played = [s.results for s in list_sessions(saves, player.id) if s.game == QUIZ and s.results]
    last = played[-1] if played else {}
    known = dict.fromkeys(last.get("known_yes", []), True)
    known |= dict.fromkeys(last.get("known_no", []), False)
    try:
        mix = TypeAdapter(Mix).validate_python(last.get("sound", {}))
    except ValidationError:
        mix = quiet
    # Today's headphones may be louder than last time's, so the volume always starts low.
    return replace(mix, volume=max(min(mix.volume, quiet.volume), LEAST_VOLUME)), known


def _import_scipy() -> None:
    """Imports SciPy during the helmet check, since the first answer would stall its frame."""
    for name in ("scipy.stats", "scipy.signal"):
        import_module(name)


def plan_quiz(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    *,
    free: bool = False,
    decoder: Decoder | None = None,
    questions: int | None = None,
) -> Quiz:
    """Opens the source. With no `decoder`, the protocol's sounds choose it."""
    if options.realtime and options.source.partition(":")[0] != "sim":
        from game.quiz.sound_card import require_stereo

        require_stereo()
    protocol = load_quiz_protocol(options.protocol)
    decoder = _decoder(protocol, decoder, free)
    changes = {"questions": questions or protocol.questions, "beeps": decoder.needs_beeps}
    protocol = protocol.model_copy(update=changes)
    if options.realtime or options.source.partition(":")[0] in LIVE_KINDS:
        Thread(target=_import_scipy, name="quiz-imports").start()
    setup = {"decoder": decoder, "protocol": protocol.model_dump()}
    plan = QuizPlan(protocol, decoder, free, *_last_time(saves, player), options.trace)
    return Quiz(book(saves, player, options, markers, QUIZ, setup), plan)


plan_free_answers = partial(plan_quiz, free=True)
