import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0009_column_choices"),
    ]

    operations = [
        migrations.CreateModel(
            name="Audio",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.BinaryField()),
                ("digest", models.CharField(max_length=64)),
                ("suffix", models.CharField(max_length=8)),
                ("seconds", models.FloatField()),
                ("tag", models.CharField(blank=True, max_length=200)),
            ],
        ),
        migrations.CreateModel(
            name="LoadedLog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("first", models.DateTimeField()),
                ("last", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Play",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("aired", "Aired"),
                            ("cut short", "Cut short"),
                            ("missed", "Missed"),
                            ("unconfirmed", "Unconfirmed"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("at", models.DateTimeField(null=True)),
                ("seconds", models.PositiveIntegerField(null=True)),
                (
                    "witness",
                    models.CharField(
                        choices=[("log", "Log"), ("presenter", "Presenter"), ("operator", "Operator")],
                        max_length=10,
                    ),
                ),
                ("source", models.CharField(max_length=300)),
            ],
        ),
        migrations.AddField(
            model_name="channel",
            name="audio_folder",
            field=models.CharField(
                blank=True,
                max_length=200,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?!#)[^\\x00-\\x1f\\x7f-\\x9f\\u2028\\u2029]*\\Z", "Write one folder's path."
                    )
                ],
                verbose_name="folder of the audio on the playout computer",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="playlist_name",
            field=models.CharField(
                default="%Y-%m-%d_%H-%M",
                max_length=100,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?![. ])(?:%[YymdHMSan]|[A-Za-z0-9_. -])+\\Z",
                        "Use only letters, digits, spaces, hyphens, dots, underscores and %%Y %%y %%m %%d %%H %%M %%S %%a %%n.",
                    )
                ],
                verbose_name="name of a break's playlist",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="studio_token",
            field=models.CharField(editable=False, max_length=64, null=True, unique=True),
        ),
        migrations.AddField(
            model_name="request",
            name="written_off",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="share",
            name="ordered",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="share",
            name="request",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.request",
            ),
        ),
        migrations.AddField(
            model_name="slot",
            name="cart",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="slot",
            name="rotation",
            field=models.PositiveBigIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="slot",
            name="advertiser",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="slots",
                to="scheduler.advertiser",
            ),
        ),
        migrations.CreateModel(
            name="Advertisement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("campaign", models.CharField(blank=True, default="", max_length=100)),
                ("title", models.CharField(max_length=200)),
                (
                    "length",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(86400),
                        ]
                    ),
                ),
                ("first_day", models.DateField(blank=True, null=True)),
                ("last_day", models.DateField(blank=True, null=True)),
                (
                    "rotation",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "cart",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999),
                        ],
                        verbose_name="cart number",
                    ),
                ),
                ("script", models.TextField(blank=True, max_length=5000)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=300)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "advertiser",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="advertisements",
                        to="scheduler.advertiser",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="slot",
            name="advertisement",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.advertisement",
            ),
        ),
        migrations.AddIndex(
            model_name="slot",
            index=models.Index(fields=["advertiser", "schedule"], name="scheduler_s_adverti_db5a09_idx"),
        ),
        migrations.AddField(
            model_name="advertisement",
            name="audio",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="advertisements",
                to="scheduler.audio",
            ),
        ),
        migrations.AddField(
            model_name="loadedlog",
            name="channel",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="logs", to="scheduler.channel"
            ),
        ),
        migrations.AddField(
            model_name="play",
            name="instead",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.advertisement",
            ),
        ),
        migrations.AddField(
            model_name="play",
            name="promise",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.request",
            ),
        ),
        migrations.AddField(
            model_name="play",
            name="slot",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="play", to="scheduler.slot"
            ),
        ),
        migrations.AddConstraint(
            model_name="advertisement",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="advertisement_dates_in_order",
                violation_error_message="The last day is before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="loadedlog",
            constraint=models.UniqueConstraint(fields=("channel", "date"), name="one_log_per_date"),
        ),
    ]
