from collections.abc import Sequence

from django.db import transaction

from scheduler.models import Daypart
from scheduler.workflows import change_log


@transaction.atomic
def replace_dayparts(dayparts: Sequence[Daypart]) -> None:
    """Requests hold their own copies of a daypart's times, so none of them changes."""
    Daypart.objects.all().delete()
    Daypart.objects.bulk_create(dayparts)
    change_log.note(f"Set the dayparts: {', '.join(map(str, dayparts)) or 'none'}.")
