"""XMLTV's times, such as 20270328060000 +0100. Faults are raised as `ValueError`."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from scheduler.clock import ONE_DAY, Clock, Moment
from scheduler.formats.reading.programmes.flaws import Flaws, quoted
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
