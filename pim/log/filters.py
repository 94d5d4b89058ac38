"""Filters on cases and activities. Each is frozen, hashable and describes itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import DAY, counted, duration, named, quoted
from pim.log.attributes import attribute_numbers, cases_where, events_where
from pim.log.clock import HOUR, Clock, Shift
from pim.log.elapsed import case_seconds, shown_spans
from pim.log.event_log import Cases, EventLog
from pim.log.prefixes import group_name
from pim.log.renaming import rename_activities
from pim.log.selection import (
    count_per_run,
    events_of,
    first_marked,
    keep_cases,
    keep_events,
    keep_variant_events,
    keep_variants,
)
from pim.log.splitting import original_activity, split_activities
from pim.log.summary import case_days
from pim.log.variants import offsets_of, positions


class Filter(ABC):
    kind: ClassVar[str]  # its name in a settings file

    @abstractmethod
    def apply(self, log: EventLog) -> EventLog: ...

    @abstractmethod
    def describe(self) -> str:
        """Return a short phrase in plain text, which may hold the user's names."""

    @property
    def named(self) -> tuple[str, ...]:
        """The activities that the filter expects in the log."""
        return getattr(self, "activities", ())


def apply_filters(log: EventLog, filters: Iterable[Filter]) -> EventLog:
    """Apply each filter to what the ones before it left, and refuse one that leaves no event.

    The log gets a note for each filter that names an activity which is not there.
    """
    original = log.variants.activities
    for step in filters:
        unknown = list(_unknown_names(step, log.variants.activities, original))
        log = step.apply(log)
        if not log.variants.event_count:
            refusal = f"The filter [{step.describe()}] leaves no events; remove or widen it."
            raise InputError(" ".join([refusal, *unknown]))
        log = replace(log, notes=(*log.notes, *unknown)) if unknown else log
    return log


def _unknown_names(step: Filter, present: tuple[str, ...], original: tuple[str, ...]) -> Iterator[str]:
    absent = sorted(set(step.named).difference(present, map(original_activity, present)))
    if gone := [name for name in absent if name in original]:
        yield f"A filter names {named(gone)}, which the filters before it have removed or renamed."
    if unknown := [name for name in absent if name not in original]:
        alike = get_close_matches(unknown[0], present, 1)
        hint = f" Did you mean {quoted(alike[0])}?" if alike else ""
        yield f"A filter names {named(unknown)}, but the log has no such activity.{hint}"


def _within(values: np.ndarray, low: Any, high: Any) -> np.ndarray:
    """Mark the values from `low` to `high`. A bound of None is open, and a missing value is in no range."""
    return (values >= (values if low is None else low)) & (values <= (values if high is None else high))


def _range(low: Any, high: Any, words: Callable[[Any], str] = str, sides: str = "at least {}|at most {}") -> str:
    if low is not None and high is not None:
        return f"{words(low)} to {words(high)}"
    bounds = zip(sides.split("|"), (low, high), strict=True)
    return next((side.format(words(bound)) for side, bound in bounds if bound is not None), "any")


@dataclass(frozen=True)
class TimeRange(Filter):
    """Keeps cases by the days that the file shows. The first and the last day are included."""

    kind = "time_range"
    first: date | None = None
    last: date | None = None
    mode: Literal["contained", "started", "active"] = "contained"

    def apply(self, log: EventLog) -> EventLog:
        begins, ends = (times.astype("datetime64[D]") for times in shown_spans(_timed_cases(log)))
        early, late = {"contained": (begins, ends), "started": (begins, begins), "active": (ends, begins)}[self.mode]
        first, last = np.datetime64(self.first or date.min), np.datetime64(self.last or date.max)
        return keep_cases(log, (early >= first) & (late <= last))

    def describe(self) -> str:
        verb = {"contained": "Within", "started": "Started", "active": "Active"}[self.mode]
        return f"{verb} {_range(self.first, self.last, sides='{} or later|{} or earlier')}"


