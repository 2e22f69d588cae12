"""Adding, changing and removing breaks on their page, and the same slips in a file."""

from urllib.parse import urljoin

import pytest

from scheduler.formats.reading.breaks import describe_break
from scheduler.models import Channel
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import MONDAY, add_breaks
from tests.scheduler.pages import soup, words

BREAKS = "/channels/fm/breaks/"


def offered(channel):
    return [describe_break(each) for each in channel.breaks.all()]


def filled_in(page, label=None, ticked=(), **typed):
    """What a browser sends for a button. Without a label, that is the one that Enter presses."""
    forms = soup(page).select("main form")
    if label:
        button = next(each for form in forms for each in form.select("button") if each.text == label)
    else:
        button = next(form for form in forms if form.select("[name=break]")).select_one("button")
    form = button.find_parent("form")
    data = {box["name"]: box.get("value", "") for box in form.select("[type=text], [type=hidden]")}
    if ticked:
        data["break"] = [form.select("[name=break]")[place]["value"] for place in ticked]
    if button.get("name"):
        data[button["name"]] = button.get("value", "")
    return urljoin(
        page.request["PATH_INFO"], button.get("formaction") or form.get("action", "")
    ), data | typed


def press(client, page, *args, **typed):
    return client.post(*filled_in(page, *args, **typed), follow=True)


def add(operator, **typed):
    return press(operator, operator.get(BREAKS), "Add break", **typed)


def test_enter_opens_the_ticked_break_and_removes_nothing(operator, channel):
    add_breaks(channel, "10:20", "11:20")
    page = press(operator, operator.get(BREAKS), ticked=[1])
    assert "Change 1 break Daily at 11:20, 2 min." in words(page)
    assert channel.breaks.count() == 2


@pytest.mark.parametrize(
    ("label", "count", "left"),
    [("Remove the ticked breaks", "1 break", 2), ("Remove all of these", "2 breaks", 1)],
)
def test_removing_asks_first_and_may_be_clicked_twice(operator, channel, label, count, left):
    add_breaks(channel, "10:20", "11:20", days="Mon")
    add_breaks(channel, "12:20", days="Sun")
    question = press(operator, operator.get(BREAKS), label, ticked=[0])
    assert f"Remove {count}? FM will no longer offer: Mon at 10:20, 2 min" in words(question)
    assert channel.breaks.count() == 3
    answer = filled_in(question, f"Remove {count}")
    for _ in range(2):
        assert f"Removed {count}." in words(operator.post(*answer, follow=True))
    assert channel.breaks.count() == left


@pytest.mark.parametrize("length", ["1 min", "3 min"])
def test_one_weekday_gets_another_length_once_that_is_confirmed(operator, channel, length):
    add_breaks(channel, "08:20")
    question = add(operator, days="Mon", start="08:20", length=length)
    assert f"Mon at 08:20, {length} (was 2 min)" in words(question)
    assert offered(channel) == ["daily at 08:20, 2 min"]
    assert "0 added, 1 changed" in words(press(operator, question, "Change the length"))
    assert offered(channel) == [f"Mon at 08:20, {length}", "Tue-Sun at 08:20, 2 min"]


def test_only_days_that_lack_the_break_count_as_added(operator, channel):
    add_breaks(channel, "08:20", days="Mon-Fri")
    assert "0 added, 0 changed, 1 unchanged" in words(add(operator, days="Mon", start="08:20"))
    assert "1 added, 0 changed" in words(add(operator, days="daily", start="08:20"))
    assert offered(channel) == ["daily at 08:20, 2 min"]


def test_a_pattern_and_a_dated_break_ask_before_they_change_a_length(operator, channel):
    add_breaks(channel, "08:20", length=60)
    add_breaks(channel, "09:00", length=60, on=MONDAY)
    before = offered(channel)
    assert "Change the length of 1 break?" in words(press(operator, operator.get(BREAKS), "Add the pattern"))
    assert "Change the length of 1 break?" in words(add(operator, date=MONDAY, start="09:00"))
    assert offered(channel) == before


SLIPS = [
    ("Mon", "", "08:21", "60", "overlaps “daily at 08:20, 2 min”"),
    ("Mon", "", "08:19", "61", "overlaps “daily at 08:20, 2 min”"),
    ("Mon", "", "00:00", "60", "overlaps “Sun at 23:59, 2 min”"),
    ("Mon", "", "06:00", "60", "overlaps “Mon at 05:59, 2 min”"),
    ("", MONDAY, "06:00", "60", "overlaps “Mon at 05:59, 2 min”"),
    ("Mon", "", "12:00", "2", "If minutes are meant, write 2 min."),
    ("Mon", "", "12:00", "0:02", "If minutes are meant, write 2 min."),
    ("", "2020-03-02", "12:00", "60", "1 break would be in the past"),
]


