import pytest
from hypothesis import HealthCheck, settings

from tests.programs import Installation, Redis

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
