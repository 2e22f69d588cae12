"""Making room for promises with CP-SAT, where moving one spot at a time could not. It loads OR-Tools."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from allocation.week.board import Break, Claim
from allocation.week.finding_room import clear
from allocation.week.order_days import Booking

MOST_OPTIONS = 4000
"""Pairs of a claim and a break. Beyond this, the orders that are least in the way stay where they are."""
EFFORT = 1.0
"""In CP-SAT's own measure of work, which is roughly seconds but gives the same answer on any machine."""
GLANCE, FEW = 0.1, 5
"""If more than a few orders are short, and this effort proves that they cannot all fit, the search ends."""

Choices = dict[tuple[Claim, Break], cp_model.IntVar]


def make_room(short: Sequence[Booking], promises: Sequence[Booking]) -> None:
    """Give the short orders as many more spots as possible, and no order fewer."""
    if not (bookings := _involved(short, promises)):
        return
    claims = [claim for booking in bookings for claim in booking.claims]
    had = {booking: booking.spots for booking in bookings}
    hoped = sum(min(b.lacking, sum(c.most - c.spots for c in b.claims)) for b in short if b in had)
    placed = Counter((claim, where) for claim in claims for where in claim.movable)
    for claim in claims:
        clear(claim)

    model = cp_model.CpModel()
    choices = {
        (claim, where): model.new_int_var(0, claim.left_in(where), "")
        for claim in claims
        for where in claim.board.among(claim.with_room)
        if not claim.has_rival_in(where)
    }
    _add_numbers(model, choices, had)
    _add_breaks(model, choices)
    _add_separation(model, choices)
    for key, choice in choices.items():
        model.add_hint(choice, placed[key])
    model.maximize(sum(choices.values()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.catch_sigint_signal = False
    for effort in (GLANCE, EFFORT) if len(short) > FEW else (EFFORT,):
        solver.parameters.max_deterministic_time = effort
        status = solver.solve(model)
        is_oversold = status == cp_model.FEASIBLE and solver.best_objective_bound < placed.total() + hoped
        if status == cp_model.OPTIMAL or is_oversold:
            break
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and solver.objective_value > placed.total():
        placed = Counter({key: solver.value(choice) for key, choice in choices.items()})
    for claim, where in placed.elements():
        claim.put(where)


def _involved(short: Sequence[Booking], promises: Sequence[Booking]) -> list[Booking]:
    wanted = Counter[int]()
    for booking in short:
        for claim in booking.claims:
            wanted[claim.day] |= claim.wanted

    def in_the_way(booking: Booking) -> int:
        return sum(bool(where.bit & wanted[claim.day]) for claim in booking.claims for where in claim.movable)

    def size(booking: Booking) -> int:
        return sum(claim.wanted.bit_count() for claim in booking.claims)

    if 2 * sum(map(size, short)) > MOST_OPTIONS and sum(map(size, promises)) > MOST_OPTIONS:
        return []  # so many are short that the period is plainly oversold
    involved, options = [], 0
    for booking in sorted(promises, key=lambda booking: (booking not in short, -in_the_way(booking))):
        options += size(booking)
        if options > MOST_OPTIONS:
            break
        involved.append(booking)
    return involved


def _add_numbers(model: cp_model.CpModel, choices: Choices, had: dict[Booking, int]) -> None:
    for booking, spots in had.items():
        days = {
            c: [choices[c, b] for b in c.board.among(c.wanted) if (c, b) in choices] for c in booking.claims
        }
        for claim, own in days.items():
            model.add(sum(own) <= max(0, claim.most - claim.spots))
        added = cp_model.LinearExpr.sum([choice for own in days.values() for choice in own])
        model.add_linear_constraint(
            added, spots - booking.spots, max(spots, booking.order.number) - booking.spots
        )


def _add_breaks(model: cp_model.CpModel, choices: Choices) -> None:
    """What is in a break fits it, and holds no two competitors."""
    seconds = defaultdict(list)
    trades: dict[tuple[Break, str], dict[str, cp_model.IntVar]] = defaultdict(dict)
    for (claim, where), choice in choices.items():
        seconds[where].append(claim.length * choice)
        if claim.category:
            firms = trades[where, claim.category]
            if claim.firm not in firms:
                firms[claim.firm] = model.new_bool_var("")
            model.add(choice <= claim.left_in(where) * firms[claim.firm])
    for where, taken in seconds.items():
        model.add(sum(taken) <= where.room)
    for firms in trades.values():
        model.add_at_most_one(firms.values())


def _add_separation(model: cp_model.CpModel, choices: Choices) -> None:
    """Of a break and those that follow it too closely, an advertiser has at most one."""
    runs = defaultdict(list)
    for (claim, where), choice in choices.items():
        if claim.separation:
            for first in claim.board.among(claim.board.near(claim.separation)[where.index]):
                if first.start <= where.start:
                    runs[claim.firm, first].append(choice)
    for run in runs.values():
        model.add_at_most_one(run)
