from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern
from ninja import NinjaAPI
from ninja.operation import Operation

from scheduler.api import access, breaks, playout, plays, requests, schedules, shapes, statements, station

DESCRIPTION = """\
Order airtime, plan and approve days, fetch what is to air, and report what did.

Send a token as `Authorization: Bearer TOKEN`. Make one on the [API tokens](/api-tokens/) page.
Lengths are in seconds. A call that is repeated acts once. Every error has the shape of `Error`.
"""


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods after this, so it must not change when a module moves."""
        return operation.view_func.__name__


api = Api(title="Fairslot", version="1", description=DESCRIPTION, docs_url=None, urls_namespace="api")
api.add_decorator(access.as_the_caller)
shapes.add_handlers(api)
for topic in (station, requests, schedules, playout, breaks, plays, statements):
    api.add_router("", topic.router)

urlpatterns, _, app_name = api.urls
for pattern in urlpatterns:
    if isinstance(pattern, URLPattern):
        login_not_required(pattern.callback)  # a token stands in for signing in
