"""Calendar apps polling every feed at once."""

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

from benchmarks.station.servers import program
from benchmarks.tables import print_table
from scheduler.formats.writing.feeds import feed_of
from scheduler.models import Advertiser, Channel

CONNECTIONS = 16
_SCRIPT = Path(__file__).with_suffix(".lua")


def report(site: str, seconds: int) -> None:
    columns = ["Answer", "kB each", "Requests a second", "Median, ms", "99%, ms", "Errors"]
    print_table({"Feeds": 17} | dict.fromkeys(columns, 0), _rows(site, seconds))


def _rows(site: str, seconds: int) -> Iterator[list[str]]:
    groups: dict[str, list[Advertiser | Channel]] = {
        "advertisers": list(Advertiser.objects.all()),
        "channels": list(Channel.objects.all()),
    }
    for kind, owners in groups.items():
        Random(0).shuffle(owners)
        plain = [owner.feed_path for owner in owners]
        conditional = [f"{owner.feed_path} {feed_of(owner).etag}" for owner in owners]
        for status, lines in ((200, plain), (304, conditional)):
            yield [f"{len(owners):,} {kind}", str(status), *_load(site, lines, status, seconds)]


def _load(site: str, lines: Sequence[str], status: int, seconds: int) -> list[str]:
    with tempfile.NamedTemporaryFile("w") as file:
        print(*lines, sep="\n", file=file, flush=True)
        flags = ["-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", f"-s{_SCRIPT}"]
        output = subprocess.check_output([program("wrk"), *flags, site, file.name, str(status)], text=True)
    count, microseconds, size, median, slow, errors = map(float, output.splitlines()[-1].split())
    if not count:
        raise SystemExit(f"No feed answered in {seconds} s.")
    figures = (1e6 * count / microseconds, median / 1000, slow / 1000, errors)
    return [f"{size / count / 1000:.1f}", *(f"{figure:.0f}" for figure in figures)]
