"""A channel that runs itself, after something has gone wrong or a person has stepped in."""

from datetime import datetime, time, timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from scheduler.models import Block, Channel, Schedule, Status
from scheduler.workflows.changing import blocks
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval, autopilot, cached_needs, editing
from tests.scheduler.builders import MONDAY, advertise, ask, order, run
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import words

pytestmark = pytest.mark.slow


@pytest.fixture
def leave(desk, monkeypatch):
    """Lets one pilot go on until it has nothing more to do."""
    monkeypatch.setattr(runs, "wake_worker", lambda _: True)
    pilot = autopilot.Pilot()

    def leave_it(ahead=None):
        if ahead:
            Channel.objects.update(plan_ahead=ahead, auto_approve=True)
            desk.channel.refresh_from_db()
        idle = 0
        for _ in range(60):
            before = cached_needs.states_of([desk.channel])
            pilot.one_round()
            for queued in Schedule.objects.filter(status=Status.QUEUED).order_by("date"):
                runs.run(queued.pk)
            idle = idle + 1 if before == cached_needs.states_of([desk.channel]) else 0
            if idle > autopilot.QUIET_ROUNDS + 1:
                return
        pytest.fail("It never comes to rest.")

    leave_it.pilot = pilot
    return leave_it


def today(desk):
    return words(desk.client.get("/today/"), ".items > li:not(.logs)")


def on_air(desk, name, first=0, count=7):
    return [desk.slots(day(n)).filter(advertiser__name=name).count() for n in range(first, first + count)]


def edit(desk, on, change):
    draft = editing.copy_version(desk.channel.schedules.approved().get(date=on))
    change(draft)
    draft.refresh_from_db()
    approval.approve(draft, acknowledged=True)


def test_a_day_is_filled_again_when_its_block_is_removed(desk, leave):
    order(desk.channel, "Bakery", 42, last=day(6))
    leave(8)
    desk.block(2)
    leave()
    blocks.remove(desk.channel.blocks.get())
    leave()
    assert (on_air(desk, "Bakery"), today(desk)) == ([6] * 7, "")


def test_an_approved_week_takes_more_of_a_run_when_the_next_is_blocked(desk, leave):
    run(desk.channel, "Fair", 42, day(0), day(13))
    leave(8)
    desk.block(7, 8, 9, 10, 11, 12)
    leave()
    assert 36 <= sum(on_air(desk, "Fair")) <= 42  # the last Sunday has room for six


def test_a_draft_that_a_break_has_overtaken_keeps_no_promise(desk, leave):
    order(desk.channel, "Bakery", 4, "Mon Tue 08:00 18:00", last=day(6))
    leave(8)
    Channel.objects.update(auto_approve=False)
    desk.go_to(0, "05:10")
    desk.block(1)
    leave()
    approval.approve_all([d for d in cached_needs.agenda_of(desk.channel).needs.drafts if d.date != day(0)])
    desk.go_to(0, "10:00")
    leave()
    assert "1 draft" in today(desk)
    approval.approve_all(cached_needs.agenda_of(desk.channel).needs.drafts)
    assert sum(on_air(desk, "Bakery")) == 4


def test_a_draft_that_lacks_a_pin_keeps_no_promise(desk, leave):
    order(desk.channel, "Bakery", 6, "Tue Wed 08:00 18:00", last=day(6))
    ask(desk.channel, "Cinema", first=MONDAY, last=day(6), whole_spots=True)
    leave(8)
    Channel.objects.update(auto_approve=False)
    desk.block(2)
    leave()
    drafted = {slot.row for slot in Schedule.objects.get(status=Status.DRAFT, date=day(1)).slots.all()}
    editing.pin(next(slot for slot in desk.slots(day(1)) if slot.row not in drafted))
    leave()
    assert day(1) in [draft.date for draft in cached_needs.agenda_of(desk.channel).needs.drafts]


def test_today_is_planned_anew_if_a_break_airs_while_its_draft_waits(desk, leave):
    ask(desk.channel, "Cinema", first=MONDAY, whole_spots=True)
    advertise("Cinema", "Film", script="Tonight at eight.")
    leave(2)
    desk.go_to(0, "05:10")
    order(desk.channel, "Bakery", 6, "Mon 08:00 18:00", last=day(0), max_per_break=2)
    leave()
    desk.go_to(0, "08:00")
    advertise("Bakery", "Bread", script="Fresh today.")
    leave()
    assert on_air(desk, "Bakery")[0] == 6


