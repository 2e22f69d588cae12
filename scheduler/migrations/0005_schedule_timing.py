from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0004_sells_whole_day"),
    ]

    operations = [
        migrations.AddField(
            model_name="schedule",
            name="timing",
            field=models.JSONField(null=True),
        ),
    ]
