"""A day's audio and an M3U for each of its breaks, as a ZIP file."""

import re
import stat
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import IO
from zipfile import ZipFile, ZipInfo

from django.utils import timezone

from scheduler.formats.spelling import DAY_NAMES
from scheduler.formats.writing.carts import Carts
from scheduler.models import Advertisement, Audio, Party, Schedule, Slot

_UNIX = 3


def write_playlists(schedule: Schedule, slots: Sequence[Slot], file: IO[bytes]) -> list[str]:
    """Returns warnings of what no playlist or cart will play. An empty break gets an empty playlist."""
    carts = Carts(schedule.channel, schedule.date, slots)
    audio_names = _audio_names(slots, carts)
    folder = schedule.channel.audio_folder
    if folder and not folder.endswith(("/", "\\")):
        folder += "\\" if "\\" in folder else "/"
    breaks = schedule.by_break(slots)
    with ZipFile(file, "w") as archive:
        for name, own in zip(_playlist_names(schedule, list(breaks)), breaks.values(), strict=True):
            lines = ["#EXTM3U", *(line for slot in own for line in _lines(slot, folder, audio_names))]
            archive.writestr(_entry(name, schedule), "".join(f"{line}\r\n" for line in lines))
        for advertisement, name in audio_names.items():  # one at a time, as together they can be large
            sound = Audio.objects.values_list("content", flat=True).get(pk=advertisement.audio_id or 0)
            archive.writestr(_entry(name, schedule), bytes(sound))
    silent = Counter[tuple[Party, bool]](
        (slot.party, bool(slot.advertisement and slot.advertisement.script))
        for slot in slots
        if slot.advertisement not in audio_names
    )
    lacking = [
        f"The playlists lack {count} of the slots of {party}, "
        + ("which are read live." if is_live else "for which there is no audio.")
        for (party, is_live), count in silent.items()
    ]
    cartless = [
        f"{name} is named after no cart, so playout will not import it into one. If you play by cart, give "
        f"“{each}” of {each.advertiser} a cart of its own."
        for each, name in audio_names.items()
        if name.startswith("FS") and (each.cart or each.advertiser.cart)
    ]
    with_own_cart = {each for each in audio_names if each.cart}
    return (
        lacking + cartless + carts.warnings([slot for slot in slots if slot.advertisement in with_own_cart])
    )


def _entry(name: str, schedule: Schedule) -> ZipInfo:
    """One that a player running as another user can read."""
    entry = ZipInfo(name, schedule.channel.clock.local(timezone.now()).timetuple()[:6])
    entry.create_system, entry.external_attr = _UNIX, (stat.S_IFREG | 0o644) << 16
    return entry


def _lines(slot: Slot, folder: str, audio_names: dict[Advertisement, str]) -> Iterator[str]:
    """A line break in a name would become a line of the playlist."""
    advertisement = slot.advertisement
    words = f"{slot.advertiser} - {advertisement}" if advertisement else str(slot.advertiser)
    words = " ".join("".join(letter if letter.isprintable() else " " for letter in words).split())
    if advertisement and advertisement in audio_names:
        yield f"#EXTINF:{advertisement.length},{words}"
        yield folder + audio_names[advertisement]
    else:
        yield f"# No audio: {words}"


def _audio_names(slots: Sequence[Slot], carts: Carts) -> dict[Advertisement, str]:
    """As `123456_Title.wav`, from which Rivendell's importer reads the cart and the title."""
    names: dict[Advertisement, str] = {}
    taken = set()
    for each in dict.fromkeys(slot.advertisement for slot in slots):
        if each and each.audio:
            plain = unicodedata.normalize("NFKD", each.title).encode("ascii", "ignore").decode()
            title = re.sub(r"[^A-Za-z0-9]+", "-", plain)[:40].strip("-") or "Advertisement"
            stem = f"{carts.code(each)}_{title}"
            stem = f"FS{each.pk}_{title}" if stem.lower() in taken else stem
            taken.add(stem.lower())
            names[each] = f"{stem}.{each.audio.suffix}"
    return names


def _playlist_names(schedule: Schedule, starts: Sequence[int]) -> Iterator[str]:
    """Where two would have one name, as in the hour that the clocks repeat, the later one gets `_2`."""
    in_hour, seen = Counter[str](), Counter[str]()
    for start in starts:
        local = schedule.day.local(start)
        in_hour[hour := f"{local:%d %H}"] += 1
        pattern = schedule.channel.playlist_name.replace("%n", str(in_hour[hour]))
        name = local.strftime(pattern.replace("%a", DAY_NAMES[local.weekday()][:3]).removesuffix(".m3u"))
        seen[name] += 1
        yield f"{name}.m3u" if seen[name] == 1 else f"{name}_{seen[name]}.m3u"
