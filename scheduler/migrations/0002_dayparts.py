from datetime import time

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

WORKDAYS, WEEKEND, EVERY_DAY = 0b0011111, 0b1100000, 0b1111111
USUAL = [
    ("Morning drive", WORKDAYS, 6, 10),
    ("Midday", WORKDAYS, 10, 15),
    ("Afternoon drive", WORKDAYS, 15, 19),
    ("Evening", EVERY_DAY, 19, 0),
    ("Overnight", EVERY_DAY, 0, 6),
    ("Weekend daytime", WEEKEND, 8, 19),
]


def add_usual_dayparts(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    daypart = apps.get_model("scheduler", "Daypart")
    daypart.objects.using(editor.connection.alias).bulk_create(
        daypart(name=name, days=days, start=time(start), end=time(end)) for name, days, start, end in USUAL
    )


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0001_initial")]
    operations = [migrations.RunPython(add_usual_dayparts, migrations.RunPython.noop)]
