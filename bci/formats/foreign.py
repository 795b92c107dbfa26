"""Files that people choose by mistake, told by their first bytes, so that advice can fit them."""

import re
from enum import Enum, auto
from pathlib import Path
from zipfile import BadZipFile, ZipFile

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")  # the second is a zip with nothing in it


class Foreign(Enum):
    """A kind of file that is neither plain text nor a recording."""

    EMPTY = auto()
    XLSX = auto()
    OFFICE = auto()  # any other workbook or document, and an .xlsx with a password
    PICTURE = auto()  # or a PDF
    WEB_PAGE = auto()
    LINK = auto()  # stands in for a file that was not downloaded
    ZIP = auto()
    ARCHIVE = auto()  # of another kind


_SIGNATURES = {
    Foreign.OFFICE: rb"\xd0\xcf\x11\xe0|\{\\rtf|<\?xml.*urn:schemas-microsoft-com:office",
    Foreign.PICTURE: rb"%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*",
    Foreign.WEB_PAGE: rb"(\xef\xbb\xbf)?\s*(?i:<!doctype html|<html|<table)",
    Foreign.LINK: rb"version https://git-lfs|/annex/objects/|[./]*\.git/annex/|L\0\0\0\x01\x14\x02",
    Foreign.ARCHIVE: rb"7z\xbc\xaf|Rar!\x1a|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar",
}


def identify(path: Path) -> Foreign | None:
    """Identifies a file of a foreign kind. Gives None for any text file or recording."""
    with path.open("rb") as file:
        head = file.read(512)
    if not head:
        return Foreign.EMPTY
    if head.startswith(ZIP_MAGIC):
        return _inside_zip(path)
    return next((k for k, sign in _SIGNATURES.items() if re.match(sign, head, re.DOTALL)), None)


def _inside_zip(path: Path) -> Foreign:
    """Tells an Office file from any other zip."""
    try:
        with ZipFile(path) as archive:
            names = set(archive.namelist())
    except (BadZipFile, NotImplementedError, ValueError):
        return Foreign.XLSX if path.suffix.lower() == ".xlsx" else Foreign.ZIP
    if "xl/workbook.xml" in names:
        return Foreign.XLSX
    office = names & {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
    return Foreign.OFFICE if office else Foreign.ZIP
