"""Whatever is sent, the answer is one that the OpenAPI description gives."""

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from scheduler.models import Proposal
from scheduler.workflows.airing.play_reports import spot_id
from scheduler.workflows.people import api_tokens
from tests.scheduler.api.calls import ROUTES, Program, wish
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask, plan
from tests.sounds import tone

CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)  # a real application closes its connection after each call
@pytest.mark.parametrize("name", ROUTES)
def test_no_call_gets_a_server_error_or_an_undocumented_answer(channel, name, monkeypatch, set_now):
    monkeypatch.setattr(api_tokens, "MOST_CALLS", 10**6)
    add_breaks(channel, "08:20")
    request = ask(channel, "Bakery", last=MONDAY)
    digest = advertise("Bakery", "Rolls", audio=tone(30)).audio.digest
    spot = spot_id(air(channel).slots.first())
    ids = {"advertisers": request.advertiser_id, "requests": request.pk, "schedules": plan(channel).pk}
    real = {"id": ids.get(ROUTES[name][1].split("/")[1]), "slug": "fm", "date": str(MONDAY)}
    real |= {"first": str(MONDAY), "last": str(MONDAY)} | wish(
        request.advertiser, campaign="", first_day="2027-07-20"
    )
    real |= {"digest": digest, "spot": spot, "at": f"{MONDAY}T07:20:00Z", "advertisement_id": None}
    if name in ("list_breaks", "report_play"):
        set_now(f"{MONDAY}T07:20Z")
    if name in ("accept_request", "decline_request"):
        windows = [window.values for window in request.windows.all()]
        Proposal.objects.create(request=request, windows=windows, **request.terms)
        real["reason"] = "We are sold out."
    headers = {"Authorization": f"Bearer {Program().token}"}
    described = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", WSGIHandler())
    operation, statuses = described.find_operation_by_id(name), set()

    @settings(max_examples=30, phases=[Phase.generate])
    @given(st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)), st.randoms())
    def call(case, chance):
        # Invented names and numbers would seldom get past “not found”.
        for values in (case.path_parameters, case.query, case.body):
            if isinstance(values, dict):
                values.update({key: real[key] for key in values if key in real and chance.random() < 0.85})
        statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

    call()
    assert statuses & ({409} if name == "send_log" else {200, 201, 202})
