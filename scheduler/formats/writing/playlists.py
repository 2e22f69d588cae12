"""A day's audio, and an M3U for each of its breaks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from scheduler.formats.writing import bundles
from scheduler.formats.writing.bundles import AudioNames, Bundle
from scheduler.formats.writing.carts import Carts
from scheduler.models import Advertisement, Party, Schedule, Slot


def write_playlists(schedule: Schedule, slots: Sequence[Slot], names: AudioNames) -> Bundle:
    """It warns of what no playlist or cart will play. An empty break gets an empty playlist."""
    carts = Carts(schedule.channel, schedule.date, slots)
    audio_names, breaks, texts = names.of(slots, carts), schedule.by_break(slots), {}
    for name, own in zip(_playlist_names(schedule, breaks), breaks.values(), strict=True):
        lines = ["#EXTM3U", *(line for slot in own for line in _lines(slot, names.folder, audio_names))]
        texts[name] = "".join(f"{line}\r\n" for line in lines).encode()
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
        if name.startswith(f"FS{each.pk}_") and (each.cart or each.advertiser.cart)
    ]
    with_own_cart = {each for each in audio_names if each.cart}
    of_carts = carts.warnings([slot for slot in slots if slot.advertisement in with_own_cart])
    return Bundle(schedule.date, texts, bundles.audio_by_name(audio_names), lacking + cartless + of_carts)


def _lines(slot: Slot, folder: str, audio_names: dict[Advertisement, str]) -> Iterator[str]:
    advertisement = slot.advertisement
    words = bundles.one_line(
        f"{slot.advertiser} - {advertisement}" if advertisement else str(slot.advertiser)
    )
    if advertisement and advertisement in audio_names:
        yield f"#EXTINF:{advertisement.length},{words}"
        yield folder + audio_names[advertisement]
    else:
        yield f"# No audio: {words}"


def _playlist_names(schedule: Schedule, starts: Iterable[int]) -> Iterator[str]:
    """Where two would have one name, as in the hour that the clocks repeat, the later one gets `_2`."""
    seen = Counter[str]()
    for start, number in bundles.numbers_in_hour(schedule, starts).items():
        pattern = schedule.channel.playlist_name.replace("%n", str(number)).removesuffix(".m3u")
        seen[name := bundles.by_pattern(pattern, schedule.day.local(start))] += 1
        yield f"{name}.m3u" if seen[name] == 1 else f"{name}_{seen[name]}.m3u"
