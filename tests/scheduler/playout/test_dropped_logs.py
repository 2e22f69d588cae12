"""Logs that are dropped into the playout folder."""

import os
from collections import Counter
from datetime import date

import pytest

from scheduler.models import DroppedLog, Outcome, Slot, Upload
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.files import loading
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.operations import periodic_jobs
from tests.scheduler.airing.playout import as_planned, rivendell, table
from tests.scheduler.builders import WEEK, add_breaks, air, order
from tests.scheduler.pages import filled_in, soup

QUESTION = "a question"


@pytest.fixture
def plays(monday, set_now):
    set_now("2027-07-20T12:00+01:00")
    return as_planned(monday)


@pytest.fixture
def drop(folder, keep):
    def put(name, content):
        keep()
        (folder / "aired" / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        keep()

    return put


def dated(plays, form="%F"):
    return table("date,time,title", [[f"{p.at:{form}}", f"{p.at:%T}", p.title] for p in plays])


def undated(plays, header="time,title"):
    return table(header, [[f"{p.at:%T}", p.title] for p in plays])


def outcomes():
    return Counter(slot.outcome for slot in Slot.objects.whole().filter(schedule__status="approved"))


def opened_from_today(operator, **answers):
    address = soup(operator.get("/today/")).find("a", string="Open the log")["href"]
    return operator.get(address, answers or None)


def test_it_is_loaded_once_and_left_where_it_is(channel, plays, drop, keep, folder, today, monkeypatch):
    drop("history.csv", dated(plays[:2] + plays[3:]))
    assert outcomes() == {"aired": 5, "missed": 1}
    assert [account.owed for account in settling_debts.owing(channel)] == [1]
    monkeypatch.setattr(loading, "load", None)
    os.utime(folder / "aired" / "history.csv", (0, 0))
    keep()
    assert QUESTION not in today()


def test_the_rows_give_the_dates_and_else_the_name_does(channel, monday, drop, set_now):
    days = [monday, air(channel, WEEK[1]), air(channel, WEEK[2])]
    set_now("2027-07-22T12:00Z")
    drop("sent 2027-07-22.csv", dated(as_planned(*days[:2])))
    assert outcomes() == {"aired": 12, "unconfirmed": 6}
    drop("fm_2027-07-21.log", undated(as_planned(days[2])))
    assert outcomes() == {"aired": 18}


def test_a_log_that_is_still_being_copied_marks_nothing_missed(plays, drop, today):
    whole = dated(plays)
    for length in range(1, len(whole), 7):
        drop("history.csv", whole[:length])
        assert outcomes().keys() <= {"aired", "unconfirmed"}, length
    drop("history.csv", whole)
    assert outcomes() == {"aired": 6}
    assert QUESTION not in today()
    assert not Upload.objects.exists()


def test_what_is_no_finished_file_is_passed_over(plays, drop, folder, keep, today, tmp_path):
    for name in (".history.csv.Ab12", "history.csv.part", "~$history.xlsx", "Thumbs.db"):
        drop(name, dated(plays))
    drop("empty.csv", "")
    (tmp_path / "private.csv").write_text(dated(plays))
    (folder / "aired" / "link.csv").symlink_to(tmp_path / "private.csv")
    (folder / "aired" / "older").mkdir()
    os.mkfifo(folder / "aired" / "pipe.csv")
    keep()
    assert not DroppedLog.objects.exists()
    assert "playout folder" not in today()


def test_a_date_with_nothing_planned_is_no_question(plays, drop, today):
    drop("2027-07-01.csv", undated(plays))
    assert DroppedLog.objects.get().result == "Nothing was planned on its date."
    assert QUESTION not in today()


def test_a_log_without_a_date_waits_for_one(plays, drop, operator, today, set_now):
    set_now("2027-07-19T12:00Z")
    drop("<b>log.csv", undated(plays[:4]))
    assert "&lt;b&gt;log.csv: Neither its rows nor its name" in today()
    Upload.objects.update(created_at="2027-07-01T00:00Z")
    periodic_jobs.one_round()  # which clears old uploads
    assert "Which date is this log of?" in opened_from_today(operator).text
    operator.post(opened_from_today(operator, date=WEEK[0]).wsgi_request.get_full_path())
    assert QUESTION not in today()
    drop("<b>log.csv", undated(plays))
    assert outcomes() == {"aired": 6}
    set_now("2027-07-20T12:00Z")
    drop("<b>log.csv", undated(plays + plays))  # it goes on with the next day
    assert QUESTION in today()


def test_an_answer_serves_the_other_logs_too(channel, monday, drop, keep, operator, today, set_now):
    days = [monday, air(channel, WEEK[1]), air(channel, WEEK[2])]
    set_now("2027-07-22T12:00Z")
    logs = {f"{day.date}.csv": undated(as_planned(day), header="Wann,Was") for day in days}
    for name in list(logs)[:2]:
        drop(name, logs[name])
    assert "2 playout logs raise a question" in today()
    preview = opened_from_today(operator, date=WEEK[0], **{"column-0": "time", "column-1": "title"})
    operator.post(preview.wsgi_request.get_full_path())
    drop("2027-07-21.csv", logs["2027-07-21.csv"])
    assert outcomes() == {"aired": 18}
    assert QUESTION not in today()


def test_a_log_of_another_channel_waits_until_it_is_dismissed(plays, drop, keep, operator, today):
    drop("am.csv", dated([play._replace(title="Winter tyres") for play in plays]))
    assert outcomes() == {"unconfirmed": 6}
    question = operator.post(*filled_in(opened_from_today(operator), "Stop asking about it"))
    assert QUESTION in today()
    operator.post(*filled_in(question, "Stop asking"))
    keep()
    assert QUESTION not in today()


def test_spots_in_doubt_wait_for_a_person_once_the_date_is_over(plays, drop, today, set_now):
    set_now("2027-07-19T12:00+01:00")
    drop(
        "history.csv",
        dated(
            [
                play._replace(title=f"{play.title} (new mix)") if n == 2 else play
                for n, play in enumerate(plays)
            ]
        ),
    )
    assert outcomes() == {"aired": 5, "unconfirmed": 1}
    assert QUESTION not in today()
    set_now("2027-07-20T00:01+01:00")
    assert "It lacks 1 spot that may have aired all the same." in today()


@pytest.mark.parametrize(("name", "now"), [("log.csv", "08-03"), ("2027-08-02.csv", "08-09")])
def test_the_order_of_day_and_month_is_settled_by_its_name_or_its_age(
    channel, monday, drop, set_now, name, now
):
    second_of_august = air(channel, date(2027, 8, 2))
    set_now(f"2027-{now}T12:00Z")
    drop(name, dated(as_planned(second_of_august), "%m/%d/%Y"))
    assert outcomes()["aired"] == 6


def test_a_column_that_is_ignored_holds_nothing_up(plays, drop, today):
    drop(
        "log.csv",
        table("date,time,title,Category", [[*f"{p.at:%F %T}".split(), p.title, "ADS"] for p in plays]),
    )
    assert outcomes() == {"aired": 6}
    assert QUESTION not in today()


def test_a_waiting_log_outlives_the_next_days_under_its_name(plays, drop, today, set_now):
    drop("asrun.txt", first := undated(plays[1:]))
    set_now("2027-07-21T12:00Z")
    drop("asrun.txt", second := undated(plays))
    assert sorted(bytes(copy.content).decode() for copy in Upload.objects.all()) == sorted([first, second])
    assert "2 playout logs raise a question" in today()


def test_a_log_that_is_never_begun_afresh_with_the_month_first(channel, monday, drop, set_now):
    so_far = []
    for on in [date(2027, 8, day) for day in (7, 8, 9, 13)]:
        set_now(f"{on}T00:00Z")
        so_far += as_planned(air(channel, on))
        set_now(f"{on}T12:00Z")
        mistyped = so_far[0]._replace(at=so_far[0].at.replace(year=2037), title="A song")
        drop("all.csv", dated([mistyped, *so_far] if on.day == 13 else so_far, "%m/%d/%Y"))
        assert outcomes()["aired"] == len(so_far)


def test_an_undated_log_of_a_broadcast_day_runs_past_midnight(channel, drop, set_now):
    set_now("2027-07-18T12:00Z")
    add_breaks(channel, "07:20", "20:20", "01:20", length=30)
    order(channel, "Bakery", 21)
    _, tuesday = air(channel), air(channel, WEEK[1])
    set_now("2027-07-22T12:00Z")
    drop("2027-07-20.csv", undated([play._replace(title="Bakery") for play in as_planned(tuesday)]))
    assert list(Slot.objects.filter(play__outcome="aired")) == list(tuesday.slots.all())


@pytest.mark.parametrize(("now", "aired"), [("09:20:15", 6), ("07:00:00", 0)])
def test_a_clock_may_be_a_little_ahead(plays, drop, set_now, now, aired):
    set_now(f"2027-07-19T{now}+01:00")
    drop("log.csv", dated(plays))
    assert outcomes()["aired"] == aired


def test_each_dates_question_is_asked_once_until_it_is_settled(
    channel, monday, drop, keep, operator, set_now
):
    def question():
        keep()
        return [log.result[:15] for log in DroppedLog.objects.waiting()]

    tuesday = air(channel, WEEK[1])
    set_now("2027-07-21T12:00Z")
    plays = as_planned(monday, tuesday)
    plays = [p._replace(title=f"{p.title} (new mix)") if n in (2, 8) else p for n, p in enumerate(plays)]
    drop("log.csv", dated(plays))
    assert question() == ["Mon 19 Jul 2027"]
    asked = operator.post(*filled_in(opened_from_today(operator), "Stop asking about it"))
    operator.post(*filled_in(asked, "Stop asking"))
    assert question() == ["Tue 20 Jul 2027"]
    mark(channel, WEEK[1], [tuesday.slots.get(play=None).start], Outcome.AIRED, operator.user)
    assert question() == []


def test_a_rivendell_report_is_dated_by_its_ids(plays, drop):
    drop("made 2027-07-20.txt", rivendell(plays))
    assert outcomes() == {"aired": 6}


def test_a_refusal_that_quotes_a_nul_can_be_stored(plays, drop, today):
    drop("log.json", '[{"starts":"2027-07-19 07:\\u000020","track_title":"x"}]')
    assert QUESTION in today()
    assert "\0" not in DroppedLog.objects.get().result
