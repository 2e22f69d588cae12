"""Programmes from a table, iCalendar or XMLTV, told apart by what the file holds."""

import codecs
import re
from collections.abc import Callable

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes.calendars import read_calendar
from scheduler.formats.reading.programmes.guide import Guide
from scheduler.formats.reading.programmes.table import read_programme_table
from scheduler.formats.reading.programmes.xmltv import read_xmltv


def reader_of(content: bytes) -> Callable[[bytes, Clock, Options], Guide]:
    # Without marks and padding, the opening is the same ASCII in every encoding.
    opening = content[:4096].removeprefix(codecs.BOM_UTF8).translate(None, b"\0\xfe\xff").lstrip().upper()
    if opening.startswith(b"BEGIN:VCALENDAR"):
        return read_calendar
    return read_xmltv if re.match(rb"<(\?XML|!|([\w.-]+:)?TV\b|HTML\b)", opening) else read_programme_table


def read_programmes(content: bytes, clock: Clock, options: Options) -> Guide:
    guide = reader_of(content)(content, clock, options)
    if not guide.weekly and not guide.span:
        raise Refused("The file holds no programmes.")
    return guide
