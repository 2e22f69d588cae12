from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def keep_to_breaks(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    channels = apps.get_model("scheduler", "Channel").objects.using(editor.connection.alias)
    channels.filter(breaks__isnull=False).update(sells_whole_day=False)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0003_account_links")]
    operations = [
        migrations.AddField("channel", "sells_whole_day", models.BooleanField(default=True, editable=False)),
        migrations.RunPython(keep_to_breaks, migrations.RunPython.noop),
    ]
