"""Electrode names and places in the 10-10 system, and which of a set of labels are EEG."""

import math
import re
from collections import Counter
from collections.abc import Container, Sequence
from statistics import fmean

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
# Steps of 10% from the line between the ears towards the nose.
_ROWS = {"Fp": 4, "AF": 3, "F": 2, "FC": 1, "FT": 1, "C": 0, "T": 0, "CP": -1, "TP": -1}
_ROWS |= {"P": -2, "PO": -3, "O": -4, "I": -5}
_ROW_SPELLING = {row.upper(): row for row in _ROWS}
_SITE = re.compile(rf"({'|'.join(_ROWS)})(z|10|[1-9])", re.IGNORECASE)
# Scalp electrodes that have no place here: the 10-5 system's, and Neuroscan's cerebellar pair.
_OTHER_SITE = re.compile(
    rf"({'|'.join(_ROWS)}|AFp|AFF|FFC|FFT|FCC|FTT|CCP|TTP|CPP|TPP|PPO|POO|OI|CB)(z|10|[1-9])h?|Nz",
    re.IGNORECASE,
)
_EAR = re.compile("[AM][12]", re.IGNORECASE)
_REFERENCE = r"(?:[AM][12]){1,2}|A12|REF\w*|AVG?|AVE|AR|CAR|LE|RE|LM|G2|GND|CMS|ORG"
_REFERENCED = re.compile(
    rf"([a-z]{{1,3}}(?:z|\d\d?)h?)(?:[ _:/]*({_REFERENCE})|\s*[_:/]\s*({_SITE.pattern}))",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(eeg)?[ _.#]*(ch|chan|channel|canal|electrode)?[ _.#]*\d*", re.IGNORECASE)
_SAYS_EEG = re.compile(r"(?<![a-z])eeg|^raw[ _]?(value|wave|data)?$", re.IGNORECASE)
_SERIES = re.compile(r"([a-z])\d+", re.IGNORECASE)
_SHORTEST_SERIES = 8
_WHOLE_CAP = 16  # electrodes: beside so many names, a bare number is a spare input
_SENSOR = re.compile(
    r"^(A[12]|M[12]|[XYZ])$"
    r"|(?<![a-z])(acc|gyr|mag|aux|ecg|ekg|emg|exg|gsr|ppg|resp|temp|cq|sync|photic|pulse|s[ap]o2)"
    r"|digital|gpio|^(ttl|d(i|o|in|out|io))[ _]?\d*$"
    r"|eog|count|time|marker|trig|status|stim|batter|valid|interpol|packet|sample|annot|imped|quality",
    re.IGNORECASE,
)
_INPUT = re.compile(r"^[AM][12]$|aux|e[ckmxo]g", re.IGNORECASE)  # where any lead can be plugged in
TRIGGER = re.compile(r"^(status|sti ?(014|101))$|trig|marker(?!index|type)|stim", re.IGNORECASE)
_ANTERIOR_TEMPORAL = {"T1": "FT9", "T2": "FT10"}  # older than the 10-10 system, and near these


def _ends(label: str) -> tuple[str, str]:
    """Splits a label into its electrode and what follows: `EEG Fp1-A1` has `Fp1` and `A1`."""
    label = re.sub(r"^EEG[ ._:(-]*(?=[a-z])", "", label.strip(), flags=re.IGNORECASE)
    label = re.sub(r"\s*[(\[][uµμmn]?V[)\]]$|(?<=[\dz])\)$", "", label, flags=re.IGNORECASE)
    if match := _REFERENCED.fullmatch(label):
        return match[1], match[2] or match[3]
    first, second, *__ = (*label.split("-"), "")
    return first.strip(". "), second.strip(". ")


def site(label: str) -> str | None:
    """Gives the 10-10 name in a label such as `EEG FP1-A1` or `T3.`, if there is one.

    Of a bipolar pair such as `Fp1-F7`, it is the first electrode's.
    """
    match = _SITE.fullmatch(_ends(label)[0])
    if not match:
        return None
    name = _ROW_SPELLING[match[1].upper()] + match[2].lower()
    return _OLD_NAMES.get(name, name)


def _pair(label: str) -> tuple[str, str] | None:
    """Gives the two electrodes of a bipolar channel. A site against an ear is not one."""
    first, second = _ends(label)
    start = site(first) or (first.upper() if _EAR.fullmatch(first) else None)
    return (start, end) if start and (end := site(second)) else None


def channel_name(label: str) -> str:
    """The standard spelling of a site or a bipolar pair (`FP1-T3` is `Fp1-T7`), or the label."""
    return "-".join(_pair(label) or ()) or site(label) or label.strip()


def is_sensor(label: str) -> bool:
    """Whether a label plainly names something else than EEG, such as a counter or the heart."""
    return not (site(label) or _pair(label)) and bool(_SENSOR.search(_ends(label)[0]))


def could_be_electrode(label: str) -> bool:
    """Says whether a channel may have an electrode on it, as a counter or a gyroscope cannot."""
    return not is_sensor(label) or bool(_INPUT.search(_ends(label)[0]))


def only_triggers(labels: Sequence[str]) -> bool:
    """Says whether every channel of a stream is named as a trigger line, whatever its type."""
    return bool(labels) and all(TRIGGER.search(label.strip()) for label in labels)


def _electrodes(labels: Sequence[str]) -> set[int]:
    """Gives the channels named for a place on the scalp."""
    ends = [_ends(label) for label in labels]
    named = {i for i, (a, __) in enumerate(ends) if _OTHER_SITE.fullmatch(a) or _pair(labels[i])}
    # Beside `Cz`, a channel such as `Cz-Imp` is about that electrode, and is not its signal.
    plain = {ends[i][0].lower() for i in named if not ends[i][1]}
    return {
        i
        for i in named
        if ends[i][0].lower() not in plain
        or re.fullmatch(rf"{_REFERENCE}|{_SITE.pattern}|\d*", ends[i][1], re.IGNORECASE)
    }


def _series(labels: Sequence[str], electrodes: set[int]) -> set[int]:
    """A cap's own numbering, as EGI's E1-E128 or BioSemi's A1-D32, unless sites outnumber it."""
    letters = {
        i: match[1].upper()
        for i, label in enumerate(labels)
        if (match := _SERIES.fullmatch(_ends(label)[0]))
    }
    sizes = Counter(letters.values())
    unplaced = {letter for i, letter in letters.items() if i not in electrodes}
    found = {i for i, x in letters.items() if x in unplaced and sizes[x] >= _SHORTEST_SERIES}
    return found if len(found) > len(electrodes - found) else set()


def _with_evidence(labels: Sequence[str]) -> set[int]:
    """Gives the channels that are EEG, by the best evidence that these labels offer."""
    electrodes = _electrodes(labels)
    found = electrodes | _series(labels, electrodes)
    if len(found) >= _WHOLE_CAP:
        return found
    blank = {i for i, label in enumerate(labels) if not label.strip()}
    others = {i: label for i, label in enumerate(labels) if i not in blank and not is_sensor(label)}
    found |= {i for i, label in others.items() if _NUMBERED.fullmatch(_ends(label)[0] or "-")}
    if not electrodes:
        found |= {i for i, label in others.items() if _SAYS_EEG.search(label.strip())}
    exg = {i for i, label in enumerate(labels) if label.strip().lower().startswith("exg")}
    return blank | (found or exg or set(others))


def pick_eeg(labels: Sequence[str]) -> dict[int, str]:
    """Picks the channels that are scalp EEG, as index -> a name that no other channel has.

    A channel counts if it is named for an electrode, is numbered, or has no label. Failing
    electrodes, so does one that says EEG. Only where no label gives such evidence is every
    channel taken that is not plainly another sensor.
    """
    picked = sorted(_with_evidence(labels))
    pairs = {i: pair for i in picked if (pair := _pair(labels[i]))}
    names = {i: channel_name(labels[i]) for i in picked}
    if len(set(pairs.values())) > 1 and len({second for __, second in pairs.values()}) == 1:
        # All against one electrode, which makes it the reference.
        names |= {i: first for i, (first, __) in pairs.items() if site(first)}
    elif pairs:  # a bipolar montage, in which `T3-SP1` is a pair too
        for i in set(picked) - set(pairs):
            second = _ends(labels[i])[1]
            if site(labels[i]) and second and not re.fullmatch(_REFERENCE, second, re.IGNORECASE):
                names[i] += f"-{second}"
    return _distinct(names, labels, pairs)


def _distinct(
    names: dict[int, str], labels: Sequence[str], pairs: Container[int]
) -> dict[int, str]:
    """Renames, in place, the channels that share a name or have none."""
    uses = Counter(names.values())
    spellings = Counter(labels[i].strip().lower() for i in names)
    copies: Counter[str] = Counter()
    for i, name in names.items():
        if name and uses[name] == 1:
            continue
        copies[name] += 1
        if i in pairs and len(uses) > 1:  # a clinical montage may show one pair in two chains
            names[i] = name if copies[name] == 1 else f"{name}-{copies[name]}"
        elif name and spellings[labels[i].strip().lower()] == 1:  # as C3-A1 and C3-A2
            names[i] = labels[i].strip()
        else:  # a label that is repeated says nothing of where the electrode is
            names[i] = f"Ch{i + 1}"
    return names


def position(name: str) -> tuple[float, float] | None:
    """Gives a site's azimuthal equidistant position: the nose at +y, the ears at x = -1 and 1.

    A bipolar pair lies halfway between its electrodes.
    """
    places = [place for end in _pair(name) or [site(name) or ""] if (place := _place(end))]
    if not places:
        return None
    return fmean(x for x, __ in places), fmean(y for __, y in places)


def _place(name: str) -> tuple[float, float] | None:
    match = _SITE.fullmatch(_ANTERIOR_TEMPORAL.get(name, name))
    if not match:
        return None
    row = _ROWS[match[1]]
    if match[2] == "z":
        return 0.0, 0.2 * row
    number = int(match[2])
    side, column = (-1 if number % 2 else 1), (number + 1) // 2
    angle = math.radians(18 * max(row, -4))
    radius = 1.0 if column == 5 or row == -5 else 0.8
    x, y = side * radius * math.cos(angle), radius * math.sin(angle)
    share = 1.0 if abs(row) >= 4 else min(column / 4, 1.0)
    return share * x, share * y + (1 - share) * 0.2 * row
