"""Looking ahead over a week, or any other days: how many spots each request gets on each of them.

The plan is rough. It knows which break a spot is in, but not where in the break, and `allocate` then plans
each day properly. If the second day is sold out, an order's spots fall on the others:

>>> from allocation import Advertiser
>>> bakery, market = (Advertiser(name, [(0, 60)], 30, whole_spots=True) for name in ("bakery", "market"))
>>> days = {n: Day(60, [bakery, market] if n == 2 else [bakery], breaks=[(0, 60)]) for n in (1, 2, 3)}
>>> orders = [Order("bakery", 4, days=[1, 2, 3], promised=True), Order("market", 2, days=[2], promised=True)]
>>> plan = RoughPlan(days, orders)
>>> plan.keep_promises()
>>> [plan.boards[number].claims["bakery"].spots for number in days]
[2, 0, 2]
"""

from allocation.week.board import Board, Claim
from allocation.week.inputs import Day, Order, Spot
from allocation.week.order_days import Booking
from allocation.week.plan import RoughPlan

__all__ = ["Board", "Booking", "Claim", "Day", "Order", "RoughPlan", "Spot"]
