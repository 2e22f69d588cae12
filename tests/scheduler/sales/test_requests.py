from datetime import date

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.models import Advertiser, Request
from scheduler.workflows.sales import requests
from tests.scheduler.builders import ask, race, typed, window
from tests.scheduler.pages import soup, words


@pytest.fixture
def bakery(db):
    return Advertiser.objects.create(name="Bakery")


def windows_of(request):
    return [(spelling.write_days(w.days), str(w.start), str(w.end)) for w in request.windows.all()]


def test_filing_changing_and_withdrawing(sign_in, channel, bakery):
    client = sign_in(bakery)
    rows = [("weekdays", "6am", "10:00"), ("Sat", "8 pm", "24:00"), ("", "", "")]
    client.post(reverse("new-request", args=[bakery.pk]), typed(channel, *rows))
    request = Request.objects.get()
    assert (request.advertiser, request.first_day, request.min_length) == (bakery, date(2027, 3, 1), 30)
    assert windows_of(request) == [("Mon-Fri", "06:00:00", "10:00:00"), ("Sat", "20:00:00", "00:00:00")]

    emptied = typed(channel, ("", "", ""), rows[1], **{"windows-INITIAL_FORMS": 2})
    client.post(request.get_absolute_url(), emptied)
    assert windows_of(request) == [("Sat", "20:00:00", "00:00:00")]

    client.post(reverse("withdraw", args=[request.pk]))
    assert not Request.objects.active().exists()


@pytest.mark.parametrize(
    ("rows", "fields", "cause"),
    [
        ([("daily", "6am", "later")], {}, "“later” is not a time"),
        ([("daily", "9", "5")], {}, "Write 09:00 to 17:00 for 8 h"),
        ([("", "", "")], {}, "Choose when you would like to be heard"),
        ([("daily", "6am", "9am")], {"last_day": "2027-02-01"}, "The last day is before the first day"),
        ([("daily", "6am", "9am")], {"min_length": "0"}, "“0” is not between one second and 24 hours"),
        ([("daily", "6am", "9am")] * 101, {}, "at most 100"),
    ],
)
def test_a_faulty_form_names_the_cause_and_keeps_what_was_typed(
    sign_in, channel, bakery, rows, fields, cause
):
    response = sign_in(bakery).post(reverse("new-request", args=[bakery.pk]), typed(channel, *rows, **fields))
    assert cause in words(response)
    assert soup(response).find(attrs={"name": "first_day"})["value"] == "2027-03-01"
    assert not Request.objects.exists()


def test_overlapping_dates_are_refused_with_a_link(operator, channel, bakery):
    first = ask(channel, "Bakery", last=date(2027, 3, 1))
    response = operator.post(reverse("new-request", args=[bakery.pk]), typed(channel, ("daily", "6", "9")))
    assert soup(response).select_one("[role=alert] a")["href"] == first.get_absolute_url()
    assert Request.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_a_request_filed_twice_at_once_is_stored_once(channel, bakery):
    outcomes = race(lambda: ask(channel, "Bakery"), lambda: ask(channel, "Bakery"))
    assert (outcomes, Request.objects.count()) == ([None, None], 1)


def test_an_edit_does_not_revive_a_withdrawn_request(channel):
    request = ask(channel, "Bakery")
    requests.withdraw(request)
    with pytest.raises(Refused, match="withdrawn"):
        requests.save_request(request, [window("daily 06:00 09:00")])
