"""Answers "Why these cases?" with the values under which cases are more often, or less often, in a set.

This finds association, not cause.
"""

import calendar
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from pim.base.wording import share, short
from pim.log.amounts import are_amounts, has_decimal_comma, numbers
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog
from pim.log.selection import event_activities, event_cases
from pim.log.splitting import original_activity
from pim.log.summary import shown_spans, why_no_cases

SMALLEST_GROUP = 10  # cases, both in the set and with a value
LEAST_RATIO = 1.2  # between the rates of the cases with a value and of the others
CHANCE = 0.05  # of reporting anything where nothing matters
MOST_RATES = 4  # of one attribute, besides that of all other cases
MOST_EXACT_NUMBERS = 12
BOUND_DIGITS = 3
HOURS = [f"{hour:02}:00 to {hour + 2:02}:59" for hour in range(0, 24, 3)]
TIMES = ["datetime", "datetimetz"]  # Columns of these types are left out.
OTHER_CASES = "Other cases"
STEP_RESOURCE = "Resource of "


class Rate(NamedTuple):
    value: str
    chosen: int  # of the cases with the value, those that are in the set
    cases: int


class Association(NamedTuple):
    attribute: str
    rates: list[Rate]
    strength: float  # the chi-squared statistic of the value that stands out most
    aliases: tuple[str, ...] = ()  # further attributes, whose strongest value picks exactly the same cases

    @property
    def sentence(self) -> str:
        rates = (f"{short(rate.value)}: {share(rate.chosen, rate.cases)} of {rate.cases:,}" for rate in self.rates)
        return f"{short(self.attribute, 80)}. {'; '.join(rates)}."


class _Column(NamedTuple):
    """The distinct pairs of a case and one of its values, each with the event row from which on it is known."""

    attribute: str
    values: list[str]
    cases: np.ndarray
    codes: np.ndarray
    rows: np.ndarray
    # These are the cases that could have a value, as they have a step that records it, and that step's row.
    holders: np.ndarray
    holder_rows: np.ndarray


class _Counts(NamedTuple):
    """What is left of a column among the cases that are compared."""

    column: _Column
    chosen: np.ndarray  # by value
    cases: np.ndarray
    overall: Rate

    @property
    def is_tested(self) -> np.ndarray:
        return (self.cases >= SMALLEST_GROUP) & (self.cases < self.overall.cases)


class AttributeIndex:
    """The values of each case: its own attributes, those of any of its events, and who first did each step."""

    def __init__(self, log: EventLog) -> None:
        self._columns = list(_columns(log))

    def explain(self, cases: CaseSet, chance: float = CHANCE) -> list[Association]:
        """Return the attributes that go with the set beyond chance, the strongest first."""
        if cases.size < SMALLEST_GROUP:
            return []
        undated, columns = cases.moment.undated if cases.moment else (), (*self._columns, *_times_of_day(cases))
        counted = [_count(column, cases) for column in columns if column.attribute not in undated]
        tests = sum(int(counts.is_tested.sum()) for counts in counted)
        found: dict[bytes, Association] = {}
        for counts in counted:
            strengths = _strengths(counts, chance / max(tests, 1))  # This is Bonferroni's correction.
            if strengths.any():
                column = counts.column
                key = column.cases[column.codes == strengths.argmax()].tobytes()
                if same := found.get(key):
                    found[key] = same._replace(aliases=(*same.aliases, column.attribute))
                else:
                    found[key] = Association(column.attribute, _rates(counts, strengths, cases), strengths.max())
        return sorted(found.values(), key=lambda each: (-each.strength, each.attribute))


def why_table(cases: CaseSet) -> pd.DataFrame:
    """Return a row for each value of each attribute that goes with the set, the strongest attribute first."""
    found = [] if why_no_cases(cases.log) else AttributeIndex(cases.log).explain(cases)
    rows = [(each.attribute, value, total, hits, hits / total) for each in found for value, hits, total in each.rates]
    return pd.DataFrame(rows, columns=["attribute", "value", "cases", "cases_in_set", "rate"])


