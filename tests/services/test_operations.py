"""Settings and health, as whoever runs the server meets them."""

import re

import pytest
import requests

from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.people import accounts
from tests.programs import wait_until
from tests.scheduler.pages import soup


def test_the_deployment_check_is_clean_behind_a_tls_proxy(installation, migrated):
    installation.env["FAIRSLOT_URL"] = "https://airtime.example.org"
    assert "no issues (0 silenced)" in installation.run("check", "--deploy", "--fail-level", "WARNING")
    link = re.search(r"https://airtime.example.org(/join/\S+)", installation.serve().output)[1]
    plain = requests.get(installation.url + link, allow_redirects=False)
    proxied = requests.get(
        installation.url + link, headers={"X-Forwarded-Proto": "https"}, allow_redirects=False
    )
    assert (plain.status_code, proxied.status_code, "Secure" in proxied.headers["Set-Cookie"]) == (
        301,
        200,
        True,
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FAIRSLOT_URL", "example.org/ads"),
        ("DATABASE_URL", "mysql://u:hunter2@db/x"),
        ("REDIS_URL", "cache:6379"),
    ],
)
@pytest.mark.one_database
def test_a_faulty_setting_is_one_line_that_names_it(installation, name, value):
    installation.env[name] = value
    done = installation.attempt("addoperator")
    assert (done.returncode, done.stderr.count("\n"), done.stderr.partition(":")[0]) == (1, 1, name)
    assert "hunter2" not in done.stderr


def test_health_reports_each_part(installation, migrated, redis):
    def health(query=""):
        response = requests.get(f"{installation.url}/health/{query}")
        return response.status_code, response.json()

    installation.serve()
    wait_until(lambda: health() == (200, {"database": True, "broker": True, "worker": True}))
    redis.process.kill()
    assert health() == (503, {"database": True, "broker": False, "worker": True})
    assert health("?part=database") == (200, {"database": True})


@pytest.mark.quick
def test_operators_are_told_when_no_worker_is_alive(db, client):
    client.force_login(accounts.create_user("operator@example.org", "unused", None))
    assert soup(client.get("/channels/")).select("#no-worker")
    assert client.get("/health/").json() == {"database": True, "broker": True, "worker": False}
    with periodic_jobs.on_duty():
        assert not soup(client.get("/channels/")).select("#no-worker")


@pytest.mark.one_database
def test_a_name_that_the_terminal_cannot_show_is_escaped(installation, migrated):
    installation.env["PYTHONIOENCODING"] = "ascii"
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    (installation.folder / "guide.csv").write_bytes("title,days,start,end\nCafé,Mon,06:00,09:00\n".encode())
    assert "Caf\\xe9" in installation.run("load", "programmes", "guide.csv", "--channel", "fm", "--dry-run")
