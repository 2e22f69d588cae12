"""The product's own settings, on a throwaway data folder."""

import atexit
import os
import shutil
import tempfile

from tests.programs import run_folder, shared_postgres

run_folder()  # before pytest starts its workers, so that they share it

for name in list(os.environ):
    if name.startswith("FAIRSLOT_") or name in ("DATABASE_URL", "REDIS_URL"):
        del os.environ[name]
os.environ["FAIRSLOT_DATA"] = tempfile.mkdtemp(prefix="fairslot-tests-")
atexit.register(shutil.rmtree, os.environ["FAIRSLOT_DATA"], ignore_errors=True)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads spin in every process that imports numpy

TEST_DATABASE = os.environ.get("TEST_DATABASE", "sqlite")
if TEST_DATABASE == "postgresql":
    os.environ["DATABASE_URL"] = shared_postgres().url()
elif TEST_DATABASE != "sqlite":
    raise SystemExit(f"The tests run on sqlite or postgresql, not on {TEST_DATABASE}.")

from scheduler.settings import *  # noqa: E402, F403
from scheduler.settings import DATA_FOLDER, DATABASES  # noqa: E402

os.environ.pop("DATABASE_URL", None)  # a process that a test starts gets a database of its own
if TEST_DATABASE == "sqlite":
    # A file, not memory, so that threads meet the same locking as in production.
    DATABASES["default"]["TEST"] = {"NAME": DATA_FOLDER / "test.sqlite3"}
else:
    DATABASES["default"]["TEST"] = {"TEMPLATE": "migrated"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
