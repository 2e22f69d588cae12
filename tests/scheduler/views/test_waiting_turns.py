"""An advertiser that goes without because it is another's turn is told so, and is no fault."""

import pytest

from tests.scheduler.builders import MONDAY, WEEK, add_breaks, air, ask
from tests.scheduler.pages import soup, words


@pytest.fixture
def monday(channel):
    """Two advertisers want the day's one spot."""
    add_breaks(channel, "10:20", length=30)
    for name in ("Bakery", "Cinema"):
        ask(channel, name, whole_spots=True)
    return air(channel)


def test_the_week_and_the_review_show_it_calmly(channel, monday, operator):
    week, review = operator.get("/channels/fm/", {"from": MONDAY}), operator.get(monday.get_absolute_url())
    assert words(week, ".states td:first-of-type").endswith("full 1 waiting for a turn")
    assert words(review, ".facts") == "Heard 1 of 2 advertisers 1 spot, 30 s in all 1 waiting for a turn"
    assert "Waiting for its turn, fair share 0.5 spots" in words(review, ".shares")
    assert not soup(review).select(".flag")
    assert "with no airtime" not in words(review)


def test_the_advertiser_is_told_and_the_next_day_makes_up_for_it(channel, monday, sign_in, operator):
    waiting, heard = (share.advertiser for share in monday.shares.order_by("airtime"))
    air(channel, WEEK[1])
    page = sign_in(waiting).get(waiting.get_absolute_url())
    assert words(page, ".air-day summary") == "Mon Another's turn 0 spots Tue 1 spot"
    assert "It was another advertiser's turn." in words(page)
    assert "you were given 30 s of shared airtime, and your share was 30 s" in words(page)
    assert "shorter" not in words(page)
    assert heard.name not in page.text
    verdict = words(operator.get("/channels/fm/fairness/"), "#verdict")
    assert verdict == "Airtime was shared fairly. Nobody is behind."
