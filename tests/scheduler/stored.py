from contextlib import contextmanager

from django.apps import apps
from django.db import connection

from scheduler.models import ApiToken, Attempt, Submission, User

ON_EVERY_VISIT = {User: ["last_login"], ApiToken: ["used_at", "calls"]}
MODELS = [
    model for model in apps.get_app_config("scheduler").get_models() if model not in (Attempt, Submission)
]


def stored(models=MODELS):
    """Every row, to show that something changed nothing."""
    return {
        model: [
            {name: value for name, value in row.items() if name not in ON_EVERY_VISIT.get(model, ())}
            for row in model.objects.order_by("pk").values()
        ]
        for model in models
    }


@contextmanager
def watching():
    """Gives the earlier rows of just those tables that are written to, to compare with `stored(before)`."""
    before = {}

    def read_first(execute, sql, *rest):
        if not sql.startswith("SELECT"):
            before.update(stored(m for m in MODELS if m not in before and m._meta.db_table in sql))
        return execute(sql, *rest)

    with connection.execute_wrapper(read_first):
        yield before
