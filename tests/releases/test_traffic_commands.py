"""The commands and flags that release e7919e9 added, on its station. Add to these, but take nothing away."""

import pytest

from tests.releases.outside import OPERATOR, Site
from tests.releases.stored import Release

RELEASE = Release("e7919e9")
AM = ["--channel", "am"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Each test keeps to days of its own."""
    with Site(tmp_path_factory.mktemp("traffic"), RELEASE.facts["now"]) as site:
        RELEASE.copy_database_to(site.folder / "data")
        yield site


def slots(site, on):
    return site.table("export", *AM, "--date", on, "--format", "csv")


def test_help_and_check(site):
    listed = site.run("help")
    for command in ("block", "takeoff", "unapprove", "addtoken", "revoketoken", "check"):
        assert command in listed
        assert command in site.run(command, "--help")
    assert "createsuperuser" in site.run("help", "--commands")
    site.run("check", "--deploy")


def test_a_channel_is_added_with_its_rules(site):
    site.run("addchannel", "dab", "--time-zone", "UTC", "--separation", 20, "--spot-lengths", "15,30")
    channel = site.rows("channel")[-1]
    assert (channel["separation"], channel["spot_lengths"]) == (20, [15, 30])


def test_columns_and_rows_are_chosen(site):
    site.run("addchannel", "web", "--time-zone", "UTC")
    (site.folder / "odd.csv").write_text("Q,R,S,Site\ndaily,08:20,60,North\ndaily,09:20,60,South\n")
    columns = ["--column", "Q=days", "--column", "R=start", "--column", "S=length"]
    site.run("load", "breaks", "odd.csv", "--channel", "web", *columns, "--keep", "Site=South")
    assert [row["start"] for row in site.table("export", "--channel", "web", "--format", "breaks")] == [
        "09:20"
    ]


@pytest.mark.parametrize(("clock", "hour"), [("utc", "08"), ("channel", "07")])
def test_a_guide_without_offsets_is_read_on_either_clock(site, clock, hour):
    site.run("addchannel", clock, "--time-zone", "Europe/London")
    (site.folder / "guide.xml").write_text(
        '<tv><programme channel="one" start="20270403080000" stop="20270403090000">'
        "<title>Breakfast</title></programme></tv>"
    )
    site.run("load", "programmes", "guide.xml", "--channel", clock, "--guide-clock", clock)
    assert site.rows("programme")[-1]["starts_at"] == f"2027-04-03T{hour}:00:00+00:00"


def test_advertisements_are_loaded(site):
    site.load("advertisements", "advertiser,title,length,cart\nBookshop,New titles,30,2010\n", "am")
    assert site.rows("advertisement")[-1].items() >= {"title": "New titles", "status": "approved"}.items()


def test_a_log_is_loaded_and_shows_in_the_statement(site):
    day = [*AM, "--date", "2027-03-16"]

    def outcomes():
        spots = site.table("export", *day, "--days", 1, "--advertiser", "Bookshop", "--format", "statement")
        return {spot["outcome"] for spot in spots}

    (site.folder / "log.csv").write_text(site.log_of("am", "2027-03-16"), encoding="utf-8")
    site.run("load", "aired", "log.csv", *day, "--dry-run")
    assert outcomes() == {"unconfirmed"}
    site.run("load", "aired", "log.csv", *day)
    assert outcomes() == {"aired"}


def test_time_is_blocked_and_given_back(site):
    block = ["block", *AM, "--start", "2027-03-19 08:00", "--end", "2027-03-19 09:00"]
    before, blocks = slots(site, "2027-03-19"), site.rows("block")
    site.run(*block, "--dry-run")
    assert slots(site, "2027-03-19") == before
    site.run(*block, "--reason", "Storm")
    assert slots(site, "2027-03-19") == [slot for slot in before if "T08:" not in slot["start"]] != before
    site.run(*block, "--remove")
    assert site.rows("block") == blocks


def test_an_advertiser_is_taken_off_the_air(site):
    takeoff = ["takeoff", "--advertiser", "Łódź Motors, Ltd", "--from", "2027-03-23"]
    before = slots(site, "2027-03-23")
    site.run(*takeoff, "--dry-run")
    assert slots(site, "2027-03-23") == before
    site.run(*takeoff)
    assert (
        slots(site, "2027-03-23") == [slot for slot in before if slot["advertiser"] != takeoff[2]] != before
    )


def test_approvals_are_taken_back_and_given_again(site):
    days = ["2027-03-20", "2027-03-21"]
    before = [slots(site, on) for on in days]
    for on in days:
        site.run("unapprove", *AM, "--date", on)
        assert site.attempt("export", *AM, "--date", on, "--format", "csv").returncode == 1
    site.run("approve", *AM, "--date", days[0], "--days", 2)
    assert [slots(site, on) for on in days] == before


def test_tokens_are_added_and_revoked(site):
    account = ["--email", OPERATOR]
    tokens = [
        site.run("addtoken", *account, *flags).strip() for flags in ([], ["--name", "Desk", "--playout"])
    ]

    def statuses():
        return [site.call(token, "GET", "channels").status_code for token in tokens]

    assert statuses() == [200, 403]
    site.run("revoketoken", *account, "--name", "Desk")
    assert statuses() == [200, 401]
    site.run("revoketoken", *account, "--all")
    assert statuses() == [401, 401]
