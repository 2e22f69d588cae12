"""What a person does in the browser, and what every page must pass."""

import re

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.services.forms import PASSWORD

expect.set_options(timeout=60_000)

# Given to every page in the same words, so that Chromium compiles axe once. Lesser rules cannot fail a test.
SERIOUS_FAULTS = f"""window.seriousFaults = async () => {{
    {AXE_SCRIPT}
    const lesser = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map(rule => [rule.id, {{enabled: false}}]));
    const {{violations}} = await axe.run({{rules, resultTypes: ["violations"]}});
    const serious = violations.filter(fault => ["serious", "critical"].includes(fault.impact));
    return serious.map(fault => [fault.id, fault.nodes[0].html]);
}}"""


def first_sign_in(installation, page):
    page.goto(re.search(r"http\S+/join/\S+", installation.serve().output)[0])
    check(page)
    page.get_by_label("e-mail address").fill("operator@example.org")
    page.get_by_label("password").fill(PASSWORD)
    press(page, "Make my account")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def unfold(page, name):
    page.locator("summary", has_text=name).first.click()


def check(page):
    """No serious accessibility fault, and nothing wider than the screen."""
    if page.scripted:
        page.wait_for_load_state()
        assert page.evaluate("seriousFaults()") == []
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url
