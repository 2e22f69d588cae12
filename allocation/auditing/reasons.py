"""Why an advertiser has nothing, or too little, in words that it can be shown. No rival is named."""

from dataclasses import dataclass

from allocation.auditing.accounts import Account, fitting
from allocation.intervals import Interval, intersect, subtract
from allocation.problem import Advertiser, Problem


@dataclass(frozen=True)
class Reason:
    code: str
    text: str


def find_reasons(problem: Problem, accounts: list[Account]) -> dict[str, Reason]:
    unsold = subtract(problem.offered, (slot for account in accounts for slot in account.held))
    reasons = {}
    for advertiser, account in zip(problem.advertisers, accounts, strict=True):
        if not account.usable:
            reasons[account.name] = _nothing_usable(advertiser, problem)
        elif not account.airtime:
            reasons[account.name] = _left_out(account, unsold)
        elif account.airtime < account.floor:
            text = f"The schedule gives {account.airtime} s of the guaranteed minimum of {account.floor} s."
            reasons[account.name] = Reason("below_floor", text)
    return reasons


def _nothing_usable(advertiser: Advertiser, problem: Problem) -> Reason:
    if not advertiser.windows:
        return Reason("no_window", "No time was requested on this day.")
    longest = max((end - start for start, end in intersect(advertiser.windows, problem.offered)), default=0)
    if not longest:
        return Reason("no_break", "No break falls in the requested times. Choose times that include a break.")
    return Reason(
        "too_short",
        f"The longest stretch on offer in the requested times is {longest} s, but the minimum slot length is "
        f"{advertiser.min_length} s. Ask for shorter slots or for more times.",
    )


def _left_out(account: Account, unsold: list[Interval]) -> Reason:
    if fitting(intersect(account.wanted, unsold), account.min_length):
        return Reason(
            "not_placed", "There is room in the requested times, but this schedule does not use it."
        )
    return Reason(
        "crowded",
        f"Other advertisers hold the requested times, and no gap of {account.min_length} s is left. "
        "Ask for shorter slots or for more times.",
    )
