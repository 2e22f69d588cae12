import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0015_balances"),
    ]

    operations = [
        migrations.CreateModel(
            name="EarlierTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "min_length",
                    models.PositiveIntegerField(
                        help_text="The shortest slot that is of use.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(86400),
                        ],
                        verbose_name="slot length",
                    ),
                ),
                (
                    "whole_spots",
                    models.BooleanField(default=False, help_text="Every slot has exactly that length."),
                ),
                (
                    "max_per_break",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only for an advertisement of an exact length. Leave it empty for no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="most spots per break",
                    ),
                ),
                (
                    "max_total",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Leave it empty for no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(86400),
                        ],
                        verbose_name="most airtime per day",
                    ),
                ),
                (
                    "spots_per_week",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Without a number, the request gets as much as is fair.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="spots a week",
                    ),
                ),
                (
                    "promised",
                    models.BooleanField(
                        default=False,
                        help_text="Promised spots are placed first, and only an operator can change them.",
                    ),
                ),
                ("until", models.DateField()),
                ("windows", models.JSONField()),
            ],
            options={
                "ordering": ["until"],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("campaign", models.CharField(blank=True, default="", max_length=100)),
            ],
        ),
        migrations.CreateModel(
            name="OrderedDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                ("spots", models.PositiveSmallIntegerField()),
                ("length", models.PositiveIntegerField()),
                ("weekly", models.PositiveSmallIntegerField()),
                ("promised", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("note", models.CharField(blank=True, max_length=200)),
            ],
        ),
        migrations.AddField(
            model_name="channel",
            name="booked_until",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="entered_on",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="slot",
            name="request",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.request",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="max_per_break",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Only for an advertisement of an exact length. Leave it empty for no limit.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(1000),
                ],
                verbose_name="most spots per break",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="max_total",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="Leave it empty for no limit.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(86400),
                ],
                verbose_name="most airtime per day",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="min_length",
            field=models.PositiveIntegerField(
                help_text="The shortest slot that is of use.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(86400),
                ],
                verbose_name="slot length",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="promised",
            field=models.BooleanField(
                default=False,
                help_text="Promised spots are placed first, and only an operator can change them.",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="spots_per_week",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Without a number, the request gets as much as is fair.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(5000),
                ],
                verbose_name="spots a week",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="whole_spots",
            field=models.BooleanField(default=False, help_text="Every slot has exactly that length."),
        ),
        migrations.CreateModel(
            name="Debt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("start", models.PositiveIntegerField(null=True)),
                ("length", models.PositiveIntegerField()),
                ("stands", models.BooleanField(default=True)),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="debts",
                        to="scheduler.request",
                    ),
                ),
            ],
            options={
                "ordering": ["date", "pk"],
            },
        ),
        migrations.AddField(
            model_name="slot",
            name="makes_good",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.debt",
            ),
        ),
        migrations.AddIndex(
            model_name="slot",
            index=models.Index(
                condition=models.Q(("makes_good__isnull", False)), fields=["makes_good"], name="make_goods"
            ),
        ),
        migrations.AddField(
            model_name="earlierterms",
            name="request",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="earlier", to="scheduler.request"
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="advertiser",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="scheduler.advertiser"
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="order",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lines",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="orderedday",
            name="request",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="scheduler.request",
            ),
        ),
        migrations.AddField(
            model_name="settlement",
            name="made_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="settlement",
            name="request",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="scheduler.request"
            ),
        ),
        migrations.AddField(
            model_name="debt",
            name="settlement",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="debts",
                to="scheduler.settlement",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                fields=("advertiser", "campaign"), name="one_order_a_campaign"
            ),
        ),
        migrations.AddIndex(
            model_name="orderedday",
            index=models.Index(fields=["request", "date"], name="scheduler_o_request_f332b6_idx"),
        ),
    ]
