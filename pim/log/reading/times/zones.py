"""The offsets from UTC of times that state none."""

import re
from collections.abc import Sequence
from datetime import timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from pim.base.errors import ChoiceNeeded
from pim.base.wording import quoted
from pim.log.reading.table import Table
from pim.log.reading.times.date_spellings import ZONES
from pim.log.reading.times.dates import BARE, MINUTE, NONE

# 540 is no offset: it counts minutes, which some systems count eastwards and others westwards.
_OFFSET = re.compile(r"(?i)(?:utc|gmt)? ?([+\-−]?)(?!\d{3}$)(0?\d|1[0-4])(?::?([0-5]\d)(?::00)?)?")
_QUARTER = 15 * MINUTE  # clocks are changed only at a full quarter of an hour


def zone_named(name: str) -> tzinfo | None:
    """Understand names such as Europe/Berlin, CEST, UTC+2, +05:30 and Windows' "Tokyo Standard Time"."""
    if found := _OFFSET.fullmatch(name):
        return timezone(timedelta(hours=int(found[2]), minutes=int(found[3] or 0)) * (1 if found[1] in "+" else -1))
    if key := _zone_keys().get(name.lower()):
        return ZoneInfo(key)
    return timezone(timedelta(minutes=ZONES[name.lower()])) if name.lower() in ZONES else None


@cache
def _zone_keys() -> dict[str, str]:
    from babel.core import get_global

    known = available_timezones()
    keys = {key: key for key in known} | dict(get_global("windows_zone_mapping"))
    return {name.lower(): key for name, key in keys.items() if key in known}


def zone_offsets(table: Table, zone: str, micros: np.ndarray) -> np.ndarray:
    """Return the offsets of local times in a zone, or in the zones that the column of this name has beside them.

    The hour that comes twice when summer time ends is taken as the first one.
    """
    column = table.columns.get(zone)
    offsets = np.full(len(micros), BARE, np.int16)
    for code, name in enumerate(column.values.to_pylist() if column else [zone]):
        if (known := zone_named(name)) is None:
            cause = f"The time zone {quoted(name)}{f' in {quoted(zone)}' if column else ''} is not known"
            raise ChoiceNeeded(cause, "name one such as Europe/Berlin or UTC with --timezone", "timezone")
        rows = np.flatnonzero((micros != NONE) & (column.codes == code if column else True))
        quarter, quarters = pd.factorize(micros[rows] // _QUARTER * _QUARTER)
        local = pd.DatetimeIndex(quarters.view("M8[us]"))
        utc = local.tz_localize(known, ambiguous=np.ones(len(local), bool), nonexistent=timedelta(hours=1))
        offsets[rows] = ((quarters - utc.as_unit("us").asi8) // MINUTE)[quarter]
    return offsets


def borrowed_offsets(micros: Sequence[np.ndarray], offsets: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Give each time with no offset that of the other time in its row, or else of the next time that has one."""
    stated = [(each != BARE) & (times != NONE) for times, each in zip(micros, offsets, strict=True)]
    times, known = (
        np.concatenate([values[marks] for values, marks in zip(columns, stated, strict=True)])
        for columns in (micros, offsets)
    )
    order = np.argsort(times, kind="stable")
    filled = []
    for own, other, own_times in zip(offsets, offsets[::-1], micros, strict=True):
        bare = np.flatnonzero((own := np.where(own == BARE, other, own)) == BARE)
        own[bare] = known[order[np.searchsorted(times[order][:-1], own_times[bare])]] if len(known) else 0
        filled.append(own)
    return filled
