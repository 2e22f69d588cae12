from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def go_on_as_before(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Only a new station is asked whether requests should wait to be accepted."""
    database = editor.connection.alias
    if apps.get_model("scheduler", "Channel").objects.using(database).exists():
        stations = apps.get_model("scheduler", "Station").objects.using(database)
        stations.update_or_create(id=1, defaults={"accepts_requests": False})


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0019_lines_numbers_and_prices")]
    operations = [migrations.RunPython(go_on_as_before, migrations.RunPython.noop)]
