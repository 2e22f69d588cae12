import pytest

from tests.scheduler.builders import add_breaks


@pytest.fixture
def channel(channel):
    """Room for eight spots of 30 s in a day."""
    add_breaks(channel, "07:20", "08:20", "09:20", "10:20", length=60)
    return channel
