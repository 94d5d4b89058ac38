"""Filters on cases and activities. Each is frozen, hashable and describes itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar, Literal

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import DAY, counted, duration, named, quoted
from pim.log.attributes import attribute_numbers, cases_where, events_where
from pim.log.event_log import Cases, EventLog
from pim.log.prefixes import group_name
from pim.log.renaming import rename_activities
from pim.log.selection import count_per_run, events_of, hide_activities, keep_cases, keep_events, keep_variants
from pim.log.summary import case_days, shown_spans
from pim.log.variants import offsets_of


class Filter(ABC):
    kind: ClassVar[str]  # its name in a settings file

    @abstractmethod
    def apply(self, log: EventLog) -> EventLog: ...

    @abstractmethod
    def describe(self) -> str:
        """Return a short phrase in plain text, which may hold the user's names."""


def apply_filters(log: EventLog, filters: Iterable[Filter]) -> EventLog:
    """Each filter works on what the ones before it left. One that leaves no event is refused."""
    for step in filters:
        log = step.apply(log)
        if not log.variants.event_count:
            raise InputError(f"The filter [{step.describe()}] leaves no events; remove or widen it.")
    return log


@dataclass(frozen=True)
class TimeRange(Filter):
    """Keeps cases by the days that the file shows. The first and the last day are included."""

    kind = "time_range"
    first: date
    last: date
    mode: Literal["contained", "started", "active"] = "contained"

    def apply(self, log: EventLog) -> EventLog:
        begins, ends = (times.astype("datetime64[D]") for times in shown_spans(_timed_cases(log)))
        early, late = {"contained": (begins, ends), "started": (begins, begins), "active": (ends, begins)}[self.mode]
        return keep_cases(log, (early >= np.datetime64(self.first)) & (late <= np.datetime64(self.last)))

    def describe(self) -> str:
        verb = {"contained": "Within", "started": "Started", "active": "Active"}[self.mode]
        return f"{verb} {self.first} to {self.last}"


@dataclass(frozen=True)
class CaseDuration(Filter):
    kind = "case_duration"
    min_days: float
    max_days: float

    def apply(self, log: EventLog) -> EventLog:
        days = case_days(_timed_cases(log))
        return keep_cases(log, (days >= self.min_days) & (days <= self.max_days))

    def describe(self) -> str:
        return f"Takes {duration(self.min_days * DAY, precise=True)} to {duration(self.max_days * DAY, precise=True)}"


@dataclass(frozen=True)
class AttributeValues(Filter):
    """Keeps the cases that have one of the values, themselves or on any event. With `keep` off, it removes them."""

    kind = "attribute_values"
    attribute: str
    values: tuple[str, ...]
    keep: bool = True

    def apply(self, log: EventLog) -> EventLog:
        return keep_cases(log, cases_where(log, self.attribute, lambda values: values.isin(self.values)) == self.keep)

    def describe(self) -> str:
        return f"{self.attribute} is {'' if self.keep else 'never '}{named(self.values, 'or', 2)}"


@dataclass(frozen=True)
class AttributeRange(Filter):
    kind = "attribute_range"
    attribute: str
    low: float
    high: float

    def apply(self, log: EventLog) -> EventLog:
        def holds(values: pd.Index) -> np.ndarray:
            amounts = attribute_numbers(log, self.attribute, values)
            return (amounts >= self.low) & (amounts <= self.high)

        return keep_cases(log, cases_where(log, self.attribute, holds))

    def describe(self) -> str:
        return f"{self.attribute} from {self.low:,.12g} to {self.high:,.12g}"


