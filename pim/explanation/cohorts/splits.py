"""The ways to split a log's cases in two. Each is frozen and hashable."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import ClassVar

import numpy as np

from pim.base.errors import InputError
from pim.base.wording import DAY, counted, listed, named, quoted, short
from pim.conformance.result import Conformance
from pim.explanation.cohorts.groups import FIRST, NEITHER, SECOND, Groups, of_cases, of_variants
from pim.explanation.detour_sentences import Narrator
from pim.log.attributes import attribute_names, attribute_numbers, cases_where
from pim.log.event_log import Cases, EventLog
from pim.log.selection import count_per_run, events_of
from pim.log.summary import case_days, shown_spans, why_no_cases, why_no_times

OTHERS = "All other cases"

Aligned = Callable[[], Conformance]  # the log on its model, which only a split by deviation asks for


class Split(ABC):
    kind: ClassVar[str]  # its name in a link

    @abstractmethod
    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        """Raises InputError if the split does not apply to this log, or leaves a group empty."""


@dataclass(frozen=True)
class ByValue(Split):
    """Sets the cases that have one of the values against those that have one of `against`, or else all others."""

    kind = "value"
    attribute: str
    values: tuple[str, ...]
    against: tuple[str, ...] = ()

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        check_attribute(log, self.attribute)
        first = cases_where(log, self.attribute, lambda values: values.isin(self.values))
        if not self.against:
            return _by(self.attribute, of_cases(log, (self._name(self.values), OTHERS), _assigned(first, ~first)))
        if common := [value for value in self.values if value in self.against]:
            raise InputError(f"{named(common)} cannot be in both groups.")
        second = cases_where(log, self.attribute, lambda values: values.isin(self.against))
        notes = _left_out(first & second, "with values of both groups")
        names = self._name(self.values), self._name(self.against)
        return _by(self.attribute, of_cases(log, names, _assigned(first, second), *notes))

    def _name(self, values: tuple[str, ...]) -> str:
        return f"{short(self.attribute)} is {listed([short(value) for value in values], 'or', 3)}"


@dataclass(frozen=True)
class ByAmount(Split):
    """Sets the cases that have a number over the bound, on any event, against the others that have a number."""

    kind = "amount"
    attribute: str
    bound: float

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        check_attribute(log, self.attribute)
        numbers = partial(attribute_numbers, log, self.attribute)
        over = cases_where(log, self.attribute, lambda values: numbers(values) > self.bound)
        known = cases_where(log, self.attribute, lambda values: ~np.isnan(numbers(values)))
        attribute, bound = short(self.attribute), f"{self.bound:,.12g}"
        names = f"{attribute} over {bound}", f"{attribute} up to {bound}"
        notes = _left_out(~known, "with no number")
        return _by(self.attribute, of_cases(log, names, _assigned(over, known & ~over), *notes))


@dataclass(frozen=True)
class ByDate(Split):
    """Splits by the day on which a case starts, as the file shows it."""

    kind = "date"
    day: date

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        begins, day = shown_spans(_timed_cases(log))[0].astype("datetime64[D]"), np.datetime64(self.day)
        return of_cases(
            log,
            (f"Started before {self.day}", f"Started from {self.day}"),
            _assigned(begins < day, begins >= day),
            "Cases that were still open when the log was taken gather in the later group.",
            *_left_out(np.isnat(begins), "with no times"),
        )


@dataclass(frozen=True)
class ByDuration(Split):
    kind = "duration"
    days: float

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        _timed_cases(log)
        days, bound = case_days(log), log.clock.words(self.days * DAY, precise=True)
        return of_cases(
            log,
            (f"Takes over {bound}", f"Takes up to {bound}"),
            _assigned(days > self.days, days <= self.days),
            "The split itself puts the longer waits in group A.",
            *_left_out(np.isnan(days), "with no times"),
        )


@dataclass(frozen=True)
class ByActivity(Split):
    kind = "activity"
    activity: str

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        variants, name = log.variants, short(self.activity)
        has = count_per_run(events_of(variants, [self.activity]), variants.offsets) > 0
        return of_variants(log, (f"Has {name}", f"Has no {name}"), has, "The activity itself differs by definition.")


@dataclass(frozen=True)
class ByDeviation(Split):
    """Splits off the cases that take the detour with this id, or with no id those that deviate at all."""

    kind = "deviation"
    detour: str | None = None

    def groups(self, log: EventLog, aligned: Aligned) -> Groups:
        result = aligned()
        if self.detour is None:
            names = "Deviates from the model", "Fits the model"
            return of_variants(log, names, result.variant_costs > 0, "Deviations are in group A by definition.")
        if (detour := result.detours.get(self.detour)) is None:
            raise InputError("No case has the chosen deviation from the present model; choose another split.")
        has = np.isin(np.arange(len(log.variants)), detour.variants)
        names = Narrator(result).describe(detour).sentence, OTHERS
        return of_variants(log, names, has, "The deviation itself differs by definition.")


SPLITS: tuple[type[Split], ...] = (ByValue, ByAmount, ByDate, ByDuration, ByActivity, ByDeviation)


def check_attribute(log: EventLog, attribute: str) -> None:
    if attribute not in (known := attribute_names(log)):
        offer = f"It has {named(known)}." if known else why_no_cases(log) or "It has none."
        raise InputError(f"This log has no attribute {quoted(attribute)}. {offer}")


def _timed_cases(log: EventLog) -> Cases:
    if reason := why_no_times(log):
        raise InputError(f"The cases cannot be split by time. {reason}")
    assert log.cases
    return log.cases


def _by(attribute: str, groups: Groups) -> Groups:
    return replace(groups, attribute=attribute)


def _assigned(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.select([first & ~second, second & ~first], [FIRST, SECOND], NEITHER)


def _left_out(cases: np.ndarray, which: str) -> list[str]:
    return [f"Left out: {counted(int(cases.sum()), 'case')} {which}."] if cases.any() else []
