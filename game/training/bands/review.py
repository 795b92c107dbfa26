"""A saved band training, measured again: each band against its threshold, and a run's figures.

A session saves its decisions but not the amplitudes behind them. So its EEG goes through the same
meter and guard as in flight, once, and what they read is cached in the session's folder.
"""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from bci.arrays import Bools, Floats
from bci.bands.baseline import Run, read_baseline
from bci.bands.guard import Reading
from bci.bands.meter import Measurement, Meter
from bci.bands.protocol import BandProtocol
from bci.bands.thresholds import Thresholds
from bci.feedback import Phase, Signal
from bci.flight import decisions as live
from bci.flight.steps import threshold_change
from bci.signal.bridge import Bridge
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from game.clinic.measures.figures import Trace
from game.clinic.recordings import files
from game.clinic.recordings.changes import Change, read_changes
from game.clinic.recordings.decisions import Decisions, secret_decisions
from game.clinic.recordings.sessions import SavedSession, eeg_samples, read_samples
from game.clinic.review.flight import rejected_decisions
from game.clinic.review.results import cache_key
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import write_whole

_CACHE_FILE = "bands.cache.npz"
_VERSION = 1  # raise it whenever the meter or the guard comes to read differently
_CHUNK_SECONDS = 20
_ROUNDING = 1e-4  # seconds: a decision's time is saved to four places
_REPEAT_BASELINE, _HAND_BACK = "repeat_baseline", "hand_back_"  # among the saved changes
_UNKNOWN: dict[str, Any] = {"reward_rate": None, "withheld": None, "amplitudes_uv": {}}

Figures = dict[str, Any]  # of the baseline or a run, as they are saved


def band_traces(saves: Saves, session: SavedSession, protocol: BandProtocol) -> list[Trace]:
    """Gives each band as it was judged, beside the threshold that was in force."""
    decisions = secret_decisions(saves, session)
    amplitudes, judged = _readings(saves, session, protocol, decisions)
    levels = _thresholds(saves, session, protocol, decisions, amplitudes, judged)
    return [
        Trace(band.hertz, "µV", decisions.time, values, level, ~decisions.withheld, band.reward)
        for band, values, level in zip(protocol.bands, judged.T, levels.T, strict=True)
    ]


def bands_without_rejected(
    saves: Saves, session: SavedSession, protocol: BandProtocol, damage: files.Damage
) -> Figures:
    """Gives the baseline and the runs. One that no rejection touches keeps its saved figures."""
    if not session.results.get("baseline"):
        return {}
    saved = [session.results["baseline"], *session.results["runs"]]
    parts = [part | _UNKNOWN for part in saved]  # if a file is damaged: never the figures as flown
    with damage.skipping():
        decisions = secret_decisions(saves, session)
        amplitudes = np.full((len(decisions.time), len(protocol.bands)), np.nan)
        with damage.skipping():
            amplitudes = _readings(saves, session, protocol, decisions)[0]
        rejected, parts = rejected_decisions(session, decisions), []
        for part, rows in _parts(saves, session, protocol, decisions, amplitudes):
            touched = (rows & rejected).any()
            new = _figures(protocol, decisions, amplitudes, rows & ~rejected) if touched else {}
            parts.append(part | new)
    return {"baseline": parts[0], "runs": parts[1:]}


def _figures(protocol: BandProtocol, d: Decisions, amplitudes: Floats, rows: Bools) -> Figures:
    """Sums up these decisions as a run is summed up in flight."""
    run = Run(protocol.bands)
    for values, score, name in zip(amplitudes[rows], d.score[rows], d.signal[rows], strict=True):
        signal = Signal(name)
        run.add(Reading(values, values, signal), live.Reading(float(score), 0.0, signal))
    figures = {key: run.figures()[key] for key in ("seconds", *_UNKNOWN)}
    return figures if np.isfinite(amplitudes[rows]).all() else figures | {"amplitudes_uv": {}}


def _baselines(saves: Saves, session: SavedSession, decisions: Decisions) -> list[range]:
    """Gives the rows of each baseline. One that was refused has no decisions."""
    repeats = [one.time for one in read_changes(saves, session) if one.name == _REPEAT_BASELINE]
    rest = decisions.phase == Phase.BASELINE
    edges = {0, len(rest), *(np.flatnonzero(np.diff(rest)) + 1).tolist()}
    edges |= {int(np.searchsorted(decisions.time, time + _ROUNDING)) for time in repeats}
    return [range(first, end) for first, end in pairwise(sorted(edges)) if rest[first]]


def _parts(
    saves: Saves, session: SavedSession, protocol: BandProtocol, d: Decisions, amplitudes: Floats
) -> Iterator[tuple[Figures, Bools]]:
    """Yields the saved baseline and each saved run, with the decisions that it was made of."""
    if not (baseline := session.results.get("baseline")):
        return

    def distance(rows: Bools) -> float:
        found = _figures(protocol, d, amplitudes, rows)["amplitudes_uv"]
        return float(sum(abs(found.get(k, 0) - uv) for k, uv in baseline["amplitudes_uv"].items()))

    every = np.arange(len(d.time))
    rests = [np.isin(every, rows) for rows in _baselines(saves, session, d)] or [every < 0]
    # It is saved with no time, so of several it is the one with its microvolts.
    yield baseline, min(rests, key=distance) if rests[1:] else rests[0]
    for run in session.results["runs"]:
        later = (d.phase == Phase.FLIGHT) & (d.time > run["start"] + _ROUNDING)
        yield run, later & (np.cumsum(later) <= round(run["seconds"] * DECISIONS_PER_SECOND))