def test_a_day_whose_breaks_have_aired_needs_no_planning(desk, leave):
    ask(
        desk.channel,
        "Bakery",
        first=MONDAY,
        spots_per_day=3,
        promised=True,
        whole_spots=True,
        max_per_break=1,
    )
    leave(2)
    desk.go_to(0, "06:30")
    blocks.add(Block.between(desk.channel, *(datetime.combine(day(0), time(hour)) for hour in (9, 19))))
    leave()
    desk.go_to(0, "20:00")
    leave()
    assert "Plan it again" not in today(desk)


def test_spots_of_a_run_do_not_leave_for_a_week_that_waits(desk, leave):
    run(desk.channel, "Bakery", 12, day(6), day(7), "daily 08:00 11:00", max_per_break=2)
    run(desk.channel, "Dairy", 6, day(6), day(7), "daily 15:00 18:00", max_per_break=2)
    leave(10)
    ask(desk.channel, "Cinema", "Mon 15:00 18:00", first=day(7), max_total=30)
    run(desk.channel, "Fair", 6, day(6), day(6), "daily 15:00 18:00", max_per_break=2)
    for name in ("Bakery", "Dairy", "Fair"):
        advertise(name, "Offer", script="Come and see.")
    leave()
    assert sum(on_air(desk, "Dairy", 6, 2)) == 6
    assert "It moves promised spots" in today(desk)


def test_a_move_by_hand_is_still_guarded_after_a_plan_that_kept_it(desk, leave):
    ask(desk.channel, "Cinema", "Tue 08:00 18:00", first=MONDAY, whole_spots=True, max_total=30)
    leave(4)
    edit(desk, day(1), lambda d: editing.move(d, d.edits, d.slots.get().start, d.breaks[-1][0]))
    moved = desk.slots(day(1)).get().start
    order(desk.channel, "Florist", 1, "Tue 08:00 09:00")
    leave()
    assert on_air(desk, "Florist")[1] == 1
    order(desk.channel, "Fair", 2, "Tue 17:00 18:00", max_per_break=2)
    leave()
    assert desk.slots(day(1)).get(advertiser__name="Cinema").start == moved
    assert "undoes 1 change made by hand" in today(desk)


def test_a_promised_spot_removed_by_hand_goes_to_another_day(desk, leave):
    order(desk.channel, "Bakery", 14)
    leave(8)
    edit(desk, day(1), lambda draft: editing.remove(draft, draft.edits, draft.slots.first().start))
    leave()
    spots = on_air(desk, "Bakery")
    assert (spots[1], sum(spots), today(desk)) == (1, 14, "")


def test_a_run_is_not_at_risk_in_the_week_after_its_end(desk, leave):
    run(desk.channel, "Fair", 20, day(4), day(6))
    leave(10)
    assert "26 Jul" not in today(desk)


def test_a_day_that_failed_is_tried_again_as_it_is_about_to_begin(desk, leave):
    ask(desk.channel, "Cinema", first=MONDAY, whole_spots=True)
    Channel.objects.update(plan_ahead=4, auto_approve=True)
    for _ in range(autopilot.QUIET_ROUNDS + 1):
        leave.pilot.one_round()
    lost = {"attempts": runs.MOST_ATTEMPTS, "heartbeat_at": timezone.now() - timedelta(hours=1)}
    assert Schedule.objects.filter(date=day(2)).update(status=Status.RUNNING, **lost)
    runs.sweep()
    leave()
    assert not desk.slots(day(2))
    desk.go_to(2, "02:30")
    leave()
    assert desk.slots(day(2))


def test_a_round_that_loses_the_database_is_made_up_for(desk, leave, monkeypatch):
    def locked(*args, **options):
        raise OperationalError("database is locked")

    ask(desk.channel, "Cinema", first=MONDAY, whole_spots=True)
    with monkeypatch.context() as patch:
        patch.setattr(queueing, "queue", locked)
        with pytest.raises(OperationalError):
            leave(2)
    leave()
    assert desk.slots(day(0))


def test_an_error_on_one_channel_holds_up_no_other(desk, leave, monkeypatch):
    other, seen = Channel.objects.create(name="West", time_zone="UTC"), []

    def look_after(own):
        seen.append(own.channel)
        raise ValueError

    monkeypatch.setattr(autopilot, "look_after", look_after)
    leave(2)
    assert set(seen) == {desk.channel, other}
    assert len(seen) == 2
