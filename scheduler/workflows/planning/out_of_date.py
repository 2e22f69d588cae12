"""Whether a schedule is out of date, and what has changed since it was planned. Nothing else decides that."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from operator import attrgetter

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.models import Advertiser, Channel, Pin, Schedule, Slot, Status
from scheduler.models.people import LINE_KEY
from scheduler.models.schedules import SLOT_ROW, SlotRow
from scheduler.workflows.planning.day_on_air import last_settled_second
from scheduler.workflows.station.day_fingerprint import Basis
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for, inputs_on

Known = Mapping[date, DayInputs]

MOST_NAMED = 5


@dataclass
class OutOfDate:
    """A schedule, and what has changed in the part of its day that planning again could still alter."""

    schedule: Schedule
    added: list[Advertiser] = field(default_factory=list)
    withdrawn: list[Advertiser] = field(default_factory=list)
    changed: list[Advertiser] = field(default_factory=list)
    breaks_changed: bool = False

    @property
    def causes(self) -> str:
        requests = {
            "No longer asking for this day": self.withdrawn,
            "Newly asking for this day": self.added,
            "Changed request or rules": self.changed,
        }
        sentences = [f"{cause}: {_names(who)}." for cause, who in requests.items() if who]
        if self.breaks_changed:
            sentences.append("The breaks have changed.")
        return " ".join(sentences)

    @property
    def warning(self) -> str:
        return (
            f"The approved schedule for {dated(self.schedule.date)} is out of date. {self.causes} "
            "Plan the day again and approve it."
        )

    def concerns(self, advertiser: Advertiser) -> bool:
        """Whether an advertiser should hear of it. Other advertisers' requests are not its business."""
        if advertiser in self.added + self.withdrawn + self.changed:
            return True
        heard = {share.advertiser_id for share in self.schedule.shares.all() if share.airtime}
        return self.breaks_changed and advertiser.pk in heard


def causes_of(days: Sequence[OutOfDate]) -> str:
    """Why several days are out of date, with each cause said once."""
    whose = {
        name: list({each for day in days for each in getattr(day, name)})
        for name in ("added", "withdrawn", "changed")
    }
    return OutOfDate(days[0].schedule, **whose, breaks_changed=any(d.breaks_changed for d in days)).causes


def find(schedule: Schedule, inputs: DayInputs) -> OutOfDate | None:
    """What has changed, if it still matters. Time that has aired is a record, and is never out of date."""
    if inputs.is_basis_of(schedule) or schedule.day.end <= timezone.now():
        return None
    found = _compare(schedule, inputs)
    return found if found.causes else None


def among(schedules: Iterable[Schedule], known: Known | None = None) -> list[OutOfDate]:
    """Those that are out of date, in a few queries for each channel.

    If all are of one channel, `known` can give the inputs that the caller has already worked out.
    """
    coming = [schedule for schedule in schedules if schedule.day.end > timezone.now()]
    suspects: dict[int, DayInputs] = {}
    for _, group in groupby(sorted(coming, key=attrgetter("channel_id")), key=attrgetter("channel_id")):
        own, inputs = list(group), dict(known or {})
        if unknown := [schedule.date for schedule in own if schedule.date not in inputs]:
            inputs |= inputs_for(own[0].channel, unknown)
        suspects |= {s.pk: inputs[s.date] for s in own if not inputs[s.date].is_basis_of(s)}
    whole = Schedule.objects.filter(pk__in=suspects).select_related("channel").defer("audit")
    with_shares: Iterable[Schedule] = whole.prefetch_related("shares__advertiser")
    found = (find(schedule, suspects[schedule.pk]) for schedule in with_shares)
    return [day for day in found if day]


def in_feed(owner: Advertiser | Channel, known: Known | None = None) -> list[OutOfDate]:
    """The days that a calendar feed shows as they were approved, although they are out of date."""
    # Two days back covers every zone and day start; each schedule's own clock decides.
    approved = Schedule.objects.approved().for_lists().filter(date__gte=timezone.now().date() - 2 * ONE_DAY)
    if isinstance(owner, Channel):
        return among(approved.filter(channel=owner), known)
    days = among(approved.filter(channel__in=owner.requests.values("channel")))
    return [day for day in days if day.concerns(owner)]


def why(schedule: Schedule, inputs: DayInputs | None = None) -> str:
    """Why a draft cannot be approved, or an approved day should be planned again. Empty if all is well."""
    inputs = inputs or inputs_on(schedule.channel, schedule.date)
    is_old_draft = schedule.status == Status.DRAFT and not inputs.is_basis_of(schedule)
    if is_old_draft and schedule.day.clock != inputs.day.clock:
        return "The channel's time zone or the start of its day has changed since this was planned."
    change = find(schedule, inputs)
    # On a day that is on the air, only what is still to come can differ from the approved version.
    if change or (is_old_draft and not _is_on_air(schedule)):
        causes = change.causes if change else ""
        return f"Requests, breaks or rules have changed since this was planned. {causes}".strip()
    if changes_what_aired(schedule):
        return "This version would change slots that have already aired."
    if _lacks_a_pin(schedule):
        return "A slot was pinned after this version was planned, and this version does not have it."
    return ""


def _is_on_air(schedule: Schedule) -> bool:
    is_under_way = 0 < schedule.day.seconds_gone() < schedule.day.length
    return is_under_way and schedule.channel.schedules.approved().filter(date=schedule.date).exists()


def changes_what_aired(schedule: Schedule) -> bool:
    approved = schedule.channel.schedules.approved().for_lists().filter(date=schedule.date).first()
    aired = {"start__lt": schedule.day.seconds_gone()}
    return approved is not None and (
        _rows(approved.slots.filter(**aired)) != _rows(schedule.slots.filter(**aired))
    )


def _lacks_a_pin(schedule: Schedule) -> bool:
    asking = schedule.shares.filter(**{name: OuterRef(name) for name in LINE_KEY})
    pins = schedule.channel.pins.filter(
        Exists(asking.filter(Q(usable__gt=0) | Q(due=0))),
        date=schedule.date,
        start__gte=schedule.day.seconds_gone(),
    )
    pinned = _rows(pins)
    return bool(pinned and pinned - _rows(schedule.slots.all()))


def _rows(slots: QuerySet[Slot] | QuerySet[Pin]) -> set[SlotRow]:
    return set(slots.values_list(*SLOT_ROW))


def _compare(schedule: Schedule, inputs: DayInputs) -> OutOfDate:
    """Compare what the schedule was planned from with what is asked of the day now."""
    begun = schedule.day.seconds_gone() > 0
    settled = last_settled_second(schedule, list(schedule.slots.values_list("start", "end"))) if begun else 0
    ahead = [(settled, inputs.day.length)]
    old, new = Basis.of(schedule).during(ahead), inputs.basis.during(ahead)
    keys = {
        "added": new.lines.keys() - old.lines.keys(),
        "withdrawn": old.lines.keys() - new.lines.keys(),
        "changed": {key for key, asked in old.lines.items() if new.lines.get(key, asked) != asked},
    }
    whose = {cause: {key[0] for key in own} for cause, own in keys.items()}
    known = {each.request.advertiser_id: each.request.advertiser for each in inputs.requests}
    known |= Advertiser.objects.in_bulk(whose["withdrawn"] - known.keys())
    advertisers = {cause: [known[pk] for pk in sorted(own)] for cause, own in whose.items()}
    return OutOfDate(schedule, **advertisers, breaks_changed=old.offered != new.offered)


def _names(advertisers: Sequence[Advertiser]) -> str:
    names = sorted((advertiser.name for advertiser in advertisers), key=str.casefold)
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