@dataclass(frozen=True)
class _ActivityFilter(Filter):
    """Keeps the cases that have one of the activities in some place. With `keep` off, it removes them."""

    verbs: ClassVar[tuple[str, str]]
    activities: tuple[str, ...]
    keep: bool = True

    @abstractmethod
    def _place(self, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return where the events to look at start and stop in each variant."""

    def apply(self, log: EventLog) -> EventLog:
        seen = offsets_of(events_of(log.variants, self.activities))
        start, stop = self._place(log.variants.offsets)
        return keep_variants(log, (seen[stop] > seen[start]) == self.keep)

    def describe(self) -> str:
        return f"{self.verbs[not self.keep]} {named(self.activities, 'or', 2)}"


class StartsWith(_ActivityFilter):
    kind = "starts_with"
    verbs = ("Starts with", "Does not start with")

    def _place(self, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return offsets[:-1], np.minimum(offsets[:-1] + 1, offsets[1:])


class EndsWith(_ActivityFilter):
    kind = "ends_with"
    verbs = ("Ends with", "Does not end with")

    def _place(self, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.maximum(offsets[1:] - 1, offsets[:-1]), offsets[1:]


class HasActivity(_ActivityFilter):
    kind = "has_activity"
    verbs = ("Has", "Has no")

    def _place(self, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return offsets[:-1], offsets[1:]


@dataclass(frozen=True)
class Follows(Filter):
    """Keeps the cases in which `then` comes after `first`. With `keep` off, it removes them."""

    kind = "follows"
    first: str
    then: str
    directly: bool = False
    keep: bool = True

    def apply(self, log: EventLog) -> EventLog:
        variants = log.variants
        seen = offsets_of(events_of(variants, [self.first]))  # before each event
        since = np.repeat(variants.offsets[:-1], variants.lengths)
        if self.directly:
            since = np.maximum(since, np.arange(len(since)) - 1)
        follows = (seen[:-1] > seen[since]) & events_of(variants, [self.then])
        return keep_variants(log, (count_per_run(follows, variants.offsets) > 0) == self.keep)

    def describe(self) -> str:
        how = f"{'' if self.keep else 'never '}{'directly ' if self.directly else ''}"
        return f"{quoted(self.first)} {how}followed by {quoted(self.then)}"


@dataclass(frozen=True)
class ChosenVariants(Filter):
    kind = "variants"
    traces: tuple[tuple[str, ...], ...]
    keep: bool = True

    def apply(self, log: EventLog) -> EventLog:
        variants, chosen = log.variants, set(self.traces)
        found = np.array([variants.trace(variant) in chosen for variant in range(len(variants))])
        return keep_variants(log, found == self.keep)

    def describe(self) -> str:
        return f"{'Only' if self.keep else 'Without'} {counted(len(self.traces), 'chosen variant')}"


@dataclass(frozen=True)
class TopVariants(Filter):
    kind = "top_variants"
    count: int

    def apply(self, log: EventLog) -> EventLog:
        return keep_variants(log, np.arange(len(log.variants)) < self.count)

    def describe(self) -> str:
        return f"Top {counted(self.count, 'variant')}"


@dataclass(frozen=True)
class HiddenActivities(Filter):
    """Removes events, and the cases that have no other."""

    kind = "hidden_activities"
    activities: tuple[str, ...]

    def apply(self, log: EventLog) -> EventLog:
        return _without_empty_cases(hide_activities(log, self.activities))

    def describe(self) -> str:
        return f"Hide {named(self.activities, 'and', 2)}"


@dataclass(frozen=True)
class HiddenEvents(Filter):
    """Removes the events that have one of the values, such as those that failed, and the cases that have no other."""

    kind = "hidden_events"
    attribute: str
    values: tuple[str, ...]

    def apply(self, log: EventLog) -> EventLog:
        return _without_empty_cases(keep_events(log, ~events_where(log, self.attribute, self.values)))

    def describe(self) -> str:
        return f"Hide events whose {self.attribute} is {named(self.values, 'or', 2)}"


@dataclass(frozen=True)
class GroupedActivities(Filter):
    """The activities, and those that begin with a prefix, become the one activity `name`.

    With no name, each prefix is a group of its own, and the longest counts.
    """

    kind = "grouped_activities"
    name: str = ""
    activities: tuple[str, ...] = ()
    prefixes: tuple[str, ...] = ()
    merge_runs: bool = False  # whether a group's events in a row count as one

    def __post_init__(self) -> None:
        if not (self.activities or self.prefixes) or not all(map(str.strip, self.prefixes)):
            raise InputError("A group needs activities, or prefixes that are not blank.")
        if (self.activities or self.name) and not self.name.strip():
            raise InputError("A group of chosen activities needs a name that is not blank.")

    def new_names(self, activities: Iterable[str]) -> dict[str, str]:
        """Return the new name of each activity that is in a group."""
        chosen, longest_first, names = set(self.activities), sorted(self.prefixes, key=len, reverse=True), {}
        for activity in activities:
            prefix = next(filter(activity.startswith, longest_first), "")
            if prefix or activity in chosen:
                names[activity] = self.name or group_name(prefix)
        return names

    def apply(self, log: EventLog) -> EventLog:
        names = self.new_names(log.variants.activities)
        groups = {self.name} if self.name else set(map(group_name, self.prefixes))
        renamed = rename_activities(log, names, groups if self.merge_runs else ())
        return replace(renamed, notes=(*log.notes, *self._unused(log.variants.activities)))

    def _unused(self, activities: tuple[str, ...]) -> Iterator[str]:
        known = set(activities)
        if absent := [name for name in self.activities if name not in known]:
            yield f"Not grouped as {quoted(self.name)}, as the log has no such activity: {named(absent)}."
        if unmatched := [each for each in self.prefixes if not any(name.startswith(each) for name in activities)]:
            yield f"Not grouped, as no activity begins so: {named(unmatched)}."

    def describe(self) -> str:
        runs = ", a run as one event" if self.merge_runs else ""
        members = [*self.activities, *(f"{prefix}…" for prefix in self.prefixes)]
        if not self.name and len(members) > 2:
            return f"Group by {counted(len(members), 'prefix', 'prefixes')}{runs}"
        if len(members) == len(self.activities) == 1:
            return f"Rename {named(members)} to {quoted(self.name)}{runs}"
        return f"Group {named(members, 'and', 2)}{f' as {quoted(self.name)}' if self.name else ''}{runs}"


FILTERS: tuple[type[Filter], ...] = (
    TimeRange,
    CaseDuration,
    AttributeValues,
    AttributeRange,
    StartsWith,
    EndsWith,
    HasActivity,
    Follows,
    ChosenVariants,
    TopVariants,
    HiddenActivities,
    HiddenEvents,
    GroupedActivities,
)


def _without_empty_cases(log: EventLog) -> EventLog:
    return log if log.variants.lengths.all() else keep_variants(log, log.variants.lengths > 0)


def _timed_cases(log: EventLog) -> Cases:
    if log.cases is None or log.cases.completed is None:
        raise InputError("This log has no times to filter by; remove the filter on time.")
    return log.cases
