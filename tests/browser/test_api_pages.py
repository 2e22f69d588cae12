from playwright.sync_api import expect

from tests.browser.steps import check, follow, press


def test_a_token_is_made_and_tried_on_the_apis_description(installation, browse):
    installation.run("addchannel", "fm", "--time-zone", "Europe/Paris")
    page = browse()
    page.goto("/people/")
    follow(page, "API tokens")
    page.get_by_label("What it is for").fill("Sales")
    press(page, "Make a token")
    check(page)
    token = page.get_by_label("Your new token").input_value()

    follow(page, "the API")
    expect(page.get_by_text("List Channels")).to_be_visible()
    check(page)
    press(page, "Authorize")
    page.locator(".auth-container input").fill(token)
    press(page, "Apply credentials")
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("List Channels").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text("Europe/Paris")
