"""A traffic log in the layout that a channel's template gives: a line for each slot."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from string import Formatter
from typing import NamedTuple

from scheduler.errors import Refused
from scheduler.formats.cells import as_text
from scheduler.formats.spelling import write_clock
from scheduler.formats.writing import bundles
from scheduler.formats.writing.bundles import AudioNames, Bundle
from scheduler.formats.writing.calendar_dates import CalendarDate, calendar_date
from scheduler.formats.writing.carts import Carts
from scheduler.formats.writing.rivendell import slot_id
from scheduler.models import Advertisement, Advertiser, Channel, Slot

FIELDS = {
    "time": "When the spot starts, as 07:20:30",
    "break_time": "When its break starts",
    "break_number": "Its break's number within the hour",
    "date": "The date, as 2030-01-31",
    "cart": "The advertisement's cart, or else the advertiser's",
    "file": "Its audio file, with the folder",
    "title": "The advertisement's title, or else the advertiser",
    "advertiser": "The advertiser's name",
    "length": "As 00:00:30",
    "seconds": "As 30",
    "id": "The slot's id",
    "tab": "A tab",
}
_USUAL_PATTERNS = {"time": "%H:%M:%S", "break_time": "%H:%M:%S", "date": "%Y-%m-%d"}
_NAMES = ("title", "advertiser")
_PATTERN = re.compile(r"(?:%[YymdHMSa]|[ :./-])*")
_WIDTH = re.compile(r"(?:([0>]?)([1-9][0-9]{,2}))?")
_SEPARATORS = ',;|"\t'

Values = Mapping[str, str | datetime]


class Layout(NamedTuple):
    label: str
    log_line: str
    log_name: str
    log_encoding: str


READY_MADE = {
    "playit": Layout("PlayIt Live", "{break_time}{tab}{cart}", "%Y-%m-%d.pipl", "utf-8"),
    "djb": Layout("DJB Radio", "{break_time:%H}{break_number:02} {cart:05}", "%a_Traf.log", "ascii"),
    "wireready": Layout("WireReady", "{time} {cart:8} {title:30} {length}", "%m%d%y.log", "ascii"),
    "csv": Layout(
        "Comma-separated", "{date},{time},{cart},{seconds},{advertiser},{title}", "%Y-%m-%d.csv", "utf-8"
    ),
}


class _Unfit(Exception):
    """A slot can have no line. The text says what to do about that."""


class LineTemplate:
    """Such as `{time} {cart:8} {title:30}`. It never goes to `str.format`, which can reach any object."""

    def __init__(self, text: str, encoding: str) -> None:
        self._encoding = encoding
        try:
            parts = list(Formatter().parse(text))
        except ValueError:
            raise Refused(
                "A brace has no partner. Write a field as {cart}, and a brace itself twice."
            ) from None
        self._parts = [(literal, name, form or "") for literal, name, form, _ in parts]
        for _, name, form, conversion in parts:
            if name is not None:
                _check_field(f"{name}!{conversion}" if conversion else name, form or "")
        self.fields = {name for _, name, _ in self._parts if name}
        if self.fields.isdisjoint(("cart", "file", *_NAMES)):
            raise Refused("The line has to say what to play: add {cart}, {file}, {title} or {advertiser}.")
        literals = "".join(literal for literal, _, _ in self._parts)
        for letter in literals.replace("\t", ""):
            if not letter.isprintable() or self._encodable(letter) != letter:
                raise Refused(f"A line in this encoding cannot hold the character {letter!r}.")
        between = f"{literals}\t" if "tab" in self.fields else literals
        self._separators = {letter: " " for letter in _SEPARATORS if letter in between}

    def fill(self, values: Values) -> str:
        return "".join(
            literal + (self._field(name, form, values) if name else "") for literal, name, form in self._parts
        )

    def _field(self, name: str, form: str, values: Values) -> str:
        value = "\t" if name == "tab" else values[name]
        if isinstance(value, datetime):
            return bundles.by_pattern(form or _USUAL_PATTERNS[name], value)
        width = int(form.lstrip(">") or 0)
        if name in _NAMES:
            value = self._as_name(value)[: width or None]
        elif not value:
            raise _Unfit("have no cart" if name == "cart" else "have no audio")
        elif form.startswith("0") and value.isdecimal():
            value = str(int(value)).zfill(width)
        elif name == "file" and (self._encodable(value) != value or self._separators.keys() & set(value)):
            raise _Unfit("have their audio in a folder that this line cannot spell")
        if 0 < width < len(value):  # part of a cart would play another recording
            raise _Unfit(f"need more than {width} characters for {{{name}}}")
        return value.rjust(width) if form.startswith(">") else value.ljust(width)

    def _as_name(self, text: str) -> str:
        """Text that can neither start another column nor be taken for a formula."""
        letters = "".join(map(self._encodable, unicodedata.normalize("NFC", bundles.one_line(text))))
        if not self._separators:
            return letters
        return as_text(bundles.one_line(letters.translate(str.maketrans(self._separators | {'"': "'"}))))

    def _encodable(self, letter: str) -> str:
        """The letter, or else the letter without its accent, or else a question mark."""
        for spelling in (letter, unicodedata.normalize("NFKD", letter.replace("’", "'"))):
            if kept := spelling.encode(self._encoding, "ignore").decode(self._encoding):
                return kept
        return "?"


def _check_field(name: str, form: str) -> None:
    if name not in FIELDS:
        raise Refused(f"{{{name}}} is not a field. Choose from: {', '.join(FIELDS)}.")
    if name in _USUAL_PATTERNS and not _PATTERN.fullmatch(form):
        raise Refused(f"{{{name}}} takes a pattern of %Y %y %m %d %H %M %S %a, such as {{{name}:%H%M}}.")
    if name not in _USUAL_PATTERNS and not _WIDTH.fullmatch(form):
        raise Refused(
            f"{{{name}}} takes a width up to 999, such as {{{name}:8}}, {{{name}:>8}} or {{{name}:08}}."
        )


def write_log(channel: Channel, on: date, advertiser: Advertiser | None, names: AudioNames) -> Bundle:
    """A slot that the line cannot express is left out. The audio comes too, if the line names it."""
    template = LineTemplate(channel.log_line, channel.log_encoding)
    day = calendar_date(channel, on, advertiser, whole_breaks="break_time" in template.fields)
    slots = day.slots
    carts = Carts(channel, on, slots)
    audio_names = names.of(slots, carts) if "file" in template.fields else {}
    paths = {each: names.folder + name for each, name in audio_names.items()}
    lines, unfit = [], defaultdict(set)
    for slot, values in _values(day, paths):
        try:
            lines.append(f"{template.fill(values)}\r\n")
        except _Unfit as cause:
            if not _is_read_live(slot):
                unfit[str(cause)].add(slot.advertiser.name)
    return Bundle(
        day.date,
        {bundles.by_pattern(channel.log_name, day.date): "".join(lines).encode(channel.log_encoding)},
        bundles.audio_by_name(audio_names),
        [*day.warnings(), *(carts.warnings(slots) if "cart" in template.fields else [])],
        [f"The log leaves out slots that {cause}: {', '.join(sorted(who))}." for cause, who in unfit.items()],
    )


def _is_read_live(slot: Slot) -> bool:
    return bool(slot.advertisement and slot.advertisement.script and not slot.advertisement.audio_id)


def _values(day: CalendarDate, paths: Mapping[Advertisement, str]) -> Iterator[tuple[Slot, Values]]:
    for schedule, slots in day.parts.items():
        breaks, local = schedule.by_break(slots), schedule.day.local
        for start, number in bundles.numbers_in_hour(schedule, breaks).items():
            for slot in breaks[start]:
                values: Values = {
                    "time": local(slot.start),
                    "break_time": local(start),
                    "break_number": str(number),
                    "date": datetime.combine(day.date, local(slot.start).time()),
                    "cart": slot.cart_to_play,
                    "file": paths.get(slot.advertisement, "") if slot.advertisement else "",
                    "title": str(slot.advertisement or slot.advertiser),
                    "advertiser": slot.advertiser.name,
                    "length": write_clock(slot.length),
                    "seconds": str(slot.length),
                    "id": slot_id(slot),
                }
                yield slot, values


def example_line(channel: Channel, at: datetime) -> str:
    """For a channel that has no approved slot to show."""
    values: Values = dict.fromkeys(_USUAL_PATTERNS, at) | {
        "break_number": "1",
        "cart": "1002",
        "file": f"{AudioNames(channel).folder}001002_Fresh-rolls.wav",
        "title": "Fresh rolls",
        "advertiser": "Corner Bakery",
        "length": "00:00:30",
        "seconds": "30",
        "id": f"{at:%Y%m%dT%H%M%SZ}-{channel.pk}",
    }
    try:
        return LineTemplate(channel.log_line, channel.log_encoding).fill(values)
    except _Unfit as cause:
        raise Refused(f"The log would leave out slots that {cause}.") from None
