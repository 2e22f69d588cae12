"""Looking ahead over a week: each day's part of an order, whether a promise fits, and what is left to sell.

All three come from one rough plan of the days that are still open. The engine then plans each day properly.
"""
