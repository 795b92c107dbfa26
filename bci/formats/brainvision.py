"""BrainVision: a header (.vhdr), markers (.vmrk) and samples (.eeg)."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from bci.formats.contents import Contents, cut_short, usual_unit
from bci.formats.mne_raw import contents_of, quiet_mne
from bci.formats.recording import ReadOptions, Recording
from bci.limits import MOST_FILE_BYTES, MOST_SIDECAR_BYTES, check_size, read_limited

_OURS = "; Written by Neurorocket: the microvolts that it decoded."


def read_brainvision(path: Path, options: ReadOptions) -> Contents:
    """Reads a BrainVision recording, given any of its three files."""
    path = path if path.suffix.lower() in (".vhdr", ".ahdr") else path.with_suffix(".vhdr")
    written = read_limited(path, MOST_SIDECAR_BYTES)
    header = written.replace("µ".encode(), b"u").decode("latin-1")
    for key, most in (("DataFile", MOST_FILE_BYTES), ("MarkerFile", MOST_SIDECAR_BYTES)):
        name = re.search(rf"(?m)^{key}=([^\r\n]+)", written.decode(errors="replace"))
        if name and (part := path.parent / name[1].strip()).is_file():
            check_size(part, most)
    if (markers := path.with_suffix(".vmrk")).is_file():
        check_size(markers, MOST_SIDECAR_BYTES)
    import mne

    units = re.findall(r"(?m)^Ch\d+=[^,\n]*,[^,\n]*,[^,\n]*,?([^,\n]*)", header)
    unit = usual_unit(unit.strip() or "uV" for unit in units) or "uV"
    with quiet_mne() as notes:
        raw = mne.io.read_raw_brainvision(path, ignore_marker_types=True)
        contents = contents_of(raw, path, options, unit, all_eeg=_OURS in header)
    contents.notes += notes
    contents.exact = _OURS in header and not options.unit
    contents.known_layout = _OURS in header
    samples = contents.eeg.shape[1]
    if bits := re.search(r"(?m)^BinaryFormat=\w+_(16|32)", header):
        frame = len(raw.ch_names) * int(bits[1]) // 8
        declared = re.search(r"(?m)^DataPoints=(\d+)", header)
        if Path(raw.filenames[0]).stat().st_size % frame or (
            declared and int(declared[1]) > samples
        ):
            contents.notes.append(cut_short())
    if markers.is_file():
        starts = re.findall(rb"(?m)^Mk\d+=New Segment,[^,]*,(\d+)", markers.read_bytes())
        if resumed := [int(start) - 1 for start in starts if 1 < int(start) <= samples]:
            contents.missing = np.zeros(samples)
            contents.missing[resumed] = np.inf
    return contents


def brainvision_files(stem: str, recording: Recording) -> dict[str, bytes]:
    """Gives a BrainVision recording's files by name. The samples stay float32 microvolts."""
    rate, data = recording.rate, f"DataFile={stem}.eeg"
    header = [
        "Brain Vision Data Exchange Header File Version 1.0",
        _OURS,
        *("", "[Common Infos]", "Codepage=UTF-8", data, f"MarkerFile={stem}.vmrk"),
        *("DataFormat=BINARY", "DataOrientation=MULTIPLEXED"),
        *(f"NumberOfChannels={len(recording.channels)}", f"SamplingInterval={1e6 / rate}"),
        *("", "[Binary Infos]", "BinaryFormat=IEEE_FLOAT_32", "", "[Channel Infos]"),
        *(f"Ch{i}={_field(name)},,1,µV" for i, name in enumerate(recording.channels, 1)),
    ]
    markers = [
        "Brain Vision Data Exchange Marker File, Version 1.0",
        *("", "[Common Infos]", "Codepage=UTF-8", data, "", "[Marker Infos]"),
        *(
            f"Mk{i}=Comment,{_field(e.name)},{round(e.onset * rate) + 1},"
            f"{max(round(e.duration * rate), 1)},0"
            for i, e in enumerate(recording.events, 1)
        ),
    ]
    return {
        f"{stem}.eeg": recording.eeg.T.astype("<f4", copy=False).tobytes(),
        f"{stem}.vmrk": _lines(markers),
        f"{stem}.vhdr": _lines(header),
    }


def _field(text: str) -> str:
    return " ".join(text.split()).replace(",", r"\1")


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
