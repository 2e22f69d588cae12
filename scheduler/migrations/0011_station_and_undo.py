import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0010_advertisements_and_plays"),
    ]

    operations = [
        migrations.AddField(
            model_name="channel",
            name="reminded_of",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="schedule",
            name="undo_steps",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="schedule",
            name="undone",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="trailentry",
            name="advertiser",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.advertiser",
            ),
        ),
        migrations.AddField(
            model_name="trailentry",
            name="overtakes",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(
                        default=1, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=100)),
                (
                    "twelve_hour",
                    models.BooleanField(
                        choices=[(False, "18:20"), (True, "6:20 pm")], default=False, verbose_name="clock"
                    ),
                ),
                (
                    "date_format",
                    models.CharField(
                        choices=[
                            ("dmy", "Mon 19 Jul 2027"),
                            ("mdy", "Mon, Jul 19, 2027"),
                            ("ymd", "Mon 2027-07-19"),
                        ],
                        default="dmy",
                        max_length=3,
                        verbose_name="dates",
                    ),
                ),
                ("reminder_time", models.TimeField(blank=True, null=True)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_station")],
            },
        ),
    ]
