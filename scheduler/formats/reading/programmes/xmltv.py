"""Programmes from one channel of an XMLTV guide."""

import re
from bisect import bisect_right
from contextlib import suppress
from datetime import datetime, timedelta

from scheduler.clock import Clock
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.programmes.flaws import Flaws, decode_past_damage, quoted
from scheduler.formats.reading.programmes.guide import Airing, Guide, check_count
from scheduler.formats.reading.programmes.xmltv_elements import Listing, channels_in
from scheduler.formats.reading.programmes.xmltv_times import Times
from scheduler.habits import moment

LONGEST_BREAKS = timedelta(hours=2)  # the most advertising that a programme's <length> may leave out
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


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
