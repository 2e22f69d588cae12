"""Programmes from one channel of an XMLTV guide.

Its times look like 20270328060000 +0100. A fault in one is raised as `ValueError`.
"""

import re
from bisect import bisect_right
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from scheduler.clock import ONE_DAY, Clock, Moment
from scheduler.display_style import moment
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.programmes.guide import (
    Airing,
    Flaws,
    Guide,
    check_count,
    decode_past_damage,
    quoted,
)
from scheduler.formats.reading.programmes.xmltv_elements import Listing, channels_in
from scheduler.formats.reading.programmes.zones import standard_zone

_TIME = re.compile(r"([0-9]{8})((?:[0-9]{2}){0,3})\s*([A-Za-z+-].{0,60})?")
_OFFSET = re.compile(r"(?:UTC?|GMT)? ?([+-])([01]?[0-9]|2[0-3]):?([0-5][0-9])?(?: +\(?[A-Z]+\)?)?")
_NAMES_BY_HOURS = {
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT", -5: "EST CDT", -4: "AST EDT",
    -3.5: "NST", -3: "ADT", -2.5: "NDT", 0: "Z UT UTC GMT WET", 1: "BST CET MET MEZ WAT WEST",
    2: "CAT CEST EET MEST MESZ SAST", 3: "EAT EEST MSK", 8: "AWST HKT SGT", 9: "JST KST", 9.5: "ACST",
    10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
}  # fmt: skip
_HOURS = {name: hours for hours, names in _NAMES_BY_HOURS.items() for name in names.split()}

LONGEST_BREAKS = timedelta(hours=2)  # the most advertising that a programme's <length> may leave out
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


class Times:
    """Reads one guide's times, and notes whether taking them for UTC made a difference."""

    def __init__(self, clock: Clock, guide_clock: str, flaws: Flaws) -> None:
        self.clock, self.guide_clock, self.flaws = clock, guide_clock, flaws
        self.assumed_utc = False
        self._read: dict[str, Moment] = {}  # most stops are also a start

    def moment(self, text: str) -> Moment:
        if text not in self._read:
            reading, zone = _split(text)
            self._read[text] = self._on(zone, reading) if zone else self._without_zone(reading)
        return self._read[text]

    def _without_zone(self, reading: datetime) -> Moment:
        if self.guide_clock == "channel":
            return self.clock.moment(reading)
        moment = Moment(reading, UTC)
        if not self.guide_clock and not self.assumed_utc and self.clock.local(moment.instant).utcoffset():
            self.assumed_utc = True
            self.flaws.remark(
                "Times without an offset are read as UTC, as XMLTV prescribes: "
                f"{reading:%Y-%m-%d %H:%M} is {self.clock.local(moment.instant):%H:%M} on this channel. "
                "If the guide is in local time, read it on the channel's clock (--guide-clock channel)."
            )
        return moment

    def _on(self, zone: str, reading: datetime) -> Moment:
        if offset := _OFFSET.fullmatch(zone):
            ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return Moment(reading, timezone(ahead if offset[1] == "+" else -ahead))
        in_utc = Moment(reading, UTC)
        return in_utc if _HOURS.get(zone) == 0 else Moment(reading, self._named(zone, in_utc.instant))

    def _named(self, name: str, about: datetime) -> tzinfo:
        """CST and IST each name several zones, so the channel's own use of a name comes first."""
        seasons = [self.clock.local(about + timedelta(days=days)) for days in (-1, 1, 120, 240)]
        for season in seasons:
            if season.tzname() == name:
                if name not in (seasons[0].tzname(), seasons[1].tzname()):
                    self.flaws.remark(
                        f"Some times are marked {name} while the channel is on {seasons[0].tzname()}. "
                        f"They are read as {name}: check that they are not an hour out."
                    )
                return timezone(season.utcoffset() or timedelta())
        if name in _HOURS:
            return timezone(timedelta(hours=_HOURS[name]))
        if zone := standard_zone(name):
            return zone
        raise ValueError(f"The time zone “{name}” is unknown, or could be several. It needs an offset.")


