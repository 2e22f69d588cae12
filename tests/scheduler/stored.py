from django.apps import apps

from scheduler.models import ApiToken, Attempt, Submission, User

ON_EVERY_VISIT = {User: ["last_login"], ApiToken: ["used_at", "calls"]}


def stored():
    """Every row, to show that something changed nothing."""
    return {
        model: [
            {name: value for name, value in row.items() if name not in ON_EVERY_VISIT.get(model, ())}
            for row in model.objects.order_by("pk").values()
        ]
        for model in apps.get_app_config("scheduler").get_models()
        if model not in (Attempt, Submission)
    }
