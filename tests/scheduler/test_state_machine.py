"""Whatever people do, in whatever order, the station's records keep their promises."""

from collections import Counter, defaultdict
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import cache
from importlib import import_module
from itertools import combinations

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from allocation import Problem, audit
from scheduler.errors import Refused
from scheduler.formats.writing.feeds import feed_of
from scheduler.models import Advertiser, Block, Pin, Request, Schedule, Slot, Status
from scheduler.workflows.changing import blocks
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import order_lines, requests
from scheduler.workflows.station.day_fingerprint import Basis
from scheduler.workflows.station.day_inputs import inputs_on
from tests.calendars import spans_in
from tests.scheduler.builders import MONDAY, add_breaks, add_channel, ask, plan, slots_of, window

DAYS = [MONDAY, MONDAY + timedelta(days=1)]
days = st.sampled_from(DAYS)
windows = st.sampled_from(["daily 09:00 12:00", "daily 10:00 11:00", "daily 11:00 12:00"])
lengths = st.sampled_from([20, 30, 60])
picks = st.sampled_from(range(6))
upgraded_digest = import_module("scheduler.migrations.0022_digests_of_the_basis").digest
read_feed = cache(spans_in)  # most steps leave most feeds as they were


def pick(rows, number):
    rows = list(rows)
    return rows[number % len(rows)]


def drafts():
    return Schedule.objects.filter(status=Status.DRAFT).order_by("-pk")


def draft_slots():
    return Slot.objects.filter(schedule__status=Status.DRAFT).order_by("-schedule", "start")


def active():
    return Request.objects.active().order_by("pk")


def asked_for(on):
    """What is wanted on a day, read without the product's own fingerprint."""
    return {
        request.advertiser_id: (request.min_length, [(w.start, w.end) for w in request.windows.all()])
        for request in active().filter(first_day__lte=on, last_day__gte=on)
    }


def on_air():
    slots = Slot.objects.filter(schedule__status=Status.APPROVED)
    return {(slot.schedule.day.instant(slot.start), slot.length, slot.advertiser_id) for slot in slots}


