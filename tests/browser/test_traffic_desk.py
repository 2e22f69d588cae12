"""A traffic desk's everyday tasks, each in at most five steps from the page that it is about."""

import csv
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from scheduler.clock import monday_of
from tests.browser.steps import check, follow, press

TODAY = datetime.now(UTC).date()
MONDAY = monday_of(TODAY) + timedelta(days=14)
LAST = MONDAY + timedelta(days=6)
MOST_STEPS = 5


@pytest.fixture
def page(installation, browse):
    page = browse()
    installation.run("addchannel", "fm", "--time-zone", "UTC", "--day-start", "00:00")
    starts = [f"daily,{hour}:{minute},120\n" for hour in (7, 8, 9, 15, 16, 23) for minute in (20, 59)]
    installation.load("breaks", "days,start,length\n" + "".join(starts))
    columns = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break\n"
    installation.load("requests", f"{columns}Cinema,{TODAY},{LAST},daily,06:00,24:00,30,yes,1\n")
    return page


@pytest.fixture
def approve(installation):
    def plan_and_approve(on):
        for command in ("plan", "approve"):
            installation.run(command, "--channel", "fm", "--date", on)

    return plan_and_approve


@pytest.fixture
def log(installation):
    def rows(on):
        output = installation.run("export", "--channel", "fm", "--date", on, "--format", "csv")
        return list(csv.DictReader(output.splitlines()))

    return rows


def do(page, start, *steps):
    """A step is following a link, pressing a button, ticking a box or filling in a field."""
    assert len(steps) <= MOST_STEPS
    page.goto(start)
    for verb, name, *text in steps:
        if verb in (follow, press):
            with page.expect_navigation():
                verb(page, name)
            check(page)
        elif text:
            page.get_by_label(name, exact=True).fill(str(text[0]))
        else:
            page.get_by_label(name).check()


def open_day(page, on):
    page.goto(f"/channels/fm/?from={on}")
    return page.locator(f"#day-{on}").get_attribute("href")


def test_selling_twenty_spots_a_week_and_adding_a_second_campaign(page, installation):
    follow(page, "Advertisers")
    follow(page, "Add an advertiser")
    page.get_by_label("Name").fill("Bakery")
    press(page, "Save advertiser")
    bakery = page.url
    do(
        page,
        bakery,
        (follow, "Ask for airtime"),
        ("fill", "spots a week", 20),
        ("tick", "The station promises this number"),
        ("tick", "Morning drive"),
        (press, "Save request"),
    )
    expect(page.locator("main")).to_contain_text("20 spots a week of 30 s")
    do(
        page,
        bakery,
        (follow, "Ask for airtime"),
        ("fill", "Campaign", "Cakes"),
        ("fill", "Length", "15 s"),
        ("tick", "Afternoon drive"),
        (press, "Save request"),
    )
    installation.run("plan", "--channel", "fm", "--date", MONDAY, "--days", 7)
    page.goto(f"/channels/fm/?from={MONDAY}")
    expect(page.get_by_role("row", name="Bakery Promised")).to_contain_text(
        "20 20 20 to approve", use_inner_text=True
    )
    check(page)
    page.goto(open_day(page, MONDAY))
    expect(page.locator(".shares li", has_text="Bakery (Cakes)")).to_contain_text("4 spots")
    check(page)


def test_blocking_a_match_keeping_a_holiday_free_and_seeing_what_is_left(page, approve, log):
    approve(MONDAY)
    do(
        page,
        open_day(page, MONDAY),
        (follow, "Block out time"),
        ("fill", "From", "3pm"),
        ("fill", "To", "5pm"),
        (press, "See what it removes"),
        (press, "Block it out"),
    )
    expect(page.get_by_role("status")).to_contain_text("removed 4 approved slots")
    assert {row["start"][11:13] for row in log(MONDAY)} <= {"07", "08", "09", "23"}

    holiday = MONDAY - timedelta(days=5)
    do(
        page,
        "/channels/fm/",
        (follow, "Block out"),
        ("fill", "Date", holiday),
        ("fill", "Reason", "Holiday"),
        (press, "See what it removes"),
        (press, "Block it out"),
    )
    approve(holiday)
    assert log(holiday) == []

    do(page, "/channels/fm/", (follow, "For sale"), (follow, "Next week"))
    expect(page.get_by_role("row", name="Holiday")).to_contain_text("No breaks")
    expect(page.locator("tfoot td").first).to_contain_text("108 min free")


def test_undoing_a_wrong_approval_and_taking_a_sponsor_off_today(page, approve, log):
    approve(MONDAY)
    do(
        page,
        f"/channels/fm/?from={MONDAY}",
        (follow, f"Mon {MONDAY.day}"),
        *[(press, "Take back the approval")] * 2,
    )
    expect(page.locator("h1")).to_contain_text("Draft")

    approve(TODAY)
    approve(LAST)
    do(page, "/advertisers/", (follow, "Cinema"), (follow, "Take off the air"), (press, "Take off the air"))
    expect(page.get_by_role("status")).to_contain_text("Took Cinema off the air")
    assert log(LAST) == []
    assert all(datetime.fromisoformat(row["start"]) <= datetime.now(UTC) for row in log(TODAY))
