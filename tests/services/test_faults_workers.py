"""Workers that die, double up, or hear of a run twice."""

import os
import signal
from datetime import timedelta

import pytest

from tests.programs import listening, wait_until
from tests.services.running import DAY, Station

LATER = DAY + timedelta(days=1)


def test_the_whole_server_killed_in_mid_plan_recovers_unaided_within_a_minute(installation):
    station = Station(installation)
    run = station.under_way(station.plan())
    station.server.kill()
    wait_until(lambda: not listening(installation.port))
    assert station.run(run) == ("running", 1)

    station.server = installation.serve()
    assert station.on_air() == station.approved
    assert station.outcome(run, seconds=60) == ("draft", 2)
    station.assert_whole(drafts=[run])


def test_a_killed_worker_is_replaced_and_a_run_that_kills_every_worker_fails_in_plain_sight(installation):
    station = Station(installation)
    killed = []

    def kill_the_worker_at(run, attempt):
        station.under_way(run, attempt)
        [worker] = set(station.workers()) - set(killed)
        os.kill(worker, signal.SIGKILL)
        killed.append(worker)
        wait_until(lambda: station.server.output.count("starting another") == len(killed))
        assert station.run(run) == ("running", attempt)
        station.skip_the_silence(run)

    fatal, following = station.plan_days(DAY, 2, effort="thorough")
    for attempt in (1, 2, 3):
        kill_the_worker_at(fatal, attempt)
    assert station.outcome(fatal) == ("failed", 3)
    assert "The worker stopped 3 times while planning this day." in station.page(f"/schedules/{fatal}/")

    kill_the_worker_at(following, 1)
    assert station.outcome(following) == ("draft", 2)
    station.assert_whole(drafts=[following])


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_two_workers_plan_each_run_once_however_often_it_is_delivered(installation, request, broker):
    if broker == "redis":
        request.getfixturevalue("redis")
    station = Station(installation)
    installation.start("worker")
    wait_until(lambda: len(station.workers()) == 2)

    runs = [station.plan(), *station.plan_days(LATER, 3), station.plan(LATER + timedelta(days=5), "quick")]
    again = f"from scheduler.celery import wake_worker; assert all(map(wake_worker, {runs * 3}))"
    installation.run("shell", "-c", again)
    runs.append(station.plan(LATER + timedelta(days=6), "quick"))  # its message follows all the others
    assert [station.outcome(run) for run in runs] == [("draft", 1)] * 6
    station.assert_whole(drafts=runs)


def test_a_worker_that_wakes_after_its_run_was_taken_over_writes_nothing(installation):
    station = Station(installation)
    [sleeper] = wait_until(station.workers)
    run = station.plan()
    station.under_way(run)
    with station.database() as database:  # holding the lock ensures that the worker is not frozen with it
        database.execute(f"UPDATE scheduler_schedule SET progress = progress WHERE id = {run}")
        os.kill(sleeper, signal.SIGSTOP)
    installation.start("worker")
    station.skip_the_silence(run)
    station.under_way(run, attempt=2)
    os.kill(sleeper, signal.SIGCONT)
    assert station.outcome(run) == ("draft", 2)

    installation.processes[-1].kill()
    later = station.plan(LATER, "quick")  # only the first worker is left, so it is done with the old run
    assert station.outcome(later) == ("draft", 1)
    station.assert_whole(drafts=[run, later])
