import pytest
from django.conf import settings as django_settings
from hypothesis import HealthCheck, settings

from tests.programs import Installation, Postgres, Redis, shared_postgres

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def new_postgres_database(tmp_path_factory):
    """Gives the URL of a fresh, migrated database. Copying one is much quicker than migrating."""
    pattern = Installation(tmp_path_factory.mktemp("pattern"))
    pattern.env["DATABASE_URL"] = shared_postgres().new_database()
    pattern.run("migrate")
    return lambda: shared_postgres().new_database(like=pattern.env["DATABASE_URL"])


@pytest.fixture
def installation(tmp_path, request):
    installation = Installation(tmp_path)
    if django_settings.TEST_DATABASE == "postgresql":
        installation.env["DATABASE_URL"] = request.getfixturevalue("new_postgres_database")()
    yield installation
    installation.stop()


@pytest.fixture
def redis(tmp_path, installation):
    """A Redis server of this test's own, as the installation's broker."""
    server = Redis(tmp_path)
    installation.env["REDIS_URL"] = server.url
    yield server
    server.process.kill()


@pytest.fixture
def postgres(installation):
    """A PostgreSQL server of this test's own, which it may restart, as the installation's database."""
    server = Postgres()
    installation.env["DATABASE_URL"] = server.new_database()
    installation.run("migrate")
    yield server
    installation.stop()
    server.remove()
