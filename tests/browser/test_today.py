"""Each kind of item on Today goes away after its button."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.steps import check, press

COLUMNS = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break,"
COLUMNS += "spots_per_week,promised\n"
WAITING = """
from scheduler.models import *
Advertiser.objects.get(name="Bakery").advertisements.create(title="Pies", length=30, script="Hot pies")
"""


def test_each_kind_of_item(installation, browse):
    page = browse()
    # It is about noon on the channel's clock, and the breaks are in the evening.
    offset = 12 - (now := datetime.now(UTC)).hour
    today = (now + timedelta(hours=offset)).date()
    yesterday, tomorrow, last = (today + timedelta(days=days) for days in (-1, 1, 30))
    installation.run("addchannel", "fm", "--time-zone", f"Etc/GMT{-offset:+}")
    installation.load("breaks", "days,start,length\n" + "".join(f"daily,{h}:20,30\n" for h in range(18, 22)))
    installation.load("requests", f"{COLUMNS}Bakery,{yesterday},{last},daily,18:00,22:00,30,yes,1,7,yes\n")
    for command in ("plan", "approve"):
        installation.run(command, "--channel", "fm", "--date", yesterday, "--days", 2)

    def deal_with(kind, words, button):
        page.goto("/")
        item = page.locator(f".items .{kind}").first
        expect(item).to_contain_text(words)
        check(page)
        with page.expect_navigation():
            item.locator("button, .button").filter(has_text=button).click()

    def expect_gone(kind):
        page.goto("/")
        expect(page.locator("h1")).to_have_text("Today")
        expect(page.locator(f".items .{kind}")).to_have_count(0)

    def approve_the_week():
        expect(page.locator("progress")).to_have_count(0)
        press(page, "Approve the ticked drafts")

    deal_with("unapproved", "Tomorrow is not approved", "Plan tomorrow")
    expect(page.locator("h1")).to_contain_text("Draft")
    deal_with("unapproved", "waits for you", "Review the draft")
    press(page, "Approve")
    expect_gone("unapproved")

    installation.load("requests", f"{COLUMNS}Cinema,{tomorrow},{tomorrow},daily,18:00,22:00,30,yes,1,,\n")
    deal_with("overtaken", "A command on the server", "Plan it again")
    press(page, "Approve")
    expect_gone("overtaken")

    installation.run("shell", "-c", WAITING)
    deal_with("waiting", "Bakery: Pies", "Listen and approve")
    press(page, "Approve")
    expect_gone("waiting")

    deal_with("lacking", "Cinema (30 s)", "Add an advertisement")
    page.get_by_label("Title").fill("Films")
    press(page, "Save advertisement")
    expect_gone("lacking")

    deal_with("logs", "1 playout log is not loaded", "Load the log")
    expect(page.get_by_label("Date")).to_have_value(str(yesterday))
    rows = installation.table("export", "--channel", "fm", "--date", yesterday, "--format", "csv")
    log = "time,artist\n" + "".join(f"{row['start']},Bakery\n" for row in rows)
    page.get_by_label("File").set_input_files({"name": "log.csv", "mimeType": "", "buffer": log.encode()})
    press(page, "Preview")
    press(page, "Load the file")
    page.get_by_label("Bakery").first.check()
    press(page, "Missed")
    expect_gone("logs")

    deal_with("owed", "1 spot is owed", "Plan make-goods")
    approve_the_week()
    expect_gone("owed")

    installation.load("requests", f"{COLUMNS}Garage,{tomorrow},{last},daily,18:00,19:00,30,yes,1,70,yes\n")
    deal_with("overtaken", "Garage", re.compile("^Plan (it|them)"))
    expect(page.locator("progress")).to_have_count(0)
    deal_with("promises", "Garage", "Change the order")
    expect(page.get_by_label("spots a week", exact=True)).to_have_value("70")


def test_a_changed_order_is_on_air_over_fourteen_days_two_steps_after_saving(installation, browse):
    page, first = browse(), datetime.now(UTC).date() + timedelta(days=2)
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    installation.load("breaks", "days,start,length\n" + "".join(f"daily,{h}:20,60\n" for h in range(8, 12)))
    dates, columns = f"{first},{first + timedelta(days=13)}", COLUMNS.replace("per_week", "per_day")
    installation.load(
        "requests",
        f"{columns}Bakery,{dates},daily,08:00,12:00,30,yes,1,1,yes\nCinema,{dates},daily,08:00,12:00,30,yes,2,,\n",
    )
    for command in ("plan", "approve"):
        installation.run(command, "--channel", "fm", "--date", first, "--days", 14)
    page.goto("/requests/1/")
    page.get_by_label("spots a day", exact=True).fill("3")
    press(page, "Save request")

    press(page, "Plan these days")
    expect(page.locator("#gains tbody tr")).to_contain_text(
        ["Cinema 98 -28", "Bakery 14 +28"], use_inner_text=True
    )
    check(page)
    press(page, "Approve the ticked drafts")
    expect(page.locator(".notice.success")).to_have_text("Approved 14 days.")
    spots = installation.table(
        "export", "--channel", "fm", "--date", first, "--days", 14, "--format", "statement"
    )
    assert sum(spot["advertiser"] == "Bakery" for spot in spots) == 42
