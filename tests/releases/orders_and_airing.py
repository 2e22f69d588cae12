"""The part of the stored station that has a past: the channel `am`, up to Wednesday 17 March 2027."""

from datetime import datetime, timedelta
from operator import itemgetter

from tests.releases.outside import OPERATOR
from tests.sounds import tone

SHOP, SHOP_ACCOUNT = "Café Müller", "cafe@example.org"
GARAGE, DELI = "Łódź Motors, Ltd", "=Joe’s; Deli"

BREAKS = "days,start,length\ndaily,08:20,90\ndaily,12:20,60\ndaily,17:20,90\n"
REQUESTS = f"""\
advertiser,campaign,first_day,last_day,days,from,to,min_length,whole_spots,spots_per_week,promised,max_total,cart
{SHOP},Easter,2027-03-15,2027-04-11,daily,06:00,19:00,30,yes,7,yes,,1001
{SHOP},,2027-03-15,2027-04-11,daily,06:00,19:00,15,yes,6,,60,1001
"{GARAGE}",,2027-03-15,2027-04-11,daily,06:00,19:00,20,yes,14,yes,,1002
{DELI},,2027-03-15,2027-04-11,daily,06:00,19:00,15,yes,,,,1003
Tyre Barn,,2027-03-15,2027-04-11,daily,06:00,19:00,20,yes,7,yes,,1004
Florist,,2027-03-15,2027-04-11,Mon-Fri,06:00,13:00,15,yes,5,,,1005
Bookshop,,2027-03-15,2027-04-11,daily,08:00,09:00,30,yes,,,,1006
"""
ADVERTISEMENTS = f"""advertiser,title,length,first_day,last_day,campaign,rotation,cart,script,file
{SHOP},Hot cross buns,30,2027-03-15,2027-04-11,Easter,2,2001,,buns.wav
{SHOP},Chocolate eggs,30,,,Easter,,2002,,
{SHOP},Coffee to go,15,,,,,2003,,coffee.wav
"{GARAGE}",Spring service,20,,,,,2004,,
"{GARAGE}",Winter tyres,20,,,,,2005,,
{DELI},Lunch,15,,,,,,Soup and a roll at Joe’s.,
"""
# The command `periodic` would wait before its first round, and also send the notices that are to be stored.
PERIODIC_JOBS = """
from scheduler.workflows.planning import automatic
from scheduler.workflows.review import reminders
automatic.plan_closed_days()
reminders.send_due()
"""


def id_of(site, advertiser):
    return next(row["id"] for row in site.rows("advertiser") if row["name"] == advertiser)


def request_of(site, token, advertiser, campaign=""):
    own = site.read(token, "GET", f"requests?channel=am&advertiser={id_of(site, advertiser)}")["items"]
    return next(request for request in own if request["campaign"] == campaign)


def plan(site, first, days, approved):
    site.run("plan", "--channel", "am", "--date", first, "--days", days, "--effort", "quick", "--here")
    site.run("approve", "--channel", "am", "--date", first, "--days", approved)


def approved_slots(site, on):
    [day] = (row for row in site.rows("schedule") if (row["date"], row["status"]) == (on, "approved"))
    slots = (row for row in site.rows("slot") if row["schedule_id"] == day["id"])
    return day["id"], sorted(slots, key=itemgetter("start"))


def mark(site, operator, on, outcome, advertiser, campaign=""):
    party = id_of(site, advertiser), campaign
    slot = next(s for s in approved_slots(site, on)[1] if (s["advertiser_id"], s["campaign"]) == party)
    site.post(operator, "/channels/am/aired/mark/", date=on, mark=outcome, start=slot["start"])


def add_channel(site, operator):
    rules = ["--separation", 15, "--spot-lengths", "15,20,30"]
    site.run("addchannel", "am", "--time-zone", "Europe/London", *rules)
    playout = {"playlist_name": "%a-%H%M", "audio_folder": "D:\\Adverts"}
    site.press(operator, "/channels/am/settings/", "Save channel", closing_time="17:00", **playout)
    site.load("breaks", BREAKS, "am")
    site.load("requests", REQUESTS, "am")
    site.press(operator, f"/advertisers/{id_of(site, 'Bookshop')}/edit/", "Save advertiser", separation="30")
    site.post(operator, "/channels/am/studio-link/")


def add_advertisements(site, operator):
    (site.folder / "buns.wav").write_bytes(tone(30, 400, title="Buns"))
    (site.folder / "coffee.wav").write_bytes(tone(15, 800))
    site.load("advertisements", ADVERTISEMENTS, "am")
    shop, page = site.sign_in(SHOP_ACCOUNT), f"/advertisers/{id_of(site, SHOP)}/advertisements/"
    for title in ("Open late", "Best in town"):
        site.post(shop, page, title=title, script=f"{title}: Café Müller.", length="15", rotation=1)
    site.post(operator, f"/advertisements/{site.rows('advertisement')[-1]['id']}/decline/", why="Says who?")


def close_monday(site):
    """Its requests close, so it is planned unasked, and operators are reminded to approve it."""
    site.move_clock("2027-03-14T17:30Z")
    site.run("shell", "--command", PERIODIC_JOBS)


