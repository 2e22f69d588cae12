"""The audio of a form that was refused. A page cannot fill in a file field, so it waits here for a day."""

from django.db import transaction

from scheduler.models import Upload, User


@transaction.atomic
def keep(sender: User, name: str, content: bytes) -> Upload:
    """It replaces whatever was kept for that person before."""
    forget(sender)
    return Upload.objects.create(sender=sender, kind="audio", name=name, content=content)


def forget(sender: User) -> None:
    Upload.objects.filter(sender=sender).only("pk").delete()
