"""What the commands that take slots off approved days have in common."""

from argparse import _ActionsContainer
from collections.abc import Iterator

from scheduler.wording import slot_in_words
from scheduler.workflows.changing.cuts import Removal


def add_dry_run_argument(parser: _ActionsContainer) -> None:
    parser.add_argument("--dry-run", action="store_true", help="list what would go, and change nothing")


def lines_about(removal: Removal) -> Iterator[str]:
    for cut in removal.days:
        day = cut.approved
        yield from (f"- {day.channel}, {day.date}: {slot_in_words(slot, day.day)}" for slot in cut.slots)
    for pin in removal.pins:
        yield f"- {pin.channel}, {pin.date}: the pin of {slot_in_words(pin, pin.channel.clock.day(pin.date))}"
    yield f"Approved slots that go: {removal.slot_count}."