@pytest.fixture
def busy(channel):
    add_breaks(channel, "08:20")
    add_breaks(channel, "23:59", days="Sun")
    add_breaks(channel, "05:59", days="Mon")
    return channel


@pytest.mark.parametrize(("days", "on", "start", "length", "cause"), SLIPS)
def test_the_page_refuses_a_slip_that_a_file_loads_with_a_warning(
    operator, busy, days, on, start, length, cause
):
    page = add(operator, days=days, date=on, start=start, length=length)
    assert cause in words(page)
    assert soup(page).select_one("[name=start]")["value"] == start
    assert busy.breaks.count() == 3

    [warning] = load(
        "breaks", busy, f"days,date,start,length\n{days},{on},{start},{length}".encode()
    ).warnings
    assert cause in warning
    assert busy.breaks.count() == 4


def test_a_file_warns_of_a_break_inside_another_and_of_its_own_overlaps(busy):
    changes = load("breaks", busy, b"days,start,length\nMon,08:20,60\ndaily,15:00,120\ndaily,15:01,120")
    assert len(changes.added) == 3
    assert [warning.split(". ")[0] for warning in changes.warnings] == [
        "The break “Mon at 08:20, 1 min” overlaps “daily at 08:20, 2 min”",
        "The break “daily at 15:01, 2 min” overlaps “daily at 15:00, 2 min”",
    ]


def test_breaks_may_touch_and_old_overlaps_hinder_nothing(operator, busy):
    add_breaks(busy, "15:00", "15:01")
    for days, start in [("Mon", "08:22"), ("Mon", "08:18"), ("Tue", "00:00")]:
        assert "1 added" in words(add(operator, days=days, start=start))


def test_a_dated_break_overlaps_only_the_weekly_ones_that_it_joins(operator, busy):
    assert "overlaps" in words(add(operator, date=MONDAY, start="08:21", weekly="keep"))
    assert "1 added" in words(add(operator, date=MONDAY, start="08:21", weekly="replace"))


def test_the_small_hours_of_the_day_on_air_are_not_past(operator, channel):
    assert "1 added" in words(add(operator, date="2027-01-01", start="02:00"))


def test_a_break_that_no_spot_fits_is_added_with_a_warning(operator, channel):
    Channel.objects.update(spot_lengths=[15, 30])
    assert "the shortest spot that FM sells is 15 s" in words(add(operator, start="12:00", length="10"))
    assert offered(channel) == ["daily at 12:00, 10 s"]


def change(operator, ticked, **typed):
    form = press(operator, operator.get(BREAKS), "Change the ticked breaks", ticked=ticked)
    return filled_in(form, "Save the change", **typed)


def test_changing_one_break(operator, channel):
    add_breaks(channel, "08:20", "09:20")
    page = operator.post(*change(operator, [0], start="8:25", length="90", days="Sat"), follow=True)
    assert "Sat at 08:25, 1 min 30 s (was daily at 08:20, 2 min)" in words(page)
    assert offered(channel) == ["Sat at 08:25, 1 min 30 s", "daily at 09:20, 2 min"]


def test_several_move_together_even_past_midnight(operator, channel):
    add_breaks(channel, "23:20", days="Fri", length=60)
    add_breaks(channel, "23:50", days="Fri")
    operator.post(*change(operator, [0, 1], start="23:50"))
    assert offered(channel) == ["Sat at 00:20, 2 min", "Fri at 23:50, 1 min"]


def test_weekly_and_dated_breaks_get_one_length(operator, channel, set_now):
    set_now(f"{MONDAY}T07:00Z")
    add_breaks(channel, "08:20")
    add_breaks(channel, "09:00", on=MONDAY, length=60)
    operator.post(*change(operator, [0, 1], length="3 min"))
    assert sorted(offered(channel)) == ["2027-07-19 at 09:00, 3 min", "daily at 08:20, 3 min"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [({"start": "09:20"}, "overlaps"), ({"length": "2"}, "write 2 min"), ({"length": "6 min"}, "the limit")],
)
def test_a_change_is_checked_as_a_new_break_is(operator, channel, typed, cause):
    add_breaks(channel, "08:20", "09:20")
    Channel.objects.update(hourly_limit=5)
    assert cause in words(operator.post(*change(operator, [0], **typed)))
    assert offered(channel) == ["daily at 08:20, 2 min", "daily at 09:20, 2 min"]
