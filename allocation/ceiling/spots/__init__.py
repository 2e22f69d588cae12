"""A tight ceiling for a day with whole spots, by column generation.

Put any price on each advertiser's spots. No schedule is worth more than what the advertisers would gain by
buying freely, plus what the station would take by filling each break as dearly as it can. `prices` works
that out, and is all that the bound rests on. The rest looks for prices that make it low: first by small
steps, then from a linear programme that blends the fillings met on the way. Its blend is the fair shares.

The prices also hint at which spots a good schedule has. Promised spots are made dear, so that the bound holds
for the schedules that keep them.
"""

from allocation.ceiling.spots.column_generation import spot_ceiling

__all__ = ["spot_ceiling"]