def load_mondays_log(site, operator):
    """The garage's first spot is absent and its second cut short. The shop's Easter spot has other copy."""
    spots = site.table("export", "--channel", "am", "--date", "2027-03-15", "--format", "statement")
    missed, cut, *_ = (spot for spot in spots if spot["advertiser"] == GARAGE)
    cut["seconds"] = 8
    easter = next(spot for spot in spots if spot["campaign"])
    [easter["advertisement"]] = {"Hot cross buns", "Chocolate eggs"} - {easter["advertisement"]}
    lines = [
        "Wann,Was,Dauer,Studio",
        "06:00:00,News,180,A",
        "07:00:00,Rehearsal,60,B",
        "07:30:00,Rehearsal,60,B",
    ]
    for spot in (spot for spot in spots if spot is not missed):
        late = datetime.fromisoformat(spot["planned"]) + timedelta(seconds=40)
        lines.append(f"{late:%H:%M:%S},{spot['advertisement'] or spot['advertiser']},{spot['seconds']},A")
    log = "\n".join([*lines, "23:00:00,News,180,A"])
    preview = site.post(operator, "/channels/am/aired/", {"file": ("log.csv", log)}, date="2027-03-15").url
    columns = "&column-0=time&column-1=title&column-2=played&column-3=&keep-3=A"
    site.post(operator, preview.removeprefix(site.url) + columns)


def change_the_orders(site, operator, tokens):
    site.post(operator, f"/requests/{request_of(site, tokens['Sales'], GARAGE)['id']}/write-off/")
    site.read(tokens["Sales"], "DELETE", f"requests/{request_of(site, tokens['Sales'], 'Florist')['id']}")
    lowered = request_of(site, tokens["Shop"], SHOP) | {"spots_per_week": 4}
    assert site.read(tokens["Shop"], "PUT", f"requests/{lowered['id']}", json=lowered)["id"] != lowered["id"]
    site.press(operator, f"/advertisers/{id_of(site, 'Bookshop')}/edit/", "Save advertiser", cart="1007")
    winter = next(row for row in site.rows("advertisement") if row["title"] == "Winter tyres")
    site.post(operator, f"/advertisements/{winter['id']}/withdraw/")


def promise_too_much(site, token):
    promise = request_of(site, token, "Bookshop") | {
        "campaign": "Signing",
        "first_day": "2027-03-22",
        "last_day": "2027-03-28",
        "windows": [{"days": ["tue"], "start": "12:00", "end": "13:00"}],
        "spots_per_week": 3,
        "promised": True,
    }
    site.read(token, "POST", "requests?anyway=true", json=promise)


def edit_a_copy(site, operator, on):
    day, slots = approved_slots(site, on)
    pinned = next(slot for slot in slots if slot["campaign"])
    first, *_, last = (slot for slot in slots if slot is not pinned)
    site.post(operator, f"/schedules/{day}/slots/{pinned['start']}/pin/")
    site.post(operator, f"/schedules/{day}/restore/")
    copy = site.rows("schedule")[-1]["id"]
    site.post(operator, f"/schedules/{copy}/slots/{last['start']}/remove/", edits=1)
    site.post(operator, f"/schedules/{copy}/slots/{first['start']}/remove/", edits=2)
    site.post(operator, f"/schedules/{copy}/undo/", edits=3)


def add_half_a_week(site, operator):
    """Returns the API tokens by name."""
    accounts = {"Sales": [OPERATOR], "Playout": [OPERATOR, "--playout"], "Shop": [SHOP_ACCOUNT]}
    tokens = {
        name: site.run("addtoken", "--name", name, "--email", *account).strip()
        for name, account in accounts.items()
    }
    add_channel(site, operator)
    add_advertisements(site, operator)
    close_monday(site)
    plan(site, "2027-03-15", days=7, approved=7)

    site.move_clock("2027-03-17T13:00Z")
    load_mondays_log(site, operator)
    mark(site, operator, "2027-03-16", "missed", SHOP, "Easter")  # the next plans make this good
    mark(site, operator, "2027-03-16", "missed", DELI)  # this is no promise, so it earns a turn
    mark(site, operator, "2027-03-16", "aired", GARAGE)
    first = next(slot for slot in approved_slots(site, "2027-03-17")[1] if not slot["campaign"])
    studio = f"/studio/{site.rows('channel')[-1]['studio_token']}/"
    site.post(site.visit(studio), studio, date="2027-03-17", mark=f"aired:{first['start']}")

    change_the_orders(site, operator, tokens)
    plan(site, "2027-03-19", days=3, approved=3)  # Thursday is left out of date
    site.run("takeoff", "--advertiser", "Tyre Barn", "--from", "2027-03-20")
    block = ["--start", "2027-03-21 12:00", "--end", "2027-03-21 13:00", "--reason", "Lifeboat service"]
    site.run("block", "--channel", "am", *block)
    promise_too_much(site, tokens["Sales"])
    plan(site, "2027-03-22", days=3, approved=2)
    edit_a_copy(site, operator, "2027-03-23")
    mark(site, operator, "2027-03-17", "missed", SHOP, "Easter")  # this is still owed
    return tokens
