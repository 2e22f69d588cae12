"""A traffic desk's everyday tasks, each in a few steps from the page that it is about."""

import csv
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from scheduler.clock import end_of_month, monday_of
from tests.browser.steps import check, follow, press, unfold
from tests.services.forms import PASSWORD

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


def do(page, start, *steps, most=MOST_STEPS):
    """A step is following a link, pressing a button, ticking a box or filling in a field."""
    assert len(steps) <= most
    page.goto(start)
    for verb, name, *text in steps:
        if verb in (follow, press):
            with page.expect_navigation():
                verb(page, name)
            check(page)
        elif callable(verb):
            verb(page, name, *text)
        elif verb == "choose":
            page.get_by_label(name, exact=True).select_option(text[0])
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
        "20 of 20 20 to approve", use_inner_text=True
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
    expect(page.locator("main")).to_contain_text("(Holiday)")
    expect(page.locator("tfoot td").nth(holiday.weekday())).to_contain_text("No breaks")
    expect(page.locator("tfoot td").last).to_contain_text("216 free")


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


def test_selling_a_month_at_a_price_adding_lines_and_filler_and_closing_the_month(
    page, installation, approve
):
    first = end_of_month(TODAY + timedelta(days=31)) + timedelta(days=1)
    installation.run("addchannel", "west", "--time-zone", "UTC", "--name", "West")
    do(page, "/station/", ("fill", "Currency", "£"), (press, "Save settings"))
    do(page, "/new-advertiser/", ("fill", "Name", "Bakery"), (press, "Save advertiser"))
    bakery, dates = page.url, [("fill", "First day", first), ("fill", "Last day", end_of_month(first))]
    selling = [
        ("fill", "spots in all", 100),
        ("tick", "The station promises"),
        ("tick", "Morning drive"),
        *dates,
    ]
    do(page, bakery, (follow, "Ask for airtime"), *selling, ("fill", "Price of a spot", "12.50"), most=7)
    expect(page.locator("#total")).to_have_text("In all: 100 spots, £1,250.00.")
    press(page, "Save request")

    saturday = [("fill", "spots a day", 2), (unfold, "Type the times"), *typing("Sat", "07:00", "10:00")]
    do(page, bakery, (follow, "Add a line"), *saturday, (press, "Save request"), most=8)
    west = [("choose", "Channel", "West"), ("fill", "spots a week", 5), ("tick", "Midday")]
    do(page, bakery, (follow, "Add a line"), *west, (press, "Save request"), (follow, "Confirmation"), most=8)
    expect(page.locator("tbody tr")).to_contain_text(["100 spots in all", "2 spots a day", "West"])

    do(page, "/new-advertiser/", ("fill", "Name", "Lifeboat appeal"), (press, "Save advertiser"))
    filling = [("tick", "Filler"), ("tick", "Morning drive"), *dates]
    do(page, page.url, (follow, "Ask for airtime"), *filling, (press, "Save request"), most=8)
    expect(page.locator(".badge", has_text="Filler")).to_be_visible()

    approve(monday_of(first) + timedelta(days=7))
    do(page, "/", (follow, "Month"), ("fill", "Month", f"{first:%Y-%m}"), (press, "Show"))
    expect(page.locator("tbody th")).to_contain_text(["Bakery on fm", "Bakery on West"], use_inner_text=True)
    with page.expect_download() as download:
        follow(page, "Download billing")
    assert download.value.path().read_text("utf-8-sig").startswith("advertiser,campaign,reference,ordered")
    follow(page, "All statements")
    expect(page.locator(".statement")).to_have_count(1)
    expect(page.get_by_role("button", name="Print")).to_be_visible()
    check(page)


def typing(*texts):
    return [(type_in, name, text) for name, text in zip(["days", "start", "end"], texts, strict=True)]


def type_in(page, name, text):
    page.fill(f"[name=windows-0-{name}]", text)


def test_a_shop_asks_on_a_phone_and_the_station_accepts_one_request_and_declines_another(page, open_page):
    do(page, "/", (press, "Let them wait for me"))
    do(page, "/advertisers/1/", (press, "Invite someone"))
    phone = open_page(390)
    phone.goto(page.locator("input[readonly]").first.input_value())
    phone.get_by_label("e-mail address").fill("cinema@example.org")
    phone.get_by_label("password").fill(PASSWORD)
    press(phone, "Make my account")
    for campaign, daypart in (("Matinees", "Morning drive"), ("Premieres", "Afternoon drive")):
        asking = [("tick", daypart), ("fill", "Campaign", campaign)]
        do(phone, "/", (follow, "Ask for airtime"), *asking, (press, "Save request"), most=4)
        expect(phone.locator(".notice.success")).to_contain_text("waits for the station")
    declining = [("fill", "Reason for declining", "Afternoons are sold out."), (press, "Decline")]
    do(page, "/", (follow, "Decide"), (press, "Accept"), *declining)
    phone.goto("/")
    expect(phone.locator(".list li", has_text="Premieres")).to_contain_text("Afternoons are sold out.")
    expect(phone.locator(".list li", has_text="Matinees")).not_to_contain_text("Waits")