@dataclass(frozen=True)
class CaseDuration(Filter):
    """Keeps cases by their duration in calendar time."""

    kind = "case_duration"
    min_days: float | None = None
    max_days: float | None = None

    def apply(self, log: EventLog) -> EventLog:
        _timed_cases(log)
        return keep_cases(log, _within(case_days(replace(log, clock=Clock())), self.min_days, self.max_days))

    def describe(self) -> str:
        return f"Takes {_range(self.min_days, self.max_days, lambda days: duration(days * DAY, precise=True))}"


@dataclass(frozen=True)
class WorkingDuration(Filter):
    """Keeps cases by their duration in the working hours that an earlier filter has set."""

    kind = "working_duration"
    min_hours: float | None = None
    max_hours: float | None = None

    def apply(self, log: EventLog) -> EventLog:
        if not log.clock.shifts:
            return replace(log, notes=(*log.notes, f"[{self.describe()}] does nothing without working hours."))
        return keep_cases(log, _within(case_seconds(log) / HOUR, self.min_hours, self.max_hours))

    def describe(self) -> str:
        return f"Takes {_range(self.min_hours, self.max_hours, '{:,.6g} work h'.format)}"


@dataclass(frozen=True)
class WorkingHours(Filter):
    """Keeps everything, and has all durations count only the time within the shifts."""

    kind = "working_hours"
    shifts: tuple[Shift, ...] = (Shift(),)
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not Clock(self.shifts).shifts:  # The clock refuses shifts that overlap.
            raise InputError("Working hours need at least one shift.")

    def apply(self, log: EventLog) -> EventLog:
        _timed_cases(log)
        return replace(log, clock=Clock(self.shifts, self.holidays))

    def describe(self) -> str:
        holidays = [counted(len(set(self.holidays)), "holiday")] if self.holidays else []
        return f"Working hours {', '.join([*(shift.describe() for shift in self.shifts), *holidays])}"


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
    low: float | None = None
    high: float | None = None

    def apply(self, log: EventLog) -> EventLog:
        def holds(values: pd.Index) -> np.ndarray:
            return _within(attribute_numbers(log, self.attribute, values), self.low, self.high)

        return keep_cases(log, cases_where(log, self.attribute, holds))

    def describe(self) -> str:
        return f"{self.attribute} is {_range(self.low, self.high, '{:,.12g}'.format)}"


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

    @property
    def named(self) -> tuple[str, ...]:
        return self.first, self.then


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

    @property
    def named(self) -> tuple[str, ...]:
        return tuple({activity for trace in self.traces for activity in trace})


@dataclass(frozen=True)
class TopVariants(Filter):
    kind = "top_variants"
    count: int

    def apply(self, log: EventLog) -> EventLog:
        return keep_variants(log, np.arange(len(log.variants)) < self.count)

    def describe(self) -> str:
        return f"Top {counted(self.count, 'variant')}"


@dataclass(frozen=True)
class VariantShare(Filter):
    """Keeps the fewest variants that together have this share of the cases. With `keep` off, it keeps the others."""

    kind = "variant_share"
    percent: float
    keep: bool = True

    def apply(self, log: EventLog) -> EventLog:
        cases_before = offsets_of(log.variants.counts)[:-1]
        return keep_variants(log, (100 * cases_before / log.variants.case_count < self.percent) == self.keep)

    def describe(self) -> str:
        return f"{'Top' if self.keep else 'Without the top'} variants with {self.percent:g}% of cases"


@dataclass(frozen=True)
class VariantCases(Filter):
    """Keeps the variants by how many cases each has, such as only the rare ones."""

    kind = "variant_cases"
    min_cases: int | None = None
    max_cases: int | None = None

    def apply(self, log: EventLog) -> EventLog:
        return keep_variants(log, _within(log.variants.counts, self.min_cases, self.max_cases))

    def describe(self) -> str:
        return f"Variants with {_range(self.min_cases, self.max_cases, lambda cases: counted(cases, 'case'))}"


