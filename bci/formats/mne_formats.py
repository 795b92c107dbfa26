"""The makers' formats that MNE reads: EEGLAB, GDF, Neuroscan, Nihon Kohden and the rest."""

import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from bci.errors import InputError
from bci.formats.contents import Contents
from bci.formats.mne_raw import contents_of, named, quiet_mne
from bci.formats.recording import ReadOptions
from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_SIDECAR_BYTES, check_size
from bci.signal.channels import site

_IMPOSSIBLE_UV = 1e5  # from one sample to the next
_CUTS = ("boundary", "BAD boundary", "EDGE boundary")  # EEGLAB's word, and MNE's


@dataclass(frozen=True)
class MneFormat:
    """A format, how it is recognised, and how MNE is asked to read it."""

    name: str
    reader: str  # in mne.io, after read_raw_
    suffix: str  # of the file that MNE opens
    magic: bytes = b""  # a pattern for its first bytes; with none, the suffix decides
    samples: str = ""  # the suffix of a second file, which holds the samples
    header: str = ""  # the suffix of a file of text that describes them
    package: str = ""  # that MNE needs for it, and Neurorocket does not install
    arguments: tuple[tuple[str, object], ...] = ()

    def read(self, path: Path, options: ReadOptions) -> Contents:
        """Reads the recording. `path` is the file that MNE opens, or the one with the samples."""
        import mne

        if self.package and not find_spec(self.package):
            message = _(
                "{path} is in the {kind} format, which needs the Python package {package}. "
                "Install that with pip, or export the recording as EDF."
            )
            raise InputError(message.format(path=path, kind=self.name, package=self.package))
        if path.suffix.lower() == self.samples:
            path = path.with_suffix(self.suffix)
            check_size(path, MOST_FILE_BYTES)
        for suffix, most in ((self.samples, MOST_FILE_BYTES), (self.header, MOST_SIDECAR_BYTES)):
            if suffix and path.with_suffix(suffix).is_file():
                check_size(path.with_suffix(suffix), most)
        if not (reader := getattr(mne.io, f"read_raw_{self.reader}", None)):
            message = _("{path} is in the {kind} format. Update MNE, or export it as EDF.")
            raise InputError(message.format(path=path, kind=self.name))
        # A copy under the right name would be parted from the files that belong with it.
        suffix = path.suffix if path.suffix.lower() == self.suffix else self.suffix
        with quiet_mne() as notes, named(path, suffix) as file:
            raw = self._open(reader, file, path)
            # MNE guesses types from labels, and takes Nihon Kohden's FZ, CZ and PZ for no EEG.
            types = zip(raw.ch_names, raw.get_channel_types(), strict=True)
            missed = {name: "eeg" for name, kind in types if kind == "misc" and site(name)}
            raw.set_channel_types(missed, on_unit_change="ignore")
            contents = contents_of(raw, path, options, "uV")
        contents.notes += notes
        steps = np.abs(np.diff(contents.eeg[:, :1000]))
        if (steps > _IMPOSSIBLE_UV).sum() > (steps > 0).sum() / 2:
            contents.unit = "V"  # as MNE takes any unit that it does not know
        _mark_cuts(contents)
        return contents

    def _open(self, reader: Any, file: Path, path: Path) -> Any:
        try:
            return reader(file, **dict(self.arguments))
        except TypeError as error:
            if "epochs" not in str(error):
                raise
            message = _("{path} is cut into epochs. Choose the continuous recording.")
            raise InputError(message.format(path=path)) from error


def _mark_cuts(contents: Contents) -> None:
    """Marks as gaps the events that say where samples were cut out, or recordings joined."""
    samples = contents.eeg.shape[1]
    cuts = [int(np.ceil(mark.start)) for mark in contents.marks if mark.name in _CUTS]
    contents.marks = [mark for mark in contents.marks if mark.name not in _CUTS]
    if cuts := [cut for cut in cuts if 0 < cut < samples]:
        contents.missing = np.zeros(samples)
        contents.missing[cuts] = np.inf


# Those known by their first bytes come before those that share their suffix.
_FORMATS = (
    MneFormat("GDF", "gdf", ".gdf", rb"GDF \d"),
    MneFormat("Nihon Kohden", "nihon", ".eeg", rb"(EEG-\d{4}|QI-403A|DAE-2100D).{1,3}V0"),
    MneFormat(
        "BCI2000", "bci2k", ".dat", rb"(BCI2000V=.{3,9})?HeaderLen=", arguments=(("preload", True),)
    ),
    MneFormat("ANT Neuro", "ant", ".cnt", rb"(RIFF.{4}|RF64.{8})CNT ", package="antio"),
    MneFormat("Neuroscan", "cnt", ".cnt"),
    MneFormat("EEGLAB", "eeglab", ".set", samples=".fdt"),
    MneFormat("Neuroelectrics", "nedf", ".nedf"),
    MneFormat("EGI", "egi", ".raw"),
    MneFormat("EGI MFF", "egi", ".mff", package="mffpy"),
    MneFormat("Persyst", "persyst", ".lay", samples=".dat", header=".lay"),
    MneFormat("Nicolet", "nicolet", ".data", header=".head", arguments=(("ch_type", "eeg"),)),
    MneFormat("Curry", "curry", ".cdt", package="curryreader"),
    MneFormat("Curry", "curry", ".dap", samples=".dat", header=".dap", package="curryreader"),
    MneFormat("eXimia", "eximia", ".nxe"),
    MneFormat("MEF", "mef", ".mefd", package="pymef"),
    MneFormat("Blackrock", "nsx", ".ns3"),
    MneFormat("KIT", "kit", ".sqd"),
    MneFormat("KIT", "kit", ".con"),
    MneFormat("CTF", "ctf", ".ds"),
    MneFormat("FieldTrip", "fieldtrip", ".mat", arguments=(("info", None),)),
)


def mne_format(path: Path, head: bytes, text: bool) -> MneFormat | None:
    """The format of a file that begins with `head`. `text` says whether that looks like text."""
    suffix = path.suffix.lower()
    for kind in _FORMATS:
        if kind.magic:
            if re.match(kind.magic, head, re.DOTALL):
                return kind
        elif suffix == kind.suffix:
            # A table may be called anything, and so stays a table.
            if not text or suffix == kind.header or head.startswith((b"MATLAB", b"<")):
                return kind
        elif suffix and suffix == kind.samples:
            unique = suffix != ".dat"  # which many programs use
            if unique or path.with_suffix(kind.suffix).is_file():
                return kind
    return None
