"""Workers that die, double up, or hear of a run twice."""

import os
import signal
from datetime import timedelta

import pytest

from tests.programs import listening, wait_until
from tests.services.running import DAY, Station

LATER = DAY + timedelta(days=1)


def test_the_whole_server_killed_in_mid_plan_recovers_unaided(installation):
    station = Station(installation)
    run = station.plan_and_hold()
    station.server.kill()
    wait_until(lambda: not listening(installation.port))
    assert station.run(run) == ("running", 1)

    station.server = installation.serve()
    assert station.on_air() == station.approved
    assert station.outcome(run) == ("draft", 2)
    station.assert_whole(drafts=[run])


def test_a_killed_worker_is_replaced_and_a_run_that_kills_every_worker_fails_in_plain_sight(installation):
    station = Station(installation)
    killed = []

    def kill_the_worker_at(run, attempt, hold_next=True):
        worker = station.worker_held_at(run, attempt)
        if hold_next:
            station.gate.hold_next()
        os.kill(worker, signal.SIGKILL)
        killed.append(worker)
        wait_until(lambda: station.server.output.count("starting another") == len(killed))
        assert station.run(run) == ("running", attempt)
        station.skip_the_silence(run)

    station.gate.hold_next()
    fatal, following = station.plan_days(DAY, 2)
    for attempt in (1, 2, 3):
        kill_the_worker_at(fatal, attempt)
    assert station.outcome(fatal) == ("failed", 3)
    assert "The worker stopped 3 times while planning this day." in station.page(f"/schedules/{fatal}/")

    kill_the_worker_at(following, 1, hold_next=False)
    assert station.outcome(following) == ("draft", 2)
    station.assert_whole(drafts=[following])


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_two_workers_plan_each_run_once_however_often_it_is_delivered(installation, request, broker):
    if broker == "redis":
        request.getfixturevalue("redis")
    station = Station(installation)
    installation.start("worker")
    wait_until(lambda: len(station.workers()) == 2)

    runs = [station.plan_and_hold(), *station.plan_days(LATER, 3), station.plan(LATER + timedelta(days=5))]
    again = f"from scheduler.celery import wake_worker; assert all(map(wake_worker, {runs * 3}))"
    installation.run("shell", "-c", again)
    runs.append(station.plan(LATER + timedelta(days=6)))  # its message follows all the others
    assert station.outcome(runs[-1]) == ("draft", 1)
    assert station.run(runs[0]) == ("running", 1)
    station.gate.release()
    assert [station.outcome(run) for run in runs] == [("draft", 1)] * 6
    station.assert_whole(drafts=runs)


def test_a_worker_that_wakes_after_its_run_was_taken_over_writes_nothing(installation):
    station = Station(installation)
    [sleeper] = wait_until(station.workers)
    run = station.plan_and_hold()
    with station.database() as database:  # holding the lock ensures that the worker is not frozen with it
        database.execute(f"UPDATE scheduler_schedule SET progress = progress WHERE id = {run}")
        os.kill(sleeper, signal.SIGSTOP)
    installation.start("worker")
    station.gate.hold_next()
    station.skip_the_silence(run)
    station.worker_held_at(run, attempt=2)

    station.gate.release(sleeper)
    os.kill(sleeper, signal.SIGCONT)
    later = station.plan(LATER)  # only the first worker is free, so it is done with the old run
    assert station.outcome(later) == ("draft", 1)
    assert station.run(run) == ("running", 2)

    station.gate.release()
    assert station.outcome(run) == ("draft", 2)
    station.assert_whole(drafts=[run, later])


def test_ctrl_c_cancels_a_plan_and_frees_the_worker(installation):
    station = Station(installation)
    station.gate.hold_next()
    installation.env["PYTHONUNBUFFERED"] = "1"
    command = installation.start("plan", "--channel", "fm", "--date", DAY, "--days", 2)
    station.worker_held_at(2)
    command.wait_for("planning, 0%")
    command.signal(signal.SIGINT)
    assert command.popen.wait(60) == 1
    assert "Cancelled" in command.output

    later = station.plan(LATER)
    assert [station.outcome(run) for run in (2, 3, later)] == [
        ("discarded", 1),
        ("discarded", 0),
        ("draft", 1),
    ]
    station.assert_whole(drafts=[later])
