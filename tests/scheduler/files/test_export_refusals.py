"""An export that cannot be what was asked for is refused."""

import pytest
from django.core.management import CommandError

from tests.scheduler.builders import add_breaks, air, ask


@pytest.fixture(autouse=True)
def _station(channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    ask(channel, "Cinema")


@pytest.mark.parametrize("kind", ["breaks", "requests"])
def test_a_whole_table_is_not_passed_off_as_one_advertisers_part(fairslot, kind):
    export = ["export", "--channel=fm", f"--format={kind}"]
    assert "daily" in fairslot(*export)
    with pytest.raises(CommandError, match=kind):
        fairslot(*export, "--advertiser=Bakery")


@pytest.mark.parametrize("kind", ["csv", "ics", "problem", "rivendell"])
def test_a_schedule_needs_its_date(channel, fairslot, kind):
    air(channel)
    with pytest.raises(CommandError, match=r"\bdate\b"):
        fairslot("export", "--channel=fm", f"--format={kind}")


def test_there_is_no_template_of_an_unknown_kind(operator):
    statuses = [operator.get(f"/templates/{kind}.csv").status_code for kind in ("breaks", "invoices")]
    assert statuses == [200, 404]
