"""Django on a throwaway data folder, so that a benchmark never touches a station's data."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.management import call_command


@contextmanager
def scratch_installation(**environment: str) -> Iterator[None]:
    """Models can be imported only inside this block."""
    for name in list(os.environ):
        if name.startswith("FAIRSLOT_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="fairslot-benchmark-") as folder:
        os.environ.update(environment, FAIRSLOT_DATA=folder, DJANGO_SETTINGS_MODULE="scheduler.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        yield
