"""The columns of a table of requests."""

from collections.abc import Collection

from scheduler.formats.tables.headers import Kind
from scheduler.models.terms import TERMS

_OTHER_NAMES = {
    "advertiser": "advertiser name, client, client name, customer, sponsor, company, business, name",
    "first_day": "first date, start date, start day, from date, date from, begin date, valid from",
    "last_day": "last date, end date, end day, to date, date to, valid to, valid until",
    "days": "day, weekday, weekdays, day of week, days of week, days of the week, dow",
    "from": "start, start time, from time, time from, begin, window start, earliest",
    "to": "end, end time, to time, time to, until, till, window end, latest",
    "min_length": "minimum length, min duration, minimum duration, min len, length, duration, spot length, "
    "slot length, seconds",
    "whole_spots": "whole spot, exact length, fixed length",
    "max_per_break": "maximum per break, most per break, max spots per break, most spots per break, "
    "spots per break",
    "max_total": "maximum total, max airtime, max airtime per day, most airtime per day",
    "weight": "shares",
    "category": "product category, industry, sector",
    "cart": "cart number, cart no, cart id",
    "programme": "program, show, programme title, program title, during",
    "campaign": "campaign name",
    "spots_per_week": "spots a week, weekly spots, spots/week, spots/wk, spots per wk, per week, per wk",
    "promised": "",
    "spots_per_day": "spots a day, daily spots, spots/day",
    "spots_in_all": "total spots, spots total, total no of spots, spots in total",
}
COLUMNS = {column: names.split(", ") if names else [] for column, names in _OTHER_NAMES.items()}
_LATER = ["spots_per_day", "spots_in_all", *(name for name in TERMS if name not in COLUMNS)]
ONLY_IF_USED = [["campaign", "spots_per_week", "promised"], *([n] for n in (*_LATER, "line"))]
"""An export has each of these groups only if a request uses one of its columns."""
EXPORTED = list(dict.fromkeys([*COLUMNS, *_LATER, "line"]))

_TIMES = {"starttime", "fromtime", "timefrom", "time", "times", "hours", "timerange", "daypart"}
_DATES = {"firstday", "firstdate", "startdate", "startday", "fromdate", "datefrom", "begindate", "validfrom"}


def _dates_beside_times(headings: Collection[str]) -> dict[str, str]:
    """“Start” and “End” hold dates if other columns hold the times, and no others the dates."""
    if any(heading in _DATES or heading.startswith("flight") or heading == "dates" for heading in headings):
        return {}
    for first, last in (("start", "end"), ("from", "to"), ("begin", "end"), ("from", "until")):
        others = _TIMES | ({"from"} if first != "from" else set())
        if first in headings and last in headings and not others.isdisjoint(headings):
            return {first: "first_day", last: "last_day"}
    return {}


REQUESTS = Kind(
    COLUMNS,
    layouts=[
        ["advertiser", "first_day", "last_day", "days", "min_length"],
        ["advertiser", "dates", "days", "min_length"],
    ],
    fallbacks={
        "advertiser": ["underwriter", "account", "account name", "organisation", "organization"],
        "first_day": ["flight start", "flight start date", "flight from", "run start", "first air date"],
        "last_day": ["flight end", "flight end date", "flight to", "run end", "last air date", "kill date"],
        "dates": ["flight", "flight dates", "run dates", "period"],
        "from": ["time", "times", "hours", "time range", "time slot", "daypart"],
        "min_length": ["len", "dur", "secs", "spot len", "spot duration"],
        **{name: [] for name in EXPORTED if name not in COLUMNS},
        "price": ["rate", "spot rate", "unit price", "unit cost", "price per spot", "cost per spot"],
        "price_per_month": ["monthly price", "monthly rate", "price a month"],
        "reference": ["ref", "order number", "order no", "order id", "po", "po number", "contract number"],
        "line": ["line number", "line no", "ln"],
        "spots": ["number of spots", "no of spots", "spot count", "qty", "quantity"],
    },
    rename=_dates_beside_times,
    is_of_orders=True,
)
