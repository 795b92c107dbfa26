"""A player's sessions and trends, blinded and filtered, for the console and the reports."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from bci.language import _
from game.clinic.children.players import Player
from game.clinic.interfaces.games import game_keys, game_of
from game.clinic.measures.figures import Summary, Trend
from game.clinic.measures.summary import summarise
from game.clinic.recordings.sessions import SavedSession
from game.clinic.scores.assessments import (
    BPA_PARTS,
    Assessment,
    Better,
    better,
    better_of,
    list_assessments,
    measure_name,
    scale_name,
    with_general_scores,
)
from game.clinic.scores.goals import RATINGS, goal_caption, list_goals
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions

Progress = Callable[[float], None]  # told how much is done, 0-1


@dataclass(frozen=True)
class PlayerProgress:
    sessions: list[Summary]  # all of them, oldest first
    trends: list[Trend]  # of the sessions that count

    @property
    def training(self) -> list[Summary]:
        """The sessions that make up the dose: all but the assessments."""
        return [session for session in self.sessions if not session.assesses]

    @property
    def blinded(self) -> bool:
        return any(session.blinded for session in self.sessions)

    @property
    def unanalysed(self) -> int:
        """Sessions missing from the theta/beta trends until `summarise_all` has read their EEG."""
        return sum(s.theta_beta is None and not s.excluded for s in self.sessions)


def player_progress(saves: Saves, player: Player) -> PlayerProgress:
    """Gathers a child's progress. It is quick, since it reads no EEG."""
    sessions = [
        summarise(saves, session, eeg=False) for session in shown_sessions(saves, player.id)
    ]
    trends = trends_of(sessions, list_assessments(saves, player.id))
    return PlayerProgress(sessions, trends + goal_trends(saves, player.id))


def summarise_all(
    saves: Saves, sessions: Sequence[SavedSession], progress: Progress | None = None
) -> list[Summary]:
    """Summarises the sessions. It is slow for any whose EEG has not been analysed yet."""
    summaries = []
    for done, session in enumerate(sessions, 1):
        checkpoint()
        summaries.append(summarise(saves, session))
        if progress:
            progress(done / len(sessions))
    return summaries


def game_title(game: str) -> str:
    """Gives the name of the game with this key, in the current language."""
    return game_of(game).title()


def session_title(session: Summary) -> str:
    """Gives the game's name; or for a flight, its training's."""
    return game_of(session.game).session_title(session.setup)


def trends_of(sessions: Sequence[Summary], assessments: Sequence[Assessment]) -> list[Trend]:
    """Gives each game's trends, over the sessions that count, and then the clinic's scores."""
    counted = [session for session in sessions if not session.excluded]
    keys = game_keys()
    keys += sorted({session.game for session in counted} - {*keys})
    trends = [t for key in keys for t in game_of(key).trends([s for s in counted if s.game == key])]
    trends += _score_trends(with_general_scores(assessments))
    return [trend for trend in trends if trend.points]


def goal_trends(saves: Saves, player_id: str) -> list[Trend]:
    """Gives a trend for each of a child's goals that has been rated."""
    trends, ends = [], (RATINGS[0], RATINGS[-1])
    for goal in list_goals(saves, player_id):
        if points := [(rating.day, float(rating.value)) for rating in goal.ratings]:
            title, note = goal_caption(goal)
            shared = _("Higher is better."), False, _("Goals"), goal.text
            trends.append(Trend(f"goal:{goal.id}", title, "", note, points, True, ends, *shared))
    return trends


def direction_of(scale: str, way: Better = "") -> str:
    """Says which way is better on a scale, in a sentence. `way` gives it, where it is known."""
    return {
        "higher": _("Higher is better."),
        "lower": _("Lower is better."),
        "": _("Ask your clinician which way is better."),
    }[way or better(scale)]


def _score_trends(scores: Sequence[Assessment]) -> Iterator[Trend]:
    """Yields a trend for each scale and rater: a parent and a teacher see different things."""
    note = _("Entered by the clinic. Practice and age also move such scores.")
    for scale, rater in sorted({(score.scale, score.rater) for score in scores}):
        own = [s for s in scores if (s.scale, s.rater) == (scale, rater)]
        points, direction = [(s.day, s.score) for s in own], direction_of(scale, better_of(own))
        key, title = f"assessment:{scale}" + f":{rater}" * bool(rater), measure_name(scale, rater)
        # A questionnaire's subscales share a chart. Each is saved as `SCALE subscale`.
        whole = scale.rpartition(" ")[0] if own[-1].questionnaire or scale in BPA_PARTS else ""
        chart, line = (
            whole and measure_name(whole, rater),
            scale_name(scale).removeprefix(f"{whole} "),
        )
        yield Trend(key, title, "", note, points, True, None, direction, chart=chart, line=line)
