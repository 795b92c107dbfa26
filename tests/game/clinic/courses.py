"""Made-up courses of band training, as a headset's sessions would be saved."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from game.clinic.children.plan import Plan
from game.clinic.children.players import add_player, update_player
from game.clinic.station.protocols import presets
from tests.support import saved_flight

CALM_UV = {"12-15": 4.0, "15-18": 3.0, "4-7": 12.0, "22-30": 3.0}


def planned(saves, name, days_ago=0, **plan):
    player = add_player(saves, name, date(2017, 3, 4))
    plan = Plan(start=date.today() - timedelta(days=days_ago), **plan)
    return update_player(
        saves, replace(player, settings=player.settings.model_copy(update={"plan": plan}))
    )


def flight(
    saves, player, days_ago, rng, protocol="smr", rise=0.0, muscle=0.0, control=0.0, **changes
):
    """`rise` and `muscle` are in log amplitude, in the runs. Each band varies by 7% a day."""
    training, gain = presets()[protocol], rng.normal(0, 0.2)
    today = {band.key: gain + rng.normal(0, 0.07) for band in training.bands}

    def part(share, transfer=False):
        added = {b.key: rise if b.reward else muscle * b.catches_muscle for b in training.bands}
        levels = {
            k: CALM_UV[k] * np.exp(v + share * added[k] + rng.normal(0, 0.03))
            for k, v in today.items()
        }
        figures = {"start": 0, "seconds": 180, "reward_rate": 0.6, "withheld": 0.1}
        return figures | {"transfer": transfer, "amplitudes_uv": levels, "thresholds_uv": levels}

    results = {"baseline": part(0.3), "runs": [part(1), part(1), part(0.6, True)], "stars": 40}
    results |= {"flight_seconds": 540, "counts": True} | changes.pop("results", {})
    results["probes"] = [[effect] * 4 for effect in rng.normal(control, 1, 9).round(3).tolist()]
    setup = {"decoder": "bands", "training": training.model_dump()} | changes.pop("setup", {})
    started = datetime.now().astimezone() - timedelta(days=days_ago)
    return saved_flight(saves, player, setup=setup, results=results, started=started, **changes)


def course(saves, player, sessions=30, rise=0.0, seed=0, last=1, **more):
    rng = np.random.default_rng(seed)
    for number in range(sessions):
        days_ago = last + round(3.5 * (sessions - 1 - number))
        grown = {key: more[key] * number / sessions for key in ("muscle",) if key in more}
        flight(saves, player, days_ago, rng, rise=rise * number / sessions, **more | grown)
