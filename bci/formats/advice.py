"""What to tell someone whose file is not a recording that can be read."""

from pathlib import Path

from bci.errors import InputError
from bci.formats.foreign import Foreign
from bci.language import _

# Closed formats, by suffix, with the program that can export them.
_PROGRAMS = {
    ".trc": "Micromed",
    ".erd": "Natus NeuroWorks",
    ".e": "NicoletOne",
    ".ov": "OpenViBE",
    ".muse": "MuseLab",
    ".acq": "AcqKnowledge",
    ".poly5": "TMSi Polybench",
}
_ARRAYS = (b"\x93NUMPY", b"\x89HDF", b"MATLAB", b"PAR1", b"\x80\x04\x95", b"\x80\x05\x95")


def refusal(path: Path, kind: Foreign | None, head: bytes) -> InputError:
    """Words the refusal of a file of a foreign or unknown `kind`, which begins with `head`."""
    program = _PROGRAMS.get(path.suffix.lower())
    if kind is Foreign.EMPTY:
        message = _("{path} is empty. Save or copy it again.")
    elif kind in (Foreign.XLSX, Foreign.OFFICE):
        message = _("{path} is a workbook or a document. Save its table of samples as CSV.")
    elif kind is Foreign.PICTURE:
        message = _("{path} is a picture or a PDF. Ask for the recording itself, as EDF.")
    elif kind in (Foreign.WEB_PAGE, Foreign.LINK):
        message = _("{path} is a web page or a link, not the recording. Download the file itself.")
    elif kind in (Foreign.ZIP, Foreign.ARCHIVE):
        message = _("{path} is an archive. Unpack it, and choose the file inside.")
    elif program:
        message = _("{path} looks like a file of {program}. Export it from there as EDF or CSV.")
    elif head.startswith(_ARRAYS):
        message = _(
            "{path} holds a program's own arrays, in no layout that is known here. Save the "
            "samples as CSV with a column for each channel, or as EDF."
        )
    else:
        message = _(
            "{path} is not a recording that can be read. Export it from the program that made "
            "it as EDF, or as CSV with a row for each sample."
        )
    return InputError(message.format(path=path, program=program))
