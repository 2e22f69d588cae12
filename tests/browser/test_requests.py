import re

from playwright.sync_api import expect

from scheduler.workflows.operations.sample_station.station import ADVERTISER
from tests.browser.steps import check, follow, unfold

WORKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def open_form(visit_sample, **options):
    page = visit_sample(ADVERTISER, **options)
    page.get_by_role("link", name="Ask for airtime").click()
    page.wait_for_url("**/new-request/")
    return page


def expect_row(page, number, *texts):
    for name, text in zip(["days", "start", "end"], texts, strict=True):
        expect(page.locator(f"[name=windows-{number}-{name}]")).to_have_value(text)


def test_choosing_windows_with_and_without_javascript(visit_sample):
    page = open_form(visit_sample)
    expect(page.get_by_label("Overnight")).to_be_hidden()
    unfold(page, "Pick hours")
    expect(page.locator("#grid tbody tr:visible")).to_have_count(16)
    page.drag_and_drop("[data-day='0'][data-hour='7']", "[data-day='4'][data-hour='9']")
    expect_row(page, 0, "Mon-Fri", "07:00", "10:00")
    # The number depends on who is behind in the demo, and so on the hour at which it started.
    expect(page.locator("#estimate")).to_contain_text(re.compile(r"Estimate: about [1-9]\d* spots"))
    expect(page.locator("#estimate li")).to_have_text([re.compile(day) for day in WORKDAYS])
    expect(page.locator("#chosen")).to_contain_text("Mon-Fri 07:00–10:00")
    unfold(page, "Type the times")
    page.fill("[name=windows-0-start]", "7:15")
    unfold(page, "Pick hours")
    page.focus("[data-day='5'][data-hour='12']")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect_row(page, 1, "Sun", "12:00", "13:00")
    expect_row(page, 0, "Mon-Fri", "07:15", "10:00")
    check(page)
    page.goto("/")
    follow(page, "Weekend cakes")
    expect(page.locator("#estimate")).to_contain_text("Estimate: about")

    page = open_form(visit_sample, width=390, has_touch=True)
    unfold(page, "Pick hours")
    page.get_by_label("Show the hours without breaks").check()
    cells = [page.locator(f"[data-day='{day}'][data-hour='{day}']") for day in (1, 3)]
    cells[1].scroll_into_view_if_needed()
    points = [[{"x": box["x"] + 9, "y": box["y"] + 9}] for box in (cell.bounding_box() for cell in cells)]
    screen = page.context.new_cdp_session(page)
    for kind, touches in zip(["touchStart", "touchMove", "touchEnd"], [*points, []], strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    expect_row(page, 0, "Tue-Thu", "01:00", "04:00")

    page = open_form(visit_sample, java_script_enabled=False)
    page.locator(".dayparts input").first.check()
    page.fill("[name=first_day]", "2150-01-01")
    page.fill("[name=last_day]", "2150-01-31")
    page.press("[name=min_length]", "Enter")
    expect(page.locator(".notice.success")).to_contain_text("The request is saved. It waits")
