from datetime import time, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.models import Request
from scheduler.workflows import closed_days
from tests.scheduler.station import ask, window


def test_closed_days_keep_the_request_as_it_was(channel):
    channel.closing_time = time(12)
    channel.save()
    request, first_open = ask(channel, "Bakery"), channel.first_open_day()
    closed = (request.first_day, first_open - timedelta(days=1), 30)
    request.min_length = 60
    closed_days.save_request(request, [window("daily 06:00 09:00")])
    stored = Request.objects.standing().values_list("first_day", "last_day", "min_length")
    assert list(stored.all()) == [closed, (first_open, request.last_day, 60)]

    for each in Request.objects.all():
        closed_days.withdraw(each)
    assert list(stored.all()) == [closed]

    request.pk = None
    with pytest.raises(Refused, match="have closed"):
        closed_days.save_request(request, [window("daily 06:00 09:00")])
