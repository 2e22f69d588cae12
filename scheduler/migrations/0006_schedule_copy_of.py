import re

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def read_notes(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Stored copies say where they came from only in their note."""
    schedules = apps.get_model("scheduler", "Schedule").objects
    for pk, note in list(schedules.filter(note__startswith="A copy of").values_list("pk", "note")):
        if found := re.match(r"A copy of version (\d+)\.", note):
            schedules.filter(pk=pk).update(copy_of=int(found[1]))


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0005_schedule_timing")]
    operations = [
        migrations.AddField("schedule", "copy_of", models.PositiveIntegerField(null=True)),
        migrations.RunPython(read_notes, migrations.RunPython.noop),
    ]