@dataclass(frozen=True)
class CutCases(Filter):
    """Keeps of each case the events from the first `first` to the next `last`, both included.

    A case that lacks one of them is removed. With `keep_others` it stays, and is not cut at that end.
    """

    kind = "cut_cases"
    first: str | None = None
    last: str | None = None
    longest: bool = False  # whether to go on to the very last `last`
    keep_others: bool = False

    def apply(self, log: EventLog) -> EventLog:
        variants = log.variants
        starts, stops = variants.offsets[:-1], variants.offsets[1:]
        complete = np.ones(len(variants), bool)
        if self.first is not None:
            found = first_marked(events_of(variants, [self.first]), starts, stops)
            starts, complete = np.where(found < 0, starts, found), found >= 0
        if self.last is not None:
            later = starts + (self.first == self.last)
            found = first_marked(events_of(variants, [self.last]), later, stops, self.longest)
            stops, complete = np.where(found < 0, stops, found + 1), complete & (found >= 0)
        kept = np.zeros(len(variants.events), bool)
        kept[positions(starts, (stops - starts) * (complete | self.keep_others))] = True
        return _with_only(log, kept)

    def describe(self) -> str:
        start = "" if self.first is None else f" from {quoted(self.first)}"
        end = "" if self.last is None else f" up to {'the last ' * self.longest}{quoted(self.last)}"
        return f"Cases{start}{end}{', where they have it' * self.keep_others}"

    @property
    def named(self) -> tuple[str, ...]:
        return tuple(name for name in (self.first, self.last) if name is not None)


@dataclass(frozen=True)
class KeptActivities(Filter):
    """Hides all other activities, also those that only a later log has."""

    kind = "kept_activities"
    activities: tuple[str, ...]

    def apply(self, log: EventLog) -> EventLog:
        return _with_only(log, events_of(log.variants, self.activities))

    def describe(self) -> str:
        return f"Only {named(self.activities, 'and', 2)}"


@dataclass(frozen=True)
class HiddenActivities(Filter):
    """Removes events, and the cases that have no other."""

    kind = "hidden_activities"
    activities: tuple[str, ...]

    def apply(self, log: EventLog) -> EventLog:
        return _with_only(log, ~events_of(log.variants, self.activities))

    def describe(self) -> str:
        return f"Hide {named(self.activities, 'and', 2)}"


@dataclass(frozen=True)
class SplitActivities(Filter):
    """Replaces each activity by its parts, one for each common place at which it occurs."""

    kind = "split_activities"
    activities: tuple[str, ...]

    def apply(self, log: EventLog) -> EventLog:
        return split_activities(log, self.activities)

    def describe(self) -> str:
        return f"Split {named(self.activities, 'and', 2)}"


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
            if prefix or {activity, original_activity(activity)} & chosen:
                names[activity] = self.name or group_name(prefix)
        return names

    def apply(self, log: EventLog) -> EventLog:
        names = self.new_names(log.variants.activities)
        groups = {self.name} if self.name else set(map(group_name, self.prefixes))
        renamed = rename_activities(log, names, groups if self.merge_runs else ())
        return replace(renamed, notes=(*log.notes, *self._unused(log.variants.activities)))

    def _unused(self, activities: tuple[str, ...]) -> Iterator[str]:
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
    WorkingDuration,
    WorkingHours,
    AttributeValues,
    AttributeRange,
    StartsWith,
    EndsWith,
    HasActivity,
    Follows,
    ChosenVariants,
    TopVariants,
    VariantShare,
    VariantCases,
    CutCases,
    KeptActivities,
    HiddenActivities,
    SplitActivities,
    HiddenEvents,
    GroupedActivities,
)


def _with_only(log: EventLog, variant_events: np.ndarray) -> EventLog:
    return _without_empty_cases(keep_variant_events(log, variant_events))


def _without_empty_cases(log: EventLog) -> EventLog:
    return log if log.variants.lengths.all() else keep_variants(log, log.variants.lengths > 0)


def _timed_cases(log: EventLog) -> Cases:
    if log.cases is None or log.cases.completed is None:
        raise InputError("This log has no times to filter by; remove the filter on time.")
    return log.cases
