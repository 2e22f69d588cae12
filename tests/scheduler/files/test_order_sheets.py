"""Order sheets load as they are meant, and so do edits to them."""

from datetime import date
from decimal import Decimal

import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.writing.spreadsheets import write_requests
from scheduler.models import Request, Slot
from scheduler.wording import number_in_words, window_in_words
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import add_breaks, add_channel, ask, plan_days, run, upload
from tests.scheduler.guides import case
from tests.scheduler.pages import filled_in, words

HEAD, MARCH = "Client,Start Date,End Date,Time,Length", "Fair,2027-03-01,2027-03-14"
MORNINGS, SATURDAYS = f"{MARCH},6a-10a,:30,M-F,10", f"{MARCH},8a-11a,:30,Sat,3"


@pytest.fixture
def sheet(channel):
    def loaded(*rows, columns="Days,Spots/Week", **options):
        return load("requests", channel, "\n".join([f"{HEAD},{columns}", *rows]).encode(), Options(**options))

    return loaded


def lines():
    active = Request.objects.active().order_by("pk")
    return [f"{', '.join(map(window_in_words, r.windows.all()))}: {number_in_words(r)}" for r in active]


def test_rows_that_repeat_a_number_are_a_question_whose_answer_is_planned(channel, operator):
    add_breaks(channel, "07:20", "16:20")
    preview = operator.get(upload(operator, "requests", case("s11-order-lines.csv")))
    preview = operator.get(*filled_in(preview, "Preview again"))
    assert "Town Fair: 20 spots, in 2 lines" in words(preview)
    operator.post(*filled_in(preview, "Load the file"))
    plan_days(channel, [date(2027, 3, day) for day in range(1, 6)], effort="quick")
    assert [Slot.objects.filter(start=start).count() for start in (4800, 37200)] == [5, 5]


def test_the_rows_may_share_it_and_do_so_unasked_under_the_columns_own_name(channel, sheet):
    once = load("requests", channel, case("s11-order-lines.csv"), Options(same_number="once"), dry_run=True)
    own = sheet(MORNINGS, f"{MARCH},3p-7p,:30,M-F,10", columns="Days,spots_per_week")
    assert all("counts once" in changes.notes[0] and len(changes.added) == 1 for changes in (once, own))


@pytest.mark.parametrize(
    ("columns", "cells", "meant"),
    [
        ("Mon,Tue,Wed,Thu,Fri,Sat,Sun", "1,,1,,1,,", ["Mon Wed Fri 06:00–10:00: 1 spot a day"]),
        ("Su,Mo,Tu,We,Th,Fr,Sa", "0,1,0,1,0,1,0", ["Mon Wed Fri 06:00–10:00: 1 spot a day"]),
        ("M,T,W,T,F,S,S,Spots/Week", "1,,1,,1,,,3", ["Mon Wed Fri 06:00–10:00: 1 spot a day"]),
        ("M,T,W,T,F,S,S,Spots/Week", "1,,1,,1,,,9", ["Mon Wed Fri 06:00–10:00: 9 spots a week"]),
        ("M,T,W,T,F,S,S", "x,,x,,x,,", ["Mon Wed Fri 06:00–10:00: as many as is fair"]),
        (
            "M,T,W,T,F,S,S",
            "2,2,,,,3.0,",
            ["Mon Tue 06:00–10:00: 2 spots a day", "Sat 06:00–10:00: 3 spots a day"],
        ),
        ("Days", "22---3-", ["Mon Tue 06:00–10:00: 2 spots a day", "Sat 06:00–10:00: 3 spots a day"]),
        ("M,T,W,T,F,S,S", "0,0,0,0,0,0,0", []),
        ("Days,Total Spots", "M-F,15", ["Mon-Fri 06:00–10:00: 15 spots in all"]),
        ("Days,Spots/Week,Total Spots", "M-F,5,10", ["Mon-Fri 06:00–10:00: 5 spots a week"]),
        ("Days,Spots/Day,Spots/Week", "M-F,2,0", ["Mon-Fri 06:00–10:00: 2 spots a day"]),
    ],
)
def test_a_number_is_read_wherever_a_sheet_has_it(sheet, columns, cells, meant):
    assert sheet(f"{MARCH},6a-10a,:30,{cells}", columns=columns).warnings == []
    assert lines() == meant
    assert sheet(f"{MARCH},6a-10a,:30,{cells}", columns=columns).is_empty


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("Days,Spots", "6a-10a,:30,M-F,15", "Row 2, Spots: “15” could be the spots a day, a week or in all"),
        ("Days", "6a-10a,:30,-----6-", "could number the weekdays or count their spots"),
        ("Days", "6a-10a,:30,12345--", "could number the weekdays or count their spots"),
        ("Days,Spots/Week", "6a-10a,:30,22-----,5", "come to 4 a week, and the row gives another number"),
        ("Days,spots_per_week,spots_in_all", "6a-10a,:30,M-F,5,10", "only one of these"),
        ("Days,Rate", "6a-10a,:30,M-F,ask", "Row 2, price: “ask” is not an amount of money"),
        ("Days,Rate,Filler", "6a-10a,:30,M-F,5,yes", "Filler is never owed or billed"),
        ("Days", "Drive,:30,M-F", r"^Row 2, from: “Drive” is not a time[^\n]*$"),
    ],
)
def test_what_is_unclear_is_named(sheet, columns, cells, cause):
    with pytest.raises(Refused, match=cause):
        sheet(f"{MARCH},{cells}", columns=columns)


