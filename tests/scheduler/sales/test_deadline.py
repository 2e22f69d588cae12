from datetime import time, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.models import Request
from scheduler.workflows.sales import advertiser_changes
from tests.scheduler.builders import ask, lengths_on, window


def test_closed_days_keep_the_request_as_it_was(channel):
    channel.closing_time = time(12)
    channel.save()
    request, first_open = ask(channel, "Bakery"), channel.first_open_day()
    closed = first_open - timedelta(days=1)
    request.min_length = 60
    advertiser_changes.save_request(request, [window("daily 06:00 09:00")])
    assert lengths_on(channel, closed, first_open) == [30, 60]

    for each in Request.objects.all():
        advertiser_changes.withdraw(each)
    assert lengths_on(channel, closed, first_open) == [30, None]

    request.pk, request.min_length = None, 15
    with pytest.raises(Refused, match="have closed"):
        advertiser_changes.save_request(request, [window("daily 06:00 09:00")])


@pytest.mark.parametrize("by_operator", [False, True])
class TestOnThePages:
    """A closing time binds advertisers, and not operators."""

    @pytest.fixture
    def asked(self, channel, set_now):
        channel.closing_time = time(12)
        channel.save()
        set_now("2027-07-19T13:00Z")
        return ask(channel, "Bakery")

    @pytest.fixture
    def client(self, asked, sign_in, by_operator):
        return sign_in(None if by_operator else asked.advertiser)

    def stored(self):
        return [(str(r.last_day), r.min_length) for r in Request.objects.active()]

    def test_a_change(self, asked, client, by_operator):
        form = {"first_day": asked.first_day, "last_day": asked.last_day, "min_length": "60"}
        form |= {"windows-TOTAL_FORMS": 1, "windows-INITIAL_FORMS": 0, "windows-0-days": "daily"}
        client.post(asked.get_absolute_url(), form | {"windows-0-start": "06:00", "windows-0-end": "09:00"})
        assert self.stored() == [("2027-12-31", 60)]
        assert lengths_on(asked.channel, "2027-07-20", "2027-07-21") == [60 if by_operator else 30, 60]

    def test_a_withdrawal(self, asked, client, by_operator):
        client.post(f"{asked.get_absolute_url()}withdraw/")
        assert self.stored() == ([] if by_operator else [("2027-07-20", 30)])
