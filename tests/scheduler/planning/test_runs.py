import pytest

from allocation import Problem, allocate
from scheduler.models import Schedule, Status, TrailEntry
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval
from tests.programs import wait_until
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan, slots_of


@pytest.fixture
def queued(channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    return queueing.queue(channel, [MONDAY], wake_workers=False)[0]


def state(schedule):
    schedule.refresh_from_db()
    return schedule.status, schedule.attempts, schedule.slots.count()


def test_a_run_delivered_twice_makes_one_draft(queued):
    runs.run(queued.pk)
    runs.run(queued.pk)
    assert state(queued) == (Status.DRAFT, 1, 1)


def test_asking_twice_queues_one_run(queued, channel):
    assert queueing.queue(channel, [MONDAY], wake_workers=False) == [queued]
    assert TrailEntry.objects.filter(text__startswith="Asked for").count() == 1


def test_a_stored_schedule_can_be_run_again(channel):
    add_breaks(channel, "10:20", "11:20")
    for name, length in [("Bakery", 30), ("Cinema", 45), ("Garage", 20)]:
        ask(channel, name, min_length=length)
    draft = plan(channel)
    again = allocate(Problem.from_dict(draft.problem), method=draft.method, seed=draft.seed)
    stored = [(slot.start, slot.end, slot.advertiser.name) for slot in draft.slots.all()]
    assert stored == sorted((*slot, name) for name, slots in again.slots.items() for slot in slots)


def test_a_failed_run_shows_its_cause_and_leaves_the_approved_day(channel, operator):
    add_breaks(channel, "10:20")
    for name in ["Bakery", "Cinema", "Garage"]:
        ask(channel, name)
    approved = air(channel)
    before = slots_of(approved)
    failed = plan(channel, method="cut-and-choose")
    assert failed.status == Status.FAILED
    assert "two advertisers" in failed.note
    assert "two advertisers" in operator.get(failed.get_absolute_url()).text
    assert (state(approved)[0], slots_of(approved)) == (Status.APPROVED, before)


def test_an_error_while_writing_leaves_no_half_draft(queued, monkeypatch):
    monkeypatch.setattr("scheduler.workflows.planning.drafts.write_slots", lambda *_: 1 / 0)
    runs.run(queued.pk)
    assert state(queued) == (Status.FAILED, 1, 0)
    assert "ZeroDivisionError" in queued.note
    assert not queued.shares.exists()


def test_a_worker_whose_claim_has_lapsed_is_ignored(queued, monkeypatch, set_now):
    def stall(*args, **kwargs):
        set_now("2027-01-01T00:01Z")
        runs.sweep()
        return allocate(*args, **kwargs)

    monkeypatch.setattr(runs, "allocate", stall)
    runs.run(queued.pk)
    assert state(queued) == (Status.QUEUED, 1, 0)


def test_a_run_that_keeps_killing_its_worker_fails(queued, monkeypatch, set_now):
    def die(*args, **kwargs):
        raise SystemExit

    monkeypatch.setattr(runs, "allocate", die)
    for minute in (1, 2, 3):
        with pytest.raises(SystemExit):
            runs.run(queued.pk)
        set_now(f"2027-01-01T00:0{minute}Z")
        runs.sweep()
    assert state(queued) == (Status.FAILED, 3, 0)
    assert queued.note == "The worker stopped 3 times while planning this day."


def test_a_discarded_run_is_not_planned(queued):
    approval.discard(queued)
    runs.run(queued.pk)
    assert state(queued) == (Status.DISCARDED, 0, 0)


@pytest.mark.django_db(transaction=True)
def test_progress_reaches_the_row_and_cancelling_reaches_the_search(queued, channel, monkeypatch):
    def search(problem, progress, cancelled, **options):
        progress(0.4)
        wait_until(lambda: Schedule.objects.filter(progress=40).exists())
        assert not cancelled()
        queueing.cancel(channel, [queued.pk])
        wait_until(cancelled)
        seen.append(options)
        return allocate(problem)

    seen = []
    monkeypatch.setattr(runs, "allocate", search)
    monkeypatch.setattr(runs, "HEARTBEAT_SECONDS", 0.01)
    Schedule.objects.update(effort="thorough")
    runs.run(queued.pk)
    assert seen == [{"method": "best", "seed": MONDAY.toordinal(), "effort": 5}]
    assert state(queued) == (Status.DISCARDED, 1, 0)
