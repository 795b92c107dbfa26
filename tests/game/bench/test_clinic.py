from contextlib import closing

import pytest

from game.bench.clinic import measure
from game.clinic.children.players import list_players
from game.clinic.measures.progress import player_progress
from game.clinic.storage.saves import Saves


@pytest.mark.heavy
def test_the_clinic_that_is_timed_has_sessions_that_count(tmp_path):
    figures = measure(tmp_path, quick=True)
    assert {"roster_seconds", "progress_seconds", "report_uncached_seconds"} <= figures.keys()
    with closing(Saves(tmp_path / "saves")) as saves:
        trends = player_progress(saves, list_players(saves)[-1]).trends
    points = {trend.key: len(trend.points) for trend in trends}
    assert points["attention"] == points["theta_beta_rest"] == figures["sessions_each"]