def _thresholds(
    saves: Saves,
    session: SavedSession,
    protocol: BandProtocol,
    d: Decisions,
    amplitudes: Floats,
    judged: Floats,
) -> Floats:
    """Gives (decisions, bands) of thresholds. Probes have none, since they give no feedback.

    Each part saved those that it ended on, and each of the therapist's changes is saved. The level
    before a run's first change is not: it was either carried over, or fitted anew.
    """
    levels, keys = np.full(judged.shape, np.nan), [band.key for band in protocol.bands]
    changes = read_changes(saves, session)
    before = np.zeros(len(d.time), bool)  # the latest part
    for part, rows in _parts(saves, session, protocol, d, amplitudes):
        if not rows.any():
            continue
        levels[rows] = [part["thresholds_uv"].get(key, np.nan) for key in keys]
        for column, key in enumerate(keys) if before.any() else ():
            since, until = d.time[before][-1] - _ROUNDING, d.time[rows][-1] + _ROUNDING
            during = [change for change in changes if since < change.time < until]
            moves = _moves(during, key, part["thresholds_uv"].get(key, np.nan))
            if moves:
                won = rows & (d.time < moves[0][0] + _ROUNDING) & (d.score > 0) & ~d.withheld
                earlier = np.arange(len(rows)) < rows.argmax()
                refitted = _refitted(protocol, d, judged, before, earlier)
                options = [levels[before][-1, column], *(one[column] for one in refitted)]
                reward = protocol.bands[column].reward
                levels[rows, column] = _in_force(options, judged[won, column], reward)
            for time, level in moves:
                levels[rows & (d.time > time + _ROUNDING), column] = level
        before = rows
    return levels


def _moves(changes: list[Change], key: str, last: float) -> list[tuple[float, float]]:
    """Gives the time and level of each change of one band's threshold, which ended on `last`.

    One that was handed back to the game has no saved level, unless it was the last change.
    """
    moves = []
    for change in changes:
        if (moved := threshold_change(change.name)) and moved[0] == key:
            moves.append((change.time, moved[1]))
        elif change.name == _HAND_BACK + key:
            moves.append((change.time, np.nan))
    return [*moves[:-1], (moves[-1][0], last)] if moves else []


def _refitted(
    p: BandProtocol, d: Decisions, judged: Floats, before: Bools, earlier: Bools
) -> list[Floats]:
    """Gives the levels fitted to a baseline since the part `before`, or by `each-run` to that."""
    source = earlier & (d.time > d.time[before][-1]) & (d.phase == Phase.BASELINE)
    if not source.any() and p.thresholds == "each-run":
        source = before & (d.phase == Phase.FLIGHT)
    if not len(clean := judged[source & ~d.withheld]):
        return []
    return [Thresholds.fit(p.bands, clean, p.reward_rate, p.inhibit_rates, p.hold_seconds).levels]


def _in_force(options: list[float], rewarded: Floats, reward: bool) -> float:
    """Picks the strictest level that every rewarded reading met. With none, it is the last."""
    sign = 1 if reward else -1
    met = [level for level in options if (sign * (rewarded - level) > -1e-3).all()]
    return max(met, key=lambda level: sign * level) if met and len(rewarded) else options[-1]


def _readings(saves: Saves, session: SavedSession, protocol: BandProtocol, d: Decisions) -> Floats:
    """Gives each decision's amplitudes and what was judged, as (2, decisions, bands) of µV."""
    path, key = saves.session_folder(session.id) / _CACHE_FILE, cache_key(saves, session, _VERSION)
    with suppress(*files.BROKEN, KeyError, TypeError), path.open("rb") as file:
        if (cached := np.asarray(np.load(file)[key], float)).shape[1:2] == d.time.shape:
            return cached
    readings = _read_again(saves, session, protocol, d)
    arrays: dict[str, Any] = {key: readings}
    np.savez(buffer := io.BytesIO(), **arrays)
    with suppress(OSError):  # a full or read-only disk costs only time
        write_whole(path, buffer.getvalue())
    return readings


def _read_again(
    saves: Saves, session: SavedSession, protocol: BandProtocol, d: Decisions
) -> Floats:
    """Sets a guard from each baseline, and has it read all that came before the next."""
    ends = np.round(d.time * session.rate).astype(int).tolist()
    rows = {end: row for row, end in enumerate(ends)}
    measured = {one.end: one for one in _measurements(saves, session, protocol)}
    for row in np.flatnonzero(d.signal == Signal.CONTACT).tolist():  # as when no head was found
        if ends[row] in measured:
            measured[ends[row]] = replace(measured[ends[row]], signal=Signal.CONTACT)
    found = np.full((2, len(ends), len(protocol.bands)), np.nan)
    for rest, following in pairwise([*_baselines(saves, session, d), range(0)]):
        if not (own := [measured[ends[row]] for row in rest if ends[row] in measured]):
            continue
        guard, readings = read_baseline(protocol, own, session.rate)
        limit = ends[following[0]] if following else np.inf
        later = [one for end, one in measured.items() if own[-1].end < end < limit]
        for one, reading in zip(own + later, [*readings, *map(guard.read, later)], strict=True):
            if one.end in rows:
                found[:, rows[one.end]] = reading.amplitudes, reading.judged
    return found


def _measurements(saves: Saves, session: SavedSession, p: BandProtocol) -> Iterator[Measurement]:
    files.sound_file(saves, session.id, files.EEG_FILE)
    meter = Meter(p, Stream("", tuple(session.channels), session.rate))
    bridge = Bridge(len(session.channels), session.rate)
    samples, step = eeg_samples(saves, session), round(_CHUNK_SECONDS * session.rate)
    for start in range(0, samples, step):
        chunk = read_samples(saves, session, start, min(step, samples - start))
        yield from meter.push(bridge.push(chunk))
