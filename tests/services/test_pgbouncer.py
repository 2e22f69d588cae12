"""PostgreSQL behind PgBouncer in transaction mode."""

import os

import pytest

from tests.programs import Process, free_port, need, shared_postgres
from tests.services.running import Station

# Wiping the session after every transaction makes certain what a busy pool does by chance:
# no cursor and no prepared statement is there for the next one.
CONFIGURATION = """
[databases]
* = host=127.0.0.1 port={server_port} user=fairslot
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_reset_query = DISCARD ALL
server_reset_query_always = 1
"""

COUNT_CURSORS = """
from django.db import connection, transaction
from scheduler.models import Advertiser
with transaction.atomic(), connection.cursor() as cursor:
    rows = Advertiser.objects.iterator(chunk_size=1)
    next(rows)
    cursor.execute("SELECT count(*) FROM pg_cursors")
    print(*cursor.fetchone())
    rows.close()
"""


@pytest.fixture
def pgbouncer(installation, new_postgres_database):
    program = need("pgbouncer", os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    server_port, port = shared_postgres().port, free_port()
    configuration = installation.folder / "pgbouncer.ini"
    configuration.write_text(CONFIGURATION.format(server_port=server_port, port=port))
    user = ["--user", "nobody"] if os.geteuid() == 0 else []  # it refuses to run as root
    pooler = Process([program, *user, configuration], installation.folder / "pgbouncer.log")
    installation.processes.append(pooler)
    pooler.wait_for("process up")
    installation.env["DATABASE_URL"] = new_postgres_database().replace(f":{server_port}/", f":{port}/")


def test_pages_planning_and_backup_work_through_the_pooler(installation, pgbouncer):
    station = Station(installation)
    for _ in range(12):  # often enough for the driver to prepare a statement, if it were allowed to
        assert "Shop 0" in station.page("/advertisers/1/new-request/")
    run = station.plan()
    assert station.outcome(run) == ("draft", 1)
    assert "Traceback" not in station.server.output

    installation.run("backup", "station.backup")
    assert installation.run("shell", "-v0", "-c", COUNT_CURSORS) == "1\n"  # so a backup still streams
