"""Long work happens outside the write lock, and still yields to whatever was saved meanwhile."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from scheduler.errors import Refused
from scheduler.formats.writing.spreadsheets import TEMPLATES
from scheduler.models import Advertiser, Channel, Request, TrailEntry
from scheduler.workflows import change_log
from scheduler.workflows.files import loading, loading_programmes, loading_requests
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales.advertisers import save_advertiser
from scheduler.workflows.station import breaks, channels
from tests.scheduler.builders import add_breaks, ask, race

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def owner_of_the_advertisements(request, db):
    if "advertisements" in request.node.name:
        Advertiser.objects.create(name="Corner Bakery")


def elsewhere(job):
    """Run a job to its end on another connection, which fails rather than wait for a lock."""

    def run():
        impatient = {"sqlite": "PRAGMA busy_timeout = 0", "postgresql": "SET lock_timeout = 1"}
        try:
            connection.cursor().execute(impatient[connection.vendor])
            with transaction.atomic():
                job()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(run).result()


@pytest.fixture
def meanwhile(monkeypatch):
    """Holds up a function on its first calls, while another connection does a job."""

    def hold(module, name, *jobs):
        real, waiting = getattr(module, name), list(jobs)

        def held(*args, **options):
            if waiting:
                elsewhere(waiting.pop(0))
            return real(*args, **options)

        monkeypatch.setattr(module, name, held)

    return hold


@pytest.mark.parametrize(
    ("kind", "module", "step"),
    [
        *((kind, loading, f"read_{kind}") for kind in TEMPLATES),
        ("breaks", breaks, "check_hourly_limit"),
        ("requests", loading_requests, "_apply"),
        ("programmes", loading_programmes, "_report"),
    ],
)
def test_others_can_write_while_a_file_is_read_and_compared(channel, meanwhile, kind, module, step):
    meanwhile(module, step, lambda: change_log.note("Meanwhile", channel.lock()))
    load(kind, channel, TEMPLATES[kind].encode())
    assert [entry.text.split(":")[0] for entry in TrailEntry.objects.reverse()] == ["Meanwhile", kind.title()]


@pytest.mark.parametrize("kind", TEMPLATES)
@pytest.mark.parametrize("dry_run", [True, False])
def test_a_preview_or_a_repeated_load_only_reads(channel, kind, dry_run):
    load(kind, channel, TEMPLATES[kind].encode(), dry_run=dry_run)
    with CaptureQueriesContext(connection) as queries:
        assert load(kind, channel, TEMPLATES[kind].encode(), dry_run=dry_run).is_empty != dry_run
    assert [q["sql"] for q in queries if not q["sql"].startswith("SELECT") or " FOR " in q["sql"]] == []


def test_a_request_filed_meanwhile_is_not_overlapped(channel, meanwhile):
    Advertiser.objects.create(name="Corner Bakery")
    filed = {"campaign": "Rolls", "last": date(2030, 2, 1)}
    meanwhile(loading_requests, "_apply", lambda: ask(channel, "Corner Bakery", **filed))
    with pytest.raises(Refused, match="These dates overlap"):
        load("requests", channel, TEMPLATES["requests"].encode())
    assert Request.objects.count() == 1


def test_an_advertiser_added_meanwhile_is_not_added_again(channel, meanwhile):
    meanwhile(loading, "read_requests", lambda: save_advertiser(Advertiser(name="corner  bakery")))
    load("requests", channel, TEMPLATES["requests"].encode())
    assert list(Advertiser.objects.values_list("name", "cart")) == [("corner  bakery", "1001")]


@pytest.mark.parametrize(
    ("setting", "cause"), [({"archived": True}, "archived"), ({"hourly_limit": 1}, "limit")]
)
def test_a_setting_changed_meanwhile_holds(channel, meanwhile, setting, cause):
    meanwhile(loading, "read_breaks", lambda: Channel.objects.update(**setting))
    with pytest.raises(Refused, match=cause):
        load("breaks", channel, TEMPLATES["breaks"].encode())
    assert not channel.breaks.exists()


def test_a_guide_is_read_again_on_a_clock_that_changed_meanwhile(channel, meanwhile):
    meanwhile(loading, "read_programmes", lambda: Channel.objects.update(time_zone="Asia/Tokyo"))
    load("programmes", channel, b"2027-07-19,10:00,11:00,Jazz")
    assert channel.programmes.get().starts_at == datetime(2027, 7, 19, 1, tzinfo=UTC)


def test_a_new_hourly_limit_meets_a_break_added_meanwhile(channel, meanwhile):
    meanwhile(channels, "check_hourly_limit", lambda: add_breaks(channel, "10:20"))
    channel.hourly_limit = 1
    with pytest.raises(Refused, match="would hold 2 min"):
        channels.save_channel(channel)


def test_a_load_that_is_always_overtaken_gives_up(channel, meanwhile):
    renamings = [lambda n=n: Channel.objects.update(name=f"FM {n}") for n in range(9)]
    meanwhile(breaks, "check_hourly_limit", *renamings)
    with pytest.raises(Refused, match="Try again"):
        load("breaks", channel, TEMPLATES["breaks"].encode())
    assert not channel.breaks.exists()


@pytest.mark.parametrize("kind", TEMPLATES)
def test_a_file_confirmed_twice_at_once_loads_once(channel, kind):
    assert race(*[lambda: load(kind, channel, TEMPLATES[kind].encode())] * 2) == [None, None]
    assert TrailEntry.objects.count() == 1


def test_a_failure_in_the_last_write_leaves_nothing(channel, monkeypatch):
    monkeypatch.setattr(change_log, "note", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load("requests", channel, TEMPLATES["requests"].encode())
    assert not Advertiser.objects.exists()


def test_rows_keep_their_owners_across_many_statements(channel):
    def table(extra):
        rows = (
            f"Shop {n},2027-01-01,2027-01-02,daily,,,{n + extra},Show {n + extra}" for n in range(1, 1001)
        )
        return "\n".join(["advertiser,first_day,last_day,days,from,to,min_length,programme", *rows]).encode()

    for extra in (0, 1):
        load("requests", channel, table(extra))
        stored = Request.objects.values_list("advertiser__name", "min_length", "windows__programme")
        assert list(stored) == [(f"Shop {n}", n + extra, f"Show {n + extra}") for n in range(1, 1001)]


def test_archiving_an_advertiser_takes_no_more_statements_for_more_requests(channel, monkeypatch):
    monkeypatch.setattr(change_log, "MOST_LINES", 2)
    counts = []
    for name, days in (("Bakery", 3), ("Cinema", 9)):
        for day in range(1, days + 1):
            advertiser = ask(channel, name, first=date(2027, 2, day), last=date(2027, 2, day)).advertiser
        advertiser.archived = True
        with CaptureQueriesContext(connection) as queries:
            save_advertiser(advertiser)
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert not Request.objects.active().exists()