def _split(text: str) -> tuple[datetime, str]:
    if match := _TIME.fullmatch(text):
        day, at, zone = match[1], match[2].ljust(6, "0"), (match[3] or "").upper()
        with suppress(ValueError, OverflowError):
            if at == "240000":
                return datetime.fromisoformat(day) + ONE_DAY, zone
            return datetime.fromisoformat(f"{day}T{at}"), zone
    raise ValueError(f"{quoted(text)} is not a time like 20270328060000 +0100.")


def read_xmltv(content: bytes, clock: Clock, options: Options) -> Guide:
    guide, flaws = Guide(), Flaws()
    listings, times = _listings(content, options, flaws), Times(clock, options.guide_clock, flaws)
    check_count(len(listings))
    starts: list[datetime | None] = []
    for listing in listings:
        try:
            starts.append(times.moment(listing.start).instant)
        except ValueError as error:
            starts.append(None)
            flaws.leave_out(_name(listing), error)
    ordered = sorted(filter(None, starts))
    for place, (listing, start) in enumerate(zip(listings, starts, strict=True)):
        if not start:
            continue
        later = bisect_right(ordered, start)
        following = ordered[later] if later < len(ordered) else None
        try:
            end = _end(listing, following, None in starts[place + 1 : place + 2], times, flaws)
        except ValueError as error:
            flaws.leave_out(_name(listing), error)
            continue
        if end:
            flaws.add_airing(guide, Airing(start, end, listing.title), clock)
        else:
            guide.cover(start, start)
            guide.warnings.append(
                f"“{listing.title}” at {moment(clock.local(start))} is left out: "
                "it has no stop time, and no programme follows it."
            )
    guide.assumed_utc = times.assumed_utc
    flaws.report(guide, clock)
    return guide


def _name(listing: Listing) -> str:
    return f"Programme “{listing.title}” at {quoted(listing.start)}"


def _end(
    listing: Listing, following: datetime | None, next_is_lost: bool, times: Times, flaws: Flaws
) -> datetime | None:
    """Its stop, or else the next start. A <length> leaves out advertisements, so it comes last."""
    start = times.moment(listing.start)
    if listing.stop:
        if (end := times.moment(listing.stop).instant) < start.instant:
            raise ValueError("It stops before it starts.")
        return end
    if not (length := re.fullmatch(r"\s*0*([1-9]\d{0,4})\s+(seconds|minutes|hours)", listing.length)):
        if next_is_lost:
            raise ValueError("It has no stop time, and the next programme's start cannot be read.")
        return following
    end = start.after(timedelta(**{length[2]: int(length[1])}))
    if not following or next_is_lost:
        return end
    if following - end > max(LONGEST_BREAKS, end - start.instant):
        flaws.remark(
            f"{_name(listing)} has no stop time and nothing soon after it, so it runs for its length."
        )
        return end
    return following


def _listings(content: bytes, options: Options, flaws: Flaws) -> list[Listing]:
    channels = channels_in(_text(content, options, flaws), flaws)
    listings = channels.listings
    if len(listings) > 1:
        for listing in listings.pop("", []):
            flaws.leave_out(_name(listing), "It names no channel.")
    return listings[_choose(listings, channels.names, options.guide_channel)] if listings else []


def _text(content: bytes, options: Options, flaws: Flaws) -> str:
    declared = _DECLARED.match(content)
    if declared and not options.encoding and not declared[1].upper().startswith(b"UTF"):
        # An editor that saves as UTF-8 leaves the declaration as it was.
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                return content.decode(encoding)
    return decode_past_damage(content, options, flaws)


def _choose(listings: dict[str, list[Listing]], names: dict[str, list[str]], wanted: str) -> str:
    if wanted in listings:
        return wanted
    folded = wanted.strip().casefold()
    matches = [key for key in listings if not folded or folded in map(str.casefold, [key, *names[key]])]
    if len(matches) == 1:
        return matches[0]
    choices = {key: f"{names[key][0]} ({key})" if names[key] else key for key in matches or listings}
    cause = "has several channels" if matches else f"has no programmes for “{wanted}”"
    raise Ambiguous(
        f"The guide {cause}. Choose one of: {', '.join(choices.values())}.", "guide_channel", choices
    )
