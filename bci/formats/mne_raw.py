"""From MNE's Raw object to a file's contents; and FIF, which is MNE's own format."""

import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from bci.formats.contents import Contents, Mark, cut_short, marks_in
from bci.formats.picking import choose, in_volts, left_out
from bci.formats.recording import ReadOptions
from bci.limits import check_limits
from bci.signal.channels import TRIGGER

# Samples at a time, as MNE reads into float64, which would triple the memory. It reads NEDF
# rightly only from a multiple of five.
_CHUNK = 5 * 2**14
_SIGNS_OF_A_CUT = ("Invalid tag", "Omitted", "truncated")


@contextmanager
def quiet_mne() -> Iterator[list[str]]:
    """Silences MNE. Afterwards the list holds what its warnings mean for the user."""
    import mne

    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
        warnings.simplefilter("always")
        # With a log file open, MNE repeats its warnings on stdout, which is kept for results.
        logger, was_disabled = mne.utils.logger, mne.utils.logger.disabled
        logger.disabled = True
        try:
            yield notes
        finally:
            logger.disabled = was_disabled
    if any(sign in str(warning.message) for warning in caught for sign in _SIGNS_OF_A_CUT):
        notes.append(cut_short())


@contextmanager
def named(path: Path, *suffixes: str) -> Iterator[Path]:
    """Gives the file, or a copy whose name ends as MNE insists that it does."""
    if path.name.endswith(suffixes):
        yield path
    else:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            yield shutil.copyfile(path, Path(folder, "raw" + suffixes[0]))


def read_fif(path: Path, options: ReadOptions) -> Contents:
    import mne

    with quiet_mne() as notes, named(path, ".fif", ".fif.gz") as file:
        raw = mne.io.read_raw_fif(file, allow_maxshield=True, on_split_missing="warn")
        contents = contents_of(raw, path, options, "V")
    contents.notes += notes
    for mark in contents.marks:
        if mark.name == "BAD_ACQ_SKIP":  # MNE fills what was not recorded with zeros
            contents.eeg[:, round(mark.start) : round(mark.start + mark.length)] = np.nan
    return contents


def contents_of(
    raw: Any, path: Path, options: ReadOptions, unit: str, all_eeg: bool = False
) -> Contents:
    """Converts MNE's recording. `unit` is the file's own; with `all_eeg`, no channel is doubted."""
    import mne

    rate = float(f"{raw.info['sfreq']:.12g}")  # BrainVision holds its reciprocal
    labels, kinds = raw.ch_names, raw.get_channel_types()
    check_limits(path, len(labels), rate, int(raw.n_times))
    volts = [ch["unit"] == mne.io.constants.FIFF.FIFF_UNIT_V for ch in raw.info["chs"]]
    units = ["V" if voltage else "other" for voltage in volts]
    found = in_volts(labels, units)
    typed = {i: name for i, name in found.items() if kinds[i] == "eeg"}
    untyped = {i: name for i, name in found.items() if kinds[i] == "misc"}
    eeg = dict(enumerate(labels)) if all_eeg else typed or untyped
    names = choose(path, labels, eeg, options.channels)
    doubted = [label if kind == "eeg" else "" for label, kind in zip(labels, kinds, strict=True)]
    notes = [] if options.channels else left_out(doubted, units, names)
    triggers = [i for i, label in enumerate(labels) if kinds[i] == "stim" or TRIGGER.search(label)]
    if summed := [i for i in triggers if labels[i] in ("STI 014", "STI101")]:
        triggers = summed  # the others are its bits
    rows = [*names, *(i for i in triggers if i not in names)]
    scale = np.array([1e6 if volts[i] and kinds[i] != "stim" else 1.0 for i in rows])[:, None]
    data = np.empty((len(rows), raw.n_times), np.float32)
    done, chunk = 0, _CHUNK
    while done < raw.n_times and chunk:
        stop = min(done + chunk, raw.n_times)
        try:
            data[:, done:stop] = raw.get_data(rows, done, stop) * scale
            done = stop
        except (ValueError, RuntimeError, AttributeError, AssertionError):
            chunk //= 2  # close in on where the file ends
    marks = [
        # A marker of one sample is BrainVision's way to give no duration.
        Mark((float(a["onset"]) - raw.first_time) * rate, length * (length > 1.5), name)
        for a in raw.annotations
        for length in [float(a["duration"]) * rate]
        if (name := str(a["description"]))
    ]
    marks += [mark for codes in data[len(names) :, :done] for mark in marks_in(codes.round())]
    notes += [cut_short()] if done < raw.n_times else []
    return Contents(data[: len(names), :done], tuple(names.values()), rate, unit, marks, notes)
