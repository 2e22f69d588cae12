import pytest

from scheduler.workflows.playout.folder_job import Keeper
from tests.scheduler.builders import add_breaks, advertise, air, order
from tests.sounds import tone


@pytest.fixture
def monday(channel, set_now):
    """Approved, with the bakery and the cinema in each of three breaks. It is an hour before the first."""
    set_now("2027-07-18T12:00Z")
    add_breaks(channel, "07:20", "08:20", "09:20", length=60)
    order(channel, "Bakery", 21), order(channel, "Cinema", 21)
    advertise("Bakery", "Rolls", cart="1001", audio=tone(30, 500))
    advertise("Cinema", "Films", cart="1002", audio=tone(30, 700))
    schedule = air(channel)
    set_now("2027-07-19T06:20+01:00")
    return schedule


@pytest.fixture
def folder(settings, tmp_path):
    (root := tmp_path / "playout").mkdir()
    settings.PLAYOUT_FOLDER = root
    return root / "fm"


@pytest.fixture
def keep(folder, caplog):
    """Two rounds, since a log gets one to be finished. None may fail."""
    keeper = Keeper()

    def rounds():
        keeper.one_round()
        keeper.one_round()
        assert not [record.exc_text for record in caplog.records if record.exc_info]

    return rounds


@pytest.fixture
def today(operator):
    return lambda: operator.get("/today/").text
