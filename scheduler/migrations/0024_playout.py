import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import scheduler.models.channels


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0023_carts_as_text"),
    ]

    operations = [
        migrations.AddField(
            model_name="channel",
            name="log_encoding",
            field=models.CharField(
                choices=[
                    ("utf-8", "UTF-8"),
                    ("utf-8-sig", "UTF-8 with a byte-order mark"),
                    ("cp1252", "Windows, Western (ANSI)"),
                    ("cp1250", "Windows, Central European"),
                    ("cp1251", "Windows, Cyrillic"),
                    ("ascii", "ASCII, without accents"),
                ],
                default="utf-8",
                max_length=20,
                verbose_name="encoding",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="log_line",
            field=models.CharField(
                default="{time} {cart:8} {title}", max_length=300, verbose_name="line for each spot"
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="log_name",
            field=models.CharField(
                default="%Y-%m-%d.log",
                max_length=100,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?![. ])(?:%[Yymda]|[A-Za-z0-9_. -])+(?<![. ])\\Z",
                        "Use only letters, digits, spaces, hyphens, dots, underscores and %%Y %%y %%m %%d %%a, with no dot at either end.",
                    )
                ],
                verbose_name="name of a date's log",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="playout_formats",
            field=models.JSONField(blank=True, default=scheduler.models.channels.only_playlists),
        ),
        migrations.AlterField(
            model_name="audio",
            name="digest",
            field=models.CharField(db_index=True, max_length=64),
        ),
        migrations.CreateModel(
            name="PlayoutFolder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.CharField(max_length=50)),
                ("seen_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("last_day", models.DateField(null=True)),
                ("troubles", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                ("answers", models.JSONField(default=dict)),
                (
                    "channel",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="scheduler.channel"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DroppedLog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("stamp", models.CharField(blank=True, max_length=64)),
                ("size", models.PositiveBigIntegerField(default=0)),
                ("digest", models.CharField(blank=True, max_length=64)),
                ("date", models.DateField(null=True)),
                ("is_read", models.BooleanField(default=False)),
                ("is_dated", models.BooleanField(default=False)),
                ("answered_until", models.DateField(null=True)),
                ("read_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("result", models.TextField(blank=True)),
                ("asks_from", models.DateTimeField(null=True)),
                (
                    "channel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="dropped_logs",
                        to="scheduler.channel",
                    ),
                ),
                (
                    "upload",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="dropped",
                        to="scheduler.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["-read_at", "name"],
                "constraints": [
                    models.UniqueConstraint(fields=("channel", "name"), name="one_row_per_dropped_log")
                ],
            },
        ),
    ]
