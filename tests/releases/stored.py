"""What each release left behind: one folder beside this file, written by `make.py` and never edited."""

import gzip
import json
from collections import defaultdict
from pathlib import Path

FOLDER = Path(__file__).parent


class Release:
    def __init__(self, name):
        self.name = name
        self.database = FOLDER / name / "fairslot.sqlite3.gz"
        self.backup = FOLDER / name / "station.backup"
        self.record = FOLDER / name / "record.json"
        self.api = FOLDER / name / "openapi.json"

    @property
    def facts(self):
        return json.loads(self.record.read_bytes())

    def copy_database_to(self, data_folder):
        data_folder.mkdir(parents=True, exist_ok=True)
        (data_folder / "fairslot.sqlite3").write_bytes(gzip.decompress(self.database.read_bytes()))


RELEASES = [Release(record.parent.name) for record in sorted(FOLDER.glob("*/record.json"))]


def tables_in(backup):
    """Each table's rows, read as docs/running/backup.md describes. Django's own lists are left out."""
    _header, *lines, _end = map(json.loads, gzip.decompress(backup.read_bytes()).splitlines())
    tables = defaultdict(list)
    for line in lines:
        if isinstance(line, dict):
            rows, columns = tables[line["label"]], line["columns"]
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return {label: rows for label, rows in tables.items() if not label.startswith(("auth.", "contenttypes."))}
