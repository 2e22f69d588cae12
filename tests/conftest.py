import pytest
from hypothesis import HealthCheck, settings

from tests.programs import Installation, Postgres, Redis

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def installation(tmp_path):
    installation = Installation(tmp_path)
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
