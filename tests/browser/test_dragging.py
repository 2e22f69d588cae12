"""Moving, swapping and undoing on the review page, by mouse and by keyboard."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import check, press

DAY = date.today() + timedelta(days=3)
ARRANGE = """
from scheduler.models import *
draft = Schedule.objects.get()
draft.slots.all().delete()
for name, start, length in [("Bakery", 51600, 30), ("Garage", 51630, 15), ("Cinema", 55200, 45)]:
    draft.slots.create(advertiser=Advertiser.objects.get(name=name), start=start, end=start + length)
"""
PLANNED = ["20:20:00 Bakery", "20:20:30 Garage", "21:20:00 Cinema"]
MOVED = ["20:20:00 Garage", "21:20:00 Cinema", "21:20:45 Bakery"]
SWAPPED = ["20:20:00 Cinema", "20:20:45 Garage", "21:20:00 Bakery"]


@pytest.fixture
def page(installation, browse):
    """A day so long that its last two breaks, which hold the slots, are far down the page."""
    page = browse()
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    installation.load("breaks", "days,start,length\n" + "".join(f"daily,{h:02}:20,90\n" for h in range(24)))
    rows = [("Bakery", "22:00", 30), ("Cinema", "22:00", 45), ("Garage", "21:00", 15)]
    installation.load(
        "requests",
        "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_total\n"
        + "".join(f"{name},{DAY},{DAY},daily,20:00,{end},{n},yes,{n}\n" for name, end, n in rows),
    )
    installation.run("plan", "--channel", "fm", "--date", DAY)
    installation.run("shell", "-c", ARRANGE)
    page.goto("/schedules/1/")
    page.get_by_title(PLANNED[0]).evaluate("slot => slot.scrollIntoView({block: 'center'})")
    return page


def expect_day(page, titles):
    for title in titles:
        expect(page.get_by_title(title)).to_have_count(1)
    expect(page.locator(".slot")).to_have_count(len(titles))


def top(page):
    return round(page.locator(".picture").bounding_box()["y"])


def drag(page, title, target, legal):
    page.get_by_title(title).hover()
    page.mouse.down()
    box = page.get_by_title(target).bounding_box()
    page.mouse.move(box["x"] + 9, box["y"] + 9, steps=4)
    expect(page.locator(".holding .legal")).to_have_count(legal)
    page.mouse.up()
    expect(page.locator(".holding")).to_have_count(0)


def test_by_mouse(page):
    place = top(page)
    drag(page, "20:20:30 Garage", "21:20:00 Cinema", legal=1)  # it did not ask for that hour
    expect(page.get_by_role("button", name="Undo")).to_have_count(0)

    drag(page, "20:20:00 Bakery", "Add a slot at 21:20:45", legal=4)
    expect_day(page, MOVED)
    press(page, "Undo")
    expect_day(page, PLANNED)
    drag(page, "20:20:00 Bakery", "21:20:00 Cinema", legal=4)
    expect_day(page, SWAPPED)
    expect(page.locator("#editing")).to_contain_text("Swapped Bakery at 20:20:00 (30 s) with Cinema")
    assert top(page) == place
    check(page)
    press(page, "Approve")
    expect(page.locator("h1")).to_contain_text("Approved")
    expect_day(page, SWAPPED)


def test_by_keyboard(page):
    def keys(*names):
        page.keyboard.press("Space")
        expect(page.locator(".holding")).to_have_count(1)
        for name in names:
            page.keyboard.press(name)

    page.get_by_title("20:20:00 Bakery").focus()
    place = top(page)
    keys("ArrowDown", "Escape")
    expect(page.get_by_title("20:20:00 Bakery")).to_be_focused()
    keys("ArrowDown", "ArrowRight", "Space")
    expect_day(page, MOVED)
    expect(page.get_by_title("21:20:45 Bakery")).to_be_focused()
    page.keyboard.press("Control+z")
    expect_day(page, PLANNED)
    page.keyboard.press("ArrowUp")
    keys("ArrowDown", "Enter")
    expect_day(page, SWAPPED)
    expect(page.locator("#announcer")).to_contain_text("Swapped Bakery")
    assert top(page) == place


def test_a_change_by_someone_else_is_not_overwritten(page):
    other = page.context.new_page()
    other.goto("/schedules/1/slots/51630/")
    press(other, "Move")
    expect_day(other, ["20:20:00 Garage", "20:20:15 Bakery", "21:20:00 Cinema"])
    page.get_by_title("21:20:00 Cinema").press("Space")
    expect(page.locator("#editing")).to_contain_text("Someone has changed this draft")
    expect(page.locator(".legal")).to_have_count(0)
