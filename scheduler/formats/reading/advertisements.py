"""Advertisements as a table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.audio import MOST_AUDIO_BYTES, check_length, read_audio
from scheduler.formats.options import Options
from scheduler.formats.tables.headers import Kind
from scheduler.formats.tables.rows import Row, date_reader, refuse_faults
from scheduler.formats.tables.table import Table, read_table
from scheduler.models import Audio
from scheduler.models.advertisements import LONGEST_SCRIPT, MOST_TURNS
from scheduler.models.people import LONGEST_NAME

ADVERTISEMENTS = Kind(
    {
        "advertiser": ["advertiser name", "client", "customer", "sponsor", "underwriter"],
        "title": ["advertisement", "spot", "spot title", "copy title"],
        "length": ["duration", "len", "seconds", "spot length"],
        "first_day": ["first date", "start date", "start", "from", "valid from"],
        "last_day": ["last date", "end date", "end", "to", "kill date", "valid until"],
        "campaign": ["campaign name"],
        "rotation": ["weight"],
        "cart": ["cart number", "cart no"],
        "script": ["text"],
        "file": ["audio", "audio file", "file name", "filename"],
    },
    layouts=[["advertiser", "title", "length"]],
)


@dataclass(frozen=True)
class Listed:
    row: int
    advertiser: str
    fields: dict[str, Any]
    """Of the advertisement, for each column that the table has. None is an empty cell."""


def read_advertisements(content: bytes, options: Options) -> tuple[list[Listed], Table]:
    table = read_table(content, options, ADVERTISEMENTS)
    read_date = date_reader(table.rows, ["first_day", "last_day"], options)
    optional: dict[str, Callable[[str], Any]] = {
        "first_day": read_date,
        "last_day": read_date,
        "campaign": partial(spelling.read_name, most=LONGEST_NAME),
        "rotation": partial(spelling.read_count, most=MOST_TURNS),
        "cart": spelling.read_cart,
        "script": _read_script,
    }
    found, first_rows = [], dict[object, int]()
    for row in table.rows:
        name, title = row.required("advertiser", spelling.read_advertiser), row.required("title", _read_title)
        length = row.required("length", spelling.read_airtime)
        fields = {
            column: row.optional(column, read) for column, read in optional.items() if column in row.cells
        }
        if row.cells.get("file"):  # an empty cell keeps the audio that it has
            fields["audio"] = row.optional("file", partial(_read_file, folder=options.folder, length=length))
        if name and title:
            _refuse_repeat(row, first_rows, (spelling.name_key(name), title.casefold(), length))
            found.append(Listed(row.number, name, {"title": title, "length": length, **fields}))
    refuse_faults(table.rows)
    return found, table


def _refuse_repeat(row: Row, first_rows: dict[object, int], key: object) -> None:
    if (first := first_rows.setdefault(key, row.number)) != row.number:
        row.fault("title", f"Row {first} has the same advertiser, title and length.")


def _read_title(text: str) -> str:
    return spelling.read_name(" ".join(text.split()))


def _read_script(text: str) -> str:
    if len(text) > LONGEST_SCRIPT or "\0" in text:
        raise ValueError(f"A script is plain text of at most {LONGEST_SCRIPT:,} characters.")
    return text


def _read_file(name: str, folder: Path | None, length: int | None) -> Audio:
    """A table may come from outside the station, so it can name only files in or below its own folder."""
    if folder is None:
        raise ValueError(
            "Audio files load with a table only from the shell. Upload each on its advertiser's page."
        )
    try:
        path = (folder / name.replace("\\", "/")).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise ValueError(f"“{name}” is not in the table's folder, or in one below it.")
        if not path.is_file():
            raise ValueError(f"There is no file “{name}” beside the table.")
        with path.open("rb") as file:
            audio = read_audio(file.read(MOST_AUDIO_BYTES + 1))
        if length:
            check_length(audio, length)
    except OSError as error:
        raise ValueError(f"Cannot read “{name}”: {error.strerror}.") from error
    except Refused as refusal:
        raise ValueError(f"“{name}”: {refusal}") from refusal
    return audio
