"""From an advertiser's upload to its statement."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.steps import check, follow, press
from tests.services.forms import PASSWORD
from tests.sounds import tone

TITLE = "Rolls <b>& pies</b>"


def test_from_an_upload_to_the_statement(installation, browse, open_page):
    operator, bakery, presenter = browse(), open_page(390), open_page(390)
    # The broadcast day began at 06:00 or so, and it is now about noon on the channel's clock.
    offset = 12 - (now := datetime.now(UTC)).hour
    today = (now + timedelta(hours=offset)).date()
    installation.run("addchannel", "fm", "--time-zone", f"Etc/GMT{-offset:+}")
    installation.load("breaks", "days,start,length\ndaily,07:20,30\ndaily,08:20,30\ndaily,09:20,30\n")
    header = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots\n"
    installation.load("requests", f"{header}Bakery,{today},{today},daily,07:00,10:00,30,yes\n")
    operator.goto("/advertisers/1/")
    press(operator, "Invite someone")
    bakery.goto(operator.locator("#link").input_value())
    bakery.get_by_label("e-mail address").fill("bakery@example.org")
    bakery.get_by_label("password").fill(PASSWORD)
    press(bakery, "Make my account")

    follow(bakery, "Advertisements")
    bakery.get_by_label("Title").fill(TITLE)
    for content, answer in ((tone(30)[:9000], "cut off"), (tone(30, kind="MP3"), "Waiting for approval")):
        bakery.get_by_label("Audio").set_input_files({"name": "a", "mimeType": "", "buffer": content})
        press(bakery, "Send to the station")
        expect(bakery.locator("main")).to_contain_text(answer)

    operator.goto("/advertisements/")
    check(operator)
    assert round(operator.locator("audio").evaluate("async a => (await a.play(), a.duration)")) == 30
    press(operator, "Approve")
    installation.run("plan", "--channel", "fm", "--date", today)
    installation.run("approve", "--channel", "fm", "--date", today)

    operator.goto("/channels/fm/aired/")
    press(operator, "Make a studio link")
    presenter.goto(operator.get_by_label("Studio link").input_value())
    check(presenter)
    presenter.get_by_role("button", name="Aired: Bakery").first.click()
    expect(presenter.locator(".badge.aired")).to_have_count(1)

    log = f"Wann,Was\n07:21:04,Bakery - {TITLE}\n09:00:00,A song\n"
    operator.get_by_label("Date").fill(str(today))
    operator.get_by_label("File").set_input_files({"name": "log.csv", "mimeType": "", "buffer": log.encode()})
    press(operator, "Preview")
    operator.get_by_label("Wann", exact=True).select_option("Time")
    operator.get_by_label("Was", exact=True).select_option("Title")
    press(operator, "Preview with these columns")
    expect(operator.locator("main")).to_contain_text("Bakery at 08:20:00 (30 s): missed")
    check(operator)
    press(operator, "Load the file")
    check(operator)

    follow(bakery, "Statement")
    bakery.get_by_label("From").fill(str(today))
    bakery.get_by_label("To", exact=True).fill(str(today))
    press(bakery, "Show")
    check(bakery)
    expect(bakery.locator("tbody tr")).to_contain_text([TITLE] * 3)
    expect(bakery.locator("tbody .badge")).to_have_text(["Aired", "Missed", "Aired"])
    expect(bakery.locator("tbody td:last-child")).to_have_text(
        ["Playout log", "Playout log", "The presenter"]
    )
    expect(bakery.locator("tbody tr").first).to_contain_text("at 07:21:04")
