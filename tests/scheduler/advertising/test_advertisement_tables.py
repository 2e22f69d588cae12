from datetime import date

import pytest
from django.core.management import CommandError

from scheduler.models import Advertisement
from tests.scheduler.builders import upload
from tests.scheduler.pages import words
from tests.sounds import tone

HEADER = "advertiser,title,length,file\n"


@pytest.fixture
def load(fairslot, bakery, tmp_path):
    (folder := tmp_path / "copy").mkdir()
    for path in (folder / "rolls.wav", tmp_path / "outside.wav"):
        path.write_bytes(tone(30))

    def run(text):
        (folder / "table.csv").write_text(text)
        return fairslot("load", "advertisements", folder / "table.csv", "--channel", "fm")

    return run


def test_every_column_is_read_and_loading_again_changes_nothing(load):
    table = "advertiser,title,length,first_day,last_day,campaign,rotation,cart,script,file\n"
    table += 'bakery,Rolls,:30,2027-07-01,2027-07-31,Summer,3,001002,"Warm,\nand fresh",rolls.wav\n'
    assert "1 added" in load(table)
    assert "0 added, 0 changed, 1 unchanged" in load(table)
    rolls = Advertisement.objects.approved().get()
    assert (rolls.first_day, rolls.last_day) == (date(2027, 7, 1), date(2027, 7, 31))
    assert (rolls.campaign, rolls.rotation, rolls.cart) == ("Summer", 3, "001002")
    assert (rolls.script, bytes(rolls.audio.content)) == ("Warm,\nand fresh", tone(30))


def test_a_later_table_changes_only_the_columns_that_it_has(load):
    load(HEADER + "Bakery,Rolls,30,rolls.wav\n")
    assert "1 changed" in load("advertiser,title,length,cart\nBakery,Rolls,30,7\n")
    rolls = Advertisement.objects.approved().get()
    assert (rolls.cart, rolls.audio.seconds) == ("7", 30)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bakerie,Cakes,30,", "Is it “Bakery”"),
        ("Bakery,Cakes,15,rolls.wav", "too long for a slot of 15 s"),
        ("Bakery,Cakes,30,cakes.wav", "no file “cakes.wav”"),
        ("Bakery,Cakes,30,../outside.wav", "not in the table's folder"),
        ("Bakery,Cakes,30,table.csv", "not audio"),
        ("Bakery,rolls,30,", "Row 2 has the same"),
    ],
)
def test_a_faulty_row_loads_nothing(load, row, cause):
    with pytest.raises(CommandError, match=cause):
        load(f"{HEADER}Bakery,Rolls,30,rolls.wav\n{row}\n")
    assert not Advertisement.objects.exists()


def test_an_uploaded_table_cannot_name_a_file_on_the_server(operator, bakery, tmp_path):
    (tmp_path / "rolls.wav").write_bytes(tone(30))
    preview = upload(operator, "advertisements", f"{HEADER}Bakery,Rolls,30,{tmp_path}/rolls.wav".encode())
    assert "only from the shell" in words(operator.post(preview))
