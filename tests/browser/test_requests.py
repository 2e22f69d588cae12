import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def open_form(open_page, server, **options):
    email, password = re.search(r"(?i)advertiser: +(\S+) +password: (\S+)", server.output).groups()
    page = open_page(**options)
    page.goto("/")
    page.fill("[name=username]", email)
    page.fill("[name=password]", password)
    page.click("button.primary")
    page.get_by_role("link", name="Ask for airtime").click()
    page.wait_for_url("**/new-request/")
    return page


def expect_row(page, number, *texts):
    for name, text in zip(["days", "start", "end"], texts, strict=True):
        expect(page.locator(f"[name=windows-{number}-{name}]")).to_have_value(text)


def test_choosing_windows_with_and_without_javascript(installation, open_page, tmp_path):
    server = installation.serve("--demo")
    page = open_form(open_page, server)
    page.drag_and_drop("[data-day='0'][data-hour='7']", "[data-day='4'][data-hour='9']")
    expect_row(page, 0, "Mon-Fri", "07:00", "10:00")
    expect(page.locator("#estimate")).to_contain_text("Estimate: about 10 spots")
    page.fill("[name=windows-0-start]", "7:15")
    page.focus("[data-day='5'][data-hour='12']")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect_row(page, 1, "Sun", "12:00", "13:00")
    expect_row(page, 0, "Mon-Fri", "07:15", "10:00")
    page.screenshot(path=tmp_path / "wide.png", full_page=True)
    violations = Axe().run(page).response["violations"]
    assert [found["id"] for found in violations if found["impact"] in ("serious", "critical")] == []

    page = open_form(open_page, server, width=390, has_touch=True)
    cells = [page.locator(f"[data-day='{day}'][data-hour='{day}']") for day in (1, 3)]
    cells[1].scroll_into_view_if_needed()
    points = [[{"x": box["x"] + 9, "y": box["y"] + 9}] for box in (cell.bounding_box() for cell in cells)]
    screen = page.context.new_cdp_session(page)
    for kind, touches in zip(["touchStart", "touchMove", "touchEnd"], [*points, []], strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    expect_row(page, 0, "Tue-Thu", "01:00", "04:00")
    page.screenshot(path=tmp_path / "narrow.png", full_page=True)

    page = open_form(open_page, server, java_script_enabled=False)
    page.locator(".dayparts input").first.check()
    page.fill("[name=first_day]", "2150-01-01")
    page.fill("[name=last_day]", "2150-01-31")
    page.press("[name=min_length]", "Enter")
    expect(page.locator(".notice.success")).to_have_text("The request is saved.")
    page.screenshot(path=tmp_path / "airtime.png")
