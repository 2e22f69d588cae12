"""What a phone's narrow screen must still show."""

from playwright.sync_api import expect

from tests.browser.steps import sign_in_to_demo

CUT_OFF = "names => names.filter(name => name.scrollWidth > name.clientWidth).length / names.length"


def test_a_days_log_begins_on_the_first_screen_and_names_can_be_read(installation, open_page):
    page = sign_in_to_demo(open_page(390), installation.serve("--demo"), "Operator")
    page.goto("/channels/harbour-fm/aired/")
    expect(page.locator(".logged").first).to_be_in_viewport()
    page.goto("/schedules/4/")
    assert page.locator(".slot b").evaluate_all(CUT_OFF) < 0.2