class Station(RuleBasedStateMachine):
    def __init__(self, seen, set_now):
        super().__init__()
        self.seen, self.set_now, self.aired = seen, set_now, set()
        set_now("2027-07-18T12:00Z")
        self.is_plain = True  # until time passes or is blocked out, approval's outcome can be foretold
        self.savepoint = transaction.savepoint()
        self.channel = add_channel()
        add_breaks(self.channel, "10:20", "11:20")
        self.planned_from, self.as_approved, self.on_air = {}, {}, {}

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @initialize(wanted=windows, length=lengths, edited=st.booleans())
    def open_with_a_draft(self, wanted, length, edited):
        self.request("Bakery", DAYS, wanted, length)
        self.plan(MONDAY, "moving-knife")
        if edited:
            self.edit(0, 10, keep=False)

    @rule(
        name=st.sampled_from(["Bakery", "Cinema", "Garage"]),
        dates=st.tuples(days, days),
        wanted=windows,
        length=lengths,
    )
    def request(self, name, dates, wanted, length):
        with suppress(order_lines.Overlapping):
            ask(self.channel, name, wanted, first=min(dates), last=max(dates), min_length=length)

    @precondition(lambda _: active())
    @rule(number=picks, dates=st.tuples(days, days), wanted=windows, length=lengths)
    def change_request(self, number, dates, wanted, length):
        request = pick(active(), number)
        request.first_day, request.last_day, request.min_length = min(dates), max(dates), length
        with suppress(order_lines.Overlapping):
            requests.save_request(request, [window(wanted)])

    @precondition(lambda _: active())
    @rule(number=picks)
    def withdraw(self, number):
        requests.withdraw(pick(active(), number))

    @rule(on=days, method=st.sampled_from(["moving-knife", "best"]))
    def plan(self, on, method):
        schedule = plan(self.channel, on, method=method, effort="quick")
        if schedule.status != Status.DRAFT:  # only pins can stand in the way
            assert (schedule.status, "pinned slot" in schedule.note) == (Status.FAILED, True)
            assert Pin.objects.filter(date=on).exists()
        self.planned_from[schedule.pk] = asked_for(on)

    @precondition(lambda _: draft_slots())
    @rule(number=picks, shift=st.sampled_from([0, 10, -10, 60, 3600]), keep=st.booleans())
    def edit(self, number, shift, keep):
        """Move a slot, add a copy of it, or with no shift remove it."""
        old = pick(draft_slots(), number)
        new = Slot(advertiser=old.advertiser, start=old.start + shift, end=old.end + shift) if shift else None
        before = slots_of(draft := old.schedule)
        try:
            editing.change_slot(draft, draft.edits, None if keep and new else old, new)
            self.seen["edited"] += 1
        except Refused:
            assert slots_of(draft) == before

    @precondition(lambda _: draft_slots())
    @rule(number=picks)
    def pin(self, number):
        with suppress(Refused):
            editing.pin(pick(draft_slots(), number))
            self.seen["pinned"] += 1

    @precondition(lambda _: drafts())
    @rule(number=picks)
    def discard(self, number):
        approval.discard(pick(drafts(), number))

    @precondition(lambda _: drafts())
    @rule(number=picks)
    def approve(self, number):
        draft = pick(drafts(), number)
        asked = asked_for(draft.date)
        pinned = Pin.objects.filter(date=draft.date, advertiser__in=asked)
        spans = {(slot.advertiser_id, slot.start, slot.end) for slot in draft.slots.all()}
        current = self.planned_from[draft.pk] == asked
        current &= spans >= {(pin.advertiser_id, pin.start, pin.end) for pin in pinned}
        with suppress(Refused):
            approval.approve(draft, acknowledged=True)
        draft.refresh_from_db()
        if self.is_plain:
            assert draft.status == (Status.APPROVED if current else Status.DRAFT)
        current = draft.status == Status.APPROVED
        self.seen["approved" if current else "stale"] += 1
        if current:
            self.seen["replaced"] += draft.date in self.on_air
            self.on_air[draft.date], self.as_approved[draft.pk] = draft.pk, slots_of(draft)

    @precondition(lambda _: drafts() and active())
    @rule(number=picks, wanted=windows, length=lengths)
    def approve_after_a_change(self, number, wanted, length):
        """Chance alone seldom takes these two steps in a row."""
        self.change_request(number, DAYS, wanted, length)
        self.approve(0)

    @rule(minutes=st.sampled_from([30, 60, 24 * 60]))
    def wait(self, minutes):
        """The first wait ends ten seconds into Monday's first break."""
        start = datetime.fromisoformat("2027-07-19T09:20:10Z")
        self.set_now(max(start, timezone.now() + timedelta(minutes=minutes)).isoformat())
        self.is_plain = False

    @rule(
        on=days, start=st.sampled_from([time(10), time(10, 21), time(11)]), minutes=st.sampled_from([1, 60])
    )
    def block(self, on, start, minutes):
        opens = datetime.combine(on, start)
        block = Block.between(self.channel, opens, opens + timedelta(minutes=minutes))
        begins, ends = (self.channel.clock.first_instant(at) for at in (block.opens, block.closes))
        self.is_plain = False
        with suppress(Refused):
            self.cut(
                lambda: blocks.add(block), lambda at, n, _: at < ends and begins < at + timedelta(seconds=n)
            )

    @precondition(lambda _: Block.objects.exists())
    @rule(number=picks)
    def unblock(self, number):
        blocks.remove(pick(Block.objects.all(), number))

    @rule(number=picks, since=st.sampled_from([None, DAYS[1]]))
    def take_off(self, number, since):
        advertiser = pick(Advertiser.objects.all(), number)
        self.cut(
            Takeoff(advertiser, since).carry_out,
            lambda at, _, whose: whose == advertiser.pk and at.date() >= (since or MONDAY),
        )

    def cut(self, action, is_hit):
        """Just the slots that are hit and have not begun go, and each changed day has a new version."""
        before = on_air()
        action()
        assert on_air() == {slot for slot in before if slot[0] <= timezone.now() or not is_hit(*slot)}
        self.seen["cut"] += on_air() != before
        for version in Schedule.objects.approved().exclude(pk__in=self.as_approved):
            self.on_air[version.date], self.as_approved[version.pk] = version.pk, slots_of(version)
            self.planned_from[version.pk], self.is_plain = None, False

    @precondition(lambda self: self.on_air)
    @rule(number=picks)
    def unapprove(self, number):
        version = pick(Schedule.objects.approved(), number)
        with suppress(Refused):
            draft = approval.unapprove(version)
        assert version.status == (
            Status.SUPERSEDED if timezone.now() < version.day.start else Status.APPROVED
        )
        if version.status == Status.SUPERSEDED:
            del self.on_air[version.date]
            self.planned_from[draft.pk] = self.planned_from[version.pk]
            self.seen["unapproved"] += 1

    @invariant()
    def what_has_aired_never_changes(self):
        aired = {slot for slot in on_air() if slot[0] <= timezone.now()}
        assert aired >= self.aired
        self.aired = aired

    @invariant()
    def each_day_has_the_one_schedule_last_approved(self):
        assert list(Schedule.objects.approved().values_list("date", "pk")) == sorted(self.on_air.items())

    @invariant()
    def what_was_approved_never_changes(self):
        aired = Schedule.objects.having([Status.APPROVED, Status.SUPERSEDED])
        assert {schedule.pk: slots_of(schedule) for schedule in aired} == self.as_approved

    @invariant()
    def slots_pass_the_audit_and_match_the_shares(self):
        for schedule in Schedule.objects.having([Status.DRAFT, Status.APPROVED]):
            slots = defaultdict(list)
            for slot in schedule.slots.select_related("advertiser"):
                slots[str(slot.party)].append((slot.start, slot.end))
            verdict = audit(Problem.from_dict(schedule.problem), slots)
            # A day on the air keeps slots that today's requests would not allow.
            assert not verdict.broken or schedule.day.seconds_gone() > 0
            assert not self.is_plain or schedule.edits or not verdict.measures.below_floor
            assert {share.name: share.airtime for share in schedule.shares.all() if share.airtime} == {
                name: sum(end - start for start, end in own) for name, own in slots.items()
            }

    @invariant()
    def a_stored_version_says_what_it_was_planned_from(self):
        """The upgrade works a fingerprint out from that."""
        for schedule in Schedule.objects.having([Status.DRAFT, Status.APPROVED]):
            if schedule.day.seconds_gone() < -600 and inputs_on(self.channel, schedule.date).is_basis_of(
                schedule
            ):
                assert schedule.fingerprint == Basis.of(schedule).digest == upgraded_digest(schedule)

    @invariant()
    def feeds_equal_the_approved_slots(self):
        for advertiser in Advertiser.objects.all():
            slots = advertiser.slots.filter(schedule__status=Status.APPROVED)
            assert read_feed(feed_of(advertiser).render()[0]) == sorted(
                (slot.schedule.day.instant(slot.start), slot.schedule.day.instant(slot.end)) for slot in slots
            )

    @invariant()
    def no_line_has_overlapping_requests(self):
        for one, other in combinations(active(), 2):
            apart = one.last_day < other.first_day or other.last_day < one.first_day
            assert apart or one.line_key != other.line_key


