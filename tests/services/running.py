"""A running station as the fault tests see it: from outside, through its pages, feeds and database."""

import json
import sqlite3
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

import psycopg
import requests

from allocation import Problem, audit
from tests.gate import Gate
from tests.programs import Installation, made_once, wait_until
from tests.services.forms import PASSWORD, Visitor

DAY = date.today() + timedelta(days=3)
SEED = ["shell", "-c", f"from tests.services.seed import seed; seed('{DAY}')"]


@made_once
def seeded_sqlite(folder):
    (pattern := Installation(folder)).copy_in_tables()
    pattern.run(*SEED)


class Run(NamedTuple):
    status: str
    attempts: int


class Station:
    """Starts with DAY approved, and remembers what that put on air."""

    def __init__(self, installation):
        self.installation, self.url = installation, installation.url
        if "DATABASE_URL" in installation.env:
            installation.run(*SEED)
        else:
            installation.copy_in_tables(seeded_sqlite())
        self.gate = Gate(installation.folder, installation.env)
        self.server = installation.serve()
        self.operator = self.sign_in()
        self.approved = self.on_air()

    def sign_in(self):
        visitor = Visitor(self.url)
        visitor.press("Sign in", username="operator@example.org", password=PASSWORD)
        return visitor

    @contextmanager
    def database(self):
        if url := self.installation.env.get("DATABASE_URL"):
            database = psycopg.connect(url)
        else:
            database = sqlite3.connect(self.installation.folder / "data" / "fairslot.sqlite3", timeout=60)
        with closing(database), database:
            yield database

    def sql(self, statement):
        with self.database() as database:
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def post(self, path, **fields):
        """Send a form as the operator, on a connection of its own."""
        cookies = self.operator.session.cookies.get_dict()
        with requests.Session() as session:
            session.trust_env = False
            session.cookies.update(cookies)
            fields["csrfmiddlewaretoken"] = cookies["csrftoken"]
            response = session.post(self.url + path, fields, timeout=60)
        assert response.status_code == 200, self.server.output
        return response

    def plan(self, on=DAY, method="best"):
        page = self.post(f"/channels/fm/{on}/", method=method, effort="quick")
        return int(page.url.split("/")[-2])

    def plan_days(self, first, count):
        last = first + timedelta(days=count - 1)
        self.post("/channels/fm/", action="plan", first=first, last=last, method="best", effort="quick")
        return [pk for (pk,) in self.sql("SELECT id FROM scheduler_schedule ORDER BY id")][-count:]

    def run(self, pk):
        return Run(*self.sql(f"SELECT status, attempts FROM scheduler_schedule WHERE id = {pk}")[0])

    def plan_and_hold(self, on=DAY):
        """A run that stays under way, with its heartbeat, until the gate releases it."""
        self.gate.hold_next()
        self.worker_held_at(pk := self.plan(on))
        return pk

    def worker_held_at(self, pk, attempt=1):
        worker = self.gate.arrival()
        assert self.run(pk) == ("running", attempt)
        return worker

    def outcome(self, pk):
        wait_until(lambda: self.run(pk).status not in ("queued", "running"), seconds=120)
        return self.run(pk)

    def workers(self):
        """The process ids of this installation's workers that have reported in, the latest last."""
        names = self.sql("SELECT name FROM scheduler_worker ORDER BY seen_at")
        return [int(name.partition("@")[0]) for (name,) in names]

    def skip_the_silence(self, pk):
        """Spares a test the 20 s after which a run is taken for lost."""
        long_ago = datetime.now(UTC) - timedelta(days=2)
        self.sql(f"UPDATE scheduler_schedule SET heartbeat_at = '{long_ago:%F %T}' WHERE id = {pk}")

    def page(self, path):
        self.operator.open(self.url + path, timeout=60).raise_for_status()
        return self.operator.words

    def feed(self, kind="channel"):
        [(token,)] = self.sql(f"SELECT feed_token FROM scheduler_{kind} ORDER BY id LIMIT 1")
        response = self.operator.session.get(f"{self.url}/feeds/{kind}/{token}.ics", timeout=60)
        response.raise_for_status()
        return response.content

    def on_air(self):
        slots = self.sql(
            'SELECT schedule_id, advertiser_id, start, "end" FROM scheduler_slot WHERE schedule_id IN '
            "(SELECT id FROM scheduler_schedule WHERE status = 'approved') ORDER BY schedule_id, start"
        )
        assert slots
        return slots, self.feed("channel"), self.feed("advertiser")

    def assert_whole(self, drafts):
        """What was approved is untouched, these are the only drafts, and nothing is half written."""
        assert self.on_air() == self.approved
        found = self.sql("SELECT id FROM scheduler_schedule WHERE status = 'draft'")
        assert sorted(pk for (pk,) in found) == sorted(drafts)
        self.assert_nothing_half_written()

    def assert_nothing_half_written(self):
        for pk, status, text in self.sql("SELECT id, status, CAST(problem AS TEXT) FROM scheduler_schedule"):
            of_it = f"WHERE schedule_id = {pk}"
            shares = self.sql(f"SELECT advertiser_id, name, airtime FROM scheduler_share {of_it}")
            slots = self.sql(f'SELECT advertiser_id, start, "end" FROM scheduler_slot {of_it}')
            if text == "{}":
                assert (status in ("failed", "discarded"), shares, slots) == (True, [], [])
                continue
            own = {name: [(s, e) for owner, s, e in slots if owner == who] for who, name, _ in shares}
            verdict = audit(Problem.from_dict(json.loads(text)), own)
            assert slots
            assert (verdict.broken, verdict.measures.below_floor) == ((), 0)
            assert {name: airtime for _, name, airtime in shares} == {
                name: found.airtime for name, found in verdict.advertisers.items()
            }
