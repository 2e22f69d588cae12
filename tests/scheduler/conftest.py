import io
from datetime import UTC, datetime
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import timezone

from scheduler.models import Daypart
from scheduler.workflows.people.accounts import create_user
from scheduler.workflows.planning import runs
from tests.scheduler.builders import PASSWORD, add_channel


@pytest.fixture(autouse=True)
def set_now(monkeypatch):
    """Stops the application's clock on 1 January 2027, or wherever a test moves it."""

    def move(text):
        monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(text).astimezone(UTC))

    move("2027-01-01T00:00Z")
    return move


@pytest.fixture(autouse=True)
def no_heartbeat(monkeypatch):
    """Its thread cannot see a test's uncommitted rows, so it would take any slow run for a cancelled one."""
    monkeypatch.setattr(runs, "HEARTBEAT_SECONDS", 3600)


@pytest.fixture
def db(db):
    """A test with real transactions empties every table, so the migration's dayparts may be gone."""
    if not Daypart.objects.exists():
        import_module("scheduler.migrations.0002_dayparts").add_usual_dayparts(
            apps, connection.schema_editor()
        )


@pytest.fixture
def channel(db):
    return add_channel()


@pytest.fixture
def sign_in(db, settings):
    """A client for a new account: an advertiser's, or given None an operator's."""
    settings.SESSION_COOKIE_AGE = 10**9  # so that moving the clock signs nobody out

    def client_for(advertiser):
        client = Client()
        email = f"advertiser{advertiser.pk}@example.org" if advertiser else "operator@example.org"
        client.user = create_user(email, PASSWORD, advertiser)
        client.force_login(client.user)
        return client

    return client_for


@pytest.fixture
def operator(sign_in):
    return sign_in(None)


@pytest.fixture
def fairslot(db):
    """Runs a command in this process and returns what it printed."""

    def run(*args):
        call_command(*map(str, args), stdout=(output := io.StringIO()))
        return output.getvalue()

    return run
