from datetime import time, timedelta

from django.urls import reverse

from scheduler.formats.spelling import write_days
from scheduler.models import Schedule, Status
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.station import channels
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan
from tests.scheduler.pages import soup, words

BOARD = f"/channels/fm/?from={MONDAY}"
TUESDAY, WEDNESDAY = MONDAY + timedelta(days=1), MONDAY + timedelta(days=2)


def work_off():
    for pk in Schedule.objects.order_by("date", "pk").values_list("pk", flat=True):
        runs.run(pk)


def states():
    return list(Schedule.objects.order_by("date", "version").values_list("date", "status"))


def test_an_hourly_pattern_may_run_past_midnight(operator, channel):
    form = {"minutes": ":20 and :50", "length": "2 min", "first": "23:00", "last": "00:30", "days": "Fri"}
    operator.post(
        reverse("breaks", args=["fm"]), {f"hourly-{k}": v for k, v in form.items()} | {"pattern": ""}
    )
    assert [(write_days(b.days), str(b.start), b.length) for b in channel.breaks.all()] == [
        ("Sat", "00:20:00", 120),
        ("Fri", "23:20:00", 120),
        ("Fri", "23:50:00", 120),
    ]


def test_planning_and_approving_a_range_from_the_board(operator, channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", max_total=60)
    ask(channel, "Taxis", "Mon 22:00 23:00")
    form = {"action": "plan", "first": MONDAY, "last": WEDNESDAY, "method": "best", "effort": "quick"}
    assert "3 days to go" in words(operator.post(BOARD, form, follow=True))
    work_off()
    board = operator.get(BOARD)
    assert words(board, ".states td:first-of-type") == "Draft 50% full"
    assert words(board, ".week-notes") == "Mon 19: 1 advertiser without airtime"

    ticked = [box["value"] for box in soup(board).select("[name=draft]")]
    ask(channel, "Cinema", "Tue 10:00 11:00")
    page = words(operator.post(BOARD, {"action": "approve", "draft": ticked}, follow=True))
    assert "Approved 2 days. Tue 20 Jul 2027 was not approved. Requests, breaks or rules have changed" in page
    assert states() == [(MONDAY, "approved"), (TUESDAY, "draft"), (WEDNESDAY, "approved")]


def test_cancelling_from_the_board(operator, channel):
    operator.post(
        BOARD, {"action": "plan", "first": MONDAY, "last": TUESDAY, "method": "best", "effort": "quick"}
    )
    operator.post(BOARD, {"action": "cancel"})
    assert states() == [(MONDAY, "discarded"), (TUESDAY, "discarded")]


def test_methods_side_by_side(operator, channel):
    ask(channel, "Bakery", "daily 10:00 11:00", min_length=600)
    ask(channel, "Cinema", "daily 10:00 11:00", min_length=600)
    url = reverse("compare", args=["fm", MONDAY])
    operator.post(url)
    work_off()
    assert words(operator.get(url), "tbody") == (
        "Bakery 30 min 30 min 20 min 30 min Cinema 30 min 30 min 40 min 30 min"
    )


def test_the_picture_puts_wanted_time_behind_the_slots(operator, channel):
    add_breaks(channel, "10:20", "11:20")
    bakery = ask(channel, "Bakery", "daily 10:20:30 10:21:30", whole_spots=True, max_per_break=1).advertiser
    page = soup(operator.get(f"{plan(channel).get_absolute_url()}?advertiser={bakery.pk}"))
    assert [part["style"].partition(";--")[0] for part in page.select(".lane .wanted, .lane .chosen")] == [
        "left:25.00%;width:50.00%",
        "left:25.00%;width:25.00%",
    ]


def test_the_log_lists_the_slots_and_warns_of_a_draft(operator, channel):
    add_breaks(channel, "10:20", length=30)
    ask(channel, "Bakery")
    page = operator.get(reverse("log", args=[plan(channel).pk]))
    assert (words(page, "tbody"), "Do not air it" in words(page)) == ("10:20:00 30 s Bakery ☐", True)


def test_a_day_is_planned_once_when_its_requests_close(channel, set_now):
    ask(channel, "Bakery")
    channel.closing_time = time(17)
    channels.save_channel(channel)
    for now, days in [
        ("19T15:59", []),
        ("19T16:00", [TUESDAY]),
        ("20T15:59", [TUESDAY]),
        ("20T16:00", [TUESDAY, WEDNESDAY]),
    ]:
        set_now(f"2027-07-{now}Z")
        queueing.plan_closed_days()
        work_off()
        assert states() == [(on, Status.DRAFT) for on in days]
