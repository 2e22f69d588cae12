"""Keep what a release stores and serves: python -m tests.releases.make CHECKOUT NAME

CHECKOUT holds the release's code, which builds a station through its own commands and pages. The folder
NAME appears beside this file, and the tests pick it up. Before a release, extend the station to use
whatever it newly stores.
"""

import gzip
import json
import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

from tests.gate import Gate
from tests.programs import wait_until
from tests.releases import orders_and_airing
from tests.releases.orders_and_airing import SHOP, SHOP_ACCOUNT
from tests.releases.outside import OPERATOR, Site, mail_server
from tests.releases.stored import Release, tables_in
from tests.services.forms import PASSWORD

BUILT_AT, OPENED_AT = "2027-03-13T12:00Z", "2027-03-17T14:00Z"
DRAFT_DAY = "2027-03-29"
# The clocks change during 27 March in London, and during 6 November in New York.
APPROVED = {"fm": ["2027-03-25", "2027-03-26", "2027-03-27"], "tv": ["2027-11-06"]}

BREAKS = """days,date,start,length
daily,,08:20,120
Mon-Fri,,12:20,90
daily,,02:30,60
,2027-03-25,08:40,150
"""
PROGRAMMES = """title,days,date,start,end
Petit déjeuner,daily,,07:00,09:00
Match Day,,2027-03-26,12:00,14:00
"""
FM_REQUESTS = f"""\
advertiser,first_day,last_day,days,from,to,programme,min_length,whole_spots,max_per_break,max_total,weight,category,cart
{SHOP},2027-03-01,2027-04-30,daily,,,Petit déjeuner,30,yes,1,,2,Food,1001
{SHOP},2027-03-01,2027-04-30,daily,22:00,04:00,,30,,,,,,
"Łódź Motors, Ltd",2027-03-01,2027-04-30,daily,06:00,13:00,,20,,,70,,Cars,1002
=Joe’s; Deli,2027-03-01,2027-04-30,daily,,,Match Day,15,yes,2,,,Food,1003
Closed Shop,2027-05-01,2027-05-31,Sat Sun,08:00,09:00,,30,,,,,,
"""
TV_REQUESTS = f"""advertiser,first_day,last_day,days,from,to,min_length
{SHOP},2027-11-01,2027-11-30,daily,01:10,01:12,30
"Łódź Motors, Ltd",2027-11-01,2027-11-30,daily,01:11,01:14,45
"""


def path_of(link):
    return urlsplit(link.strip()).path


def add_channels(site):
    site.run("addchannel", "fm", "--time-zone", "Europe/London", "--name", "Rádio Harbour")
    site.run("addchannel", "tv", "--time-zone", "America/New_York", "--day-start", "05:00")
    site.run("addchannel", "old", "--time-zone", "Europe/London")
    for kind, table in (("breaks", BREAKS), ("programmes", PROGRAMMES), ("requests", FM_REQUESTS)):
        site.load(kind, table)
    site.load("requests", TV_REQUESTS, channel="tv")


def join(site, link, email):
    visitor = site.visit(path_of(link))
    visitor.press("Make my account", email=email, password=PASSWORD)
    return visitor


def invite(site, operator):
    shop = orders_and_airing.id_of(site, SHOP)
    site.press(operator, f"/advertisers/{shop}/invite/", "Make the invitation")
    return operator.page.select_one("#link")["value"]


def add_people_and_settings(site, operator):
    join(site, invite(site, operator), SHOP_ACCOUNT)
    join(site, invite(site, operator), "former@example.org")
    site.post(operator, "/people/3/off/")
    closed = orders_and_airing.id_of(site, "Closed Shop")
    site.press(operator, f"/advertisers/{closed}/edit/", "Save advertiser", archived=True)
    site.press(operator, "/channels/old/settings/", "Save channel", archived=True)
    habits = {"twelve_hour": "True", "date_format": "mdy", "reminder_time": "16:00"}
    site.press(operator, "/station/", "Save settings", name="Rádio Harbour", **habits)


def leave_things_open(site, operator):
    """These would not outlast the days that pass. Returns the path of an invitation."""
    for links, table in (("invitations", "invitation"), ("password-links", "passwordlink")):
        invite(site, operator)
        site.post(operator, "/people/2/password-link/")
        site.post(operator, f"/{links}/{site.rows(table)[-1]['id']}/revoke/")
    site.post(operator, "/people/2/password-link/")
    site.visit().press("Sign in", username=OPERATOR, password="a mistake")
    site.press(operator, "/channels/fm/settings/", "Save channel", hourly_limit="12", closing_time="17:00")
    file = ("more bréaks.csv", "days,start,length\nSun,15:20,2 min\n".encode("utf-16"))
    site.post(operator, "/channels/fm/files/", files={"file": file}, kind="breaks")
    return path_of(invite(site, operator))


def plan(site, channel, on, *flags):
    site.attempt("plan", "--channel", channel, "--date", on, "--effort", "quick", "--here", *flags)
    return site.rows("schedule")[-1]["id"]


def edit_by_hand(site, operator, draft):
    first, *_, last = sorted(row["start"] for row in site.rows("slot") if row["schedule_id"] == draft)
    site.press(operator, f"/schedules/{draft}/slots/{last}/", "Remove")
    site.press(operator, f"/schedules/{draft}/slots/{first}/", "Pin")


