import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0006_schedule_copy_of"),
    ]

    operations = [
        migrations.CreateModel(
            name="Block",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_day", models.DateField()),
                ("start", models.TimeField()),
                ("last_day", models.DateField()),
                ("end", models.TimeField()),
                ("reason", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ["first_day", "start", "pk"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="share",
            name="one_share_each",
        ),
        migrations.AddField(
            model_name="advertiser",
            name="separation",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(720)],
                verbose_name="minutes between its spots",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="separation",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(720)],
                verbose_name="minutes between one advertiser's spots",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="spot_lengths",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="notice",
            name="campaign",
            field=models.CharField(blank=True, default="", max_length=100),
        ),
        migrations.AddField(
            model_name="notice",
            name="cause",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="pin",
            name="campaign",
            field=models.CharField(blank=True, default="", max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="campaign",
            field=models.CharField(blank=True, default="", max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="final_spots",
            field=models.PositiveSmallIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="off_from",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="ordered_until",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="promised",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="request",
            name="spots_per_week",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="station_max_per_break",
            field=models.PositiveSmallIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="station_max_total",
            field=models.PositiveIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="station_spots_per_week",
            field=models.PositiveSmallIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="station_until",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="schedule",
            name="orders",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="share",
            name="campaign",
            field=models.CharField(blank=True, default="", max_length=100),
        ),
        migrations.AddField(
            model_name="share",
            name="due",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="share",
            name="fair_share",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="share",
            name="is_cut",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="share",
            name="min_length",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="share",
            name="promised",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="share",
            name="whole_spots",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="slot",
            name="campaign",
            field=models.CharField(blank=True, default="", max_length=100),
        ),
        migrations.AddConstraint(
            model_name="share",
            constraint=models.UniqueConstraint(
                fields=("schedule", "advertiser", "campaign"), name="one_share_a_campaign"
            ),
        ),
        migrations.AddField(
            model_name="block",
            name="channel",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="blocks", to="scheduler.channel"
            ),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("last_day__gt", models.F("first_day")),
                    models.Q(("end__gt", models.F("start")), ("last_day", models.F("first_day"))),
                    _connector="OR",
                ),
                name="block_is_not_empty",
            ),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.UniqueConstraint(
                fields=("channel", "first_day", "start", "last_day", "end"), name="blocked_once"
            ),
        ),
    ]
