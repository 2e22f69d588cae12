"""The station's health, for a monitor and for operators."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from scheduler.workflows.operations.health import PARTS, is_well


@login_not_required
@never_cache
def report(request: HttpRequest) -> JsonResponse:
    asked = request.GET.getlist("part") or list(PARTS)
    if not set(asked) <= set(PARTS):
        return JsonResponse({"error": f"The parts are: {', '.join(PARTS)}."}, status=400)
    found = {part: is_well(part) for part in PARTS if part in asked}
    return JsonResponse(found, status=200 if all(found.values()) else 503)


def banner(request: HttpRequest) -> dict[str, object]:
    """A context processor. The query runs only on a page that can show the banner."""
    return {"worker_is_alive": PARTS["worker"]}
