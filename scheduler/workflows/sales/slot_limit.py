"""The limit on slots in a day, which keeps planning and approval short.

Slots of 15 s cannot reach it even around the clock, so only requests for shorter ones are ever refused.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from operator import attrgetter

from django.db.models import Sum

from allocation.intervals import Interval, merge, total
from allocation.paper.valuation import Valuation
from scheduler.clock import HOUR, LATEST, ONE_DAY, dates_from
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Channel, Request
from scheduler.workflows.station.day_inputs import DayInputs, DayRequest, inputs_on

MOST_SLOTS = 8000  # a busy station has under 1,000
ORDINARY_SECONDS = 15
MOST_SHORT_SPOTS = 2000  # of one request in a day, so that it leaves room for others

# A request may run for years, so it is judged on a sample of days. Planning checks every day.
_WEEKS_SAMPLED = 3
_DATED_DAYS_SAMPLED = 5
_SPANS_SAMPLED = 12_000


@dataclass(frozen=True)
class _Claim:
    """The most that one request could get, if nobody else asked."""

    request: Request
    wanted: list[Interval]
    slots: int

    @property
    def length(self) -> int:
        return self.request.min_length


def check_day(inputs: DayInputs) -> None:
    """Refuse to plan a day that could pass the limit, naming whoever asks for the most slots."""
    if all(day_request.request.min_length >= ORDINARY_SECONDS for day_request in inputs.requests):
        return
    claims = [_claim(day_request, inputs) for day_request in inputs.requests]
    if (count := _most_slots(claims)) > MOST_SLOTS:
        worst = max((c for c in claims if c.length < ORDINARY_SECONDS), key=attrgetter("slots"))
        others = [claim for claim in claims if claim is not worst]
        raise Refused(
            f"This day could have {count:,} slots, and the limit is {MOST_SLOTS:,}. {_asks(worst)}. "
            f"{_advice(worst, others, inputs)} Then plan the day again."
        )


def check_result(slots: Mapping[str, Sequence[Interval]]) -> None:
    """A method may cut slots of any length more finely than `check_day` expects."""
    if (count := sum(map(len, slots.values()))) > MOST_SLOTS:
        raise Refused(
            f"This day came to {count:,} slots, and the limit is {MOST_SLOTS:,}. "
            f"{max(slots, key=lambda name: len(slots[name]))} has the most. "
            f"Make the shortest slots at least {ORDINARY_SECONDS} s long, then plan the day again."
        )


def refusals(channel: Channel, requests: Iterable[Request]) -> Iterator[tuple[Request, str]]:
    """Those of some requests that ask for too many slots, each with the cause.

    Call it once they and their windows are stored, and roll back if it yields any. A cause names no
    other advertiser. Room is kept for any ordinary request that may be filed later.
    """
    today = channel.clock.today()
    short = {r.pk: r for r in requests if r.min_length < ORDINARY_SECONDS and r.last_day >= today}
    crowded = defaultdict(list)
    for inputs in _sample(channel, _sample_days(channel, list(short.values()), today)):
        claims = [_claim(w, inputs) for w in inputs.requests if w.request.min_length < ORDINARY_SECONDS]
        if new := [claim for claim in claims if claim.request.pk in short]:
            worst = max(new, key=lambda claim: (_is_greedy(claim), claim.slots))
            others = [claim for claim in claims if claim is not worst]
            if not _fits(worst, others, inputs):
                crowded[worst.request.pk].append((worst, others, inputs))
    for pk, days in crowded.items():
        worst, others, inputs = max(days, key=lambda day: _with_ordinary([day[0], *day[1]], day[2]))
        yield (
            short[pk],
            f"{_asks(worst)} on {dated(inputs.day.date)}, which is too many. A day holds {MOST_SLOTS:,} "
            f"slots for all advertisers, and each may have {MOST_SHORT_SPOTS:,} spots shorter than "
            f"{ORDINARY_SECONDS} s. {_advice(worst, others, inputs)}",
        )


def _sample(channel: Channel, dates: Iterable[date]) -> Iterator[DayInputs]:
    """The caller holds the write lock, so days with thousands of breaks or windows end the sample early."""
    spans = 0
    for on in dates:
        yield (inputs := inputs_on(channel, on))
        spans += len(inputs.breaks or ()) + sum(len(day_request.windows) for day_request in inputs.requests)
        if spans > _SPANS_SAMPLED:
            return


def _sample_days(channel: Channel, requests: Sequence[Request], today: date) -> list[date]:
    """The weeks in which the shortest requests begin, and the days with the most time in dated breaks."""
    if not requests:
        return []
    first, last = max(today, min(r.first_day for r in requests)), max(r.last_day for r in requests)
    rivals = channel.requests.active().overlapping(first, last).filter(min_length__lt=ORDINARY_SECONDS)
    ranked = sorted(requests, key=lambda r: (r.min_length, not r.whole_spots, bool(r.max_total)))
    ranked += rivals.order_by("min_length", "first_day")[:100]
    starts = list(dict.fromkeys(max(first, request.first_day) for request in ranked))[:_WEEKS_SAMPLED]
    # The small hours of a date belong to the broadcast day before it.
    days = {on for start in starts for on in dates_from(start - ONE_DAY, 9)}
    by_date = channel.breaks.filter(date__range=(first, last)).values("date").annotate(seconds=Sum("length"))
    fullest = by_date.order_by("-seconds", "date").values_list("date", flat=True)[:_DATED_DAYS_SAMPLED]
    days |= {near for on in fullest if on for near in (on - ONE_DAY, on)}
    return sorted(on for on in days if today <= on <= min(last + ONE_DAY, LATEST))


def _claim(day_request: DayRequest, inputs: DayInputs) -> _Claim:
    request = day_request.request
    own = Valuation(inputs.entry(day_request, request.advertiser.name), inputs.breaks_or_whole_day)
    slots = own.most_airtime // request.min_length
    slots = min(slots, request.number or slots)
    if not request.whole_spots:  # such a slot runs on, so expect one in each break or window
        slots = min(slots, len(own.wanted))
    return _Claim(request, own.wanted, slots)


def _most_slots(claims: Iterable[_Claim]) -> int:
    """How many slots a day has if the shortest always win. Time that several want is counted once."""
    wanted: list[Interval] = []
    count = taken = 0
    for length, group in groupby(sorted(claims, key=attrgetter("length")), attrgetter("length")):
        alike = list(group)
        wanted = merge({*wanted, *(span for claim in alike for span in claim.wanted)})
        slots = min(sum(claim.slots for claim in alike), (total(wanted) - taken) // length)
        count, taken = count + slots, taken + slots * length
    return count


def _with_ordinary(claims: Iterable[_Claim], inputs: DayInputs) -> int:
    """The most slots, once ordinary requests have filled all the time that is left in a day of 25 hours."""
    ordinary = _Claim(Request(min_length=ORDINARY_SECONDS), inputs.breaks_or_whole_day, MOST_SLOTS)
    return _most_slots([*claims, ordinary]) + (25 * HOUR - inputs.day.length) // ORDINARY_SECONDS


def _is_greedy(claim: _Claim) -> bool:
    return claim.request.whole_spots and claim.slots > MOST_SHORT_SPOTS


def _fits(claim: _Claim, others: Sequence[_Claim], inputs: DayInputs) -> bool:
    return not _is_greedy(claim) and _with_ordinary([claim, *others], inputs) <= MOST_SLOTS


def _asks(claim: _Claim) -> str:
    return f"{claim.request.party} asks for up to {claim.slots:,} slots of {write_length(claim.length)}"


def _advice(claim: _Claim, others: Sequence[_Claim], inputs: DayInputs) -> str:
    counts = range(1, min(claim.slots, MOST_SHORT_SPOTS) + 1)
    room = bisect_left(counts, True, key=lambda n: not _fits(replace(claim, slots=n), others, inputs))
    longer = f"Make its slots at least {ORDINARY_SECONDS} s long"
    if not room:
        return f"{longer}: other requests for short slots already fill the day."
    return f"{longer}, or limit its airtime to {write_length(room * claim.length)} a day."
