"""People acting at the same moment, and forms sent twice, over HTTP."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from threading import Barrier

from tests.calendars import spans_in
from tests.services.running import DAY, Station

APPROVED = "Approved. The calendars now show these slots."
ROUNDS = range(1, 5)


def at_once(*jobs):
    """The text of the page that each job ends on."""
    gate = Barrier(len(jobs))

    def start(job):
        gate.wait()
        return job().text

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(start, jobs))


def saying(words, pages):
    return sum(words in page for page in pages)


def draft(station, on, method="moving-knife"):
    run = station.plan(on, method)
    assert station.outcome(run) == ("draft", 1)
    return run


def approving(station, run):
    return partial(station.post, f"/schedules/{run}/approve/", edits=0)


def request_form(first, last, length):
    rows = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0, "0-days": "daily", "0-start": "07:00", "0-end": "12:00"}
    fields = {f"windows-{name}": value for name, value in rows.items()}
    return {"first_day": first, "last_day": last, "min_length": f"{length} s", **fields}


def assert_feed_is_the_approved_slots(station):
    slots = station.sql(
        'SELECT date, start, "end" FROM scheduler_slot JOIN scheduler_schedule s ON s.id = schedule_id '
        "WHERE status = 'approved' AND advertiser_id = 1 ORDER BY date, start"
    )
    six = timedelta(hours=6)
    shown = [
        (str((start - six).date()), (start - six).hour * 3600 + start.minute * 60 + start.second, end - start)
        for start, end in spans_in(station.feed("advertiser"))
    ]
    assert shown == [(str(on), start, timedelta(seconds=end - start)) for on, start, end in slots] != []
    station.assert_nothing_half_written()


def test_approvals_race_one_another_and_an_edit_to_a_request(installation):
    station = Station(installation)
    for _ in ROUNDS:
        rivals = [draft(station, DAY), draft(station, DAY, "best")]
        pages = at_once(*(approving(station, run) for run in rivals))
        assert sorted(
            (station.run(run).status, APPROVED in page, "was approved instead" in page)
            for run, page in zip(rivals, pages, strict=True)
        ) == [("approved", True, False), ("discarded", False, True)]
        assert_feed_is_the_approved_slots(station)

    for number in ROUNDS:
        run, before = draft(station, DAY, "best"), station.on_air()
        edit = partial(station.post, "/requests/1/", **request_form(DAY, DAY, 20 + number))
        edited, decided = at_once(edit, approving(station, run))
        assert "The request is saved." in edited
        if station.run(run).status == "approved":  # before the edit, which then leaves it alone
            assert APPROVED in decided
            assert {slot[0] for slot in station.on_air()[0]} == {run}
        else:
            assert "have changed since this was planned" in decided
            assert (station.run(run).status, station.on_air()) == ("draft", before)
        assert_feed_is_the_approved_slots(station)


def test_a_form_sent_twice_acts_once_and_says_so(installation):
    station = Station(installation)

    def twice(path, **fields):
        return at_once(*[partial(station.post, path, **fields)] * 2)

    def count(table):
        return station.sql(f"SELECT count(*) FROM scheduler_{table}")[0][0]

    station.gate.hold_next()
    twice(f"/channels/fm/{DAY}/", method="best", effort="quick")
    station.worker_held_at(2)
    assert count("schedule") == 2
    station.gate.release()
    assert station.outcome(2) == ("draft", 1)
    station.assert_whole(drafts=[2])

    pages = twice("/schedules/2/approve/", edits=0)
    assert (saying(APPROVED, pages), saying("is already approved", pages)) == (1, 1)
    assert_feed_is_the_approved_slots(station)
    station.approved = station.on_air()

    for number in range(1, 11):
        pages = twice("/new-channel/", name="TV", slug=f"tv{number}", time_zone="UTC", day_start="06:00")
        assert (count("channel"), saying("Another channel has this short name.", pages)) == (1 + number, 1)
    for number in ROUNDS:
        pages = twice("/new-advertiser/", name=f"Cinema {number}", weight=1)
        assert (count("advertiser"), saying("Another advertiser has this name", pages)) == (4 + number, 1)

        on = DAY + timedelta(days=20 + number)
        pages = twice("/advertisers/1/new-request/", channel=1, **request_form(on, on, 30))
        assert (count("request"), saying("The request is saved.", pages)) == (4 + number, 2)
    station.assert_whole(drafts=[])
