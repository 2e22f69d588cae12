"""The sample station's advertisements, and its playout log of yesterday."""

from scheduler.formats.options import Options
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Advertisement, Channel, Schedule
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.files.loading import load

_LATE = 40
_FIRST_CART = 5000


def add_advertisements(channel: Channel) -> None:
    """A recorded script for each request, and one more that waits for approval."""
    requests = list(channel.requests.order_by("pk"))
    for request in requests:
        script = f"This programme is brought to you by {request.advertiser}, right here in the harbour."
        new = Advertisement(advertiser=request.advertiser, campaign=request.campaign, script=script)
        new.title, new.length = "Sponsor's message", request.min_length
        new.cart = _FIRST_CART + request.pk
        advertisements.save(new, by_operator=True)
    first = requests[0]
    new = Advertisement(advertiser=first.advertiser, campaign=first.campaign, length=first.min_length)
    new.title, new.script = "Open on Sundays", f"{first.advertiser} now opens on Sundays, from eight."
    advertisements.save(new, by_operator=False)


def load_a_log(schedule: Schedule) -> None:
    """Everything aired a little late, but for the day's third break."""
    rows = [
        [
            schedule.day.local(slot.start + _LATE).isoformat(),
            str(slot.advertisement),
            str(slot.advertiser),
            "Skipped" if number == 3 else "Played",
        ]
        for number, slots in enumerate(schedule.by_break(schedule.slots.whole()).values(), start=1)
        for slot in slots
    ]
    log = write_csv(["time", "title", "artist", "status"], rows)
    load("aired", schedule.channel, log, Options(date=schedule.date))