def test_a_bare_column_of_spots_is_read_as_answered(sheet):
    sheet(f"{MARCH},ROS,:30,daily,15,N/C", columns="Days,Spots,Rate", spots_are="run")
    assert (lines(), Request.objects.get().price) == (["daily 00:00–24:00: 15 spots in all"], 0)


def test_the_preview_gives_each_orders_total_and_checks_the_sheets_own(sheet):
    changes = sheet(
        f"{MORNINGS},21",
        f"{SATURDAYS},6",
        "Cafe,2027-03-01,2027-03-14,ROS,:30,daily,,",
        columns="Days,Spots/Week,Total Spots",
    )
    assert changes.findings["Each order in all"] == [
        "Fair: 26 spots, in 2 lines",
        "Cafe: no limit on the number of spots",
    ]
    assert [warning[:80] for warning in changes.warnings] == [
        "Row 2, spots_in_all: The row says 21 spots in all, but its days and number come "
    ]


def test_numbered_lines_need_no_question(sheet):
    rows = [f"{MARCH},{hour}p-{hour + 1}p,:30,M------,1,{hour}" for hour in range(1, 11)]
    assert sheet(*rows, columns="Days,Spots/Week,Line").findings["Each order in all"] == [
        "Fair: 20 spots, in 10 lines"
    ]
    with pytest.raises(Ambiguous):
        sheet(*rows, columns="Days,Spots/Week,Remark")


