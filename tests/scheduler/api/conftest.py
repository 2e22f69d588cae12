import pytest

from scheduler.models import Advertiser
from tests.scheduler.airing.conftest import aired  # noqa: F401
from tests.scheduler.api.calls import Program


@pytest.fixture
def bakery(channel):
    return Advertiser.objects.create(name="Bakery")


@pytest.fixture
def sales(channel):
    return Program()


@pytest.fixture
def playout(channel):
    return Program(playout=True)
