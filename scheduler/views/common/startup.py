"""Keeps a WSGI server off a database that this release must not use."""

import logging
from typing import Any

from django.db import DatabaseError, connection
from django.db.backends.signals import connection_created

from scheduler.errors import Refused
from scheduler.workflows.operations import database

logger = logging.getLogger(__name__)


def guard_database() -> None:
    """Refuse to start. The database may be away just now, so check every later connection too."""
    try:
        database.refuse_unusable()
        if not database.is_up_to_date():
            logger.warning("The %s is not up to date. Run `fairslot migrate`.", database.name())
    except Refused as refusal:
        raise RuntimeError(refusal) from None  # gunicorn stops on this, and with --preload prints one line
    except DatabaseError as error:
        logger.warning("The %s cannot be used yet: %s", database.name(), " ".join(str(error).split()))
    finally:
        connection.close()  # processes that are forked from this one must not share it
    connection_created.connect(_check_connection)


def _check_connection(**_: Any) -> None:
    try:
        database.refuse_unusable()
    except Exception:
        connection.close()  # or the next query would use it unchecked
        raise
