"""What the commands that take slots off approved days have in common."""

from argparse import _ActionsContainer
from collections.abc import Iterator

from scheduler.clock import BroadcastDay
from scheduler.formats.spelling import write_length
from scheduler.models import Pin, Slot
from scheduler.workflows.changing.cuts import Removal


def add_dry_run_argument(parser: _ActionsContainer) -> None:
    parser.add_argument("--dry-run", action="store_true", help="list what would go, and change nothing")


def lines_about(removal: Removal) -> Iterator[str]:
    for cut in removal.days:
        yield from (f"- {cut.approved.channel}, {_slot(slot, cut.approved.day)}" for slot in cut.slots)
    for pin in removal.pins:
        yield f"- the pin of {pin.channel}, {_slot(pin, pin.channel.clock.day(pin.date))}"
    for draft in removal.drafts:
        yield f"- the draft {draft} of {draft.channel}: plan that day again"
    yield f"Approved slots that go: {removal.slot_count}."


def _slot(slot: Slot | Pin, day: BroadcastDay) -> str:
    return (
        f"{day.local(slot.start):%Y-%m-%d %H:%M:%S %Z}: {slot.party} ({write_length(slot.end - slot.start)})"
    )
