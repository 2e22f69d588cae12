"""New copy from a date takes turns with the old, unless the old is ended."""

from scheduler.models import Advertisement
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, advertise, air, ask
from tests.scheduler.pages import filled_in, soup, words


def test_the_sender_is_told_and_the_operator_can_end_the_old_copy(channel, operator, sign_in):
    add_breaks(channel, "10:20")
    bakery = ask(channel, "Bakery", whole_spots=True).advertiser
    advertise("Bakery", "Rolls")
    advertise("Bakery", "Shorter", length=15)
    advertise("Bakery", "Ended", last_day=MONDAY)
    advertise("Bakery", "Of a campaign", campaign="Weddings")
    new = {"title": "Cakes", "script": "Cakes!", "length": "30 s", "rotation": 1, "first_day": WEEK[1]}
    sent = sign_in(bakery).post(f"/advertisers/{bakery.pk}/advertisements/", new, follow=True)
    assert words(sent, "[role=status].warning") == (
        "From Tue 20 Jul 2027, “Cakes” takes turns with “Rolls”. "
        "If it is to replace “Rolls”, tell the station."
    )

    cakes = Advertisement.objects.get(title="Cakes")
    approved = operator.post(f"/advertisements/{cakes.pk}/approve/", follow=True)
    (link,) = soup(approved).select("[role=status].warning a")
    assert link.get_text() == "end “Rolls” on Mon 19 Jul 2027"
    operator.post(*filled_in(operator.get(link["href"]), "Save"))
    assert {slot.advertisement for slot in air(channel, WEEK[1]).slots.all()} == {cakes}
