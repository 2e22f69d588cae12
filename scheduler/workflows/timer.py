import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import close_old_connections, connection

logger = logging.getLogger(__name__)


@contextmanager
def repeating(job: Callable[[], object], seconds: float) -> Iterator[None]:
    """Call a job every so often, in a thread of its own, until the block ends. It outlives its errors."""
    ended = threading.Event()

    def loop() -> None:
        while not ended.wait(seconds):
            try:
                close_old_connections()  # as before a web request: the database may have restarted
                job()
            except Exception as error:
                logger.warning("A background job failed and will be tried again: %r", error)
        connection.close()

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join(timeout=5)
