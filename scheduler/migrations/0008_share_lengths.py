from collections import defaultdict
from typing import Any

from django.db import migrations

AT_A_TIME = 500


def copy_lengths(apps: Any, _editor: Any) -> None:
    """A stored share learns the length of its spots from its schedule's problem."""
    schedules, shares = (apps.get_model("scheduler", name).objects for name in ("Schedule", "Share"))
    for pk in list(schedules.values_list("pk", flat=True)):
        alike = defaultdict(list)
        for entry in schedules.values_list("problem", flat=True).get(pk=pk).get("advertisers", []):
            alike[entry["min_length"], entry.get("whole_spots", False)].append(entry["name"])
        for (min_length, whole_spots), names in alike.items():
            for first in range(0, len(names), AT_A_TIME):
                named = shares.filter(schedule=pk, name__in=names[first : first + AT_A_TIME])
                named.update(min_length=min_length, whole_spots=whole_spots)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0007_orders_and_blocks")]

    operations = [migrations.RunPython(copy_lengths, migrations.RunPython.noop)]
