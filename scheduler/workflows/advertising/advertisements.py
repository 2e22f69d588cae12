"""Adding, approving and withdrawing advertisements, and saying why one fits no spot."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.audio import check_length
from scheduler.formats.spelling import name_key, write_length, write_lengths
from scheduler.models import Advertisement, Audio, Request, Slot, Standing, Upload, User
from scheduler.workflows import change_log
from scheduler.workflows.advertising import rotation
from scheduler.workflows.saving.batches import lock_channels

MOST_WAITING = 20
"""Of one advertiser, counting those that were declined, since each may hold a large file."""

TERMS = {"first_day": "first day", "last_day": "last day", "campaign": "campaign", "rotation": "rotation"}


def describe(advertisement: Advertisement) -> str:
    return f"“{advertisement}” ({write_length(advertisement.length)}) of {advertisement.advertiser}"


@contextmanager
def _changing(advertisement: Advertisement) -> Iterator[Advertisement | None]:
    """Gives it as it is stored, and afterwards updates its advertiser's coming slots."""
    with transaction.atomic():
        lock_channels()
        yield Advertisement.objects.whole().filter(pk=advertisement.pk).first()
        rotation.follow_changes([advertisement.advertiser_id])


def save(advertisement: Advertisement, by_operator: bool) -> None:
    """What an operator enters is approved. What an advertiser sends waits for an operator."""
    if advertisement.advertiser.archived:
        raise Refused(f"{advertisement.advertiser} is archived.")
    if advertisement.audio:
        check_length(advertisement.audio, advertisement.length)
    with _changing(advertisement) as stored:
        if stored and stored.status == Standing.WITHDRAWN:
            raise Refused(f"“{stored}” has been withdrawn or replaced since you opened it.")
        _refuse_namesake(advertisement)
        undecided = advertisement.advertiser.advertisements.current().exclude(status=Standing.APPROVED)
        if not by_operator and undecided.count() >= MOST_WAITING:
            raise Refused(
                f"{MOST_WAITING} of your advertisements are waiting or declined. Withdraw one first."
            )
        advertisement.status = Standing.APPROVED if by_operator else Standing.WAITING
        store(advertisement, stored)
        if stored and stored.pk == advertisement.pk:
            change_log.note_settings(describe(stored), stored, advertisement, TERMS | {"status": "status"})
        else:
            change_log.note(
                f"{'Replaced' if stored else 'Added'} the advertisement {describe(advertisement)}."
            )


def _refuse_namesake(new: Advertisement) -> None:
    others = new.advertiser.advertisements.current().exclude(pk=new.pk).exclude(status=Standing.DECLINED)
    if any(other.title.casefold() == new.title.casefold() for other in others.filter(length=new.length)):
        raise Refused(f"There is already an advertisement {describe(new)}. Give this one another title.")


def store(new: Advertisement, stored: Advertisement | None) -> None:
    """If what is heard differs from `stored`, that is withdrawn and this becomes a new row."""
    if new.audio and not new.audio.pk:
        new.audio.save()
        new.audio_id = new.audio.pk
    is_other = stored and any(getattr(stored, name) != getattr(new, name) for name in Advertisement.HEARD)
    if is_other:
        new.pk, new.created_at = None, timezone.now()
    new.note = ""
    new.save()
    if stored and is_other:
        _retire(stored)


def decide(advertisement: Advertisement, approved: bool, why: str = "") -> None:
    with _changing(advertisement) as stored:
        if not stored or stored.status != Standing.WAITING:
            raise Refused(f"“{advertisement}” is no longer waiting for approval.")
        stored.status, stored.note = (Standing.APPROVED, "") if approved else (Standing.DECLINED, why)
        stored.save(update_fields=["status", "note"])
        change_log.note(
            f"{stored.get_status_display()} the advertisement {describe(stored)}. {stored.note}".strip()
        )


def withdraw(advertisement: Advertisement) -> None:
    with _changing(advertisement) as stored:
        if stored and stored.status != Standing.WITHDRAWN:
            _retire(stored)
            change_log.note(f"Withdrew the advertisement {describe(stored)}.")


def _retire(stored: Advertisement) -> None:
    """Audio that a slot has carried stays, so that a past day's playlists can still be made."""
    stored.status = Standing.WITHDRAWN
    stored.save(update_fields=["status"])
    sharing = Advertisement.objects.filter(audio=stored.audio_id)
    carried = Slot.objects.filter(advertiser=stored.advertiser_id, advertisement__in=sharing)
    if stored.audio_id and not sharing.current().exists() and not carried.exists():
        Audio.objects.filter(pk=stored.audio_id).only("pk").delete()


def spanning(on: date, like: Advertisement) -> list[Advertisement]:
    """Those that suit the same spots as `like`, and run both on a date and on the day before."""
    as_long = like.advertiser.advertisements.approved().filter(length=like.length)
    alike = [each for each in as_long if name_key(each.campaign) == name_key(like.campaign)]
    return [each for each in alike if each.runs_on(on - ONE_DAY) and each.runs_on(on)]


def why_unused(advertisements: Sequence[Advertisement]) -> Iterator[str]:
    for each, reason in zip(advertisements, reasons_unused(advertisements), strict=True):
        if reason:
            yield f"{describe(each)} will not air: {reason}."


def reasons_unused(advertisements: Sequence[Advertisement]) -> list[str]:
    """For each, why it will not air, or "". Nothing is said while its advertiser asks for no spots at all."""
    yesterday = timezone.now().date() - ONE_DAY
    coming = Request.objects.active().filter(last_day__gte=yesterday)
    requests = defaultdict(list)
    for request in coming.filter(advertiser__in={each.advertiser_id for each in advertisements}):
        requests[request.advertiser_id].append(request)
    return [_why_not(each, requests[each.advertiser_id]) for each in advertisements]


def _why_not(advertisement: Advertisement, requests: Sequence[Request]) -> str:
    if not requests:
        return ""
    campaign, length = advertisement.campaign, advertisement.length
    if not (own := [r for r in requests if not campaign or name_key(r.campaign) == name_key(campaign)]):
        return f"no request has the campaign “{campaign}”"
    first, last = advertisement.first_day, advertisement.last_day
    if not (
        own := [
            r for r in own if (first or r.last_day) <= r.last_day and r.first_day <= (last or r.first_day)
        ]
    ):
        return "no spots are asked for between its first and last day"
    if any(_may_hold(request, length) for request in own):
        return ""
    return f"the spots asked for are of {write_lengths(sorted({request.min_length for request in own}))}"


def _may_hold(request: Request, length: int) -> bool:
    if request.whole_spots:
        return length == request.min_length
    return length <= (request.max_total or length)


@transaction.atomic
def keep_audio(sender: User, name: str, content: bytes) -> Upload:
    """Keep the audio of a form that was refused, in place of whatever was kept for that person before.

    A page cannot fill in a file field, so the audio waits here for a day.
    """
    forget_audio(sender)
    return Upload.objects.create(sender=sender, kind="audio", name=name, content=content)


def forget_audio(sender: User) -> None:
    Upload.objects.filter(sender=sender).only("pk").delete()
