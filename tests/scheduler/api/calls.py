"""Calling the API in tests."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from scheduler.api.urls import api
from scheduler.models import User
from scheduler.workflows.people import api_tokens
from scheduler.workflows.people.accounts import create_user
from tests.scheduler.builders import MONDAY, PASSWORD

DAY = f"channels/fm/days/{MONDAY}"
LOG = f"channels/fm/logs/{MONDAY}"
BREAKS, PLAYS = "channels/fm/breaks", "channels/fm/plays"
ROUTES = {
    operation["operationId"]: (method, path)
    for path, methods in api.get_openapi_schema(path_prefix="")["paths"].items()
    for method, operation in methods.items()
}


class Program:
    """Holds a token of an advertiser's account, or given None of an operator's."""

    def __init__(self, advertiser=None, playout=False):
        email = f"advertiser{advertiser.pk}@example.org" if advertiser else "operator@example.org"
        self.user = User.objects.filter(email=email).first() or create_user(email, PASSWORD, advertiser)
        self.token = api_tokens.add(self.user, playout_only=playout)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"}, enforce_csrf_checks=True)

    def send(self, method, path, json=None, /, **query):
        body = {} if json is None else {"data": json, "content_type": "application/json"}
        return getattr(self.client, method)(f"/api/v1/{path}", query_params=query, **body)

    def read(self, method, path, json=None, /, **query):
        answer = self.send(method, path, json, **query)
        assert answer.status_code < 300, answer.text
        return answer.json()

    def send_log(self, text, path=LOG, **query):
        file = SimpleUploadedFile("log.csv", text if isinstance(text, bytes) else text.encode())
        return self.client.post(f"/api/v1/{path}", {"file": file}, query_params=query)


def wish(advertiser, **fields):
    return {
        "advertiser": advertiser.pk,
        "channel": "fm",
        "first_day": "2027-07-19",
        "last_day": "2027-07-25",
        "min_length": 30,
        "windows": [{"start": "07:00", "end": "10:00"}],
    } | fields


def error(answer):
    """An error's status and message, once its shape has been checked."""
    assert answer["Content-Type"] == "application/json; charset=utf-8"
    assert answer.json().keys() == {"code", "message", "details"}
    return answer.status_code, answer.json()["message"]
