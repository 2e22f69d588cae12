import gc
import subprocess
import sys

import pytest
from django.conf import settings as django_settings
from hypothesis import HealthCheck, Phase, settings

from tests.programs import ROOT, Installation, Postgres, Redis, shared_postgres

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=set(Phase) - {Phase.explain},
)
settings.load_profile("seeded")

SLOW_FOLDERS = [ROOT / "tests" / name for name in ("browser", "releases", "services")]
ON_THE_CHOSEN_DATABASE = {"db", "transactional_db", "installation"}
ON_POSTGRESQL_ANYWAY = {"postgres", "new_postgres_database"}
ABOUT_THE_BROWSER = {"open_page"}  # every page is also tested in-process, on both databases


def pytest_itemcollected(item):
    """Give each test the markers that follow from its folder and its fixtures."""
    if any(map(item.path.is_relative_to, SLOW_FOLDERS)) and not item.get_closest_marker("quick"):
        item.add_marker("slow")
    fixtures = set(item.fixturenames)
    uses_a_database = fixtures & ON_THE_CHOSEN_DATABASE or item.get_closest_marker("django_db")
    if not uses_a_database or fixtures & (ON_POSTGRESQL_ANYWAY | ABOUT_THE_BROWSER):
        item.add_marker("one_database")


def pytest_collection_finish():
    """Spare the garbage collector its walks through all that has been imported."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Compile the engine once, while the workers collect. They then find it in numba's cache."""
    command = [sys.executable, "-c", "from allocation.warming import warm_up; warm_up()"]
    config.compiler = subprocess.Popen(command, cwd=ROOT)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished(node):
    node.config.compiler.wait()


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
def migrated(installation):
    installation.copy_in_tables()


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
