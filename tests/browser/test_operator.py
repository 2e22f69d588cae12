"""An operator's work, in Chromium, against the real server and worker."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import check, follow, press, unfold
from tests.calendars import events_in

DAY = date.today() + timedelta(days=3)
HEADER = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break\n"


def open_draft(installation, page):
    installation.run("addchannel", "fm", "--time-zone", "Europe/Paris")
    installation.load("breaks", "days,start,length\ndaily,10:20,120\ndaily,11:20,120\n")
    rows = [
        f"Bakery,{DAY},{DAY},daily,10:00,11:00,30,yes,1\n",
        f"Cinema,{DAY},{DAY},daily,11:00,12:00,45,yes,1\n",
    ]
    installation.load("requests", HEADER + "".join(rows))
    page.goto(f"/channels/fm/{DAY}/")
    press(page, "Plan this day")
    expect(page.locator("h1")).to_contain_text("Draft")


def test_from_the_first_run_to_a_subscribed_feed(browse):
    page = browse()
    check(page)
    follow(page, "Add a channel")
    check(page)
    page.get_by_label("Name", exact=True).fill("Harbour FM")
    page.get_by_label("Short name").fill("fm")
    page.get_by_label("Time zone").fill("Europe/London")
    page.get_by_label("Days to keep planned").fill("")
    press(page, "Save channel")
    press(page, "Add the pattern")
    expect(page.get_by_role("status")).to_contain_text("32 added")
    check(page)

    follow(page, "Add an advertiser")
    page.get_by_label("Name").fill("Corner Bakery")
    press(page, "Save advertiser")
    follow(page, "Ask for airtime")
    page.get_by_label("Evening").check()
    press(page, "Save request")
    feed = page.get_by_label("Calendar address").input_value()
    expect(page.get_by_role("link", name="Apple")).to_have_attribute(
        "href", feed.replace("http", "webcal", 1)
    )

    follow(page, "Today")
    follow(page, "Harbour FM")
    page.get_by_label("From", exact=True).fill(str(DAY))
    page.get_by_label("To", exact=True).fill(str(DAY + timedelta(days=1)))
    press(page, "Plan these days")
    expect(page.locator(".badge.draft")).to_have_count(2)
    check(page)
    press(page, "Approve the ticked drafts")
    expect(page.get_by_role("status")).to_have_text("Approved 2 days.")
    titles = [event.summary.value for event in events_in(page.request.get(feed).body())]
    assert (
        titles
        == [f"{h}:{m}:00 (30 s) Corner Bakery on Harbour FM" for h in (19, 20, 21) for m in (20, 50)] * 2
    )


@pytest.mark.parametrize("options", [{"width": 390}, {"scripted": False}], ids=["phone", "no script"])
def test_editing_pinning_and_approving(installation, browse, options):
    open_draft(installation, page := browse(**options))
    page.get_by_title("10:20:00 Bakery").click()
    unfold(page, "Type its time")
    page.get_by_label("Starts at").fill("11:20:10")
    press(page, "Change slot")
    expect(page.get_by_role("alert")).to_contain_text("overlap")
    check(page)
    page.get_by_label("Starts at").fill("10:21:30")
    press(page, "Change slot")
    press(page, "Undo")
    page.get_by_title("10:20:00 Bakery").click()
    unfold(page, "Type its time")
    page.get_by_label("Starts at").fill("10:21")
    press(page, "Change slot")
    page.get_by_title("10:21:00 Bakery").click()
    press(page, "Pin")
    press(page, "Plan again")
    expect(page.locator("h1")).to_contain_text("Draft")
    expect(page.get_by_title("10:21:00 Bakery")).to_contain_text("Pinned")
    page.locator(".shares a").first.click()
    check(page)
    press(page, "Approve")
    expect(page.locator("h1")).to_contain_text("Approved")

    press(page, "Sign out")
    check(page)
    rows = installation.table("export", "--channel", "fm", "--date", DAY, "--format", "csv")
    assert [(row["start"][11:19], row["advertiser"]) for row in rows] == [
        ("10:21:00", "Bakery"),
        ("11:20:00", "Cinema"),
    ]


def test_loading_a_file_after_its_preview(installation, browse):
    page = browse(width=390)
    installation.run("addchannel", "fm", "--time-zone", "Europe/Paris")
    for length, outcome in (("soon", "Nothing was loaded"), ("90", "Nothing is saved yet")):
        page.goto("/channels/fm/files/")
        check(page)
        content = f"Days;Start;Length\nweekdays;10:20;{length}\n".encode()
        page.locator("[type=file]").set_input_files(
            {"name": "b.csv", "mimeType": "text/csv", "buffer": content}
        )
        press(page, "Preview")
        expect(page.locator("main")).to_contain_text(outcome)
        check(page)
    press(page, "Load the file")
    expect(page.get_by_role("status").first).to_contain_text("1 added")


def test_a_draft_that_went_stale_on_the_screen_is_refused(installation, browse):
    open_draft(installation, page := browse())
    installation.load("requests", f"{HEADER}Garage,{DAY},{DAY},daily,10:00,12:00,30,yes,1\n")
    press(page, "Approve")
    expect(page.get_by_role("alert")).to_contain_text("have changed since this was planned")
    expect(page.locator("h1")).to_contain_text("Draft")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)
