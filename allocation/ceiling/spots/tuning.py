"""The values that trade the bound's tightness against its time. It is a true bound whatever they are."""

MOST_ADVERTISERS = 400
MOST_BREAKS = 600
MOST_CELLS = 3_000_000
"""Of the knapsacks' tables, over all breaks. A day beyond any of these three has the divisible ceiling."""

MOST_CUT = 0.1
"""If a greater share of wanted intervals is cut by windows, the divisible ceiling is tried too."""
MOST_GAP = 0.02
"""It is also tried if the bound ends this far above the best blend."""
CLOSE_ENOUGH = 2e-5
"""The distance from the best blend at which the bound is final."""

MOST_ADVERTISERS_TO_SPLIT = 20
"""On a day of no more, the bound is tightened by rounding one advertiser's spots down, and then up."""
SPLIT_DEPTH = 2
"""How often the day is split in this way: once, and then each half again."""
WORTH_SPLITTING = 0.002
"""It is split only if part of a spot counts for this much in the logarithm of `nash`."""

ANY_LENGTH_UNIT = 5
"""Slots of any length, and the breaks on their day, are rounded outwards to at most so many seconds."""

TRIES_FOR_ALL = 10
PROMOTION = 2.0
"""In seeking room for everyone's most spots, one who is left short counts this much more next time."""
LAST_CHANCE = 0.01
"""One with no break to spare counts as having this many."""

STEPS_FOR_AN_ADVERTISER = 3
CELLS_IN_STEPS = 25_000_000
"""Days with large knapsacks take fewer steps."""
FEWEST_STEPS, MOST_STEPS = 50, 180
FIRST_STEP, LAST_STEP = 0.3, 0.003
"""About how much one step changes the logarithm of a price."""
MOMENTUM = 0.9
"""How much of the remembered shortage of an advertiser's spots outlasts a step."""
SWING_MEMORY = 0.8
"""The same for the usual size of that shortage, which is the unit in which it is measured."""
LEAST_SWING = 0.1
HASTE = 0.1
"""How much the latest shortage counts, beside the remembered one."""
COMMON_PULL = 6.0
"""How strongly a shortage over the whole day moves all prices together."""

AVERAGED = 0.3
"""The share of the steps, counted from the last, whose mean filling is offered to the linear programme."""
LATEST = 4
"""So many of the last fillings are also offered singly."""
MOST_BLENDS = 16
"""The most times that the programme is solved."""
NEAR = 0.001
"""The bound is near the blend if their logarithms differ by less than this."""
WORK_WHEN_NEAR, WORK_WHEN_FAR = 40, 120
"""Once everyone is served, solving ends when the solutions times the advertisers come to this."""
MIXED_PATIENCE = 6
"""A day that also has slots of any length gets this many times the work."""
TOWARDS_BLEND = (0.2, 1.0)
"""After each solution, prices are tried this far along the way from the best so far to the programme's."""
GLOP = "use_preprocessing: false, max_number_of_iterations: 20000"
DECIMALS = 5
"""What the solver says beyond these is noise."""
