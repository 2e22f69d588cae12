"""Weeks whose promises can all be kept, because they are read off a schedule that is then thrown away."""

from collections import Counter, defaultdict
from datetime import date, time, timedelta
from fractions import Fraction
from math import floor

from scheduler.clock import dates_from
from scheduler.models import Advertiser, Request
from scheduler.workflows.station.day_inputs import inputs_for
from tests.scheduler.builders import add_breaks, add_channel, ask

# An ordinary week, and the two in which London's clocks change during Saturday's broadcast day.
MONDAYS = [date(2027, 7, 19), date(2027, 3, 22), date(2027, 10, 25)]
DAYS = {"daily": range(7), "Mon-Fri": range(5), "Thu-Sat": range(3, 6), "Fri": [4], "Sat Sun": [5, 6]}
HOURS = ["06:00 10:00", "07:00 09:00", "08:00 13:00", "06:00 13:00", "22:00 03:00"]


def plant(random, monday, advertisers=9, slug="fm"):
    """Returns the channel, and the number of spots that each campaign is promised in the week."""
    channel = add_channel(slug)
    channel.separation = random.choice([None, 25, 55])
    channel.save()
    for hour in (6, 7, 8, 9, 12, 23, 1):
        add_breaks(channel, f"{hour}:20", f"{hour}:50", length=random.choice([60, 60, 90]))
    for _ in range(random.randrange(3)):
        on, start = monday + timedelta(days=random.randrange(7)), random.choice([6, 7, 8])
        channel.blocks.get_or_create(first_day=on, start=time(start), last_day=on, end=time(start + 2))

    weekdays = {}
    for number in range(advertisers):
        name = f"{slug} shop {number}"
        Advertiser.objects.create(name=name, category=random.choice(["", "", "cars", "food"]))
        for campaign in random.choice([[""], [""], ["long", "short"]]):
            days = random.choice([*DAYS, "daily", "Fri"])
            first, last = random.choice([(-7, 20), (-7, 20), (0, 6), (2, 20), (-7, 4)])
            length = random.choice([15, 20, 30, 30, 60])
            request = ask(
                channel,
                name,
                f"{days} {random.choice(HOURS)}",
                first=monday + timedelta(days=first),
                last=monday + timedelta(days=last),
                campaign=campaign,
                min_length=length,
                whole_spots=True,
                max_per_break=random.choice([1, 1, 2]),
                max_total=random.choice([None, None, 3 * length]),
            )
            weekdays[request] = Fraction(sum(first <= day <= last for day in DAYS[days]), len(DAYS[days]))

    booked, promised = book(random, inputs_for(channel, dates_from(monday, 7)).values()), {}
    for request, part in weekdays.items():
        if part and (spots := floor(booked[request] / part)):
            Request.objects.filter(pk=request.pk).update(spots_per_week=spots, promised=True)
            promised[request.party] = floor(spots * part + Fraction(1, 2))
    return channel, promised


def book(random, days):
    """Some days are filled until nothing more fits, and the others are left half empty."""
    booked = Counter()
    for inputs in days:
        room = {start: end - start for start, end in inputs.breaks}
        heard, held = defaultdict(list), defaultdict(list)
        tries = [
            (asked, start)
            for asked in inputs.requests
            for start, end in inputs.breaks
            if any(opens <= start and end <= closes for opens, closes in asked.windows)
        ] * 2
        random.shuffle(tries)
        today = Counter()
        for asked, start in tries[: len(tries) // random.choice([1, 1, 5])]:
            request, advertiser = asked.request, asked.request.advertiser
            rivals = [r.advertiser for r in held[start] if r.advertiser != advertiser]
            if (
                room[start] >= request.min_length
                and held[start].count(request) < request.max_per_break
                and today[request] < (request.max_total or 10**6) // request.min_length
                and not any(advertiser.category and r.category == advertiser.category for r in rivals)
                and all(abs(start - other) >= asked.separation for other in heard[advertiser])
            ):
                room[start] -= request.min_length
                heard[advertiser].append(start)
                held[start].append(request)
                today[request] += 1
        booked += today
    return booked
