import pytest
from django.core.management import CommandError
from django.urls import reverse

from scheduler.formats.writing.spreadsheets import TEMPLATES
from scheduler.models import Advertiser
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, upload
from tests.scheduler.pages import soup, words

FILES = "/channels/fm/files/"
UNCLEAR = b"date,start,length\n03/04/2027,10:20,120\n"


@pytest.mark.parametrize("kind", TEMPLATES)
def test_a_template_loads_after_its_preview_and_only_once(operator, channel, kind):
    bakery = Advertiser.objects.create(name="Corner Bakery")
    rows = getattr(bakery if kind == "advertisements" else channel, kind)
    preview = upload(operator, kind, operator.get(reverse("template", args=[kind])).getvalue())
    assert "Nothing is saved yet" in words(operator.get(preview))
    assert not rows.exists()
    operator.post(preview)
    assert rows.count() == {"requests": 1}.get(kind, 2)
    assert "already been loaded" in words(operator.post(preview, follow=True))


def test_every_fault_is_listed_and_nothing_loads(operator, channel):
    page = operator.post(
        upload(operator, "breaks", b"days,start,length\ndaily,<b>,30\nMon,9:00,30\nnever,9:00,30\n")
    )
    assert [[cell.text[:5] for cell in row.select("td")] for row in soup(page).select("tbody tr")] == [
        ["2", "start", "“<b>”"],
        ["4", "days", "“neve"],
    ]
    assert not channel.breaks.exists()


def test_an_ambiguity_becomes_a_question(operator, channel):
    preview = upload(operator, "breaks", UNCLEAR)
    assert {option["value"] for option in soup(operator.get(preview)).select("[name=date_order] option")} == {
        "dmy",
        "mdy",
    }
    operator.post(f"{preview}?date_order=dmy")
    assert str(channel.breaks.get().date) == "2027-04-03"


def test_the_command_names_the_flag_that_settles_it(fairslot, channel, tmp_path):
    (path := tmp_path / "breaks.csv").write_bytes(UNCLEAR)
    with pytest.raises(CommandError, match="--date-order"):
        fairslot("load", "breaks", path, "--channel", "fm")
    fairslot("load", "breaks", path, "--channel", "fm", "--date-order", "mdy")
    assert "2027-03-04" in fairslot("export", "--channel", "fm", "--format", "breaks")


def test_a_log_with_warnings_shows_them_before_it_downloads(operator, channel):
    add_breaks(channel, "10:20", length=30)
    ask(channel, "Bakery")
    air(channel)
    query = {"format": "rivendell", "date": MONDAY}
    assert "Give one to: Bakery" in words(operator.get(FILES, query))
    Advertiser.objects.update(cart=7)
    assert "Sun 18 Jul 2027 is not approved" in words(operator.get(FILES, query))
    download = operator.get(FILES, query | {"anyway": 1})
    assert download["Content-Disposition"] == 'attachment; filename="fm-2027-07-19.txt"'
    assert download.getvalue().startswith(b"10:20:00  000007")


def test_a_title_may_stand_above_a_table_with_no_header(operator, channel):
    operator.post(
        upload(operator, "programmes", b"Our week\n\nMon 6am,Mon 10am,Breakfast\nTue 6am,Tue 9am,News\n")
    )
    assert [programme.title for programme in channel.programmes.all()] == ["Breakfast", "News"]
