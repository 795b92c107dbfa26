"""Opening the game's window. Saves that will not open get a window of their own."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from bci.errors import InputError
from game.app import App
from game.session.options import Options
from game.station import Station


def open_game(saves: Path, options: Options, plan: Path | None = None) -> None:
    """Runs the game until the window is closed: from a plan's file, the first start or the menu."""
    if (station := open_station(saves, options)) is None:
        return
    with closing(station):
        app = App(station)
        if plan:
            from game.scenes.home.files import open_plan  # the menu must open fast

            open_plan(app.stage, plan)
        elif station.first_start:
            from game.scenes.console.welcome import WelcomeScene  # the menu must open fast

            app.stage.push(WelcomeScene(app.stage))
        app.run()


def open_station(saves: Path, options: Options) -> Station | None:
    """Opens the station, offering a rescue if it fails. Gives None if the user gave up."""
    while True:
        try:
            return Station(saves, options)
        except InputError as error:
            if not _rescue(saves, error):
                return None


def _rescue(saves: Path, error: InputError) -> bool:
    """Shows the rescue screen, and says whether to try the saves again."""
    from game.scenes.console.console import Console  # the menu must open fast
    from game.scenes.console.rescue import RescueScene

    with TemporaryDirectory() as empty, closing(Station(Path(empty), Options())) as stand_in:
        app = App(stand_in)
        app.stage.scenes.clear()
        app.stage.push(scene := RescueScene(Console(app.stage, (), ()), saves, error))
        app.run()
    return scene.again
