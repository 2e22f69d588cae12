"""Accepting what an advertiser has asked for, with or without a promise."""

from contextlib import suppress

from django.db import transaction

from scheduler.errors import Refused
from scheduler.models import Request
from scheduler.workflows.planning import promising
from scheduler.workflows.sales import proposals, requests, station_limits


@transaction.atomic
def accept(request: Request, promised: bool = False, anyway: bool = False) -> None:
    """Accepting sets no limit, so the advertiser may later ask for more."""
    proposal = proposals.still_waiting(request)
    asked, windows = proposal.as_asked()
    if asked.last_day < asked.channel.clock.today():
        raise Refused("All of its days have passed, so it can only be declined.")
    asked.waits, asked.promised = False, asked.promised or promised
    if conflicts := asked.conflicts():
        raise Refused(" ".join(conflicts.values()))
    with suppress(Refused):  # it may pass a limit that was set meanwhile, as the station itself agrees
        station_limits.hold_to_them(asked)
    save = requests.save_request if anyway else promising.save_if_it_fits
    save(asked, windows, proposal.applies_from)
    proposals.note_accepted(asked, windows)
