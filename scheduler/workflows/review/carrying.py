"""What a newly approved version takes over from the one that it replaces."""

from django.db.models import Q

from scheduler.models import Play, Schedule, Slot
from scheduler.workflows.advertising.rotation import Library, assign
from scheduler.workflows.saving import bulk

_CARRIED = ["advertisement_id", "rotation", "cart", "request_id", "makes_good_id"]


def carry_over(replaced: Schedule | None, new: Schedule) -> None:
    """Slots that stay keep their request, advertisement and outcome. The others get an advertisement."""
    library = Library()
    known = Q(rotation__isnull=False) | Q(cart__isnull=False) | Q(play__isnull=False)
    known |= Q(makes_good__isnull=False) | Q(start__lte=new.day.seconds_gone())
    old = {s.row: s for s in replaced.slots.filter(known).select_related("play")} if replaced else {}
    if not old and not library and not new.slots.exclude(rotation=None).exists():
        return
    slots, plays, settled = list(new.slots.all()), [], set()
    for slot in slots:
        if before := old.get(slot.row):
            for name in _CARRIED:
                setattr(slot, name, getattr(before, name))
            if play := before.known_play:
                play.slot = slot
                plays.append(play)
                settled.add(slot)
    bulk.updating(Slot, (slot for slot in slots if slot.row in old), _CARRIED)()
    bulk.updating(Play, plays, ["slot_id"])()
    if replaced:
        Play.objects.filter(slot__schedule=replaced).delete()
        settled |= {slot for slot in slots if slot.start <= new.day.seconds_gone()}
    assign(new, (slot for slot in slots if slot not in settled), library)
