"""Planning ahead and automatic approval, step by step on a stopped clock."""

from datetime import timedelta

import pytest
from django.core import mail
from django.core.management import CommandError
from django.urls import reverse

from scheduler.models import Channel, Notice, Outcome, Schedule, Slot, Status
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.planning import runs
from scheduler.workflows.review import approval, autopilot, editing, reminders
from scheduler.workflows.review.cached_needs import agenda_of
from scheduler.workflows.station.breaks import remove_breaks
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    advertise,
    ask,
    block,
    daily,
    order,
)
from tests.scheduler.pages import filled_in, today, words

SUNDAY = MONDAY - timedelta(days=1)


@pytest.fixture
def channel(channel, set_now, monkeypatch):
    """On Sunday at noon, after its breaks."""
    monkeypatch.setattr(runs, "wake_worker", lambda _: True)
    set_now(f"{SUNDAY}T12:00Z")
    add_breaks(channel, "08:20", "09:20", "10:20", length=60)
    return channel


@pytest.fixture
def leave(channel):
    """Lets the station run until it has nothing more to do. Returns the days that it planned."""

    def leave_it(ahead=8, approve=True):
        Channel.objects.update(plan_ahead=ahead, auto_approve=approve)
        pilot, planned = autopilot.Pilot(), []
        for _ in range(16):
            pilot.one_round()
            for queued in Schedule.objects.filter(status=Status.QUEUED):
                runs.run(queued.pk)
                planned.append(queued.date)
        return planned

    return leave_it


def on_air(channel, name):
    return daily(channel.schedules.approved().filter(date__in=WEEK), name)


def test_it_is_off_unless_asked_for_and_the_page_suggests_a_fortnight(fairslot, operator):
    fairslot("addchannel", "am", "--time-zone", "UTC")
    fairslot("addchannel", "fm", "--time-zone", "UTC", "--plan-ahead", 5, "--auto-approve")
    assert list(Channel.objects.values_list("plan_ahead", "auto_approve")) == [(None, False), (5, True)]
    assert filled_in(operator.get(reverse("new-channel")), "Save")[1]["plan_ahead"] == ["14"]
    with pytest.raises(CommandError, match="--auto-approve: This needs planning ahead"):
        fairslot("addchannel", "lw", "--time-zone", "UTC", "--auto-approve")


def test_days_are_drafted_once_and_wait_for_a_person(channel, leave, set_now):
    order(channel, "Bakery", 7)
    assert leave(approve=False) == [SUNDAY, *WEEK]
    assert (leave(approve=False), channel.schedules.approved().count()) == ([], 0)
    set_now(f"{MONDAY}T05:30Z")
    assert (leave(approve=False), channel.schedules.approved().count()) == ([MONDAY + timedelta(days=7)], 0)


def test_a_burst_of_changes_makes_one_run_of_just_the_days_that_it_affects(channel, leave):
    ask(channel, "Cinema", max_total=30)
    leave()
    pilot = autopilot.Pilot()
    for name in "ABCD":
        ask(channel, name, "Tue Thu 08:00 11:00", max_total=30)
        pilot.one_round()
    assert not Schedule.objects.filter(status=Status.QUEUED).exists()
    assert leave() == [WEEK[1], WEEK[3]]
    assert on_air(channel, "D") == [0, 1, 0, 1, 0, 0, 0]


def test_two_processes_queue_a_day_once(channel, leave):
    ask(channel, "Cinema")
    Channel.objects.update(plan_ahead=2)
    agenda = agenda_of(channel)
    autopilot.look_after(agenda)
    for queued in Schedule.objects.all():
        runs.run(queued.pk)
    autopilot.look_after(agenda)
    assert Schedule.objects.count() == 2


def test_a_block_and_a_miss_are_made_up_on_other_days(channel, leave, set_now, operator):
    order(channel, "Bakery", 14)
    leave()
    block(channel, WEEK[2])
    assert (len(leave()), sum(on_air(channel, "Bakery"))) == (2, 14)
    set_now(f"{MONDAY}T20:00Z")
    mark(
        channel,
        MONDAY,
        [Slot.objects.filter(schedule__date=MONDAY).last().start],
        Outcome.MISSED,
        operator.user,
    )
    leave()
    assert (sum(on_air(channel, "Bakery")), agenda_of(channel).owing) == (15, [])


