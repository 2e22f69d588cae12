"""A channel's approved days in a format that playout reads, for a download and the playout folder alike."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from scheduler.errors import Missing
from scheduler.formats.writing import bundles, log_templates, rivendell
from scheduler.formats.writing.bundles import AudioNames, Bundle
from scheduler.formats.writing.calendar_dates import calendar_date
from scheduler.formats.writing.playlists import write_playlists
from scheduler.models import Advertiser, Channel
from scheduler.workflows.airing.marking import slots_of

FORMATS = {
    "playlists": "Playlists and audio",
    "log": "Traffic log from the template",
    "rivendell": "Rivendell traffic log",
}


def days_told_apart(channel: Channel, kind: str) -> int:
    patterns = {"playlists": channel.playlist_name, "log": channel.log_name, "rivendell": "%m%d"}
    return bundles.days_told_apart(patterns[kind])


def bundles_of(
    channel: Channel,
    kind: str,
    dates: Sequence[date],
    names: AudioNames,
    advertiser: Advertiser | None = None,
) -> Iterator[Bundle]:
    """Playlists are of broadcast days, and logs of calendar dates. A day that is not approved has none."""
    if kind == "playlists":
        for schedule in channel.schedules.approved().filter(date__in=dates).for_lists().order_by("date"):
            yield write_playlists(schedule, slots_of([schedule], advertiser), names)
        return
    for on in dates:
        with suppress(Missing):
            if kind == "log":
                yield log_templates.write_log(channel, on, advertiser, names)
            else:
                yield rivendell.write_log(calendar_date(channel, on, advertiser))


def without_clashes(found: Sequence[Bundle]) -> list[Bundle]:
    """Where two files would have one name, even on a disk that ignores case, the earlier keeps it."""
    taken = {name.lower() for bundle in found for name in bundle.audio}
    for bundle in found:
        for name in list(bundle.texts):
            if name.lower() in taken:
                del bundle.texts[name]
                bundle.left_out.append(
                    f"Two files would be called {name}. Change its pattern on the Playout tab."
                )
            taken.add(name.lower())
    return list(found)
