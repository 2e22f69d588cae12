"""Record who made each link. The makers of the invitations already stored are unknown."""

from datetime import timedelta

import django.db.models.deletion
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.utils import timezone

INVITATION_LIFE = timedelta(days=14)


def recognise_first_run_links(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """They are for an operator, have no address, and were made before any operator joined."""
    invitations = apps.get_model("scheduler", "Invitation").objects.filter(advertiser=None)
    early = invitations.filter(used_at=None, email="")
    if first_joined := invitations.aggregate(at=models.Min("used_at"))["at"]:
        early = early.filter(expires_at__lte=first_joined + INVITATION_LIFE)
    early.update(origin="first-run")


def revoke_doubtful_invitations(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """If an operator has been switched off, any of the rest may be theirs."""
    if not apps.get_model("scheduler", "User").objects.filter(is_operator=True, is_active=False).exists():
        return
    now = timezone.now()
    invitations = apps.get_model("scheduler", "Invitation").objects
    doubtful = invitations.filter(origin="unknown", used_at=None, expires_at__gt=now)
    for invitation in doubtful.order_by("pk"):
        whom = invitation.advertiser.name if invitation.advertiser else "an operator"
        address = f" ({invitation.email})" if invitation.email else ""
        text = (
            f"Revoked the invitation for {whom}{address}: an operator who is switched off may have made it."
        )
        apps.get_model("scheduler", "TrailEntry").objects.create(at=now, text=text)
    doubtful.update(revoked_at=now)


def settle(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Indexes are built last, and PostgreSQL builds none on a table that has checks pending."""
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0002_dayparts"),
    ]

    operations = [
        migrations.AddField(
            model_name="invitation",
            name="made_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="invitation",
            name="origin",
            field=models.CharField(
                choices=[
                    ("operator", "an operator"),
                    ("command", "the addoperator command"),
                    ("first-run", "the server, for the first operator"),
                    ("forgotten", "a visitor to the “Forgotten password” page"),
                    ("unknown", "someone unknown, before an upgrade"),
                ],
                default="unknown",
                max_length=16,
            ),
        ),
        migrations.AddField(
            model_name="invitation",
            name="revoked_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.CreateModel(
            name="PasswordLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("operator", "an operator"),
                            ("command", "the addoperator command"),
                            ("first-run", "the server, for the first operator"),
                            ("forgotten", "a visitor to the “Forgotten password” page"),
                            ("unknown", "someone unknown, before an upgrade"),
                        ],
                        default="unknown",
                        max_length=16,
                    ),
                ),
                ("expires_at", models.DateTimeField()),
                ("used_at", models.DateTimeField(null=True)),
                ("revoked_at", models.DateTimeField(null=True)),
                ("made_at", models.DateTimeField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="password_links",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RunPython(recognise_first_run_links, migrations.RunPython.noop),
        migrations.RunPython(revoke_doubtful_invitations, migrations.RunPython.noop),
        migrations.RunPython(settle, migrations.RunPython.noop),
    ]
