"""The backup file: lines of JSON in gzip, whose checksum reveals damage.

A header comes first. Each table is then an object that names it and its columns, followed by an array
for each row. A last object marks the end.
"""

import base64
import gzip
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from typing import IO, Any, NamedTuple
from uuid import UUID

from scheduler.errors import Refused

FORMAT, VERSION = "fairslot-backup", 1
BATCH_BYTES = 200_000
_END = {"end": True}
_MAGIC = json.dumps({"format": FORMAT}).removesuffix("}").encode()

Migration = tuple[str, str]  # its app and its name
Row = Sequence[Any]


class Table(NamedTuple):
    label: str
    columns: list[str]


class Newer(Refused):
    def __init__(self) -> None:
        super().__init__("This backup was made by a newer Fairslot. Upgrade, then restore it.")


class Damaged(Refused):
    def __init__(self) -> None:
        super().__init__("This backup is damaged or cut short. Nothing was changed.")


def write(
    file: IO[bytes],
    made_at: datetime,
    migrations: list[Migration],
    tables: Iterable[tuple[Table, Iterable[Row]]],
) -> int:
    """Returns the number of rows."""
    encode, count = json.JSONEncoder(default=_as_text).encode, 0
    header = {"format": FORMAT, "version": VERSION, "made_at": made_at, "migrations": migrations}
    with gzip.open(file, "wt", compresslevel=3, encoding="ascii", newline="\n") as lines:
        print(encode(header), file=lines)
        for table, rows in tables:
            print(encode(table._asdict()), file=lines)
            for row in rows:
                print(encode(row), file=lines)
                count += 1
        print(encode(_END), file=lines)
    return count


def _as_text(value: object) -> str:
    """Django's own encoder drops microseconds. A field's `to_python` reads each of these back."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, UUID | Decimal):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def begins_as_backup(lines: gzip.GzipFile) -> bool:
    try:
        return lines.read(len(_MAGIC)) == _MAGIC
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


class Backup:
    """A backup that is being read, once from start to end."""

    def __init__(self, lines: gzip.GzipFile) -> None:
        self._lines = lines
        header = json.loads(_MAGIC + lines.readline())
        if header["version"] > VERSION:
            raise Newer
        self.made_at = datetime.fromisoformat(header["made_at"])
        self.migrations: list[Migration] = [(app, name) for app, name in header["migrations"]]

    def batches(self) -> Iterator[tuple[Table, list[Row]]]:
        """Rows in batches of a bounded size. Only at the end is the file known to be whole."""
        table, size, entry = Table("", []), 0, None
        rows: list[Row] = []
        for line in self._lines:
            entry = json.loads(line)
            if is_row := isinstance(entry, list):
                rows.append(entry)
                size += len(line)
            if rows and (size > BATCH_BYTES or not is_row):
                yield table, rows
                rows, size = [], 0
            if not is_row and entry != _END:
                table = Table(**entry)
        if entry != _END:
            raise Damaged


@contextmanager
def reading(file: IO[bytes]) -> Iterator[Backup]:
    with gzip.GzipFile(fileobj=file) as lines:
        if not begins_as_backup(lines):
            raise Refused("This is not a Fairslot backup, or its start is damaged. Nothing was changed.")
        try:
            try:
                yield Backup(lines)
            except Exception:
                # Damage can look like any other fault until the checksum, at the very end, is read.
                while lines.read(BATCH_BYTES):
                    pass
                raise
        except (gzip.BadGzipFile, EOFError, zlib.error, json.JSONDecodeError) as error:
            raise Damaged from error
