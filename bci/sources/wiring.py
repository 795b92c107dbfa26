"""Which of a stream's channels are read, under what names, and at what scale."""

from collections.abc import Mapping

import numpy as np

from bci.arrays import Floats, Samples
from bci.errors import InputError
from bci.formats.picking import choose
from bci.formats.recording import ReadOptions
from bci.language import _
from bci.signal.channels import could_be_electrode, site
from bci.signal.units import counts_advice, given_scale, microvolt_scale, whole_numbers
from bci.sources.feed import Description
from bci.sources.layout import labelled_eeg, not_eeg, passed_over, without_figures

_MOST_NAMED = 12


class Wiring:
    """Turns all of a feed's channels, as sent, into the EEG in microvolts."""

    def __init__(self, description: Description, first: Floats, reading: ReadOptions) -> None:
        """Judges the channels by their `first` few seconds. `reading` outranks that judgement."""
        self._description, self._first, self._given = description, first, reading.unit
        self._left_out: list[tuple[str, dict[int, str]]] = []
        described = without_figures(description, first)
        labelled = labelled_eeg(described)
        others = set() if description.all_eeg else not_eeg(first, labelled)
        self._eeg = {row: name for row, name in labelled.items() if row not in others}
        self.spare = {  # left out, though an electrode could be on them
            row: labelled.get(row, label)
            for row, label in enumerate(described.labels)
            if row not in self._eeg and (row in labelled or label) and could_be_electrode(label)
            if description.labels.count(label) == 1 or row in labelled
        }
        if reading.channels:
            labels = [self.spare.get(row, text) for row, text in enumerate(description.labels)]
            self._eeg, self.spare = (
                choose(description.name, labels, self._eeg, reading.channels),
                {},
            )
        else:
            unknown = passed_over(described, labelled)
            self._left_out = [
                (
                    _("Left out, as their labels name no electrode: {names}."),
                    {row: label for row, label in enumerate(described.labels) if label in unknown},
                ),
                (
                    _("Left out as counters, clocks or other sensors: {names}."),
                    {row: labelled[row] for row in sorted(others)},
                ),
            ]
        if not self._eeg:
            message = _("The stream {name} has no EEG. Name another with lsl:NAME.")
            raise InputError(message.format(name=description.name))
        self.names: dict[int, str] = {}  # row of the feed -> name in the stream
        self.in_counts = False
        self._scale: Floats = np.ones((0, 1))
        self._unscaled: Floats | None = None  # kept for as long as the unit is in doubt
        self._unit_notes: list[str] = []

    @property
    def own_names(self) -> list[str]:
        """The names that its EEG channels came with."""
        return list(self._eeg.values())

    @property
    def notes(self) -> list[str]:
        """What the user should know of the channels and their unit."""
        notes = []
        for text, rows in self._left_out:
            if names := [name for row, name in rows.items() if row not in self.names]:
                notes.append(text.format(names=", ".join(names[:_MOST_NAMED])))
        return notes + self._unit_notes

    def place(self, montage: Mapping[str, str]) -> None:
        """Gives sites to the channels whose labels name none. A spare one then joins the EEG."""
        placed = {
            old: new for old, new in montage.items() if new not in self.own_names and not site(old)
        }
        rows = self._eeg | {row: name for row, name in self.spare.items() if name in placed}
        changed = rows.keys() != self.names.keys()
        self.names = {row: placed.get(name, name) for row, name in rows.items()}
        if changed:
            self._find_scale(self._first)

    def set_unit(self, unit: str | None) -> None:
        """Takes the user's word for the unit, or with None finds it from the signal again."""
        self._given = unit
        self._find_scale(self._first)

    def hear(self, raw: Floats, rate: float) -> None:
        """Judges the unit again each second, while it is in doubt."""
        if self._unscaled is not None:
            self._unscaled = np.hstack([self._unscaled, raw])
            if self._unscaled.shape[1] >= rate:
                self._first = self._unscaled
                self._find_scale(self._first)

    def microvolts(self, raw: Floats) -> Samples:
        with np.errstate(over="ignore"):
            chunk = (raw[list(self.names)] * self._scale).astype(np.float32)
        chunk[np.isinf(chunk)] = np.nan
        return chunk

    def _find_scale(self, raw: Floats) -> None:
        eeg, count_uv = raw[list(self.names)], self._description.count_uv
        self._scale, self._unscaled, self._unit_notes = np.ones((len(eeg), 1)), None, []
        counts, self.in_counts = whole_numbers(eeg), False
        # A bridge that has already converted its make's counts sends fractions.
        if self._given or (count_uv and (counts or not np.nan_to_num(eeg % 1).any())):
            self._scale *= given_scale(self._given) if self._given else count_uv
            if not (self._given or counts):
                self._unscaled = raw[:, :0]
            return
        units = [self._description.units[row] for row in self.names]
        for unit in dict.fromkeys(units):
            rows = [row for row, its in enumerate(units) if its == unit]
            scale = microvolt_scale(eeg[rows], unit)
            self._scale[rows] = scale.factor
            self._unit_notes += [scale.note] if scale.note else []
            if not scale.known:  # perhaps it is not on the head yet
                self._unscaled = raw[:, :0]
        self.in_counts = counts and bool((self._scale == 1).all())
        self._unit_notes += [counts_advice()] * self.in_counts
