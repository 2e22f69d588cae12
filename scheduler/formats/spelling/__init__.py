"""Days, dates, times and lengths as people write them. Forms and files share these spellings.

Each reader raises `ValueError` with a sentence that says what would have been understood.
"""

from scheduler.formats.dates import read_date
from scheduler.formats.languages import DAY_NAMES
from scheduler.formats.spelling.days import days_reader, read_days, write_days
from scheduler.formats.spelling.lengths import (
    LONG_LENGTH,
    looks_misread,
    read_airtime,
    read_length,
    read_lengths,
    write_length,
    write_lengths,
)
from scheduler.formats.spelling.times import (
    check_span,
    read_end,
    read_late,
    read_reading,
    read_start,
    split_range,
    time_of,
    write_clock,
    write_end,
    write_time,
)
from scheduler.formats.spelling.words import (
    name_key,
    read_advertiser,
    read_cart,
    read_count,
    read_money,
    read_name,
    read_yes_or_no,
)
