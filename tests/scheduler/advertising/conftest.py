import pytest

from tests.scheduler.builders import add_breaks, ask


@pytest.fixture
def bakery(channel):
    """It has six spots of 30 s a day, from 07:20 to 12:20."""
    add_breaks(channel, *(f"{hour}:20" for hour in range(7, 13)), length=30)
    return ask(channel, "Bakery", whole_spots=True).advertiser