def _count(column: _Column, cases: CaseSet) -> _Counts:
    def is_compared(owners: np.ndarray, rows: np.ndarray) -> np.ndarray | slice:
        if cases.among is None:
            return slice(None)
        if cases.moment and cases.moment.hides_later_events:
            return cases.among[owners] & (rows <= cases.moment.rows[owners])
        return cases.among[owners]

    pairs, holders = is_compared(column.cases, column.rows), is_compared(column.holders, column.holder_rows)
    column = column._replace(cases=column.cases[pairs], codes=column.codes[pairs])
    in_set, size = cases.marked[column.holders[holders]], len(column.values)
    chosen = np.bincount(column.codes[cases.marked[column.cases]], minlength=size)
    overall = Rate("", int(np.count_nonzero(in_set)), len(in_set))
    return _Counts(column, chosen, np.bincount(column.codes, minlength=size), overall)


def _strengths(counts: _Counts, level: float) -> np.ndarray:
    """Return each value's chi-squared statistic, or 0 if its effect is small or a binomial test puts it to chance."""
    strengths, tested, (_, all_chosen, all_cases) = np.zeros(len(counts.cases)), counts.is_tested, counts.overall
    if 0 < all_chosen < all_cases:
        chosen, cases, rate = counts.chosen[tested], counts.cases[tested], all_chosen / all_cases
        low, high = np.sort([chosen / cases, (all_chosen - chosen) / (all_cases - cases)], axis=0)
        is_large = (high >= LEAST_RATIO * low) | (1 - low >= LEAST_RATIO * (1 - high))
        p_value = 2 * np.minimum(bdtr(chosen, cases, rate), np.where(chosen, bdtrc(chosen - 1, cases, rate), 1))
        statistic = (high - low) ** 2 * cases * (1 - cases / all_cases) / (rate * (1 - rate))
        strengths[tested] = statistic * (is_large & (p_value < level))
    return strengths


def _rates(counts: _Counts, strengths: np.ndarray, cases: CaseSet) -> list[Rate]:
    """Give the rate of each value if there are few, or else of those that stand out most, and that of the rest."""
    column, shown = counts.column, np.flatnonzero(counts.cases >= SMALLEST_GROUP)
    if len(shown) > MOST_RATES:
        shown = np.argsort(-strengths, kind="stable")[: min(MOST_RATES - 1, np.count_nonzero(strengths))]
    rates = [Rate(column.values[code], int(counts.chosen[code]), int(counts.cases[code])) for code in shown.tolist()]
    covered = np.zeros(len(cases.marked), bool)
    covered[column.cases[np.isin(column.codes, shown)]] = True
    _, chosen, total = counts.overall
    rest = Rate(OTHER_CASES, chosen - int((covered & cases.marked).sum()), total - int(covered.sum()))
    return [*rates, rest] if rest.cases else rates


def _columns(log: EventLog) -> Iterator[_Column]:
    cases = log.cases
    assert cases is not None
    for attribute, column in cases.case_attributes.select_dtypes(exclude=TIMES).items():
        yield _case_column(str(attribute), *grouped_values(column, cases.decimal_comma))
    owners, lengths = event_cases(cases), np.diff(cases.offsets)
    originals, names = pd.factorize(np.array([original_activity(name) for name in log.variants.activities], object))
    activities = originals.astype(np.min_scalar_type(len(names)))[event_activities(log.variants, cases)]
    for attribute, column in cases.event_attributes.select_dtypes(exclude=TIMES).items():
        events = column.astype("category").array
        if attribute == log.columns.get("resource"):
            by_activity = np.split(np.argsort(activities, kind="stable"), np.bincount(activities).cumsum())
            people = [str(each) for each in events.categories]
            for name, rows in zip(names, by_activity, strict=False):
                # Only the first counts, or every resource would go with the cases that repeat the step.
                yield _event_column(STEP_RESOURCE + name, events.codes, people, owners, _first_of_each(owners, rows))
        elif lengths.all() and (np.repeat(events.codes[cases.offsets[:-1]], lengths) == events.codes).all():
            # A table repeats a case's own value on each of its rows.
            yield _case_column(str(attribute), *grouped_values(column.iloc[cases.offsets[:-1]], cases.decimal_comma))
        elif (is_telling := _varies(events.codes, activities, len(names))).any():
            codes, values = grouped_values(column, cases.decimal_comma)
            yield _event_column(str(attribute), codes, values, owners, np.flatnonzero(is_telling[activities]))