class TestAnEditedSheet:
    def test_a_new_line_or_length_is_added_and_the_old_one_stays(self, sheet):
        sheet(MORNINGS)
        assert (
            str(sheet(f"{MARCH},6a-10a,:15,M-F,4", SATURDAYS, MORNINGS)) == "2 added, 0 changed, 1 unchanged"
        )
        assert Request.objects.order_by("pk").first().spots_per_week == 10

    def test_a_later_end_extends_it_even_past_the_start_of_another_line(self, sheet):
        later = SATURDAYS.replace("03-01", "03-20").replace("03-14", "03-31")
        sheet(MORNINGS, later)
        changes = sheet(MORNINGS.replace("03-14", "04-30"), later)
        assert changes.changed == [
            "Fair (line 2), 2027-03-01 to 2027-04-30: last day 2027-04-30 (was 2027-03-14)"
        ]
        assert Request.objects.count() == 2

    def test_a_number_or_times_change_in_place(self, sheet):
        sheet(MORNINGS, SATURDAYS)
        assert (
            str(sheet(f"{MARCH},8a-11a,:30,Sat,4", f"{MARCH},7a-9a,:30,M-F,10"))
            == "0 added, 2 changed, 0 unchanged"
        )
        assert lines() == ["Mon-Fri 07:00–09:00: 10 spots a week", "Sat 08:00–11:00: 4 spots a week"]

    def test_counts_that_become_alike_make_one_line_again(self, sheet):
        for counts in ("2,2,2,2,2,3,", "2,2,2,2,2,2,"):
            sheet(f"{MARCH},6a-10a,:30,{counts}", columns="M,T,W,T,F,S,S")
        assert lines() == ["Mon-Sat 06:00–10:00: 2 spots a day"]

    def test_a_row_that_is_changed_past_knowing_names_the_old_line(self, sheet):
        sheet(MORNINGS)
        assert "stay on the air" in sheet("Fair,2027-03-01,2027-03-28,3p-7p,:30,M-F,10").warnings[0]

    def test_a_number_of_none_withdraws_the_line(self, sheet):
        sheet(MORNINGS, SATURDAYS)
        assert len(sheet(MORNINGS, f"{MARCH},8a-11a,:30,Sat,0").removed) == 1
        assert lines() == ["Mon-Fri 06:00–10:00: 10 spots a week"]

    @pytest.mark.parametrize(
        ("rest", "keep"),
        [(["Cafe{},Cancelled"], ()), (["Cafe{},Pending"], (("Status", "Booked"),)), ([], ())],
    )
    def test_an_order_that_is_left_out_but_on_the_air_is_named(self, sheet, rest, keep):
        others, columns = MORNINGS.removeprefix("Fair"), "Days,Spots/Week,Status"
        sheet(f"{MORNINGS},Booked", f"Cafe{others},Booked", columns=columns)
        changes = sheet(
            f"{MORNINGS},Booked", *(row.format(others) for row in rest), columns=columns, keep=keep
        )
        assert changes.warnings[-1].endswith("until you withdraw them: Cafe, 2027-03-01 to 2027-03-14.")

    def test_the_old_sheet_does_not_undo_a_take_off(self, sheet):
        sheet(MORNINGS)
        Takeoff(Request.objects.get().advertiser, date(2027, 3, 8)).carry_out()
        changes = sheet(MORNINGS)
        assert (changes.is_empty, "was taken off the air" in changes.warnings[0]) == (True, True)

    def test_campaigns_that_an_earlier_release_named_by_length_are_not_doubled(self, channel):
        for length, times in ((30, "Mon-Fri 06:00 10:00"), (15, "Sat 08:00 12:00")):
            dates = {"first": date(2027, 3, 1), "last": date(2027, 3, 31)}
            ask(channel, "Corner Bakery", times, min_length=length, campaign=f"{length} s", **dates)
        assert load("requests", channel, case("r5-two-lengths.csv")).is_empty

    def test_a_new_price_is_from_today(self, sheet, set_now):
        sheet(f"{MORNINGS},10", columns="Days,Spots/Week,Rate")
        for day, rate in (("08", ""), ("10", "12")):
            set_now(f"2027-03-{day}T12:00Z")
            sheet(f"{MORNINGS},{rate}", columns="Days,Spots/Week,Rate")
        assert list(Request.objects.get().earlier_prices.values_list("until", "price")) == [
            (date(2027, 3, 7), 10),
            (date(2027, 3, 9), None),
        ]


def test_an_export_with_everything_loads_back_and_others_gain_no_column(channel):
    ask(channel, "Cafe")
    assert write_requests(channel).splitlines()[0].endswith(b",programme")
    dates = date(2027, 3, 1), date(2027, 3, 31)
    run(channel, "Fair", 20, *dates, "Mon 07:00 09:00", "Tue 07:00 09:00", price=Decimal(0), reference="=7")
    run(channel, "Fair", 20, *dates, "Sat 07:00 09:00", price_per_month=Decimal("99.95"))
    ask(
        channel,
        "Appeal",
        "Mon 07:00 09:00",
        "Sun 07:00 09:00",
        spots_per_day=2,
        whole_spots=True,
        filler=True,
    )
    exported = write_requests(channel)
    assert load("requests", channel, exported).is_empty
    load("requests", other := add_channel("am"), exported)
    assert write_requests(other) == exported


def test_a_row_of_totals_is_left_out_but_an_advertiser_of_that_name_is_not(sheet):
    changes = sheet(MORNINGS.replace("Fair", "Total"), "Total,,,,30,,10")
    assert lines() == ["Mon-Fri 06:00–10:00: 10 spots a week"]
    assert "Row 3 only adds up other rows, and is left out." in changes.notes
