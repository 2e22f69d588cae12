from django.urls import reverse

from scheduler.models import TrailEntry
from scheduler.workflows.files import loading
from tests.scheduler.builders import add_breaks, ask, plan
from tests.scheduler.pages import soup, words


def entries():
    return [(entry.user and entry.user.email, entry.text) for entry in TrailEntry.objects.reverse()]


def test_the_trail_says_who_changed_what(operator, sign_in, channel):
    add_breaks(channel, "10:20", length=30)
    request = ask(channel, "Bakery", "Mon 10:00 11:00", whole_spots=True)
    operator.post(reverse("edit-advertiser", args=[request.advertiser_id]), {"name": "Bakery", "weight": 2})
    draft = plan(channel)
    operator.post(reverse("pin", args=[draft.pk, draft.slots.get().start]))
    operator.post(reverse("approve", args=[draft.pk]), {"edits": 0})
    (bakery := sign_in(request.advertiser)).post(reverse("withdraw", args=[request.pk]))
    assert entries() == [
        (None, "Breaks: 1 added, 0 changed, 0 unchanged.\nAdded daily at 10:20, 30 s"),
        (None, "Filed the request of Bakery: 2027-01-01 to 2027-12-31; spots of 30 s; Mon 10:00–11:00."),
        ("operator@example.org", "Changed Bakery: shares from “1” to “2”."),
        (None, "Asked for 2027-07-19 to be planned: Fairest overall."),
        ("operator@example.org", "Pinned Bakery at 10:20:00 (30 s) on Mon 19 Jul 2027."),
        ("operator@example.org", "Approved Mon 19 Jul 2027 version 1."),
        (bakery.user.email, "Withdrew the request of Bakery from Fri 1 Jan 2027 to Fri 31 Dec 2027."),
    ]
    assert "00:00 GMT on FM, by operator@example.org Approved" in words(operator.get(reverse("changes")))


def test_what_changes_nothing_leaves_no_entry(channel):
    table = b"days,start,length\ndaily,10:20,30\n"
    loading.load("breaks", channel, table, dry_run=True)
    assert entries() == []
    for _ in range(2):
        loading.load("breaks", channel, table)
    assert len(entries()) == 1


def test_older_entries_are_a_page_away(operator, channel, monkeypatch):
    monkeypatch.setattr("scheduler.views.station.station_settings.CHANGES_PER_PAGE", 2)
    for name in ("Bakery", "Cinema", "Garage"):
        ask(channel, name)
    older = soup(operator.get("/changes/")).find("a", string="Older")["href"]
    page = words(operator.get(f"/changes/{older}"))
    assert ("Bakery" in page, "Cinema" in page, "Older" in page) == (True, False, False)
