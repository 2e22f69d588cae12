"""Reporting one play as it happens."""

from datetime import datetime, timedelta

import pytest

from scheduler.models import Advertisement, Advertiser, Block, Channel, Outcome, Play, TrailEntry
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.airing import marking, play_reports
from scheduler.workflows.changing import blocks
from scheduler.workflows.review import approval, editing
from scheduler.workflows.review.cached_needs import agenda_of
from tests.scheduler.airing.playout import FORMATS, as_planned, load_log, outcomes, rivendell, with_music
from tests.scheduler.api.calls import BREAKS, PLAYS, error
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    add_channel,
    advertise,
    air,
    order,
    plan,
    plan_days,
    race,
)
from tests.scheduler.stored import stored

AIRED, CUT, MISSED = {"outcome": "aired"}, {"outcome": "cut short", "seconds": 10}, {"outcome": "missed"}
AGAIN = AIRED | {"late": 12}


@pytest.fixture
def monday(channel, set_now):
    """The bakery and the cinema are promised a spot in each of two breaks. Later days have room for more."""
    set_now("2027-07-19T06:00+01:00")
    add_breaks(channel, "08:20", "08:30", length=60)
    add_breaks(channel, "12:00", days="Tue-Sun")
    for cart, (name, title) in enumerate({"Bakery": "Rolls", "Cinema": "Films"}.items(), start=1001):
        order(channel, name, 14)
        advertise(name, title, cart=str(cart))
    return air(channel)


@pytest.fixture
def spots(monday, playout, set_now):
    """As they are listed ten minutes before the first."""
    set_now("2027-07-19T08:10+01:00")
    return [spot for each in playout.read("get", BREAKS)["breaks"] for spot in each["spots"]]


@pytest.fixture
def report(playout):
    def send(spot, /, late=0, **fields):
        at = datetime.fromisoformat(spot["start"]) + timedelta(seconds=late)
        return playout.send("post", PLAYS, {"spot": spot["id"], "at": at.isoformat()} | AIRED | fields)

    return send


def statement(sales, spot):
    advertiser = Advertiser.objects.get(name=spot["advertiser"])
    return sales.read("get", f"advertisers/{advertiser.pk}/statement", first=MONDAY, last=MONDAY)


def owed(channel):
    return sum(account.owed for account in agenda_of(channel).owing)


def test_an_aired_spot_reaches_the_statement_but_not_the_changes_page(spots, report, sales):
    entries = TrailEntry.objects.count()
    assert report(spots[0], late=4.5).json() == AIRED | {"source": "Playout report", "recorded": True}
    found = statement(sales, spots[0])
    [totals], line = found["totals"], found["spots"]["items"][0]
    assert [totals[key] for key in ("planned", "aired", "unconfirmed", "owed")] == [2, 1, 1, 0]
    assert (line["aired"], line["source"]) == ("2027-07-19T08:20:04+01:00", "Playout report")
    assert TrailEntry.objects.count() == entries


