import pytest

from tests.scheduler.builders import add_breaks
from tests.scheduler.ledger.desk import Desk


@pytest.fixture
def desk(channel, operator, set_now):
    """On the Sunday before the usual week, with six breaks a day that hold two spots each."""
    set_now("2027-07-18T12:00Z")
    add_breaks(channel, "08:20", "09:20", "10:20", "15:20", "16:20", "17:20", length=60)
    return Desk(channel, operator, set_now)
