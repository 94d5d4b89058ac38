"""One moment from several columns: a date, its time of day and AM or PM, or a column for each unit."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.base.wording import named
from pim.log.reading.cells import TEXT, cleaned
from pim.log.reading.columns.vocabulary import time_unit
from pim.log.reading.table import Column, all_match
from pim.log.reading.times.dates import Dates

DATE_UNITS = ("year", "month", "day")
CLOCK_UNITS = ("hour", "minute", "second")
_MORNING, _AFTERNOON = r"a(\.? ?m\.?)?|上午|午前|오전", r"p(\.? ?m\.?)?|下午|午後|오후"


def is_half_day(column: Column) -> bool:
    """Return whether the column says AM or PM, or just A or P."""
    return 0 < len(column.values) < 10 and all_match(column.values, f"(?i)^({_MORNING}|{_AFTERNOON})$")


def joined_dates(columns: Mapping[str, Column], pattern: str | None = None) -> Dates:
    """The columns may come in any order, unless a time format spans them all, with spaces between them."""
    if len(columns) == 1:
        return Dates(next(iter(columns.values())).raw, pattern=pattern)
    if pattern and re.search("%[HI]", pattern) and re.search("%[Yy]", pattern):
        return Dates(_joined(list(columns.values()), " "), pattern=pattern)
    halves = [column for column in columns.values() if is_half_day(column)]
    rest = {name: column for name, column in columns.items() if column not in halves}
    units = {time_unit(name): name for name in rest}
    parts = []
    if all(unit in units for unit in DATE_UNITS):
        parts.append(_joined([rest.pop(units[unit]) for unit in DATE_UNITS], "-"))
    if (hour := units.get("hour")) and all_match(rest[hour].values, r"^\d\d?$"):
        clock = [rest.pop(units[unit]) for unit in CLOCK_UNITS if unit in units]
        parts.append(_joined([*clock, Column(pa.repeat("0", len(clock[0])))][: max(len(clock), 2)], ":"))
    parts += [column.raw for column in rest.values()]
    if len(parts) > 2 or len(halves) > 1:
        raise InputError(f"A time is one column, or a date, a time of day and AM or PM, not {named(list(columns))}.")
    if len(parts) == 2 and Dates(parts[0][:100]).kind == "clock":
        parts.reverse()
    dates = Dates(parts[0], parts[1] if parts[1:] else None, pattern)
    for half in halves:
        afternoon = pc.match_substring_regex(half.values, f"(?i)^({_AFTERNOON})$").to_numpy(zero_copy_only=False)
        dates.half_days = np.append(afternoon.astype(np.int8), np.int8(-1))[half.codes]
    return dates


def _joined(columns: list[Column], joint: str) -> pa.Array:
    """Join the cells of each row. The result is blank where any part is."""
    return pc.binary_join_element_wise(*(cleaned(column.raw) for column in columns), pa.scalar(joint, TEXT))