@pytest.mark.parametrize(
    ("reports", "outcome"),
    [
        ([AIRED, MISSED], "aired"),
        ([CUT, MISSED], "cut short"),
        ([AIRED, CUT], "cut short"),
        ([CUT, AGAIN], "aired"),
        ([AIRED, CUT, AGAIN], "aired"),
        ([AIRED, CUT | {"late": 40}], "aired"),
        ([AIRED | {"seconds": 30}, CUT], "aired"),
        ([CUT, CUT | {"seconds": 20}], "cut short"),
        ([CUT | {"seconds": 29}], "aired"),
        ([AIRED | {"seconds": 28}], "cut short"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_reports_come_to_the_same_in_any_order_and_however_often(
    channel, spots, report, reports, outcome, step
):
    for each in reports[::step]:
        answer = report(spots[0], **each).json()
    assert (answer["outcome"], owed(channel)) == (outcome, outcome != "aired")
    before = stored()
    assert [report(spots[0], **each).json()["recorded"] for each in reports] == [False] * len(reports)
    assert stored() == before


@pytest.mark.parametrize("failure", [CUT, MISSED])
def test_a_failed_promise_is_owed_and_made_good(channel, spots, report, sales, failure):
    assert owed(channel) == 0
    report(spots[0], **failure)
    assert owed(channel) == 1
    what = f"{spots[0]['advertiser']} at 08:20:00 (30 s) on 2027-07-19"
    assert TrailEntry.objects.first().text == f"Playout reported as {failure['outcome']}: {what}."
    assert statement(sales, spots[0])["totals"][0]["owed"] == 1
    assert approval.approve_all(plan_days(channel, WEEK[1:])) == {}
    [promise] = statement(sales, spots[0])["totals"][0]["promises"]
    assert (promise["made_good"], promise["owed"]) == (1, 0)


def test_a_correction_ends_the_debt(channel, spots, report):
    report(spots[0], **MISSED)
    assert owed(channel) == 1
    report(spots[0], late=60)
    assert owed(channel) == 0


@pytest.mark.parametrize(("word", "reported"), [(Outcome.MISSED, AIRED), (Outcome.AIRED, CUT)])
def test_a_persons_word_stands(channel, monday, spots, report, sales, word, reported):
    marking.mark(channel, MONDAY, [monday.slots.first().start], word, sales.user)
    answer = report(spots[0], **reported).json()
    assert answer == {"outcome": word, "source": sales.user.email, "recorded": False}


def test_a_player_cannot_say_that_a_live_read_failed(spots, report):
    advertisements.withdraw(Advertisement.objects.get(pk=spots[0]["advertisement_id"]))
    advertise(spots[0]["advertiser"], "Read", script="Hello.")
    for failure in (MISSED, CUT):
        assert "is read live" in error(report(spots[0], **failure))[1]
    assert report(spots[0]).json()["recorded"]


@pytest.mark.parametrize("write", FORMATS)
def test_a_later_log_agrees(channel, monday, spots, report, set_now, write):
    set_now("2027-07-20T09:00+01:00")
    for spot, said in zip(spots, [AIRED, MISSED, AIRED, MISSED], strict=True):
        report(spot, **said)
    first, _, third, last = as_planned(monday)
    changes = load_log(channel, write(with_music([first, third, last], channel, MONDAY)))
    assert (outcomes(monday), owed(channel)) == (["aired", "missed", "aired", "aired"], 1)
    assert not changes.findings["Played, but in no slot"]
    assert not report(spots[3], **MISSED).json()["recorded"]


def test_a_later_log_can_show_a_cut_but_takes_no_play_away(channel, monday, spots, report, set_now):
    set_now("2027-07-20T09:00+01:00")
    report(spots[0]), report(spots[1])
    first, _, *others = as_planned(monday, late=1)
    load_log(channel, rivendell([first._replace(seconds=10), *others]))
    assert not report(spots[0]).json()["recorded"]
    assert outcomes(monday) == ["cut short", "aired", "aired", "aired"]


def test_an_id_outlives_its_version_but_never_stands_for_another_slot(channel, spots, report, playout):
    blocks.add(Block.between(channel, datetime(2027, 7, 19, 8, 30), datetime(2027, 7, 19, 9)))
    [kept] = playout.read("get", BREAKS)["breaks"]
    assert (kept["version"], kept["spots"]) == (2, spots[:2])
    assert "no longer in the approved schedule" in error(report(spots[2], **MISSED))[1]
    assert report(spots[0]).json()["recorded"]
    assert outcomes(channel.schedules.approved().get()) == ["aired", "unconfirmed"]


def test_a_spot_that_changed_places_is_still_its_advertisers(channel, monday, spots, report, set_now):
    set_now("2027-07-19T07:00+01:00")
    draft, (one, other) = editing.copy_version(monday), monday.slots.all()[:2]
    editing.move(draft, draft.edits, one.start, other.start)
    approval.approve(draft)
    set_now("2027-07-19T08:21+01:00")
    assert [report(spots[0]).json()["recorded"] for _ in range(2)] == [True, False]
    slot = Play.objects.get().slot
    assert (slot.schedule, slot.start, slot.advertiser) == (draft, other.start, one.advertiser)


def test_the_statement_names_the_copy_that_was_played(spots, report, sales):
    spot = spots[0]
    advertisements.withdraw(Advertisement.objects.get(pk=spot["advertisement_id"]))
    advertise(spot["advertiser"], "New")
    waiting = advertise(spot["advertiser"], "Waiting", by_operator=False)
    for wrong in (spots[1]["advertisement_id"], waiting.pk, 2**63):
        assert "no approved advertisement" in error(report(spot, advertisement_id=wrong))[1]
    report(spot, advertisement_id=spot["advertisement_id"])
    lines = statement(sales, spot)["spots"]["items"]
    assert [line["advertisement"] for line in lines] == [spot["title"], "New"]


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"at": None}, 422, "at: Say when"),
        ({"at": "2027-07-19T08:20:00"}, 422, "at: Input should have timezone"),
        ({"outcome": "cut short"}, 422, "seconds: Say for how long"),
        ({"outcome": "unconfirmed"}, 422, "outcome:"),
        (MISSED | {"seconds": 5}, 422, "seconds: A missed spot"),
        ({"second": 5}, 422, "second:"),
        ({"late": 3600}, 409, "playout computer's clock"),
        ({"late": -7 * 3600}, 409, "more than 6 hours"),
        ({"at": "0001-01-01T00:00:00+14:00"}, 409, "more than 6 hours"),
        ({"spot": "7"}, 404, "no spot with the id"),
        ({"spot": "99991231T235959Z-1-1-30"}, 404, "no spot with the id"),
        ({"spot": "20270719T072000Z-0-0-30"}, 404, "no spot with the id"),
    ],
)
def test_a_wrong_report_names_its_fault(spots, report, fields, status, cause):
    before = stored()
    answer = error(report(spots[0], **fields))
    assert (answer[0], cause in answer[1], stored()) == (status, True, before), answer


def test_only_a_due_spot_of_a_channel_in_use_can_be_reported(channel, spots, report, playout):
    assert error(report(spots[3], **MISSED))[1].endswith("is still to come.")
    add_channel("am")
    assert error(playout.send("post", "channels/am/plays", MISSED | {"spot": spots[0]["id"]}))[0] == 404
    Channel.objects.update(archived=True)
    assert "archived" in error(report(spots[0]))[1]


def test_a_drafts_spot_cannot_be_reported(channel, monday, playout, set_now):
    spot = play_reports.spot_id(plan(channel, MONDAY + timedelta(days=1)).slots.first())
    set_now("2027-07-20T13:00+01:00")
    assert error(playout.send("post", PLAYS, MISSED | {"spot": spot}))[0] == 404


@pytest.mark.django_db(transaction=True)
def test_two_reports_at_once_act_once(channel, spots):
    assert race(*[lambda: play_reports.report(channel, spots[0]["id"], None)] * 2) == [None, None]
    assert (owed(channel), TrailEntry.objects.filter(text__startswith="Playout").count()) == (1, 1)
