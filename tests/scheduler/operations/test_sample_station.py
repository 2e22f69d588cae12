"""The sample station is never mixed into a real one."""

import pytest

from scheduler.errors import Refused
from scheduler.models import Advertiser
from scheduler.workflows.operations.sample_station.station import create_station


@pytest.mark.parametrize("existing", ["channel", "operator"])
def test_an_installation_that_is_in_use_gets_no_sample(db, request, existing):
    request.getfixturevalue(existing)
    with pytest.raises(Refused, match="empty"):
        create_station()
    assert not Advertiser.objects.exists()
