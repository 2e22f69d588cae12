"""The worker gets the compiled planner ready, and the web process does without it."""

import os
import re
import signal

import pytest
import requests

from scheduler.workflows.operations.sample_station.station import OPERATOR
from tests.gate import Gate
from tests.programs import wait_until
from tests.services.forms import Visitor
from tests.services.running import DAY

pytestmark = pytest.mark.one_database


@pytest.fixture
def gate(installation, migrated):
    return Gate(installation.folder, installation.env)


def workers(installation):
    code = "from scheduler.models import Worker; print(Worker.objects.alive().count())"
    return int(installation.run("shell", "-v", "0", "-c", code))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_worker_that_is_warming_up_stops_when_asked_and_signs_off(installation, gate, stop):
    gate.hold_warm_up()
    worker = installation.start("worker")
    gate.arrival()
    worker.signal(stop)
    assert worker.popen.wait(60) == 0, worker.output
    assert workers(installation) == 0


def test_a_worker_that_is_warming_up_counts_as_alive_and_ends_with_serve(installation, gate):
    gate.hold_warm_up()
    server = installation.serve()
    worker = gate.arrival()
    assert requests.get(f"{installation.url}/health/").json()["worker"]
    server.popen.terminate()
    assert server.popen.wait(60) == 0
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_a_worker_that_cannot_warm_up_says_so_and_plans(installation, gate):
    gate.break_warm_ups()
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    worker = installation.start("worker")
    worker.wait_for("the compiler is broken")
    assert "version 1: draft" in installation.run("plan", "--channel", "fm", "--date", DAY)
    assert "The planner could not be prepared" in worker.output


def test_the_web_process_never_loads_the_compiler(installation):
    password = installation.copy_in_sample()
    gate, installation.fork = Gate(installation.folder, installation.env), False
    server = installation.serve()
    operator = Visitor(installation.url)
    operator.press("Sign in", username=OPERATOR, password=password)

    operator.open(f"{installation.url}/requests/1/")
    operator.select_form("form:has(#estimate)").choose_submit(operator.page.select_one("[name=check]"))
    operator.submit_selected()
    assert "This promise fits" in operator.page.select_one("#estimate").text
    for action in ("Move", "Pin", "Remove"):
        open_a_slot_that_offers(action, operator, f"{installation.url}/schedules/31/")
        operator.press(action)
        assert "/slots/" not in operator.url
    operator.press("Approve")
    operator.press("Edit a copy")
    operator.press("Plan again")
    assert len(visit_each_kind_of_page(operator)) > 20
    installation.run("shell", "-c", "import scheduler.wsgi, scheduler.urls")

    [worker] = wait_until(gate.users_of_numba)
    assert worker != server.popen.pid


def open_a_slot_that_offers(action, visitor, draft):
    """The demo's plan differs from hour to hour, and a slot may have nowhere else to go."""
    visitor.open(draft)
    for address in [visitor.absolute_url(link["href"]) for link in visitor.page.select("a.slot")]:
        visitor.open(address)
        labels = {button.get_text() for button in visitor.page.select("button")}
        if action in labels and "Unpin" not in labels:
            return
    pytest.fail(f"No slot offers {action}.")


def visit_each_kind_of_page(visitor):
    seen, waiting = set(), [visitor.absolute_url("/")]
    while waiting:
        address = waiting.pop()
        if (kind := re.sub(r"\d+", "", address)) not in seen:
            seen.add(kind)
            visitor.open(address).raise_for_status()
            links = visitor.page.select("a[href^='/']") if visitor.page else []
            waiting += [visitor.absolute_url(link["href"]) for link in links]
    return seen
