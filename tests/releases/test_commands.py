"""Each command, flag and variable, as released. Add to these tests, but take nothing away."""

import io
import json
import re
import signal

import pytest
import requests
from openpyxl import Workbook

from allocation import Problem
from tests.gate import Gate
from tests.programs import shared_postgres, wait_until
from tests.releases.outside import OPERATOR, SENDER, Site, mail_server
from tests.services.forms import PASSWORD, Visitor

NOW, DAY = "2027-03-01T12:00Z", "2027-04-03"
BREAKS = "days,start,length\ndaily,08:20,120\n"
REQUESTS = (
    "advertiser,first_day,last_day,days,from,to,min_length,cart\n"
    "Café,{0},{1},daily,08:00,09:00,30,1001\nGarage,{0},{1},daily,08:00,09:00,30,1002\n"
)
GUIDE = """<tv><channel id="one"/><channel id="two"/>
<programme channel="one" start="20270403080000" stop="20270403090000"><title>Breakfast</title></programme>
<programme channel="two" start="20270403080000" stop="20270403090000"><title>Cartoons</title></programme>
</tv>"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("commands"), NOW) as site:
        site.copy_in_tables()
        yield site


def add_channel(site, slug, *flags):
    site.run("addchannel", slug, "--time-zone", "Europe/London", *flags)
    site.load("breaks", BREAKS, slug)
    site.load("requests", REQUESTS.format(DAY, "2027-04-30"), slug)
    return "--channel", slug


def test_a_day_is_planned_approved_and_exported(site):
    channel = add_channel(site, "fm", "--name", "Harbour FM", "--day-start", "05:00")
    site.run("plan", *channel, "--date", "2027-04-02", "--days", 2, "--here")
    site.run("approve", *channel, "--date", DAY)
    export = ["export", *channel, "--date", DAY, "--format"]

    first, *_ = slots = site.table(*export, "csv")
    assert (list(first), first["start"]) == (
        ["start", "end", "seconds", "advertiser"],
        f"{DAY}T08:20:00+01:00",
    )
    assert sum(int(slot["seconds"]) for slot in slots) == 120
    assert {slot["advertiser"] for slot in site.table(*export, "csv", "--advertiser", "Café")} == {"Café"}
    assert "DTSTART:20270403T072000Z" in site.run(*export, "ics")
    assert Problem.from_dict(json.loads(site.run(*export, "problem"))).breaks == ((12000, 12120),)
    assert re.match(r"08:20:00  0*100[12] ", site.run(*export, "rivendell"))

    feeds = {row["name"]: row["url"] for row in site.table("feeds", *channel)}
    assert list(feeds) == ["Harbour FM", "Café", "Garage"]
    assert re.fullmatch(r"http://airtime.example.org/feeds/channel/[\w-]+\.ics", feeds["Harbour FM"])
    assert re.fullmatch(r"http://airtime.example.org/feeds/advertiser/[\w-]+\.ics", feeds["Café"])


@pytest.mark.parametrize(
    ("method", "effort"),
    [("best", "quick"), ("envy-free", "normal"), ("moving-knife", "thorough"), ("cut-and-choose", "quick")],
)
def test_each_method_and_effort(site, method, effort):
    day = [*add_channel(site, method), "--date", DAY]
    site.run("plan", *day, "--method", method, "--effort", effort, "--here")
    site.run("approve", *day)
    assert {slot["advertiser"] for slot in site.table("export", *day, "--format", "csv")} == {
        "Café",
        "Garage",
    }


def test_a_channel_without_breaks_offers_its_whole_day_from_six(site):
    site.run("addchannel", "open", "--time-zone", "UTC")
    site.load("requests", REQUESTS.format(DAY, DAY), "open")
    day = ["--channel", "open", "--date", DAY]
    site.run("plan", *day, "--here")
    site.run("approve", *day)
    assert sum(int(slot["seconds"]) for slot in site.table("export", *day, "--format", "csv")) == 3600
    problem = Problem.from_dict(json.loads(site.run("export", *day, "--format", "problem")))
    assert problem.advertisers[0].windows == ((7200, 10800),)


def test_exported_tables_load_back(site):
    channel = add_channel(site, "first")
    site.run("addchannel", "second", "--time-zone", "Europe/London")
    for kind in ("breaks", "requests"):
        site.load(kind, table := site.run("export", *channel, "--format", kind), "second")
        assert site.run("export", "--channel", "second", "--format", kind) == table


def test_the_flags_of_load(site):
    site.run("addchannel", "files", "--time-zone", "UTC")

    def load(kind, name, content, *flags):
        (site.folder / name).write_bytes(content)
        return site.run("load", kind, name, "--channel", "files", *flags)

    def stored(kind, column):
        return {row[column] for row in site.table("export", "--channel", "files", "--format", kind)}

    load("breaks", "breaks.csv", BREAKS.encode(), "--dry-run")
    assert stored("breaks", "start") == set()

    book = Workbook()
    for title, start in (("Winter", "08:20"), ("Summer", "09:20")):
        sheet = book.create_sheet(title)
        sheet.append(["days", "start", "length"])
        sheet.append(["daily", start, 60])
    book.save(saved := io.BytesIO())
    load("breaks", "breaks.xlsx", saved.getvalue(), "--sheet", "Summer")
    assert stored("breaks", "start") == {"09:20"}

    table = REQUESTS.format("05/06/2027", "05/06/2027").replace("Café", "Łódź").encode("cp1250")
    for order in ("dmy", "mdy"):
        load("requests", "requests.csv", table, "--date-order", order, "--encoding", "cp1250")
    assert stored("requests", "first_day") == {"2027-06-05", "2027-05-06"}
    assert stored("requests", "advertiser") == {"Łódź", "Garage"}

    listed = load("programmes", "guide.xml", GUIDE.encode(), "--guide-channel", "two", "--dry-run")
    assert ("Cartoons" in listed, "Breakfast" in listed) == (True, False)


def test_backup_and_restore(site):
    add_channel(site, "kept")
    site.run("backup", "station.backup")
    add_channel(site, "later")
    assert site.attempt("restore", "station.backup").returncode != 0
    site.run("restore", "station.backup", "--replace")
    assert [site.attempt("feeds", "--channel", slug).returncode for slug in ("kept", "later")] == [0, 1]


def test_an_error_goes_to_standard_error(site):
    site.run("addchannel", "present", "--time-zone", "UTC")
    done = site.attempt("approve", "--channel", "absent", "--date", DAY)
    assert (done.returncode, done.stdout, "absent" in done.stderr) == (1, "", True)


def test_each_command_has_help(site):
    commands = (
        "serve addchannel addoperator load plan approve export feeds worker periodic migrate backup restore"
    )
    for command in commands.split():
        assert command in site.run(command, "--help")


@pytest.mark.one_database
def test_serve_prints_a_first_link_and_keeps_its_data_in_the_folder(installation):
    installation.env.pop("DATABASE_URL", None)
    operator = Visitor(re.search(r"http\S+/join/\S+", installation.serve().output)[0])
    operator.press("Make my account", email=OPERATOR, password=PASSWORD)
    assert operator.open(f"{installation.url}/people/").url.endswith("/people/")
    assert (installation.folder / "data" / "fairslot.sqlite3").exists()


@pytest.mark.one_database
def test_serve_demo_leaves_the_data_folder_alone_and_the_compiler_to_other_processes(installation):
    gate, installation.fork = Gate(installation.folder, installation.env), False
    server = installation.serve("--demo")
    assert gate.users_of_numba()
    assert server.popen.pid not in gate.users_of_numba()
    assert requests.get(f"{installation.url}/health/?part=database").json() == {"database": True}
    server.popen.send_signal(signal.SIGTERM)
    assert server.popen.wait(60) == 0
    assert not (installation.folder / "data").exists()


@pytest.mark.one_database
def test_separate_processes_share_a_station_through_the_variables(tmp_path, redis):
    """Each has a data folder of its own, so only the variables connect them."""
    shared = {"DATABASE_URL": shared_postgres().new_database(), "REDIS_URL": redis.url}
    day = ["--channel", "fm", "--date", DAY]
    with (
        mail_server() as (mail, inbox),
        Site(tmp_path / "web", NOW, **shared, **mail) as web,
        Site(tmp_path / "jobs", NOW, **shared) as jobs,
    ):
        web.run("migrate")
        jobs.start("worker")
        periodic = jobs.start("periodic")
        add_channel(web, "fm")
        operator = web.visit(web.run("addoperator").strip().removeprefix("http://airtime.example.org"))
        operator.press("Make my account", email=OPERATOR, password=PASSWORD)
        people = jobs.visit().session.get(f"{jobs.url}/people/", cookies=operator.session.cookies)
        assert (people.status_code, people.history) == (200, [])

        wait_until(lambda: requests.get(f"{web.url}/health/").status_code == 200)
        health = requests.get(f"{web.url}/health/").json()
        assert health.items() >= {"database": True, "broker": True, "worker": True}.items()
        web.run("plan", *day)
        web.run("approve", *day)

        web.visit("/password/forgotten/").press("Send me a link", email=OPERATOR)
        [message] = wait_until(lambda: inbox)
        assert message["From"] == SENDER
        assert "http://airtime.example.org/password/" in message.get_content()

        wait_until(lambda: periodic.output)
        periodic.signal(signal.SIGTERM)
        assert periodic.popen.wait(60) == 0
    assert list(tmp_path.glob("*/data/*.sqlite3")) == []
