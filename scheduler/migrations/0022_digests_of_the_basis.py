import hashlib
import json
from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

NOT_ASKED = ("name", "owner", "pinned", "previous", "owed", "balance", "fair_share", "heard")


def digest(schedule: Any) -> str:
    keys = {row[0]: row[1:] for row in schedule.shares.values_list("name", "advertiser", "campaign", "line")}
    problem = schedule.problem
    entries = {entry["name"]: entry for entry in (*problem["advertisers"], *schedule.uncut)}
    lines = [
        (keys[name], {term: value for term, value in entry.items() if term not in NOT_ASKED})
        for name, entry in entries.items()
        if entry["windows"] and name in keys
    ]
    offered = sorted(problem.get("breaks", [[0, problem["length"]]]))
    facts = [schedule.time_zone, str(schedule.day_start), offered, sorted(lines)]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def describe_anew(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """From what each version stores, so that it is out of date exactly if it was."""
    schedules = apps.get_model("scheduler", "Schedule").objects.using(editor.connection.alias)
    for pk in list(schedules.exclude(fingerprint="").values_list("pk", flat=True)):
        own = schedules.filter(pk=pk)
        own.update(fingerprint=digest(own.only("problem", "uncut", "time_zone", "day_start").get()))


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0021_planning_ahead")]
    operations = [migrations.RunPython(describe_anew, migrations.RunPython.noop)]
