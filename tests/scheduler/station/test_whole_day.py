"""A channel sells its whole day only where somebody has chosen that."""

from datetime import time

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.models import Channel
from scheduler.workflows.station.breaks import remove_breaks
from scheduler.workflows.station.channels import save_channel
from scheduler.workflows.station.day_inputs import inputs_on
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan
from tests.scheduler.pages import soup, words

BREAKS = "/channels/fm/breaks/"
NEW = {"name": "FM", "slug": "fm", "time_zone": "Europe/London", "day_start": "06:00"}


def offered():
    return inputs_on(Channel.objects.get(), MONDAY).breaks


@pytest.mark.parametrize(
    ("answer", "breaks"), [({}, []), ({"sells": "breaks"}, []), ({"sells": "day"}, None)]
)
def test_adding_a_channel_asks(operator, answer, breaks):
    assert soup(operator.get("/new-channel/")).select_one("[name=sells][checked]")["value"] == "breaks"
    operator.post("/new-channel/", NEW | answer)
    assert offered() == breaks
    for page in ("/channels/fm/", BREAKS):
        assert ("offers no airtime" in words(operator.get(page))) == (breaks == [])


def test_a_channel_that_offers_nothing_is_planned_empty(operator):
    operator.post("/new-channel/", NEW)
    ask(channel := Channel.objects.get(), "Bakery")
    draft = plan(channel)
    assert (draft.status, draft.slots.count()) == ("draft", 0)
    assert operator.get(draft.get_absolute_url()).status_code == 200


def test_the_command_adds_a_channel_that_sells_its_whole_day(fairslot):
    fairslot("addchannel", "fm", "--time-zone", "Europe/London")
    assert offered() is None


def test_the_breaks_page_asks_while_there_are_none(operator, channel):
    for answer, breaks in (("breaks", []), ("day", None)):
        page = operator.post(BREAKS, {"sells": answer}, follow=True)
        assert (soup(page).select_one("[name=sells][checked]")["value"], offered()) == (answer, breaks)
    page = operator.post(BREAKS, {"days": "daily", "start": "10:20", "length": "30"}, follow=True)
    assert "no longer sells its whole day" in words(page)
    assert not soup(page).select("[name=sells]")
    assert "remove them first" in words(operator.post(BREAKS, {"sells": "day"}, follow=True))
    assert not Channel.objects.get().sells_whole_day


def test_an_hourly_limit_rules_out_the_whole_day(operator, channel):
    Channel.objects.update(hourly_limit=12, sells_whole_day=False)
    assert "has an hourly limit" in words(operator.post(BREAKS, {"sells": "day"}, follow=True))
    assert offered() == []


def test_removing_the_last_break_offers_nothing(channel):
    stored = channel.breaks.create(days=1, start=time(10), length=30)
    remove_breaks(channel, [stored.pk])
    assert inputs_on(channel, MONDAY).breaks == []


def test_settings_saved_from_an_older_copy_do_not_bring_the_whole_day_back(channel):
    add_breaks(channel, "10:20")
    save_channel(channel)
    assert not Channel.objects.get().sells_whole_day


@pytest.mark.slow
def test_stored_channels_offer_what_they_did(transactional_db):
    released, executor = [("scheduler", "0002_dayparts")], MigrationExecutor(connection)
    newest = executor.loader.graph.leaf_nodes()
    executor.migrate(released)
    try:
        channels = executor.loader.project_state(released).apps.get_model("scheduler", "Channel").objects
        channels.create(slug="open", time_zone="UTC")
        channels.create(slug="fm", time_zone="UTC").breaks.create(days=1, start=time(10), length=30)
    finally:
        MigrationExecutor(connection).migrate(newest)
    assert dict(Channel.objects.values_list("slug", "sells_whole_day")) == {"open": True, "fm": False}
