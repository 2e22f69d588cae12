"""The file inside a gzip or zip archive, unpacked no further than the limit on any file's size."""

import gzip
import re
import zipfile
import zlib
from io import BytesIO

from scheduler.errors import Refused
from scheduler.formats.options import MOST_BYTES, Ambiguous

MOST_FILES = 1000

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_OTHER_ARCHIVE = re.compile(
    rb"BZh\d1AY&SY|\xfd7zXZ\0|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar(\0|  \0)"
)
_PART_OF_DOCUMENT = re.compile(r"\[Content_Types]\.xml|mimetype|xl/.*|.*workbook\.xml|Index/.*\.iwa")
_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|~\$|(thumbs\.db|desktop\.ini|(readme|licen[cs]e)(\.txt|\.md)?)$)"
    r"|(/|\.(dtd|xsd|xsl|css|pdf|png|jpe?g|gif))$",
    re.IGNORECASE,
)
# zipfile reports damage with whichever error it runs into.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, NotImplementedError)


def unpacked(content: bytes, chosen: str = "") -> bytes:
    """Anything but an archive comes back as it is. `chosen` names one file of a zip that holds several."""
    if _OTHER_ARCHIVE.match(content):
        raise Refused("Only gzip and zip archives can be loaded. Unpack this one, and load the file in it.")
    if not _is_archive(content):
        return content
    try:
        inner = _from_gzip(content) if content.startswith(_GZIP) else _from_zip(content, chosen)
    except _DAMAGE as error:
        raise Refused("The archive is damaged or cut short. Download or make it again.") from error
    if len(inner) > MOST_BYTES:
        raise Refused(f"The file unpacks to more than the limit of {MOST_BYTES // 2**20} MB.")
    if not inner:
        raise Refused("The archive is empty: it holds no table, calendar or guide. Check what went into it.")
    if _is_archive(inner) or _OTHER_ARCHIVE.match(inner):
        raise Refused("The archive holds another archive. Unpack it, and load the file inside.")
    return inner


def _is_archive(content: bytes) -> bool:
    """XLSX and ODS files are zips too, and are left to the reader of workbooks even if damaged."""
    if not content.startswith(_ZIP):
        return content.startswith(_GZIP)
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            return not any(map(_PART_OF_DOCUMENT.fullmatch, archive.namelist()))
    except _DAMAGE:
        return not re.match(rb"\[Content_Types]|mimetype|xl/|docProps/|_rels/", content[30:60])


def _from_gzip(content: bytes) -> bytes:
    with gzip.GzipFile(fileobj=BytesIO(content)) as file:
        return file.read(MOST_BYTES + 1)


def _from_zip(content: bytes, chosen: str) -> bytes:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        if len(archive.infolist()) > MOST_FILES:
            raise Refused(f"The archive holds more than the limit of {MOST_FILES:,} files.")
        files = {file.filename: file for file in archive.infolist() if not _CLUTTER.search(file.filename)}
        if not files:
            return b""
        file = files[_choose(list(files), chosen)]
        if file.flag_bits & 1:
            raise Refused("The archive has a password. Unpack it, and load the file in it.")
        if file.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile unpacks the other methods without regard to how much is asked for.
            raise Refused("The archive is compressed in an unusual way. Unpack it, and load the file in it.")
        with archive.open(file) as opened:
            inner = opened.read(MOST_BYTES + 1)
    if len(files) > 1 and inner.startswith(_ZIP):  # the one choice cannot also name its sheet
        raise Refused(f"“{file.filename}” cannot be loaded from among other files. Unpack the archive first.")
    return inner


def _choose(names: list[str], chosen: str) -> str:
    if len(names) == 1:
        return names[0]
    if chosen in names:
        return chosen
    raise Ambiguous("The archive holds several files. Choose one.", "sheet", {name: name for name in names})
