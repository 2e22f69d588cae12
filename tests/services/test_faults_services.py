"""Redis and PostgreSQL go away and come back, while the same web server and worker carry on."""

import signal
from datetime import timedelta

import pytest

from tests.programs import wait_until
from tests.services.running import DAY, Station

LATER = DAY + timedelta(days=1)
MISSED = "The broker did not take run"


def assert_pages_and_feeds_answer(station, run):
    assert "Waiting" in station.page(f"/schedules/{run}/")
    assert "stays approved" in station.page("/channels/fm/")
    assert station.on_air() == station.approved


@pytest.mark.one_database
def test_redis_down_and_then_started_empty(installation, redis):
    station = Station(installation)
    workers = wait_until(station.workers)
    in_hand = station.plan_and_hold()
    lost = station.plan(LATER)  # its message waits in Redis, and is lost with it
    redis.process.kill()
    unsent = station.plan_days(LATER + timedelta(days=1), 2)
    assert MISSED in station.server.output
    assert_pages_and_feeds_answer(station, unsent[0])
    station.gate.release()
    assert station.outcome(in_hand) == ("draft", 1)

    redis.start()
    station.skip_the_silence(lost)
    runs = [in_hand, lost, *unsent]
    assert [station.outcome(run) for run in runs] == [("draft", 1)] * 4
    assert station.workers() == workers
    station.assert_whole(drafts=runs)


@pytest.mark.one_database
def test_redis_frozen(installation, redis):
    station = Station(installation)
    first = station.plan(LATER)
    assert station.outcome(first) == ("draft", 1)
    workers = station.workers()

    redis.process.signal(signal.SIGSTOP)
    station.post(f"/channels/fm/{DAY}/compare/")
    runs = [pk for (pk,) in station.sql("SELECT id FROM scheduler_schedule WHERE status = 'queued'")]
    assert len(runs) == 3
    assert MISSED in station.server.output
    assert_pages_and_feeds_answer(station, runs[0])

    redis.process.signal(signal.SIGCONT)
    assert [station.outcome(run) for run in runs] == [("draft", 1)] * 3
    assert station.workers() == workers
    station.assert_whole(drafts=[first, *runs])


def test_postgresql_restarted_at_rest_and_in_mid_plan(installation, postgres):
    station = Station(installation)
    first = station.plan(LATER)
    assert station.outcome(first) == ("draft", 1)
    [worker] = station.workers()

    postgres.stop()
    postgres.start()
    second = station.plan(LATER + timedelta(days=1))
    assert station.outcome(second) == ("draft", 1)

    # Back before the search ends: the result is kept.
    brief = station.plan_and_hold()
    postgres.stop()
    postgres.start()
    station.gate.release()
    assert station.outcome(brief) == ("draft", 1)

    # Still away when the search ends: the day is planned again.
    long = station.plan_and_hold(LATER + timedelta(days=2))
    earlier_faults = station.server.output.count("raised unexpected")
    postgres.stop()
    station.gate.release()
    wait_until(lambda: station.server.output.count("raised unexpected") > earlier_faults)
    postgres.start()
    assert station.sql(f"SELECT 1 FROM scheduler_slot WHERE schedule_id = {long}") == []
    station.skip_the_silence(long)
    assert station.outcome(long) == ("draft", 2)

    [(seen,)] = station.sql("SELECT seen_at FROM scheduler_worker")
    wait_until(lambda: station.sql("SELECT seen_at FROM scheduler_worker") != [(seen,)])
    assert station.workers() == [worker]
    station.assert_whole(drafts=[first, second, brief, long])
