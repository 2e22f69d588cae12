"""The one bridge to the engine: a day's rows become a `Problem`, and a `Result` becomes a draft."""

from typing import Any

from allocation import Problem, Result
from scheduler.models import Schedule, Share, Slot, Status
from scheduler.workflows.inputs import DayInputs, Wish


def build_problem(inputs: DayInputs) -> Problem:
    data: dict[str, Any] = {"length": inputs.day.length, "advertisers": list(map(_advertiser, inputs.wishes))}
    if inputs.breaks is not None:
        data["breaks"] = inputs.breaks
    return Problem.from_dict(data)


def _advertiser(wish: Wish) -> dict[str, Any]:
    request = wish.request
    return {"name": request.advertiser.name, "windows": wish.windows, "min_length": request.min_length}


def write_draft(schedule: Schedule, inputs: DayInputs, problem: Problem, result: Result) -> None:
    """Store a result. The caller holds the transaction, so that a draft appears whole or not at all."""
    schedule.status = Status.DRAFT
    schedule.time_zone, schedule.day_start = inputs.day.clock.zone, inputs.day.clock.day_start
    schedule.fingerprint = inputs.fingerprint
    schedule.problem = problem.to_dict()
    schedule.audit = {key: value for key, value in result.to_dict().items() if key != "slots"}
    schedule.save()

    advertisers = {wish.request.advertiser.name: wish.request.advertiser for wish in inputs.wishes}
    Share.objects.bulk_create(
        Share(
            schedule=schedule,
            advertiser=advertisers[name],
            name=name,
            usable=found["usable"],
            minimum=found["floor"],
            airtime=found["airtime"],
            reason=found["reason"]["text"] if found["reason"] else "",
        )
        for name, found in schedule.audit["advertisers"].items()
    )
    Slot.objects.bulk_create(
        Slot(schedule=schedule, advertiser=advertisers[name], start=start, end=end)
        for name, slots in result.slots.items()
        for start, end in slots
    )