def _case_column(attribute: str, codes: np.ndarray, values: list[str]) -> _Column:
    """A case's own values count as known before its first event."""
    cases, from_the_start = np.flatnonzero(codes >= 0), np.broadcast_to(-1, len(codes))
    return _Column(
        attribute, values, cases, codes[cases], from_the_start[: len(cases)], np.arange(len(codes)), from_the_start
    )


def _event_column(
    attribute: str, codes: np.ndarray, values: list[str], owners: np.ndarray, rows: np.ndarray
) -> _Column:
    """`rows` are the events that could have a value, in rising order."""
    firsts, filled = _first_of_each(owners, rows), rows[codes[rows] >= 0]
    if len(firsts) < len(rows):
        filled = filled[~pd.Index(owners[filled] * len(values) + codes[filled]).duplicated()]
    return _Column(attribute, values, owners[filled], codes[filled], filled, owners[firsts], firsts)


def _first_of_each(owners: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return rows[np.diff(owners[rows], prepend=-1) > 0]


def _times_of_day(chosen: CaseSet) -> Iterator[_Column]:
    """Yield the hour and the weekday of the set's moment, or else of each case's start, as the file shows them."""
    cases, moment = chosen.log.cases, chosen.moment
    if cases is None or cases.completed is None:
        return
    name = moment.name if moment else "the start"
    times = cases.shown(np.maximum(moment.rows, cases.offsets[:-1])) if moment else shown_spans(cases)[0]
    days, hours = np.divmod(times.astype("M8[h]").view(np.int64), 24)
    yield _case_column(f"Hour of {name}", np.where(np.isnat(times), -1, hours // 3), HOURS)
    weekdays = (days + calendar.THURSDAY) % 7  # The days count from 1 January 1970.
    yield _case_column(f"Weekday of {name}", np.where(np.isnat(times), -1, weekdays), list(calendar.day_name))


def _varies(codes: np.ndarray, activities: np.ndarray, activity_count: int) -> np.ndarray:
    """Mark the activities whose events differ in a value. Elsewhere the value only restates the activity."""
    of_activity = np.zeros(activity_count, codes.dtype)
    of_activity[activities] = codes
    return np.bincount(activities[of_activity[activities] != codes], minlength=activity_count) > 0


def grouped_values(column: pd.Series, decimal_comma: bool = False) -> tuple[np.ndarray, list[str]]:
    """Return each row's group or -1, and the groups' names.

    Amounts fall into quarters, and text among them into no group. Any other value is a group of its own.
    """
    codes, distinct = pd.factorize(column)
    values = np.asarray(distinct, object)
    amounts = _amounts(column, values, decimal_comma)
    if amounts is None:
        return codes, [f"{value:.12g}" if isinstance(value, float) else str(value) for value in values]
    edges = np.nanquantile(amounts[codes[codes >= 0]], [0.25, 0.5, 0.75], method="lower")
    known, groups = np.flatnonzero(~np.isnan(amounts)), np.full(len(amounts) + 1, -1)
    groups[known] = np.unique(np.searchsorted(edges, amounts[known]), return_inverse=True)[1]
    ranges = pd.Series(amounts[known]).groupby(groups[known]).agg(["min", "max"]).to_numpy()
    return groups[codes], [_range_name(low, high) for low, high in ranges]


def _range_name(low: float, high: float) -> str:
    """Name a range with as few digits as tell its bounds apart."""
    for digits in range(BOUND_DIGITS, 16):
        if _rounded(low, digits) != _rounded(high, digits):
            return f"{_rounded(low, digits)} to {_rounded(high, digits)}"
    return _rounded(low, BOUND_DIGITS)


def _rounded(number: float, digits: int) -> str:
    """Round to this many significant digits, though never to less than a whole number."""
    return f"{number:,.0f}" if abs(number) >= 10**digits - 1 else f"{number:,.{digits}g}"


def _amounts(column: pd.Series, values: np.ndarray, decimal_comma: bool) -> np.ndarray | None:
    """Return the values as numbers, if there are many and they do not stand for people or things."""
    last_word = "".join(letter if letter.isalpha() else " " for letter in str(column.name)).lower().split()[-1:]
    if len(values) <= MOST_EXACT_NUMBERS or set(last_word) & {"resource", "user", "id", "code", "number", "no"}:
        return None
    amounts = numbers(pd.Index(values), has_decimal_comma(column.astype("category").cat.categories, decimal_comma))
    return amounts if are_amounts(amounts) else None
