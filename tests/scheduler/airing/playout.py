"""What each playout system would write for the same plays."""

import csv
import io
import json
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from scheduler.formats.options import Options
from scheduler.formats.writing.rivendell import slot_id
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import MONDAY


class Played(NamedTuple):
    at: datetime  # on the channel's clock
    title: str
    artist: str = ""
    cart: int = 0
    id: str = ""
    seconds: int = 30


def as_planned(*schedules, late=0):
    return [
        Played(
            schedule.day.local(slot.start + late),
            str(slot.advertisement),
            slot.advertiser.name,
            int(slot.cart_to_play or 0),
            slot_id(slot),
        )
        for schedule in schedules
        for slot in schedule.slots.whole()
    ]


def with_music(plays, channel, on):
    """One calendar date's plays, among a song every ten minutes."""
    midnight = channel.clock.first_instant(datetime.combine(on, datetime.min.time()))
    times = [channel.clock.local(midnight + timedelta(minutes=10 * n + 3)) for n in range(150)]
    songs = [Played(at, f"Song {n}", "The Band", 900_000 + n, seconds=200) for n, at in enumerate(times)]
    return sorted((p for p in plays + songs if p.at.date() == on), key=lambda play: play.at.timestamp())


def table(header, rows):
    csv.writer(text := io.StringIO()).writerows([header.split(","), *rows])
    return text.getvalue()


def rivendell(plays):
    return "".join(
        f"00:00:00 {p.at:%H:%M:%S} 00:00:30 00:{p.seconds // 60:02}:{p.seconds % 60:02} "
        f"{p.cart:6} {p.title:34} {p.id:32}\r\n"
        for p in plays
        if p.artist != "The Band"
    )


def libretime(plays):
    rows = [
        [*f"{p.at:%F %T}".split(), *f"{p.at + timedelta(seconds=p.seconds):%F %T}".split(), p.title, p.artist]
        for p in plays
    ]
    return table("startDate,startTime,endDate,endTime,title,artist", rows[1::2] + rows[::2])


def azuracast(plays):
    rows = [
        [f"{p.at:%F}", f"{p.at:%I:%M%p}".lstrip("0").lower(), 12, 0, p.title, p.artist, "General", ""]
        for p in plays[::-1]
    ]
    return table("Date,Time,Listeners,Delta,Track,Artist,Playlist,Streamer", rows)


def azuracast_json(plays):
    return json.dumps(
        [{"played_at": int(p.at.timestamp()), "song": {"title": p.title, "artist": p.artist}} for p in plays]
    )


def own_template(plays):
    return table("Time,File", ([f"{p.at:%T}", f"D:\\Audio\\{p.cart:06}_x.mp3"] for p in plays))


FORMATS = [rivendell, libretime, azuracast, azuracast_json, own_template]


def libretime_json(plays):
    return json.dumps(
        [
            {
                "starts": f"{p.at:%F %T}",
                "ends": f"{p.at + timedelta(seconds=p.seconds):%F %T}",
                "track_title": p.title,
                "artist_name": p.artist,
            }
            for p in plays
        ]
    )


def timecodes(plays):
    return table(
        "Start Time,Title", ([f"{p.at:%d/%m/%Y %T};{7 * n % 30:02}", p.title] for n, p in enumerate(plays))
    )


def without_colons(plays):
    return "Date\tStartTime\tTitle\n" + "".join(f"{p.at:%Y%m%d\t%H%M%S}\t{p.title}\n" for p in plays)


def fixed_width(plays):
    rows = [[f"{p.at:%d/%m/%Y %T}", p.title, "Completed" if p.seconds else "Missed"] for p in plays]
    lines = [["START TIME", "TITLE", "STATUS"], ["-" * 20, "-" * 30, "-" * 9], *rows]
    return "As-run, FM\n\n" + "".join("{:20} {:30} {}\n".format(*line) for line in lines)


def show_blocks(plays):
    return "".join(
        table(
            "Playlist Date,On Air,Off Air,Show Name",
            [[on, f"{hour:02}:00:00", f"{hour + 1:02}:00:00", f"Show {hour}"]],
        )
        + table("Time,Artist,Song,Label", ([f"{p.at:%T}", p.artist, p.title, ""] for p in show))
        for (on, hour), show in groupby(plays, lambda play: (play.at.date(), play.at.hour))
    )


def bracketed_carts(plays):
    return "".join(
        f"{p.at:%T}\tInício\tMain\tdefault\tJ:\\SPOTS\\({p.cart}) {p.artist.upper()} (01-07-27).mp3\r\n"
        for p in plays
    )


LAYOUTS = [timecodes, without_colons, fixed_width, show_blocks, bracketed_carts, libretime_json]
BY_PLACE = {bracketed_carts: (("Column 1", "time"), ("Column 5", "title"))}


def load_log(channel, text, on=MONDAY, dry_run=False, **options):
    content = text.encode() if isinstance(text, str) else text
    return load("aired", channel, content, Options(date=on, **options), dry_run)


def outcomes(schedule):
    return [slot.outcome for slot in schedule.slots.whole()]
