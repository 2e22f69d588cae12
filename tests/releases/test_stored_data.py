"""Whatever a release stored opens whole, and says to the outside what it said then."""

import json
from contextlib import ExitStack

import pytest

from tests.programs import Installation
from tests.releases.outside import Site
from tests.releases.stored import RELEASES, Release, tables_in
from tests.services.forms import PASSWORD

STATUSES = {"queued", "running", "draft", "approved", "superseded", "failed", "discarded"}

RENAMED = {"orders": "uncut"}
IN_THE_LEDGER = {
    "promise_id",
    "final_spots",
    "written_off",
    "ordered",
}  # which statements show
WORKED_OUT_ANEW = {"fingerprint"}  # which the list of days that are out of date shows
NAMES_ITS_REQUEST = ("scheduler.share", "request_id")  # only some shares did
CORRECTED = {
    # A spot that was cut short counts the seconds that it played.
    ',20,"Łódź Motors, Ltd",,Winter tyres,cut short': ',8,"Łódź Motors, Ltd",,Winter tyres,cut short',
    '17:20:40+00:00", "seconds": 20': '17:20:40+00:00", "seconds": 8',
    # Three days at 6 a week and four at 4 a week come to 5, where a change had split a request in two.
    '"ordered": 8, "planned": 5': '"ordered": 5, "planned": 5',
    # Nothing is ordered for the days after a take-off, or after a withdrawal.
    '"ordered": 7, "planned": 5': '"ordered": 5, "planned": 5',
    '"ordered": 5, "planned": 4': '"ordered": 3, "planned": 4',
}

# The names of constraints and the order of columns depend on how a table came about.
DESCRIBE_TABLES = """
from django.db import connection
tables = connection.introspection
with connection.cursor() as cursor:
    for table in tables.table_names(include_views=True):
        for c in sorted(tables.get_table_description(cursor, table)):
            print(table, c.name, c.type_code, c.display_size, c.precision, c.scale, c.null_ok, c.default)
        for rule in sorted(map(str, tables.get_constraints(cursor, table).values())):
            print(table, rule)
"""

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@each_release
def test_the_stored_station_uses_everything(release):
    tables = tables_in(release.backup)

    def some(table, column):
        return {bool(row[column]) for row in tables[f"scheduler.{table}"]} == {True, False}

    assert [label for label, rows in tables.items() if not rows] == []
    assert {row["status"] for row in tables["scheduler.schedule"]} == STATUSES
    varied = {
        "advertiser": ["archived", "cart", "category"],
        "break": ["date", "days"],
        "channel": ["archived", "closing_time", "hourly_limit"],
        "invitation": ["used_at"],
        "programme": ["days", "starts_at"],
        "request": ["max_per_break", "max_total", "whole_spots", "withdrawn_at"],
        "schedule": ["edits", "approved_by_id"],
        "user": ["is_active", "is_operator"],
        "window": ["programme"],
    }
    assert [(table, c) for table, columns in varied.items() for c in columns if not some(table, c)] == []


def test_the_station_of_e7919e9_has_orders_with_a_past():
    tables = tables_in((release := Release("e7919e9")).backup)

    def seen(table, *columns):
        return {tuple(row[column] for column in columns) for row in tables[f"scheduler.{table}"]}

    used = {
        "advertisement": ["audio_id", "campaign", "cart", "script"],
        "apitoken": ["playout_only", "used_at"],
        "channel": ["open_from", "reminded_of", "separation", "spot_lengths", "studio_token"],
        "pin": ["campaign"],
        "play": ["instead_id", "promise_id"],
        "request": ["campaign", "final_spots", "off_from", "station_spots_per_week", "written_off"],
        "schedule": ["copy_of", "undo_steps", "undone"],
        "share": ["is_cut", "shortfall"],
        "slot": ["advertisement_id", "cart"],
    }
    for table, columns in used.items():
        assert [c for c in columns if not any(row[c] for row in tables[f"scheduler.{table}"])] == [], table
    assert seen("advertisement", "status") == {("waiting",), ("approved",), ("declined",), ("withdrawn",)}
    assert seen("play", "outcome") == {("aired",), ("cut short",), ("missed",)}
    assert seen("play", "witness") == {("log",), ("operator",), ("presenter",)}
    assert seen("request", "advertiser_id", "first_day", "last_day", "spots_per_week", "promised") >= {
        (1, "2027-03-15", "2027-04-11", 7, True),
        (
            1,
            "2027-03-15",
            "2027-03-17",
            6,
            False,
        ),  # these two were one, until it changed after a closing time
        (1, "2027-03-18", "2027-04-11", 4, False),
    }
    statements = (answer["json"] for answer in release.facts["answered"] if "statement" in answer["path"])
    assert any(totals["owed"] for statement in statements for totals in statement["totals"])


