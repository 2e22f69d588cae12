"""Requests that cannot be stored, and what their senders are told."""

from datetime import date, time

import pytest

from scheduler.errors import Refused
from scheduler.models import Channel, Request
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales import advertiser_changes
from tests.scheduler.builders import ask, window

JINGLES = {"min_length": 1, "whole_spots": True}


def test_no_limit_on_airtime_is_advised_when_none_would_fit(channel):
    ask(channel, "Bakery", max_total=2000, **JINGLES)
    ask(channel, "Cinema", max_total=143, **JINGLES)
    with pytest.raises(Refused, match="15 s") as refusal:
        ask(channel, "Florist", max_total=100, **JINGLES)
    assert " 0 s" not in str(refusal.value)
    assert Request.objects.count() == 2


def test_a_request_cannot_be_cut_short_inside_the_closed_days(channel, set_now):
    request = ask(channel, "Bakery")
    Channel.objects.update(closing_time=time(12))
    set_now("2027-07-19T13:00Z")
    request.last_day = date(2027, 7, 20)
    with pytest.raises(Refused, match="2027-07-21"):
        advertiser_changes.save_request(request, [window("daily 00:00 24:00")])
    assert Request.objects.get().last_day == date(2027, 12, 31)


def test_a_row_that_overlaps_a_stored_request_leaves_it_alone(channel):
    ask(channel, "Bakery")
    table = (
        b"advertiser,first_day,last_day,days,from,to,min_length\n"
        b"Bakery,2027-07-01,2027-07-31,daily,06:00,18:00,30\n"
    )
    with pytest.raises(Refused, match="first_day: These dates overlap Bakery's request from 2027-01-01"):
        load("requests", channel, table)
    assert Request.objects.get().last_day == date(2027, 12, 31)
