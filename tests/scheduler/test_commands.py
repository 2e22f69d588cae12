import json

import pytest
from django.core.management import CommandError

from scheduler.models import Advertiser, Break, Request, Window
from tests.calendars import events_in
from tests.scheduler.builders import MONDAY, add_breaks, air, ask

DAY = ["--channel", "fm", "--date", MONDAY]
BREAKS = "days,start,length\nweekdays,10:20,2 min\nSat Sun,11:20,90\n"
HEADER = "advertiser,first_day,last_day,days,from,to,min_length\n"
REQUESTS = (
    f"{HEADER}Bakery,2027-01-01,2027-12-31,daily,06:00,11:00,30\n"
    "Bakery,2027-01-01,2027-12-31,Sat,14:00,16:00,30\n"
    "Cinema,2027-01-01,2027-12-31,daily,10:00,22:00,45\n"
)


@pytest.fixture
def load(fairslot, channel, tmp_path):
    def run(kind, text, *flags):
        (tmp_path / "table.csv").write_text(text)
        return fairslot("load", kind, tmp_path / "table.csv", "--channel", "fm", *flags)

    return run


def rows():
    return [list(model.objects.values()) for model in (Advertiser, Break, Request, Window)]


@pytest.mark.parametrize(("kind", "text"), [("breaks", BREAKS), ("requests", REQUESTS)])
def test_a_dry_run_and_a_second_load_change_nothing(load, kind, text):
    assert "2 added, 0 changed, 0 unchanged. Nothing was saved." in load(kind, text, "--dry-run")
    assert rows() == [[], [], [], []]
    assert "2 added, 0 changed, 0 unchanged." in load(kind, text)
    before = rows()
    assert "0 added, 0 changed, 2 unchanged." in load(kind, text)
    assert rows() == before


def test_rows_with_a_stored_requests_dates_replace_it(load):
    load("requests", REQUESTS)
    load("requests", f"{HEADER}BAKERY,2027-01-01,2027-12-31,Mon,07:00,08:00,20\n")
    request = Request.objects.get(advertiser__name="Bakery")
    assert (request.min_length, [str(w.start) for w in request.windows.all()]) == (20, ["07:00:00"])


@pytest.mark.parametrize(
    ("extra", "faults"),
    [
        (
            "Garage,2027-01-01,2027-12-31,daily,6,never,30\n,2027-01-01,2027-12-31,daily,6,9,30\n",
            ["Row 5, to: “never” is not a time", "Row 6, advertiser: This cell is empty"],
        ),
        ("Garage,2027-01-01,2027-12-31,daily,9,5,30\n", ["Row 5, to: From 9 to 5 is unclear"]),
        (
            "Garage,2027-06-01,2027-01-31,daily,6,9,30\n",
            ["Row 5, last_day: The last day is before the first day"],
        ),
    ],
)
def test_faulty_rows_are_all_reported_and_none_is_loaded(load, extra, faults):
    with pytest.raises(CommandError) as refusal:
        load("requests", REQUESTS + extra)
    assert [line.partition(".")[0] for line in str(refusal.value).splitlines()] == faults
    assert rows() == [[], [], [], []]


def test_planning_here_approving_and_exporting(fairslot, channel):
    add_breaks(channel, "10:20", length=30)
    ask(channel, "=Bakery")
    assert "draft with 1 slots; 1 of 1 advertisers have airtime. Within 0.1%" in fairslot(
        "plan", *DAY, "--here"
    )
    assert fairslot("approve", *DAY) == "Approved 2027-07-19 version 1.\n"
    assert fairslot("export", *DAY, "--format", "csv") == (
        "start,end,seconds,advertiser\r\n2027-07-19T10:20:00+01:00,2027-07-19T10:20:30+01:00,30,'=Bakery\r\n"
    )
    assert json.loads(fairslot("export", *DAY, "--format", "problem")) == {
        "length": 86400,
        "breaks": [[15600, 15630]],
        "advertisers": [
            {"name": "=Bakery", "windows": [[0, 86400]], "min_length": 30, "balance": 0, "fair_share": 30}
        ],
    }


def test_an_export_for_one_advertiser_names_no_other(fairslot, channel):
    add_breaks(channel, "10:20", length=60)
    ask(channel, "Bakery")
    ask(channel, "Cinema")
    air(channel)
    files = [
        fairslot("export", *DAY, "--format", f, "--advertiser", "bakery") for f in ("ics", "csv", "problem")
    ]
    assert [("Bakery" in text, "Cinema" in text) for text in files] == [(True, False)] * 3
    assert len(events_in(files[0].encode())) == 1


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (
            ["addchannel", "tv", "--time-zone", "paris"],
            "--time-zone: “paris” is not a time zone. Try a name like Europe/Paris",
        ),
        (["addchannel", "fm", "--time-zone", "UTC"], "SLUG: Another channel has this short name"),
        (
            ["addchannel", "tv", "--time-zone", "UTC", "--day-start", "dawn"],
            "--day-start: “dawn” is not a time",
        ),
        (["load", "breaks", "missing.csv", "--channel", "fm"], "Cannot read missing.csv"),
        (["feeds", "--channel", "tv"], "There is no channel “tv”. The channels are: fm"),
        (["plan", *DAY, "--days", "0"], "between 1 and 62 days"),
        (["plan", "--channel", "fm", "--date", "2027-02-30"], "“2027-02-30” is not a date"),
        (["plan", *DAY, "--here", "--method", "cut-and-choose"], "version 1 was not planned"),
        (["plan", "--channel", "fm", "--date", "2199-12-31", "--days", "2"], "last day that can be planned"),
        (["approve", *DAY], "no draft for 2027-07-19"),
        (["export", *DAY, "--format", "csv"], "no approved schedule for 2027-07-19"),
    ],
)
def test_an_error_names_its_cause(fairslot, channel, args, cause):
    for name in ("Bakery", "Cinema", "Garage"):
        ask(channel, name)
    with pytest.raises(CommandError, match=cause):
        fairslot(*args)
