"""A channel's week as the engine's rough planner takes it, and a day's quotas from its answer.

`open_days` and `orders` turn the days and the numbers into plain data. If a number in all could lack room,
`later_weeks` first plans the promises of up to six weeks, to find this week's part. `day_quotas` reads off
the day. An order that falls short may have a spot on every day, so that the engine decides whose turn it is.
"""
