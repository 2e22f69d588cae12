"""Writing many rows quickly.

`bulk_create` spends most of its time turning values into SQL, and does so while the write lock is held.
Each function here does that part at once, and returns the rest to be run under the lock.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import chain
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Field, Model

Write = Callable[[], object]

_MOST_VALUES = 900  # in one statement, within what every SQLite allows


def inserting(model: type[Model], rows: Iterable[Model]) -> Write:
    """The rows get their keys when they are written, so a later write may refer to them."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    return _writing(model, list(rows), fields)


def updating(model: type[Model], rows: Iterable[Model], names: Iterable[str]) -> Write:
    """As an upsert, which is many times quicker than `bulk_update`."""
    columns = map(connection.ops.quote_name, names)
    assignments = ", ".join(f"{column} = excluded.{column}" for column in columns)
    return _writing(
        model, list(rows), model._meta.concrete_fields, f"ON CONFLICT (id) DO UPDATE SET {assignments}"
    )


def deleting(model: type[Model], keys: Iterable[int], by: str = "pk") -> Write:
    ordered = sorted(keys)
    chunks = [
        model._default_manager.filter(**{f"{by}__in": ordered[first : first + _MOST_VALUES]})
        for first in range(0, len(ordered), _MOST_VALUES)
    ]
    return lambda: [chunk.delete() for chunk in chunks]


def _writing(
    model: type[Model], rows: list[Model], fields: Sequence["Field[Any, Any]"], on_conflict: str = ""
) -> Write:
    quote, size = connection.ops.quote_name, _MOST_VALUES // len(fields)
    into = f"{quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    marks = f"({', '.join(['%s'] * len(fields))})"
    prepared = {field: _values(field, rows) for field in fields if not field.is_relation}

    def write() -> None:
        columns = [_keys(field, rows) if field.is_relation else prepared[field] for field in fields]
        with connection.cursor() as cursor:
            for first in range(0, len(rows), size):
                chunk = rows[first : first + size]
                cursor.execute(
                    f"INSERT INTO {into} VALUES {', '.join([marks] * len(chunk))} {on_conflict} RETURNING id",
                    list(chain(*zip(*(column[first : first + size] for column in columns), strict=True))),
                )
                for row, (key,) in zip(chunk, cursor.fetchall(), strict=True):
                    row.pk = row.pk or key

    return write


def _values(field: "Field[Any, Any]", rows: list[Model]) -> list[Any]:
    prepare = cache(partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS]))
    return [prepare(getattr(row, field.attname)) for row in rows]


def _keys(field: "Field[Any, Any]", rows: list[Model]) -> list[int | None]:
    return [getattr(row, field.attname) or getattr(getattr(row, field.name), "pk", None) for row in rows]
