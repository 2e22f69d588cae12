from datetime import date

import pytest
from django.db import connection
from django.urls import reverse

from allocation import audit
from scheduler.errors import Refused
from scheduler.models import Advertiser, Request, Schedule, Status
from scheduler.workflows.planning import drafts
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import requests
from tests.scheduler.builders import add_breaks, add_channel, air, ask, plan, slots_of
from tests.scheduler.pages import words

BAKERY, CINEMA = ("Bakery", "10:20:00", 30), ("Cinema", "11:20:00", 30)


@pytest.fixture
def draft(channel):
    add_breaks(channel, "10:20", "11:20")
    ask(channel, "Bakery", "daily 10:00 10:59", whole_spots=True, max_per_break=1)
    ask(channel, "Cinema", "daily 11:00 12:00", whole_spots=True, max_total=30)
    draft = plan(channel)
    assert slots_of(draft) == [BAKERY, CINEMA]
    return draft


def submit(operator, draft, second, name, start, **fields):
    form = {"advertiser": Advertiser.objects.get(name=name).pk, "start": start, "edits": 0} | fields
    return operator.post(reverse("slot", args=[draft.pk, second]), form, follow=True)


def remove(operator, draft, slot, edits=0):
    return operator.post(reverse("remove-slot", args=[draft.pk, slot.start]), {"edits": edits}, follow=True)


def test_moving_removing_and_adding(operator, draft):
    submit(operator, draft, draft.slots.first().start, "Bakery", "10:21:15")
    assert slots_of(draft) == [("Bakery", "10:21:15", 30), CINEMA]
    page = remove(operator, draft, draft.slots.last(), edits=1)
    assert "1 of 2 advertisers" in words(page)
    submit(operator, draft, 0, "Cinema", "11:20:30", edits=2)
    assert slots_of(draft) == [("Bakery", "10:21:15", 30), ("Cinema", "11:20:30", 30)]
    assert list(draft.shares.values_list("airtime", flat=True)) == [30, 30]