def add_schedules(site, operator):
    """Returns the id of a draft that can be approved."""
    for channel, days in APPROVED.items():
        for on in days:
            plan(site, channel, on)
            site.run("approve", "--channel", channel, "--date", on)
    edit_by_hand(site, operator, edited := plan(site, "fm", "2027-03-26"))
    site.post(operator, f"/schedules/{edited}/approve/", edits=1, acknowledged="on")
    plan(site, "fm", "2027-03-30", "--method", "moving-knife")  # fails, for it refuses shares
    site.post(operator, f"/schedules/{plan(site, 'fm', '2027-03-31', '--method', 'envy-free')}/discard/")
    draft = plan(site, "fm", DRAFT_DAY)

    gate = Gate(site.folder, site.env)
    gate.hold_next()
    worker = site.start("worker")
    wait_until(lambda: site.rows("worker"))
    site.post(operator, "/channels/fm/2027-04-01/", method="best", effort="quick")
    gate.arrival()
    worker.kill()
    site.post(operator, "/channels/fm/2027-04-02/", method="best", effort="quick")
    return draft


def commands_to_record():
    for channel, days in APPROVED.items():
        yield ["feeds", "--channel", channel]
        export = ["export", "--channel", channel, "--format"]
        yield from ([*export, kind] for kind in ("breaks", "requests"))
        for kind in ("csv", "ics", "problem", "rivendell"):
            yield from ([*export, kind, "--date", on] for on in days)
        for kind in ("csv", "ics", "rivendell"):
            yield [*export, kind, "--date", days[-1], "--advertiser", SHOP]
    # A log is a calendar date, so these hold the small hours in which the clocks change.
    yield ["export", "--channel", "fm", "--format", "rivendell", "--date", "2027-03-28"]
    yield ["export", "--channel", "tv", "--format", "rivendell", "--date", "2027-11-07"]
    export = ["export", "--channel", "am", "--format"]
    yield [*export, "requests"]
    yield [*export, "statement", "--date", "2027-03-15", "--days", "7"]
    yield from ([*export, kind, "--date", "2027-03-19"] for kind in ("csv", "problem", "rivendell"))


def paths_to_record(site):
    feeds = {path_of(row["url"]) for slug in APPROVED for row in site.table("feeds", "--channel", slug)}
    for query in ("", "?from=2027-03-27", "?to=2027-03-25", "?from=2027-03-26&to=2027-03-26"):
        yield from (feed + query for feed in sorted(feeds))
    for kind in ("csv", "ics", "problem", "rivendell", "breaks", "requests"):
        yield f"/channels/fm/files/?format={kind}&date=2027-03-27&anyway=1"
    yield path_of(site.table("feeds", "--channel", "am")[0]["url"]) + "?from=2027-03-19&to=2027-03-20"
    yield "/advertisers/1/statement/?first=2027-03-15&last=2027-03-21&format=csv"


def calls_to_record(site):
    """Each with the name of the token that makes it."""
    yield from (("Sales", path) for path in ("channels", "advertisers", "requests?channel=am"))
    yield from (("Shop", path) for path in ("advertisers", "channels/am/days/2027-03-19"))
    for advertiser in site.rows("advertiser"):
        yield "Sales", f"advertisers/{advertiser['id']}/statement?first=2027-03-15&last=2027-03-21&limit=4"


def served(site, operator, path):
    response = operator.session.get(site.url + path)
    response.raise_for_status()
    return {"etag": response.headers.get("ETag"), "body": response.content.decode()}


def build(site):
    """Fill the station, and return what the tests need to know of it."""
    add_channels(site)
    operator = join(site, site.run("addoperator"), OPERATOR)
    add_people_and_settings(site, operator)
    tokens = orders_and_airing.add_half_a_week(site, operator)
    return {
        "now": OPENED_AT,
        "shop": {"name": SHOP, "account": SHOP_ACCOUNT},
        "session": operator.session.cookies["sessionid"],
        "tokens": tokens,
        "studio": f"/studio/{site.rows('channel')[-1]['studio_token']}/",
        "invitation": leave_things_open(site, operator),
        "draft": {"id": add_schedules(site, operator), "channel": "fm", "date": DRAFT_DAY},
        "printed": [{"command": args, "output": site.run(*args)} for args in commands_to_record()],
        "served": {path: served(site, operator, path) for path in paths_to_record(site)},
        "answered": [
            {"token": name, "path": path, "json": site.read(tokens[name], "GET", path)}
            for name, path in calls_to_record(site)
        ],
        "playlists": [{"channel": "am", "date": "2027-03-19", "files": site.playlists("am", "2027-03-19")}],
        "out_of_date": site.out_of_date(),
    }


def keep(site, release, facts):
    site.run("backup", "now.backup")
    unused = [label for label, rows in tables_in(site.folder / "now.backup").items() if not rows]
    assert not unused, f"Extend the station to use {unused}"
    release.record.parent.mkdir()
    release.record.write_text(json.dumps(facts, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    description = site.read("", "GET", "openapi.json")
    release.api.write_text(json.dumps(description, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    site.run("backup", release.backup)
    release.backup.chmod(0o644)
    database = site.folder / "data" / "fairslot.sqlite3"
    with closing(sqlite3.connect(database)) as connection:
        assert connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone() == (0, 0, 0)
    release.database.write_bytes(gzip.compress(database.read_bytes(), mtime=0))


def main(checkout, name):
    for variable in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(variable, None)
    with (
        tempfile.TemporaryDirectory() as folder,
        mail_server() as (mail, _),
        Site(Path(folder), BUILT_AT, Path(checkout).resolve(), **mail) as site,
    ):
        keep(site, Release(name), build(site))


if __name__ == "__main__":
    main(*sys.argv[1:])