@pytest.fixture(
    params=["database on sqlite", "database on postgresql", "backup on sqlite", "backup on postgresql"]
)
def site(request, release, tmp_path, new_postgres_database):
    source, _, engine = request.param.split()
    with ExitStack() as stack:

        def start(name, **settings):
            return stack.enter_context(Site(tmp_path / name, release.facts["now"], **settings))

        backup = release.backup
        if source == "database":
            release.copy_database_to(tmp_path / "old" / "data")
            site = start("old")
        if request.param == "database on postgresql":
            site.run("backup", backup := tmp_path / "moving.backup")
        if engine == "postgresql":
            site = start("new", DATABASE_URL=new_postgres_database())
        elif source == "backup":
            site = start("new")
        if request.param != "database on sqlite":
            site.run("restore", backup)
        yield site


@each_release
def test_the_station_opens_whole_and_carries_on(release, site, tmp_path, new_postgres_database):
    """One test, since opening the station is what takes the time."""
    facts = release.facts
    check_commands_print_the_same(site, facts)
    check_every_value_is_kept(site, release)
    check_the_tables_are_those_of_a_new_station(site, Installation(tmp_path), new_postgres_database)
    assert site.out_of_date() == facts.get("out_of_date", [])
    check_the_same_is_served(site, facts)
    check_the_api_and_playout_get_the_same(site, facts)
    check_people_get_in(site, facts)
    check_the_draft_goes_on_air_and_is_planned_again(site, facts)


def comparable(site, asked, text):
    """Files match byte for byte, except that PostgreSQL keeps the keys of JSON in an order of its own."""
    for wrong, right in CORRECTED.items():
        text = text.replace(wrong, right)
    return json.loads(text) if "problem" in asked and "DATABASE_URL" in site.env else text


def check_commands_print_the_same(site, facts):
    for printed in facts["printed"]:
        command, then = printed["command"], printed["output"]
        assert comparable(site, command, site.run(*command)) == comparable(site, command, then), command


def check_every_value_is_kept(site, release):
    site.run("backup", "now.backup")
    now = tables_in(site.folder / "now.backup")
    for label, rows in tables_in(release.backup).items():
        columns = [
            c for c in rows[0] if c not in IN_THE_LEDGER | WORKED_OUT_ANEW and (label, c) != NAMES_ITS_REQUEST
        ]
        kept = [[row[RENAMED.get(column, column)] for column in columns] for row in now[label]]
        for row in rows:
            if row.get("cart") or ("cart" in row and label != "scheduler.slot"):
                row["cart"] = str(row["cart"] or "")
        assert [row for row in rows if [row[column] for column in columns] not in kept] == [], label


def check_the_tables_are_those_of_a_new_station(site, new, new_postgres_database):
    """A restore makes its tables without running the migrations that the backup has behind it."""
    if "DATABASE_URL" in site.env:
        new.env["DATABASE_URL"] = new_postgres_database()
    new.copy_in_tables()
    ours, theirs = (one.run("shell", "--no-imports", "-c", DESCRIBE_TABLES) for one in (site, new))
    assert "scheduler_slot start" in ours
    assert ours.splitlines() == theirs.splitlines()


def check_the_same_is_served(site, facts):
    stranger, still_signed_in = site.visit().session, site.visit().session
    still_signed_in.cookies["sessionid"] = facts["session"]
    for path, then in facts["served"].items():
        response = (stranger if path.startswith("/feeds/") else still_signed_in).get(site.url + path)
        assert comparable(site, path, response.content.decode()) == comparable(site, path, then["body"]), path
        assert response.headers.get("ETag") == then["etag"], path
        if then["etag"]:
            assert stranger.get(site.url + path, headers={"If-None-Match": then["etag"]}).status_code == 304


def check_the_api_and_playout_get_the_same(site, facts):
    for then in facts.get("answered", []):
        now = site.read(facts["tokens"][then["token"]], "GET", then["path"])
        assert without_additions(now, then["json"]) == corrected(then["json"]), then["path"]
    for then in facts.get("playlists", []):
        assert site.playlists(then["channel"], then["date"]) == then["files"]


def corrected(answer):
    text = json.dumps(answer, ensure_ascii=False)
    for wrong, right in CORRECTED.items():
        text = text.replace(wrong, right)
    return json.loads(text)


def without_additions(now, then):
    """An answer with only the fields that it had before."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: without_additions(value, then[key]) for key, value in now.items() if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(without_additions, now, then))
    return now


def check_people_get_in(site, facts):
    assert facts["shop"]["name"] in site.sign_in(facts["shop"]["account"]).words
    invited = site.visit(facts["invitation"])
    invited.press("Make my account", email="invited@example.org", password=PASSWORD)
    assert facts["shop"]["name"] in invited.words


def check_the_draft_goes_on_air_and_is_planned_again(site, facts):
    draft, operator = facts["draft"], site.sign_in()
    day = ["--channel", draft["channel"], "--date", draft["date"]]
    assert site.attempt("export", *day, "--format", "csv").returncode != 0

    operator.open(f"{site.url}/schedules/{draft['id']}/")
    operator.press("Approve")
    assert facts["shop"]["name"] in {
        row["advertiser"] for row in site.table("export", *day, "--format", "csv")
    }

    site.run("plan", *day, "--effort", "quick", "--here")
    site.run("approve", *day)
    assert facts["shop"]["name"] in {
        row["advertiser"] for row in site.table("export", *day, "--format", "csv")
    }
