from scheduler.models import Advertiser
from scheduler.workflows.people.accounts import create_user
from tests.scheduler.builders import PASSWORD


def shop(name="Bakery", email="shop@example.org"):
    return create_user(email, PASSWORD, Advertiser.objects.create(name=name)).advertiser
