"""The one count of what was ordered, placed, aired, made good, settled and owed.

Read it in this order. `week_parts` shares a number among a week's days, with `pace` for a number in all.
`ordered_vs_placed` sets that against the week's slots. `spot_fates` gives each promised spot its fate, and
`posting` stores the days that have passed and their debts. `weeks` adds make-goods and the station's limit.
"""
