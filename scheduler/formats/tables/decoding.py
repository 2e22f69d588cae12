"""A file's bytes as text, in whichever encoding it was saved."""

import codecs
import re

from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.tables.code_pages import code_page_of, read_as

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 2**16  # bytes


def decode(content: bytes, options: Options) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or options.encoding or _detect(content, options.time_zone)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise Refused(f"“{encoding}” is not an encoding. Try a name like utf-8 or cp1252.") from None
    except ValueError:
        raise Refused(f"The file is damaged, or is not written in {encoding}.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if text.count("\0") < len(text) / 20:  # fixed-width exports leave a few
        text = text.replace("\0", "")
    if _CONTROL.search(text):
        raise _not_text()
    return text.replace("\ufeff", "")  # files joined end to end keep their marks


def _not_text() -> Refused:
    return Refused("This is not a text file. Save a table as CSV or XLSX.")


def _detect(content: bytes, time_zone: str) -> str:
    head = content[:_SAMPLE].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if read_as(content, "utf-8") is not None:
        return "utf-8"
    if _CONTROL.search(head.decode("latin-1")):
        raise _not_text()
    return code_page_of(content, time_zone)
