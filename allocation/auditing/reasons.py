"""Why an advertiser has nothing, or too little, and what would help. No reason names another advertiser."""

from dataclasses import dataclass

from allocation.auditing.contention import Contention
from allocation.auditing.floors_and_airtime import Account
from allocation.intervals import intersect, subtract, total
from allocation.problem.day import Advertiser, Problem


@dataclass(frozen=True)
class Reason:
    code: str
    text: str


WAITING = Reason(
    "waiting",
    "It was another advertiser's turn. These times are in demand, so they are shared out over several days.",
)
NOTHING_LEFT = Reason("nothing_left", "Filler takes only the time that is left, and none was left for it.")
_CONTENDED = ("crowded", "competitors", "separation")


def find_reasons(problem: Problem, accounts: list[Account]) -> dict[str, Reason]:
    contention = Contention(problem, accounts)
    reasons = {}
    for account in accounts:
        if not account.usable:
            reasons[account.name] = _nothing_usable(account.advertiser, problem)
        elif account.airtime < account.advertiser.promised:
            reasons[account.name] = _promise_not_kept(account, contention)
        elif not account.airtime:
            obstacle = _obstacle(account, contention, need=1)
            is_waiting = obstacle.code in _CONTENDED and _may_wait(account.advertiser)
            reasons[account.name] = WAITING if is_waiting else obstacle
        elif account.airtime < account.floor:
            got, floor = _out_of(account, account.floor)
            text = f"The schedule gives {got} of the guaranteed minimum of {floor}."
            obstacle = _obstacle(account, contention, need=account.floor)
            reasons[account.name] = Reason("below_floor", f"{text} {obstacle.text}")
        elif account.cap and account.usable < account.cap:
            reasons[account.name] = _limit_out_of_reach(account, account.cap)
    return reasons


def _may_wait(advertiser: Advertiser) -> bool:
    """Whether it has a share of this day, and going without leaves it less than two slots behind."""
    share = advertiser.fair_share or 0
    return share > 0 and share + (advertiser.balance or 0) < 2 * advertiser.min_length


def _nothing_usable(advertiser: Advertiser, problem: Problem) -> Reason:
    if not advertiser.windows:
        return Reason("no_window", "No time was requested on this day. Add times to the request.")
    longest = max((end - start for start, end in intersect(advertiser.windows, problem.offered)), default=0)
    if not longest:
        return Reason("no_break", "No break falls in the requested times. Choose times that include a break.")
    length = "the length of the advertisement" if advertiser.whole_spots else "the minimum slot length"
    return Reason(
        "too_short",
        f"The longest stretch on offer in the requested times is {longest} s, but {length} is "
        f"{advertiser.min_length} s. Ask for shorter slots or for more times.",
    )


def _promise_not_kept(account: Account, contention: Contention) -> Reason:
    """It may lack what others hold, or what its own request could never hold, or both."""
    promised, reach = account.advertiser.promised, account.capped(account.usable)
    got, due = _out_of(account, promised)
    sentences = [f"The schedule gives {got} of the {due} promised for this day."]
    code = "promise_out_of_reach"
    if account.airtime < reach:
        obstacle = _obstacle(account, contention, need=min(promised, reach) if account.airtime else 1)
        code = "below_promise" if account.airtime else obstacle.code
        sentences.append(obstacle.text)
    if account.usable < promised:
        sentences.append(
            f"The requested times can hold only {_amount(account, account.usable)}. {_more_room(account)}"
        )
    elif reach < promised:
        sentences.append(f"Whole spots fill only {reach} s of the daily limit. Ask for a higher limit.")
    return Reason(code, " ".join(sentences))


def _obstacle(account: Account, contention: Contention, need: int) -> Reason:
    """What keeps it from having `need` seconds. The cause that is hardest to remove comes first."""
    if account.worth(contention.unpinned(account)) < need:
        extent = "too much of " if account.airtime else ""
        return Reason(
            "pinned",
            f"Slots that the station has fixed in place fill {extent}the requested times. "
            "Ask for more times, or ask the station to free one of those slots.",
        )
    closed = contention.closed_breaks(account)
    unsold = contention.room(account)
    room = subtract(unsold, contention.too_near(account))
    spaced_out = account.worth(subtract(unsold, room)) > 0
    if account.worth(account.held + subtract(room, closed)) > account.airtime:
        return Reason(
            "not_placed",
            "There is room in the requested times, but this schedule does not use it. "
            "Ask the station to add airtime there.",
        )
    if closed and not account.worth(subtract(account.wanted, closed)):
        return _competitors("every break that could be used")
    if closed and account.worth(account.held + room) > account.airtime:
        far_enough = " and is far enough from this advertiser's other spots" if spaced_out else ""
        return _competitors(f"every break that still has room{far_enough}")
    if spaced_out:
        return Reason(
            "separation",
            "Every break that still has room is too close to another of this advertiser's spots. "
            "Ask for more times, or allow spots to be closer together.",
        )
    if account.airtime < account.promised and contention.oversold:
        return Reason(
            "oversold",
            "The station has promised more airtime on this day than the breaks can hold. "
            "Ask the station to add breaks, or to move some spots to another day.",
        )
    return _crowded(account, contention)


def _competitors(where: str) -> Reason:
    text = f"A competitor is heard in {where}, and competitors never share a break. Ask for more times."
    return Reason("competitors", text)


def _crowded(account: Account, contention: Contention) -> Reason:
    fewest, most = contention.demand(account)
    who = f"{most} advertisers" if fewest == most else f"Up to {most} advertisers"
    demand = f"{who} want the same {_duration(total(account.wanted))}" if most > 1 else "The time is taken"
    return Reason(
        "crowded",
        f"{demand}, and no usable gap of {account.min_length} s is left. "
        "Ask for shorter slots or for more times.",
    )


def _limit_out_of_reach(account: Account, cap: int) -> Reason:
    """Even alone on the day, it could not have had all that its daily limit allows."""
    got, room, allowed, unit = account.airtime, account.usable, cap, "s"
    if account.advertiser.whole_spots:
        got, room, allowed = (seconds // account.min_length for seconds in (got, room, allowed))
        unit = "spots"
    return Reason(
        "limit_out_of_reach",
        f"The schedule gives {got} of the {allowed} {unit} that the daily limit allows. "
        f"The requested times can hold only {room}. {_more_room(account)}",
    )


def _more_room(account: Account) -> str:
    """What would let its requested times hold more."""
    spots = sum((end - start) // account.min_length for start, end in account.wanted)
    if spots * account.min_length <= account.usable:
        return "Ask for more times."
    if not account.advertiser.separation:
        return "Ask for more times, or allow more spots in a break."
    return "Ask for more times, or allow spots to be closer together."


def _out_of(account: Account, due: int) -> tuple[str, str]:
    """Its airtime, and what it is due. Part of a slot cannot be given, so the second is rounded up."""
    if not account.advertiser.whole_spots:
        return f"{account.airtime} s", f"{max(due, account.min_length)} s"
    return str(account.airtime // account.min_length), _amount(account, due + -due % account.min_length)


def _amount(account: Account, seconds: int) -> str:
    return _counted(seconds // account.min_length, "spot")


def _duration(seconds: int) -> str:
    """Such as "4 minutes" or "1 hour 30 seconds"."""
    counts = {"hour": seconds // 3600, "minute": seconds // 60 % 60, "second": seconds % 60}
    return " ".join(_counted(count, unit) for unit, count in counts.items() if count)


def _counted(count: int, unit: str) -> str:
    return f"1 {unit}" if count == 1 else f"{count} {unit}s"
