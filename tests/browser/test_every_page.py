"""Every page of the sample station, light and dark, with everything unfolded."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from scheduler.workflows.operations.sample_station.station import OPERATOR
from tests.browser.steps import check
from tests.scheduler.views.test_access import routes

UNFOLD = "document.querySelectorAll('details').forEach(each => { each.name = ''; each.open = true })"
CUT_OFF = "names => names.filter(name => name.scrollWidth > name.clientWidth).length / names.length"


@pytest.mark.parametrize(("scheme", "width"), [("light", 390), ("dark", 1280)])
def test_no_page_has_a_serious_fault_or_overflows(visit_sample, scheme, width):
    page = visit_sample(OPERATOR, width, color_scheme=scheme)
    page.goto("/channels/harbour-fm/aired/")
    expect(page.locator(".logged").first).to_be_in_viewport()
    paths = [page.get_by_label("Studio link").input_value()]
    page.goto("/schedules/31/")
    assert page.locator(".slot b").evaluate_all(CUT_OFF) < 0.2
    known = {"slug": "harbour-fm", "on": date.today() + timedelta(days=1)}
    known["start"] = page.locator(".slot").first.get_attribute("data-start")
    for name, pattern, arguments in routes():
        known["pk"] = 31 if pattern.startswith("schedules") else 1
        if set(arguments) <= set(known) and not pattern.startswith("api/"):
            paths.append(reverse(name, kwargs={key: known[key] for key in arguments}))

    seen = 0
    for path in paths:
        answer = page.request.get(path)
        if answer.ok and "html" in answer.headers["content-type"]:
            page.goto(path)
            page.evaluate(UNFOLD)
            check(page)
            seen += 1
    assert seen > 30


def test_the_overviews_fit_a_phone_with_text_twice_as_large(visit_sample):
    page = visit_sample(OPERATOR, 390)
    for path in ("/channels/harbour-fm/", "/channels/harbour-fm/for-sale/", "/advertisers/"):
        page.goto(path)
        page.evaluate("document.documentElement.style.fontSize = document.body.style.fontSize = '32px'")
        check(page)
