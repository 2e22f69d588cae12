import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.steps import SERIOUS_FAULTS, first_sign_in
from tests.programs import need

# No page lasts long enough to repay V8's optimising compilers, or its collecting garbage early.
SHORT_LIVED_PAGES = "--js-flags=--no-maglev --no-turbofan --min-semi-space-size=64"


@pytest.fixture(scope="module")
def chromium():
    """It lasts no longer than a module, because Django refuses database access while Playwright runs."""
    with sync_playwright() as playwright:
        program = shutil.which("chromium-headless-shell") or need("chromium")  # the first draws no interface
        yield playwright.chromium.launch(executable_path=program, args=[SHORT_LIVED_PAGES])


@pytest.fixture
def open_page(installation, chromium):
    """Opens pages in Chromium. A console error, or a request to any other server, fails the test."""
    faults, elsewhere = [], re.compile(f"^(?!{re.escape(installation.url)}/)")

    def guard(route):
        faults.append(f"a request left the server: {route.request.url}")
        route.abort()

    def watch(page):
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))

    def new_page(width=1280, **options):
        size = {"width": width, "height": 900}
        context = chromium.new_context(base_url=installation.url, viewport=size, **options)
        context.route(elsewhere, guard)
        context.add_init_script(SERIOUS_FAULTS)
        watch(page := context.new_page())
        page.scripted = options.get("java_script_enabled", True)
        return page

    yield new_page
    for context in chromium.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def browse(installation, migrated, open_page):
    def signed_in(scripted=True, **options):
        page = open_page(java_script_enabled=scripted, **options)
        return first_sign_in(installation, page)

    return signed_in


@pytest.fixture
def visit_sample(installation, open_page):
    """Serves a copy of the sample station, and opens pages that are signed in to one of its accounts."""
    password = installation.copy_in_sample()
    installation.serve()

    def signed_in(email, width=1280, **options):
        page = open_page(width, **options)
        page.goto("/")
        page.fill("[name=username]", email)
        page.fill("[name=password]", password)
        page.click("button.primary")
        return page

    return signed_in
