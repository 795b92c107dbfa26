"""All that the screens can ask for: the roster, the settings, and a mission to fly."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from bci.errors import InputError
from bci.markers import MarkerStream, SpeedStream
from game.clinic.children.looks import Look, looks
from game.clinic.children.players import Player, add_player, demo_pilot, get_player, list_players
from game.clinic.children.settings import Avatar
from game.clinic.home.plan import home_of, is_home
from game.clinic.interfaces.kinds import Offer, kinds
from game.clinic.recordings.edits import SessionNotes
from game.clinic.recordings.sessions import next_number
from game.clinic.station.pin import has_pin
from game.clinic.station.preferences import Preferences, read_preferences, write_preferences
from game.clinic.storage.audit import change_setting
from game.clinic.storage.copies import CopyKeeper
from game.clinic.storage.saves import Saves
from game.content.level import Planet
from game.journey.logbook import Logbook, change_settings
from game.session.activity import Activity
from game.session.options import Options
from game.training.mission import Mission
from game.training.planning import plan_mission

MARKER_STREAM, SPEED_STREAM = "Neurorocket markers", "Neurorocket speed"
WELCOMED = "welcomed"  # the setting that says that the first start is over
DEMO_PLAYER, DEMO_SOURCE, DEMO_TIMINGS = "Demo", "sim:strong", Path("demo")

A = TypeVar("A", bound=Activity)
Planner = Callable[[Saves, Player, Options, MarkerStream | None], A]


class Station:
    def __init__(self, saves: Path, options: Options) -> None:
        self._options = self._in_use = options
        self.saves = Saves(saves)
        try:
            self.saves.check()
            self.read_again()
        except InputError:
            self.saves.close()
            raise
        self.player: Player | None = None  # the chosen child; None at the menu
        self.mission: Activity | None = None
        self.last_mission: Activity | None = None
        self._markers: MarkerStream | None = None
        self._tend_markers()  # now, so that LabRecorder can pick the stream before a session
        self._speed: SpeedStream | None = None
        self.tend_speed()
        self._copies = CopyKeeper(saves)

    def read_again(self) -> None:
        """Reads the preferences, and whether this is a home station."""
        self._preferences, self.home = read_preferences(self.saves), is_home(self.saves)

    @property
    def options(self) -> Options:
        """What the command line said of every session."""
        return self._options

    @property
    def live(self) -> bool:
        return self.mission is not None and self.mission.live

    @property
    def preferences(self) -> Preferences:
        return self._preferences

    @preferences.setter
    def preferences(self, value: Preferences) -> None:
        write_preferences(self.saves, value)
        self._preferences = value

    @property
    def search_network(self) -> bool:
        return bool(self.saves.setting("search_network", False))

    @search_network.setter
    def search_network(self, value: bool) -> None:
        change_setting(self.saves, "search_network", value)

    def players(self) -> list[Player]:
        return list_players(self.saves, archived=False)

    def register(self, name: str, birth_date: date | None, avatar: Avatar | None = None) -> Player:
        with self.saves.transaction():
            player = add_player(self.saves, name, birth_date)
            return change_settings(self.saves, player, avatar=avatar)

    def looks(self) -> dict[str, Look]:
        """Gives each child's nickname and picture, by their id."""
        return looks(self.saves)

    @property
    def first_start(self) -> bool:
        """Whether nobody has set this station up, or chosen not to."""
        return not (self.saves.setting(WELCOMED) or has_pin(self.saves) or list_players(self.saves))

    @property
    def therapist_picks(self) -> bool:
        """Whether the roster is behind the PIN."""
        return bool(self.saves.setting("therapist_picks", False)) and has_pin(self.saves)

    def logbook(self, player: Player) -> Logbook:
        return Logbook(self.saves, get_player(self.saves, player.id))

    def next_session_number(self, player: Player) -> int:
        home = home_of(self.saves, player.id)
        return home.next_number if home else next_number(self.saves, player.id)

    def start(self, player: Player, planner: Planner[A], options: Options | None = None) -> A:
        """Starts a session of any game."""
        self.end_mission()
        self._tend_markers()
        player = get_player(self.saves, player.id)
        activity = planner(self.saves, player, options or self._options, self._markers)
        self.player, self.mission, self._in_use = player, activity, options or self._options
        self.tend_speed()
        return activity

    def start_mission(
        self,
        player: Player,
        planet: Planet | None = None,
        level: str | None = None,
        notes: SessionNotes | None = None,
    ) -> Mission:
        """Starts a flight to a planet that the player has reached; by default the farthest."""
        options = replace(self._options, level=self._options.level or level, notes=notes)
        return self.start(player, partial(plan_mission, planet=planet), options)

    def stand_ins(self, mission: Mission) -> list[Offer]:
        """Lists the other kinds of training that could take over from this flight today."""
        others = (kind for kind in kinds() if not isinstance(mission.kind, kind))
        demo = self._in_use.protocol == DEMO_TIMINGS
        return [o for kind in others if (o := kind.stand_in(mission.player.settings, demo))]

    def change_to(self, mission: Mission, offer: Offer) -> Mission:
        """Ends this flight, and starts one on that training with the headset as it is."""
        planner = partial(plan_mission, planet=mission.level.planet, source=mission.hand_over())
        return self.start(mission.player, planner, replace(self._in_use, **offer.changes))

    def change_to_film(self, mission: Mission) -> Mission:
        """Ends a flight that has not begun, and starts the same one on a film."""
        planner = partial(plan_mission, planet=mission.level.planet, source=mission.hand_over())
        return self.start(mission.player, planner, replace(self._in_use, film=True))

    def go_on_from(self, mission: Mission) -> Mission:
        """Ends this flight, and starts the session's next protocol with the headset as it is."""
        first = self._in_use.first_part or (str(mission.session_id), mission.number)
        planner = partial(plan_mission, planet=mission.level.planet, source=mission.hand_over())
        options = replace(self._in_use, steps=mission.later, first_part=first, trace=None)
        return self.start(mission.player, planner, options)

    def start_demo(self) -> Mission:
        return self.start_demo_of(plan_mission, DEMO_TIMINGS)

    def start_demo_of(self, planner: Planner[A], protocol: Path | str | None) -> A:
        timings = Path(protocol) if protocol else None
        options = replace(self._options, source=DEMO_SOURCE, protocol=timings)
        return self.start(demo_pilot(self.saves, DEMO_PLAYER), planner, options)

    def update(self, dt: float) -> None:
        if self.mission:
            self.mission.update(dt)
        if self._speed and isinstance(self.mission, Mission):
            self._speed.update(dt, 0.0 if self.mission.error else self.mission.feedback.speed)

    def end_mission(self) -> None:
        if self.mission:
            self.last_mission, self.mission = self.mission, None
            if self._speed:
                self._speed.rest()
            self.last_mission.close()

    def close(self) -> None:
        self.end_mission()
        if self._markers:
            self._markers.close()
        if self._speed:
            self._speed.close()
        self._copies.close()
        self.saves.close()

    def _tend_markers(self) -> None:
        wanted = self.saves.setting("markers", False)
        if wanted and not self._markers:
            self._markers = MarkerStream(MARKER_STREAM, self.search_network)
        elif self._markers and not wanted:
            self._markers.close()
            self._markers = None

    def tend_speed(self) -> None:
        """Offers the speed if the station is set to, but for a blinded child: it shows the arm."""
        blinded = self.mission is not None and self.mission.blinded
        wanted = self.saves.setting("speed_stream", False) and not blinded
        if wanted and not self._speed:
            self._speed = SpeedStream(SPEED_STREAM, self.search_network)
        elif self._speed and not wanted:
            self._speed.close()
            self._speed = None
