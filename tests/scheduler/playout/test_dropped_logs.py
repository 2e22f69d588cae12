"""Logs that are dropped into the playout folder."""

import os
from collections import Counter
from datetime import date

import pytest

from scheduler.models import DroppedLog, Slot, Upload
from scheduler.workflows.files import loading
from scheduler.workflows.ledger import debts
from scheduler.workflows.operations import periodic_jobs
from tests.scheduler.airing.playout import as_planned, table
from tests.scheduler.builders import WEEK, air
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
    assert [account.owed for account in debts.owing(channel)] == [1]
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
    drop("<b>log.csv", undated(plays[:4]))
    assert "&lt;b&gt;log.csv: Neither its rows nor its name" in today()
    set_now("2027-07-23T12:00Z")
    periodic_jobs.one_round()  # which clears old uploads
    assert "Which date is this log of?" in opened_from_today(operator).text
    operator.post(opened_from_today(operator, date=WEEK[0]).wsgi_request.get_full_path())
    assert QUESTION not in today()
    drop("<b>log.csv", undated(plays))
    assert outcomes() == {"aired": 6}
    drop("<b>log.csv", undated(plays[1:]))  # another log under the same name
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
