from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from scheduler.models import Outcome
from scheduler.workflows.airing import marking
from scheduler.workflows.airing.studio import replace_link
from tests.scheduler.airing.playout import as_planned, libretime
from tests.scheduler.builders import MONDAY
from tests.scheduler.pages import filled_in, soup, words


def test_enter_marks_only_the_ticked_spots_and_keeps_the_studios_link(aired, channel, operator):
    aired()
    replace_link(channel, is_on=True)
    page = soup(operator.get(reverse("aired", args=["fm"]), {"from": MONDAY}))
    default = page.select_one("[name=start]").find_parent("form").select_one("button:not([form])")
    assert default["value"] == "aired"
    assert page.select_one("#studio").find_parent("form") is None


def test_the_preview_names_the_unconfirmed_spots(aired, operator):
    file = SimpleUploadedFile("log.csv", libretime(as_planned(aired())[:5]).encode())
    page = operator.post(reverse("aired", args=["fm"]), {"file": file, "date": MONDAY}, follow=True)
    assert "Unconfirmed: 1" in words(page, "summary")
    assert "The log runs only from 07:20:00 to 09:20:00." in words(page)


def test_one_button_marks_what_is_unconfirmed_in_the_breaks_that_are_over(aired, channel, operator, set_now):
    day = aired("07:20", "08:20", "08:50")
    set_now("2027-07-19T07:45Z")  # 08:45 on the channel's clock
    marking.mark(channel, MONDAY, [day.slots.first().start], Outcome.MISSED, operator.user)
    operator.post(*filled_in(operator.get(reverse("aired", args=["fm"])), "Mark 3 past spots"))
    assert [slot.outcome for slot in day.slots.all()] == ["missed", *["aired"] * 3, *["unconfirmed"] * 2]
