"""Which breaks each broadcast day has by the clock on the wall, leaving clock changes aside."""

from collections.abc import Iterable
from datetime import date, time

from scheduler.clock import ONE_DAY
from scheduler.models import Break, weekdays

Lengths = dict[time, int]  # of breaks, by their start


class BreakDays:
    def __init__(self, day_start: time, breaks: Iterable[Break]) -> None:
        self.day_start = day_start
        self.weekly: list[Lengths] = [{} for _ in range(7)]  # by the broadcast day's weekday
        self.dated: dict[date, Lengths] = {}
        for offered in sorted(breaks, key=lambda b: (b.start < day_start, b.start, b.length)):
            if offered.date:
                self.dated.setdefault(self.day_of(offered), {})[offered.start] = offered.length
                continue
            for weekday in weekdays.from_bits(offered.days or 0):
                self.weekly[(weekday - (offered.start < day_start)) % 7][offered.start] = offered.length

    def day_of(self, dated: Break) -> date:
        assert dated.date
        return dated.date - ONE_DAY if dated.start < self.day_start else dated.date

    def weekly_on(self, day: date) -> Lengths:
        return self.weekly[day.weekday()]

    def on(self, day: date) -> Lengths:
        return self.dated.get(day) or self.weekly_on(day)

    def dated_copies(self, day: date) -> list[Break]:
        """The day's weekly breaks, as breaks of that day alone."""
        return [
            Break(date=day + ONE_DAY if start < self.day_start else day, start=start, length=length)
            for start, length in self.weekly_on(day).items()
        ]
