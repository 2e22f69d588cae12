"""A station from before the ledger keeps the debts that it had, and gets no others."""

import io

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from scheduler.formats import backups
from scheduler.models import Channel, Request, Slot
from scheduler.workflows.ledger import posting
from scheduler.workflows.operations import restore
from tests.scheduler.ledger.desk import Desk, day

# By day, its slots' outcomes. The second week holds one more than its seven, and the third was forgotten.
SLOTS = {number: ["aired"] for number in range(14)} | {n: ["missed"] for n in (0, 1, 2)} | {13: ["aired"] * 2}


def old_backup():
    slots = [(on, place, outcome) for on, own in SLOTS.items() for place, outcome in enumerate(own)]
    tables = {
        "channel id name slug time_zone": [[1, "FM", "fm", "Europe/London"]],
        "advertiser id name": [[1, "Bakery"]],
        "request id advertiser_id channel_id first_day last_day min_length whole_spots spots_per_week "
        "promised written_off": [[1, 1, 1, day(0), day(99), 30, True, 7, True, 1]],
        "window request_id days start end": [[1, 127, "08:00", "18:00"]],
        "schedule id channel_id date version status time_zone day_start": [
            [on + 1, 1, day(on), 1, "approved", "Europe/London", "06:00"] for on in SLOTS
        ],
        "share schedule_id advertiser_id request_id usable minimum airtime min_length ordered due promised": [
            [on + 1, 1, 1, 60, 0, 30 * len(own), 30, 7, len(own), True] for on, own in SLOTS.items()
        ],
        "slot id schedule_id advertiser_id start end": [
            [pk, on + 1, 1, 9000 + 60 * place, 9030 + 60 * place]
            for pk, (on, place, _) in enumerate(slots, 1)
        ],
        "play slot_id outcome promise_id": [[pk, outcome, 1] for pk, (*_, outcome) in enumerate(slots, 1)],
    }
    contents = [
        (backups.Table(f"scheduler.{head.split()[0]}", head.split()[1:]), rows)
        for head, rows in tables.items()
    ]
    applied = MigrationLoader(connection).graph.forwards_plan(("scheduler", "0015_balances"))
    backups.write(file := io.BytesIO(), timezone.now(), applied, contents)
    file.seek(0)
    return file


@pytest.mark.django_db(transaction=True)
@pytest.mark.slow
def test_only_the_misses_that_were_owed_are_debts(set_now):
    set_now(f"{day(23)}T12:00Z")
    restore.restore(old_backup(), replace=False, tell=print)
    channel, request = Channel.objects.get(), Request.objects.get()
    desk = Desk(channel, None, set_now)
    assert Slot.objects.filter(request=request).count() == 15
    for _ in range(2):
        assert desk.figures(request) == {"ordered": 7, "aired": 4, "made_good": 1, "settled": 1, "owed": 1}
        assert desk.figures(request, 7, 20) == {"ordered": 14, "aired": 7, "settled": 7}
        assert desk.owed() == 1
        posting.post(channel, day(0), day(23))

    desk.go_to(28)
    assert desk.figures(request, 21, 27) == {"ordered": 7, "settled": 2, "owed": 5}
