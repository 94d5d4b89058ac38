"""The clock by which time passes in a log: calendar time, or working hours."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import DAY, duration, listed, quoted

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
HOUR, SECOND = 3600, np.timedelta64(1, "s")
LONGEST_HOLIDAY = 366  # days
_MONDAY = np.datetime64("0001-01-01")  # Working time is counted from this day on.


class Moments(NamedTuple):
    utc: np.ndarray
    utc_offsets: np.ndarray | None  # in minutes

    @property
    def local(self) -> np.ndarray:
        return self.utc if self.utc_offsets is None else self.utc + self.utc_offsets.astype("m8[m]")

    def take(self, chosen: np.ndarray) -> "Moments":
        return Moments(self.utc[chosen], None if self.utc_offsets is None else self.utc_offsets[chosen])


@dataclass(frozen=True)
class Shift:
    """Hours of work that begin on these days of each week. An end that is not after the start is on the next day."""

    days: tuple[str, ...] = WEEKDAYS[:5]
    start: str = "09:00"
    end: str = "17:00"

    def __post_init__(self) -> None:
        if not self.days or not set(self.days) <= set(WEEKDAYS):
            raise InputError(f"Working hours need one or more of the days {listed(WEEKDAYS)}.")
        for time in (self.start, self.end):
            if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00", time):
                raise InputError(f"{quoted(time)} is no time of day; write it as in 17:30.")

    @property
    def seconds(self) -> tuple[int, int]:
        """Return how long after midnight the shift starts, and how long it lasts."""
        start, end = (int(time[:-3]) * HOUR + int(time[-2:]) * 60 for time in (self.start, self.end))
        return start, (end - start) % DAY or DAY

    def describe(self) -> str:
        days = " ".join(day for day in WEEKDAYS if day in self.days)
        is_range = len(set(self.days)) > 2 and days in " ".join(WEEKDAYS)
        return f"{f'{days[:3]}–{days[-3:]}' if is_range else days} {self.start}–{self.end}"


@dataclass(frozen=True)
class Clock:
    """A clock with no shifts runs all the time. No shift begins on a holiday."""

    shifts: tuple[Shift, ...] = ()
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        week = sorted(
            (WEEKDAYS.index(day) * DAY + shift.seconds[0], shift.seconds[1])
            for shift in self.shifts
            for day in set(shift.days)
        )
        next_week = [(start + 7 * DAY, length) for start, length in week[:1]]
        for (start, length), (following, _) in pairwise(week + next_week):
            if start + length > following:
                raise InputError(f"Two spans of working hours overlap on {WEEKDAYS[following // DAY % 7]}.")

    @property
    def name(self) -> str:
        return "working hours" if self.shifts else "calendar time"

    def words(self, seconds: float, precise: bool = False) -> str:
        """Word a duration, such as "3.5 d" or "84 work h". Working time is never in days, whose length is unclear."""
        if not self.shifts:
            return duration(seconds, precise)
        if abs(seconds) >= 10 * HOUR:
            return f"{seconds / HOUR:{',.6g' if precise else ',.0f'}} work h"
        return duration(seconds, precise).replace(" ", " work ")

    def elapsed(self, since: Moments, until: Moments) -> np.ndarray:
        """Return the seconds that pass between each pair of moments, or NaN. Every duration is measured here."""
        passed = (until.utc - since.utc) / SECOND
        if not self.shifts:
            return passed
        worked = (self._worked_until(until.local) - self._worked_until(since.local)) / SECOND
        # Local time jumps where summer time ends or a case changes zones, but work takes no longer than time passes.
        return np.clip(worked, np.minimum(passed, 0), np.maximum(passed, 0))

    def _worked_until(self, times: np.ndarray) -> np.ndarray:
        micros = np.where(np.isnat(times), 0, (times - _MONDAY).astype("m8[us]").view(np.int64))
        worked = np.zeros(len(times), np.int64)
        for shift in self.shifts:
            calendar = np.busdaycalendar([day in shift.days for day in WEEKDAYS], self.holidays)
            start, length = (seconds * 10**6 for seconds in shift.seconds)
            day, into_shift = np.divmod(micros - start, DAY * 10**6)
            code, distinct = pd.factorize(day)  # numpy counts each day once, however many events it has
            days = _MONDAY + distinct
            worked += (np.busday_count(_MONDAY, days, busdaycal=calendar) * length)[code]
            worked += np.is_busday(days, busdaycal=calendar)[code] * np.minimum(into_shift, length)
        return worked.view("m8[us]")


CALENDAR = Clock()


def parse_days(text: str) -> tuple[date, ...]:
    """Return the days of a list such as "2024-05-01, 2024-12-24 to 2024-12-26"."""
    days: set[date] = set()
    for item in re.findall(r"[^\s,;]+(?: +to +[^\s,;]+)?", text):
        first, last = (_day(item.split()[end]) for end in (0, -1))
        if not 0 <= (last - first).days <= LONGEST_HOLIDAY:
            raise InputError(f"{quoted(item)} must run forwards, for at most {LONGEST_HOLIDAY} days.")
        days.update(first + timedelta(later) for later in range((last - first).days + 1))
    return tuple(sorted(days))


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{quoted(text)} is no day; write it as in 2024-12-25.") from None
