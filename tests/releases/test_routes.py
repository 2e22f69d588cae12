"""Every address of release eba91bc, on the station that it stored. Add to these, but take nothing away."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.releases.outside import Site
from tests.releases.stored import Release, tables_in

RELEASE = Release("eba91bc")

PUBLIC = """
/sign-in/
/password/forgotten/
/password/sent/
{invitation}
/health/?part=database
"""
PAGES = """
/
/password/
/people/
/people/invite/
/changes/
/dayparts/
/advertisers/
/advertisers/1/
/advertisers/1/edit/
/advertisers/1/invite/
/advertisers/1/new-request/
/new-advertiser/
/channels/
/channels/fm/
/channels/fm/?from=2027-03-25
/channels/fm/2027-03-26/
/channels/fm/2027-03-26/compare/
/channels/fm/settings/
/channels/fm/files/
/channels/fm/files/1/
/channels/fm/breaks/
/new-channel/
/templates/breaks.csv
/templates/requests.csv
/templates/programmes.csv
/requests/1/
/schedules/{draft}/
/schedules/{draft}/log/
/schedules/{draft}/slots/{first}/
"""
# Sent in order, with the query as the form. Each has to change the table that is named after it.
ACTIONS = """
/people/2/off/ user
/people/2/on/ user
/advertisers/1/new-feed-address/ advertiser
/channels/fm/new-feed-address/ channel
/schedules/{draft}/slots/{first}/pin/ pin
/pins/1/remove/ pin
/schedules/{draft}/slots/{last}/remove/?edits=0 slot
/schedules/{draft}/approve/?edits=1&acknowledged=on feedday
/schedules/{draft}/restore/ schedule
/schedules/{queued}/discard/ schedule
/requests/1/withdraw/ request
/channels/fm/breaks/remove/?break=1 break
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("routes"), RELEASE.facts["now"]) as site:
        site.run("restore", RELEASE.backup)
        yield site


@pytest.fixture(scope="module")
def operator(site):
    return site.sign_in()


def lines(text):
    facts, tables = RELEASE.facts, tables_in(RELEASE.backup)
    draft = facts["draft"]["id"]
    first, *_, last = sorted(row["start"] for row in tables["scheduler.slot"] if row["schedule_id"] == draft)
    [queued] = (row["id"] for row in tables["scheduler.schedule"] if row["status"] == "queued")
    filled = text.format(invitation=facts["invitation"], draft=draft, first=first, last=last, queued=queued)
    return filled.strip().splitlines()


@pytest.mark.parametrize("path", lines(PUBLIC))
def test_a_public_page_opens(site, path):
    assert site.visit().session.get(site.url + path, allow_redirects=False).status_code == 200


@pytest.mark.parametrize("path", lines(PAGES))
def test_a_page_opens_for_an_operator(site, operator, path):
    response = operator.session.get(site.url + path)
    assert (response.status_code, "/sign-in/" in response.url) == (200, False)


def test_health_is_503_without_a_worker(site):
    response = site.visit().session.get(f"{site.url}/health/")
    assert response.status_code == 503
    assert response.json().items() >= {"database": True, "broker": True, "worker": False}.items()


@pytest.mark.parametrize(
    ("query", "days"),
    [
        ("", ["25", "26", "27"]),
        ("?from=2027-03-27", ["27"]),
        ("?to=2027-03-25", ["25"]),
        ("?from=2027-03-26&to=2027-03-26", ["26"]),
    ],
)
def test_feeds_take_from_and_to(site, query, days):
    feeds = {row["name"]: urlsplit(row["url"]).path for row in site.table("feeds", "--channel", "fm")}
    for name in ("Rádio Harbour", RELEASE.facts["shop"]["name"]):
        response = site.visit().session.get(site.url + feeds[name] + query)
        assert response.headers["Content-Type"].startswith("text/calendar")
        assert sorted(set(re.findall(r"DTSTART:202703(\d\d)T08", response.text))) == days


def test_a_password_link_opens(site, operator):
    path = re.search(r"/password/[\w-]+/[\w-]+/", site.post(operator, "/people/2/password-link/").text)[0]
    assert site.visit(path).page.select("input[type=password]")


def test_signing_out(site):
    assert urlsplit(site.post(site.sign_in(), "/sign-out/").url).path == "/sign-in/"


def test_each_action_acts(tmp_path):
    def rows(table):
        site.run("backup", "now.backup")
        return tables_in(site.folder / "now.backup")[f"scheduler.{table}"]

    with Site(tmp_path, RELEASE.facts["now"]) as site:
        site.run("restore", RELEASE.backup)
        operator = site.sign_in()
        for action, table in map(str.split, lines(ACTIONS)):
            address, before = urlsplit(action), rows(table)
            site.post(operator, address.path, **dict(parse_qsl(address.query)))
            assert rows(table) != before, action