@pytest.mark.slow
def test_no_order_of_actions_breaks_a_promise(db, set_now):
    seen = Counter()
    run_state_machine_as_test(
        lambda: Station(seen, set_now), settings=settings(max_examples=20, stateful_step_count=25)
    )
    assert seen["approved"] + seen["stale"]


def test_the_rules_can_reach_every_outcome(db, set_now):
    """Which of them a random walk reaches depends on the modules that Hypothesis finds loaded."""
    station = Station(seen := Counter(), set_now)
    station.open_with_a_draft("daily 10:00 11:00", 30, edited=False)
    station.edit(0, 0, keep=False)
    station.approve(0)
    station.plan(MONDAY, "best")
    station.pin(0)
    station.approve(0)
    station.plan(MONDAY, "best")
    station.approve_after_a_change(0, "daily 09:00 12:00", 30)
    assert seen == {"edited": 1, "pinned": 1, "approved": 2, "replaced": 1, "stale": 1}


def test_the_rules_can_reach_every_change_after_approval(db, set_now):
    station = Station(seen := Counter(), set_now)
    station.open_with_a_draft("daily 09:00 12:00", 30, edited=False)
    for step in (
        lambda: station.plan(MONDAY, "best"),
        lambda: station.approve(0),
        lambda: station.unapprove(0),
        lambda: station.approve(0),
        lambda: station.wait(30),
        lambda: station.unapprove(0),
        lambda: station.block(MONDAY, time(11), 60),
        lambda: station.take_off(0, None),
    ):
        step()
        station.what_has_aired_never_changes()
        station.feeds_equal_the_approved_slots()
    assert (seen["unapproved"], seen["cut"], len(on_air())) == (1, 1, 1)
