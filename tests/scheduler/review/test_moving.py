"""Moving, swapping and undoing in a draft."""

import random
from itertools import pairwise

import pytest
from django.db import transaction
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Advertiser, Slot
from scheduler.views.planning.day_picture import free_starts, tints
from scheduler.workflows.review import editing, lost_edits
from tests.scheduler.builders import add_breaks, air, ask, plan, slots_of
from tests.scheduler.pages import soup, words
from tests.sweeps import mostly_slow


def second(text):
    hour, minute, rest = map(int, text.split(":"))
    return (hour - 6) * 3600 + minute * 60 + rest


@pytest.fixture
def draft(channel):
    """At 10:20 the bakery, the cinema and the garage; at 11:20 the florist."""
    add_breaks(channel, "10:20", "11:20", length=90)
    lengths = {"Bakery": 30, "Cinema": 45, "Garage": 15, "Florist": 20}
    for name, length in lengths.items():
        hours = "daily 10:00 11:00" if name == "Garage" else "daily 10:00 12:00"
        ask(channel, name, hours, min_length=length, whole_spots=True, max_total=length)
    draft = plan(channel)
    draft.slots.all().delete()
    for name, at in zip(lengths, ["10:20:00", "10:20:30", "10:21:15", "11:20:00"], strict=True):
        start = second(at)
        draft.slots.create(
            advertiser=Advertiser.objects.get(name=name), start=start, end=start + lengths[name]
        )
    return draft


def move(draft, start, place):
    editing.move(draft, draft.edits, second(start), second(place))
    return heard(draft)


def heard(draft):
    return ", ".join(f"{at[3:] if at < '11' else at} {name}" for name, at, _ in slots_of(draft))


def test_the_gap_closes_behind_a_slot_that_moves_or_goes(draft):
    assert (
        move(draft, "10:20:00", "11:20:20") == "20:00 Cinema, 20:45 Garage, 11:20:00 Florist, 11:20:20 Bakery"
    )
    editing.remove(draft, draft.edits, second("10:20:00"))
    assert heard(draft) == "20:00 Garage, 11:20:00 Florist, 11:20:20 Bakery"


def test_slots_of_different_lengths_swap(draft):
    assert move(draft, "10:20:30", "11:20:00") == "20:00 Bakery, 20:30 Florist, 20:50 Garage, 11:20:00 Cinema"
    assert move(draft, "10:20:00", "10:20:50") == "20:00 Garage, 20:15 Florist, 20:35 Bakery, 11:20:00 Cinema"


def test_a_pinned_slot_neither_moves_nor_closes_up(draft):
    editing.pin(draft.slots.all()[1])
    with pytest.raises(Refused, match="pinned"):
        move(draft, "10:20:30", "11:20:20")
    assert move(draft, "10:20:00", "11:20:20").startswith("20:00 Garage, 20:30 Cinema")


def test_a_place_outside_the_requested_times_is_refused(draft):
    with pytest.raises(Refused, match="Garage does not fit there"):
        move(draft, "10:21:15", "11:20:20")


def test_undoing_goes_back_step_by_step_and_leaves_no_change_by_hand(draft, channel):
    states = [heard(draft), move(draft, "10:20:30", "11:20:00")]
    editing.remove(draft, draft.edits, second("10:20:00"))
    for state in reversed(states):
        editing.undo(draft, draft.edits)
        assert heard(draft) == state
    with pytest.raises(Refused, match="no change to undo"):
        editing.undo(draft, draft.edits)
    assert (draft.changes_by_hand, lost_edits.undone_by([plan(channel)])) == (0, {})


def test_a_move_or_an_undo_sent_twice_acts_once(draft, operator):
    url = reverse("move-slot", args=[draft.pk, second("10:20:00")])
    for address, edits in ((url, 0), (url, 1), (reverse("undo", args=[draft.pk]), 2)):
        data = {"edits": edits, "to": second("11:20:00")}
        operator.post(address, data)
        state = heard(draft)
        assert "edited since you opened" in words(operator.post(address, data, follow=True))
        assert heard(draft) == state


def test_the_slots_page_lists_the_same_places_without_javascript(draft, operator):
    page = operator.get(reverse("slot", args=[draft.pk, second("10:21:15")]))
    options = [option.text for option in soup(page).select("#to option")]
    assert options == ["10:20:00: swap with Bakery", "10:20:30: swap with Cinema"]


@pytest.mark.parametrize("seed", mostly_slow(range(6), but=1, marks=[pytest.mark.one_database]))
def test_the_places_offered_are_exactly_those_that_are_accepted(channel, operator, set_now, seed):
    chance = random.Random(seed)
    if seed:
        add_breaks(
            channel, "08:20", "08:50", "09:20", "09:59", "10:50", length=chance.choice([90, 120, 1000])
        )
    channel.separation = chance.choice([None, 40])
    channel.save()
    for number in range(5):
        Advertiser.objects.create(name=f"Shop {number}", category=chance.choice(["", "Cars"]) * bool(seed))
        hours, length = (
            chance.choice(["08:00 10:00", "08:21 11:00", "09:00 12:00"]),
            chance.choice([15, 30, 45]),
        )
        rules = {"whole_spots": True, "max_per_break": chance.choice([1, 2]), "max_total": 2 * length}
        ask(channel, f"Shop {number}", f"daily {hours}", min_length=length, campaign="One", **rules)
    ask(channel, "Shop 0", "daily 08:00 11:00", campaign="Two", whole_spots=True, max_total=30)
    if seed % 2:
        air(channel, effort="quick")
        set_now("2027-07-19T08:15+01:00")
    draft = plan(channel, effort="quick")
    slots = list(draft.slots.all())
    editing.pin(slots[-1])

    def is_accepted(start, place):
        with transaction.atomic():
            try:
                return bool(editing.move(draft, 0, start, place))
            except Refused:
                return False
            finally:
                transaction.set_rollback(True)

    shown = {slot.start for slot in slots} | set(free_starts(draft, slots, [(7200, 21600)])[:12])
    offers = 0
    for slot in chance.sample(slots, 4):
        offered = operator.get(reverse("places", args=[draft.pk, slot.start])).json()["places"]
        assert shown.intersection(offered) == {place for place in shown if is_accepted(slot.start, place)}
        offers += len(offered)
    assert offers


@pytest.mark.parametrize("advertisers", [2, 13, 20, 150])
def test_neighbouring_advertisers_never_share_a_colour(advertisers):
    chance = random.Random(advertisers)
    slots = [Slot(advertiser_id=chance.randrange(advertisers), start=n, end=n + 1) for n in range(3000)]
    rows = [(first, slots[first : first + 5]) for first in range(0, 3000, 5)]
    found, beside = tints(rows), [pair for _, row in rows for pair in pairwise(row)]
    for one, other in [*beside, *zip(slots, slots[5:], strict=False)]:
        assert one.advertiser_id == other.advertiser_id or found[one.start] != found[other.start]


def test_many_broken_rules_are_summed_up(channel):
    add_breaks(channel, *(f"{hour}:20" for hour in range(7, 22)), length=60)
    requests = [ask(channel, name, whole_spots=True, max_per_break=1) for name in ("Bakery", "Cinema")]
    approved = air(channel)
    for request in requests:
        request.windows.update(start="07:00", end="08:00")
    with pytest.raises(Refused) as raised:
        editing.copy_version(approved)
    assert "Rules are broken in 28 places. A slot of Bakery is outside its requested times" in str(
        raised.value
    )
    assert "The same goes for 27 more, of 2 advertisers. Plan" in str(raised.value)
