import shutil
from functools import partial

import pytest
from django.conf import settings as django_settings
from hypothesis import HealthCheck, Phase, settings

from tests.forking import collect_seldom, roomily
from tests.programs import ROOT, Installation, Postgres, Redis, fork_server, migrated_sqlite, shared_postgres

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


def in_a_slow_folder(item):
    return any(map(item.path.is_relative_to, SLOW_FOLDERS))


def pytest_itemcollected(item):
    """Give each test the markers that follow from its folder and its fixtures."""
    if in_a_slow_folder(item):
        item.add_marker(pytest.mark.xdist_group(item.path.stem))  # one process sets up what a file shares
        if not item.get_closest_marker("quick"):
            item.add_marker("slow")
    fixtures = set(item.fixturenames)
    uses_a_database = fixtures & ON_THE_CHOSEN_DATABASE or item.get_closest_marker("django_db")
    if not uses_a_database or fixtures & (ON_POSTGRESQL_ANYWAY | ABOUT_THE_BROWSER):
        item.add_marker("one_database")


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no core is idle at the end."""
    items.sort(key=in_a_slow_folder, reverse=True)


def pytest_sessionstart():
    collect_seldom()


def pytest_collection_finish(session):
    collect_seldom()
    for item in session.items:
        item.runtest = partial(roomily, item.runtest)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """One fork server serves all the workers. It compiles the engine while they collect."""
    fork_server()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished():
    """Once the server is ready, the workers find the engine in numba's cache."""
    fork_server().stdout.read()


@pytest.fixture(scope="session")
def django_db_keepdb():
    return django_settings.TEST_DATABASE == "sqlite"


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """The test database begins as a copy of a migrated one. On PostgreSQL the settings see to that."""
    if django_settings.TEST_DATABASE == "sqlite":
        test_file = django_settings.DATABASES["default"]["TEST"]["NAME"]
        shutil.copy(migrated_sqlite() / "data" / "fairslot.sqlite3", test_file)


@pytest.fixture(scope="session")
def new_postgres_database():
    """Gives the URL of a fresh, migrated database. Copying one is much quicker than migrating."""
    return partial(shared_postgres().new_database, like="migrated")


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
    installation.env["DATABASE_URL"] = server.new_database(like="migrated")
    yield server
    installation.stop()
    server.remove()