@pytest.mark.parametrize(
    ("name", "start", "fields", "cause"),
    [
        ("Bakery", "10:20:15", {}, "overlap (10:20:15 to 10:20:30)"),
        ("Bakery", "10:30", {}, "not inside a break"),
        ("Bakery", "11:21", {}, "outside its requested times"),
        ("Cinema", "11:21", {}, "Cinema"),
        ("Bakery", "10:21", {"edits": 4}, "has been edited since"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused(operator, draft, name, start, fields, cause):
    assert cause in words(submit(operator, draft, 0, name, start, **fields), "[role=alert]")
    assert slots_of(draft) == [BAKERY, CINEMA]


def test_pinned_and_approved_slots_stay(operator, draft):
    editing.pin(draft.slots.first())
    assert "Unpin it first" in words(remove(operator, draft, draft.slots.first()))
    approval.approve(draft)
    assert "already approved" in words(remove(operator, draft, draft.slots.last()))
    assert slots_of(draft) == [BAKERY, CINEMA]


def test_a_missed_minimum_has_to_be_acknowledged(operator, draft):
    remove(operator, draft, draft.slots.last())
    url = reverse("approve", args=[draft.pk])
    assert "edited since" in words(operator.post(url, {"edits": 0, "acknowledged": "on"}, follow=True))
    assert "To approve it anyway" in words(operator.post(url, {"edits": 1}, follow=True))
    operator.post(url, {"edits": 1, "acknowledged": "on"})
    assert Schedule.objects.get().status == Status.APPROVED


@pytest.mark.parametrize(("fields", "offset"), [({}, "+01:00"), ({"repeated": "on"}, "+00:00")])
def test_a_slot_can_be_put_in_either_of_the_repeated_hours(operator, fields, offset):
    channel = add_channel()
    ask(channel, "Bakery", whole_spots=True, max_total=30)
    draft = plan(channel, date(2027, 10, 30))
    submit(operator, draft, draft.slots.get().start, "Bakery", "01:30", **fields)
    assert draft.day.local(draft.slots.get().start).isoformat() == f"2027-10-31T01:30:00{offset}"


def test_changes_are_shown_and_there_is_a_way_back(operator, channel, draft):
    approval.approve(draft, operator.user)
    copy = editing.copy_version(draft)
    page = submit(operator, copy, copy.slots.first().start, "Bakery", "10:21", edits=1)
    assert "Bakery loses 10:20:00 (30 s); gains 10:21:00 (30 s)" in words(page)
    approval.approve(copy)

    operator.post(reverse("restore", args=[draft.pk]))
    approval.approve(again := Schedule.objects.get(status=Status.DRAFT))
    assert (again.version, slots_of(again)) == (3, [BAKERY, CINEMA])
    history = words(operator.get(reverse("day", args=["fm", draft.date])))
    assert "Approved Fri 1 Jan 2027, 00:00 GMT by operator@example.org" in history


def test_a_copy_leaves_out_whoever_has_withdrawn(draft):
    approval.approve(draft)
    requests.withdraw(Request.objects.last())
    copy = editing.copy_version(draft)
    assert (slots_of(copy), copy.note.endswith("for this day: Cinema.")) == ([BAKERY], True)


def test_a_version_that_no_longer_fits_cannot_come_back(channel, draft, set_now):
    approval.approve(draft)
    add_breaks(channel, "10:20", length=20)
    air(channel)
    with pytest.raises(Refused, match=r"Version 1 no longer fits. A slot of Bakery .* Plan the day again"):
        editing.copy_version(draft)
    set_now("2027-07-19T12:00Z")
    with pytest.raises(Refused, match="slots that have aired"):
        editing.copy_version(draft)
    assert Schedule.objects.count() == 2


def test_the_board_points_to_edits_behind_a_newer_draft(operator, channel, draft):
    remove(operator, draft, draft.slots.last())
    plan(channel)
    board = words(operator.get("/channels/fm/", {"from": draft.date}))
    assert "Approving this draft undoes 1 change made by hand in version 1." in board


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (0, "discards version 2, which is a copy of version 1."),
        (2, "undoes 2 changes made by hand in version 2."),
    ],
)
def test_the_board_does_not_count_copying_as_a_change(operator, channel, draft, changes, warning):
    Schedule.objects.update(status=Status.APPROVED)
    draft.refresh_from_db()
    copy = editing.copy_version(draft)
    for done in range(changes):
        remove(operator, copy, copy.slots.last(), edits=1 + done)
    plan(channel)
    assert warning in words(operator.get("/channels/fm/", {"from": draft.date}))


@pytest.mark.django_db(transaction=True)
def test_no_audit_holds_the_write_lock(channel, monkeypatch, set_now):
    locked = []
    for module in (editing, drafts):
        monkeypatch.setattr(
            module, "audit", lambda *args: locked.append(connection.in_atomic_block) or audit(*args)
        )
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", whole_spots=True)
    first = plan(channel)
    editing.change_slot(first, 0, first.slots.first(), None)
    editing.pin(first.slots.first())
    approval.discard(first)
    editing.copy_version(first)
    assert locked == [False] * 2  # the edit and the copy, once each
    air(channel)
    set_now("2027-07-19T08:00Z")
    plan(channel)  # only a day on air is audited a second time
    assert locked == [False] * 3


@pytest.mark.parametrize("cause", ["pinned", "edited"])
def test_an_edit_that_is_overtaken_during_its_audit_is_refused(draft, monkeypatch, cause):
    def overtaken(*args):
        monkeypatch.setattr(editing, "audit", audit)
        other = Schedule.objects.get(pk=draft.pk)
        if cause == "pinned":
            editing.pin(other.slots.first())
        else:
            editing.change_slot(other, 0, other.slots.last(), None)
        return audit(*args)

    monkeypatch.setattr(editing, "audit", overtaken)
    with pytest.raises(Refused, match=cause):
        editing.change_slot(draft, 0, draft.slots.first(), None)
    assert BAKERY in slots_of(draft)


def test_a_second_copy_replaces_an_untouched_one_whatever_its_note_says(channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    approved = air(channel)
    edited = editing.copy_version(approved)
    editing.change_slot(edited, 1, edited.slots.get(), None)
    editing.copy_version(approved)
    channel.schedules.update(note="")
    editing.copy_version(approved)
    statuses = channel.schedules.order_by("version").values_list("status", flat=True)
    assert list(statuses) == ["approved", "draft", "discarded", "draft"]
