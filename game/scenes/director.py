"""Keeps on stage whichever screen the mission's state calls for, in whatever order it comes."""

from game.games import game_of
from game.scenes.headset.offer import OfferScene
from game.scenes.helmet import HelmetScene
from game.scenes.pause import PauseScene
from game.scenes.problem import ProblemScene
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Step, Visit


def _screen(visit: Visit) -> type[ActivityScene]:
    # Asked for in the helmet check too, so that loading them stalls no frame of the session.
    screens = game_of(visit.mission.game).screens()
    if visit.mission.error:
        return ProblemScene
    return HelmetScene if visit.step is Step.HELMET else screens(visit)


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
    screen, showing = _screen(visit), stage.scenes[visit.floor :]
    if showing and type(showing[0]) is screen:
        _offer(stage, visit)
        return
    # A fit may finish during a pause; the pause stays.
    stays_paused = screen is not ProblemScene and visit.step is not Step.RESULTS
    pause = [scene for scene in showing if stays_paused and isinstance(scene, PauseScene)]
    stage.scenes[visit.floor :] = [screen(stage, visit), *pause]
