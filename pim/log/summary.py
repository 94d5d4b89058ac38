"""Figures that describe a log."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.wording import DAY
from pim.log.elapsed import case_seconds, shown_spans
from pim.log.event_log import EventLog

MOST_PERIODS, MOST_BINS = 120, 50
PERIODS = {  # the code in pandas, and the length in days
    "minute": ("min", 1 / 1440),
    "hour": ("h", 1 / 24),
    "day": ("D", 1),
    "week": ("W", 7),
    "month": ("M", 30),
    "quarter": ("Q", 91),
    "year": ("Y", 365),
}
UNITS = {"days": 1, "hours": 24, "minutes": 1440, "seconds": 86400}  # in a day


def case_days(log: EventLog) -> np.ndarray:
    """Return how long each case takes on the log's clock, in spans of 24 hours. A case with no times has NaN."""
    return case_seconds(log) / DAY


def why_no_cases(log: EventLog) -> str | None:
    return "Only the variants of this log were kept, without case ids, times or attributes." if not log.cases else None


def why_no_times(log: EventLog) -> str | None:
    timed = log.cases and log.cases.completed is not None and not np.isnat(log.cases.completed).all()
    return None if timed else why_no_cases(log) or "This log has no times."


class Timeline(NamedTuple):
    period: str
    table: pd.DataFrame  # by the start of each period: the cases "started" in it, and those "active" in it


class Histogram(NamedTuple):
    unit: str
    step: float  # the width of a bin, in units; the first starts at 0
    cases: np.ndarray
    longer: int  # the cases beyond the last bin


@dataclass(frozen=True, eq=False)
class Summary:
    """Each figure is computed when it is first asked for. Those about time need a log with times."""

    log: EventLog

    @cached_property
    def spans(self) -> tuple[np.ndarray, np.ndarray]:
        """When each case begins and ends, as the file shows it."""
        assert self.log.cases
        return shown_spans(self.log.cases)

    @cached_property
    def days(self) -> np.ndarray:
        return case_days(self.log)

    @property
    def units(self) -> list[str]:
        """The `UNITS` that suit the log's clock. Working time is never given in days."""
        return list(UNITS)[bool(self.log.clock.shifts) :]

    def words(self, days: float) -> str:
        return "" if np.isnan(days) else self.log.clock.words(float(days) * DAY)

    @cached_property
    def period(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        begins, ends = self.spans
        return pd.Timestamp(np.nanmin(begins)), pd.Timestamp(np.nanmax(np.fmax(begins, ends)))

    @cached_property
    def variant_days(self) -> np.ndarray:
        """The median duration of each variant's cases."""
        assert self.log.cases
        return pd.Series(self.days).groupby(self.log.cases.variant).median().to_numpy()

    @cached_property
    def activities(self) -> pd.DataFrame:
        """For each activity, most frequent first: its events, and the cases that have, start and end with it."""
        variants = self.log.variants
        size, filled = len(variants.activities), variants.lengths > 0
        table = {
            "events": variants.frequencies,
            "cases": variants.case_frequencies,
            "starts": np.bincount(variants.events[variants.offsets[:-1][filled]], variants.counts[filled], size),
            "ends": np.bincount(variants.events[variants.offsets[1:][filled] - 1], variants.counts[filled], size),
        }
        frame = pd.DataFrame(table, list(variants.activities)).astype(np.int64)
        return frame.sort_values("events", ascending=False, kind="stable")

    @cached_property
    def timeline(self) -> Timeline:
        """The cases over time, in the shortest kind of period that keeps the chart readable."""
        first, last = self.period
        days = (last - first) / pd.Timedelta(days=1)
        period = next((name for name, (_, length) in PERIODS.items() if days <= MOST_PERIODS * length), "year")
        periods = pd.period_range(first, last, freq=PERIODS[period][0])
        timed = ~np.isnan(self.days)
        begun, ended = (
            np.bincount(
                pd.DatetimeIndex(times[timed]).to_period(periods.freq).asi8 - periods.asi8[0], None, len(periods)
            )
            for times in (self.spans[0], np.fmax(*self.spans))  # a case that travels west may seem to end first
        )
        table = {"started": begun, "active": begun.cumsum() - ended.cumsum() + ended}
        return Timeline(period, pd.DataFrame(table, periods.to_timestamp()))

    @cached_property
    def durations(self) -> Histogram:
        """Case durations in bins of a round width. A few very long cases are counted apart, to keep the bins narrow."""
        days = self.days[~np.isnan(self.days)]
        usual = float(np.quantile(days, 0.99, method="higher"))
        reach = days.max() if days.max() <= 1.5 * usual or not usual else usual
        unit = next((name for name in self.units if reach * UNITS[name] >= 4), "seconds")
        least = max(reach * UNITS[unit], 1) / MOST_BINS
        magnitude = 10.0 ** math.floor(math.log10(least))
        step = next(factor * magnitude for factor in (1, 2, 5, 10) if factor * magnitude >= least)
        bins, last = (np.floor(np.round(length * UNITS[unit] / step, 9)).astype(np.int64) for length in (days, reach))
        return Histogram(unit, step, np.bincount(bins[bins <= last]), int((bins > last).sum()))
