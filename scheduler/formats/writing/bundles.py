"""What playout needs for one day: playlists or a log, and the audio that they name."""

import re
import stat
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import IO
from zipfile import ZipFile, ZipInfo

from scheduler.formats.spelling import DAY_NAMES
from scheduler.formats.writing.carts import Carts
from scheduler.models import Advertisement, Audio, Channel, Schedule, Slot

_UNIX = 3


@dataclass
class Bundle:
    date: date
    texts: dict[str, bytes]
    audio: dict[str, Audio] = field(default_factory=dict)
    """Without the sound, which `sound_of` reads."""
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """Why a log has no line for some slots."""


def sound_of(audio: Audio) -> bytes:
    return bytes(Audio.objects.values_list("content", flat=True).get(pk=audio.pk))


def write_zip(bundles: Sequence[Bundle], made_at: datetime, file: IO[bytes]) -> None:
    def entry(name: str) -> ZipInfo:
        """One that a player running as another user can read."""
        info = ZipInfo(name, made_at.timetuple()[:6])
        info.create_system, info.external_attr = _UNIX, (stat.S_IFREG | 0o644) << 16
        return info

    with ZipFile(file, "w") as archive:
        for bundle in bundles:
            for name, text in bundle.texts.items():
                archive.writestr(entry(name), text)
        sounds = {name: audio for bundle in bundles for name, audio in bundle.audio.items()}
        for name, audio in sounds.items():  # one at a time, as together they can be large
            archive.writestr(entry(name), sound_of(audio))


class AudioNames:
    """As `123456_Title.wav`, from which Rivendell's importer reads the cart and the title.

    Days that share a folder share one of these, so that a name never stands for two recordings.
    """

    def __init__(self, channel: Channel) -> None:
        self._owners: dict[str, Advertisement] = {}
        self.folder = channel.audio_folder
        if self.folder and not self.folder.endswith(("/", "\\")):
            self.folder += "\\" if "\\" in self.folder else "/"

    def of(self, slots: Iterable[Slot], carts: Carts) -> dict[Advertisement, str]:
        names = {}
        for each in dict.fromkeys(slot.advertisement for slot in slots):
            if each and each.audio:
                plain = unicodedata.normalize("NFKD", each.title).encode("ascii", "ignore").decode()
                title = re.sub(r"[^A-Za-z0-9]+", "-", plain)[:40].strip("-") or "Advertisement"
                stem = f"{carts.code(each)}_{title}"
                while self._owners.setdefault(stem.lower(), each) != each:
                    own = f"FS{each.pk}_{title}"
                    stem = f"{stem}-" if stem.startswith(own) else own  # a cart can be called FS1 too
                names[each] = f"{stem}.{each.audio.suffix}"
        return names


def audio_by_name(names: dict[Advertisement, str]) -> dict[str, Audio]:
    return {name: each.audio for each, name in names.items() if each.audio}


def numbers_in_hour(schedule: Schedule, starts: Iterable[int]) -> dict[int, int]:
    """Each break's number within its hour, by its start."""
    counts, numbers = Counter[str](), {}
    for start in starts:
        counts[hour := f"{schedule.day.local(start):%d %H}"] += 1
        numbers[start] = counts[hour]
    return numbers


def by_pattern(pattern: str, moment: date) -> str:
    """The weekday is in English, whatever the server's language."""
    return moment.strftime(pattern.replace("%a", DAY_NAMES[moment.weekday()][:3]))


def days_told_apart(pattern: str) -> int:
    """After so many days, a name of this pattern can come round again."""
    if "%d" in pattern:
        return 365 if "%m" in pattern else 28
    return 7 if "%a" in pattern else 1


def one_line(text: str) -> str:
    """A line break in a name would become a line of the file."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
