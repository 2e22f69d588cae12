"""Several campaigns of one advertiser, and the channel's separation and spot lengths."""

from itertools import pairwise

import pytest

from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Request
from scheduler.workflows.files.exporting import export
from scheduler.workflows.files.loading import load
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.sales import order_lines, requests
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, daily, order, plan, window

HEADER = "advertiser,first_day,last_day,days,from,to,min_length,campaign,spots_per_week,promised\n"
ROW = "Bakery,2027-07-19,2027-08-15,daily,06:00,12:00,"


def test_campaigns_together_hold_their_advertisers_shares(channel):
    for campaign in ("Bread", "Cakes"):
        ask(channel, "Bakery", campaign=campaign, whole_spots=True)
    ask(channel, "Cinema", whole_spots=True)
    assert {str(share.party): share.airtime for share in plan(channel).shares.all()} == {
        "Bakery (Bread)": 60,
        "Bakery (Cakes)": 60,
        "Cinema": 120,
    }


def test_one_campaign_cannot_overlap_itself_however_it_is_spelled(channel):
    ask(channel, "Bakery", campaign="Spring sale")
    with pytest.raises(order_lines.Overlapping):
        ask(channel, "Bakery", campaign="spring  SALE", max_total=60)


def test_a_campaign_and_an_advertiser_may_have_the_same_name(channel):
    ask(channel, "Bakery", campaign="Bread", whole_spots=True)
    ask(channel, "Bakery (Bread)", whole_spots=True)
    draft = plan(channel)
    assert (daily([draft], "Bakery"), daily([draft], "Bakery (Bread)")) == ([4], [4])


def test_exports_gain_their_columns_only_with_the_feature(channel):
    ask(channel, "Cinema", whole_spots=True)
    air(channel)
    assert export(channel, "csv", MONDAY).content.splitlines()[0] == b"start,end,seconds,advertiser"
    assert export(channel, "requests", None).content.splitlines()[0].endswith(b",cart,programme")

    load("requests", channel, f"{HEADER}{ROW}30,=Bread,14,yes\n{ROW}15,Cakes,7,\n".encode())
    air(channel)
    header, *rows = export(channel, "csv", MONDAY).content.decode().splitlines()
    assert header == "start,end,seconds,advertiser,campaign"
    assert sorted(row.split(",", 2)[2] for row in rows if "Bakery" in row) == [
        "15,Bakery,Cakes",
        *["30,Bakery,'=Bread"] * 2,
    ]
    table = export(channel, "requests", None).content
    assert table.splitlines()[0].endswith(b",programme,campaign,spots_per_week,promised")
    assert str(load("requests", channel, table)) == "0 added, 0 changed, 3 unchanged"


@pytest.mark.parametrize(
    ("cells", "cause"),
    [("30,,,yes", "Only a number of spots can be promised"), ("30,,-1,", "not a whole number from 1")],
)
def test_a_table_names_what_is_wrong_with_an_order(channel, cells, cause):
    with pytest.raises(Refused, match=cause):
        load("requests", channel, f"{HEADER}{ROW}{cells}\n".encode())


def test_a_table_warns_of_a_promise_that_does_not_fit_even_in_its_preview(channel):
    order(channel, "Cinema", 49, max_per_break=2)
    [warning] = load("requests", channel, f"{HEADER}{ROW}30,,20,yes\n".encode(), dry_run=True).warnings
    assert "there is room for 7 of the 20 spots of Bakery" in warning


@pytest.mark.parametrize(("own", "gap"), [(None, 7200), (150, 10800), (0, 0)])
def test_separation_holds_across_campaigns_and_can_be_changed_for_an_advertiser(channel, own, gap):
    Channel.objects.update(separation=90)
    for campaign in ("Bread", "Cakes"):
        ask(channel, "Bakery", campaign=campaign, whole_spots=True, max_per_break=1)
    Advertiser.objects.update(separation=own)
    breaks = [slot.start // 3600 * 3600 for slot in plan(channel).slots.all()]
    assert min(later - earlier for earlier, later in pairwise(breaks)) in (gap, 10800 if gap else 0)


def test_setting_a_separation_makes_days_out_of_date_but_leaves_the_plain_request_working(channel):
    ask(channel, "Bakery", whole_spots=True)
    ask(channel, "Cinema")
    approved = air(channel)
    Channel.objects.update(separation=90)
    approved.channel.refresh_from_db()
    assert out_of_date.why(approved).endswith("Changed request or rules: Bakery.")
    assert daily([plan(channel)], "Cinema") == [4]


def test_a_channel_sells_only_its_spot_lengths_but_keeps_what_it_has_sold(db, fairslot):
    fairslot("addchannel", "am", "--time-zone", "UTC", "--separation", 20, "--spot-lengths", "15,30, 1 min")
    channel = Channel.objects.get(slug="am")
    assert (channel.separation, channel.spot_lengths) == (20, [15, 30, 60])
    add_breaks(channel, "07:20")
    for attempt in (
        lambda: order(channel, "Bakery", 7, min_length=20),
        lambda: load("requests", channel, f"{HEADER}{ROW}20,,7,\n".encode()),
    ):
        with pytest.raises(Refused, match="sells spots of these lengths only: 15 s, 30 s, 1 min"):
            attempt()
    ask(channel, "Cinema", min_length=20)
    request = order(channel, "Bakery", 7)
    Channel.objects.update(spot_lengths=[15])
    requests.save_request(request, [window("daily 07:00 08:00")])
    assert Request.objects.count() == 2