def test_a_draft_that_cuts_a_promise_waits_while_its_day_has_an_approved_version(
    channel, leave, set_now, operator
):
    ask(channel, "Cinema", whole_spots=True)
    leave()
    order(channel, "Fair", 9, "Tue 08:00 11:00", last=WEEK[6])
    assert leave() == [WEEK[1]]
    assert "1 draft waits for you Tue 20 Jul 2027. A promise is cut: Fair." in today(operator)
    set_now(f"{WEEK[1]}T04:30Z")
    leave()
    assert sum(on_air(channel, "Fair")) == 0


def test_a_day_that_is_about_to_begin_gets_its_draft_in_any_case(channel, leave, set_now, operator, settings):
    settings.EMAIL_HOST = "mail.example.org"
    ask(channel, "Cinema", first=MONDAY, whole_spots=True)
    advertise("Cinema", "Films", first_day=WEEK[1], script="Hello")
    leave(ahead=2)
    assert "There is no advertisement for 6 slots." in today(operator, ".unapproved")
    approval.discard(channel.schedules.get(date=MONDAY))
    assert leave(ahead=2) == []
    set_now(f"{MONDAY}T02:30Z")
    assert leave(ahead=2) == [MONDAY]
    version = channel.schedules.approved().get(date=MONDAY)
    assert "went on air unreviewed" in words(operator.get("/today/"))
    assert "BST automatically" in words(operator.get(reverse("day", args=["fm", MONDAY])))
    for _ in range(2):
        reminders.send_due()
    [sent] = mail.outbox
    assert (sent.to, version.note in sent.body) == ([operator.user.email], True)


def test_what_a_person_has_done_is_not_undone_or_approved_for_them(channel, leave):
    ask(channel, "Cinema", whole_spots=True)
    leave()
    approval.unapprove(channel.schedules.approved().get(date=WEEK[4]))
    draft = editing.copy_version(channel.schedules.approved().get(date=WEEK[1]))
    editing.remove(draft, 1, draft.slots.first().start)
    approval.approve(draft, acknowledged=True)
    ask(channel, "Florist", "Tue 20:00 21:00")
    leave()
    assert [(d.date, why) for d, why in agenda_of(channel).reasons.items()] == [
        (WEEK[1], ["Approving this draft undoes 1 change made by hand in version 2."]),
        (WEEK[4], ["The day's approval was taken back."]),
    ]


def test_spots_do_not_leave_a_day_for_one_that_waits(channel, leave):
    order(channel, "Bakery", 3, "Mon Tue 08:00 11:00")
    advertise("Bakery", "Rolls", script="Hello")
    leave()
    ask(channel, "Cinema", "Tue 08:00 11:00", max_total=30)
    for name in ("Fair", "Circus"):
        order(channel, name, 3, "Mon 08:00 11:00")
        advertise(name, "Come", script="Hello")
    leave()
    assert sum(on_air(channel, "Bakery")) == 3
    assert agenda_of(channel).reasons[channel.schedules.filter(date=MONDAY).first()] == [
        "It moves promised spots to a day that waits."
    ]


def test_a_day_that_fails_is_tried_once_and_today_leads_to_its_pin(channel, leave, operator):
    ask(channel, "Cinema", whole_spots=True)
    leave()
    editing.pin(channel.schedules.approved().get(date=WEEK[2]).slots.first())
    remove_breaks(channel, [channel.breaks.first().pk])
    assert leave().count(WEEK[2]) == 1
    assert leave() == []
    assert today(operator, "h2") == "1 day could not be planned"
    assert today(operator, ".button") == "See the pins"
    operator.post(*filled_in(operator.get(reverse("day", args=["fm", WEEK[2]])), "Unpin", confirm=1))
    assert (leave(), today(operator)) == ([WEEK[2]], "")


def test_advertisers_hear_of_a_change_but_not_of_each_new_day(channel, leave, set_now):
    ask(channel, "Cinema", first=MONDAY, whole_spots=True)
    leave()
    assert Notice.objects.count() == 1
    set_now(f"{WEEK[1]}T12:00Z")
    Notice.objects.all().delete()
    assert (len(leave()), Notice.objects.count()) == (2, 0)
