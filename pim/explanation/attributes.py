"""Attribute values that are over-represented among some cases. This finds association, not cause."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from pim.log.amounts import are_amounts, has_decimal_comma, numbers
from pim.log.event_log import EventLog
from pim.log.selection import event_activities

SMALLEST_GROUP = 10  # chosen cases with the value
LEAST_LIFT = 1.2
CHANCE = 0.05  # of reporting anything where no attribute matters
MOST_EXACT_NUMBERS = 12
VALUES_EACH = 2
BOUND_DIGITS = 3


class Association(NamedTuple):
    attribute: str
    value: str
    chosen: int  # cases with the value among the chosen ones
    overall: int  # cases with the value in the log
    lift: float  # its share of the chosen cases, over its share of all cases
    aliases: tuple[tuple[str, str], ...] = ()  # further attributes and values that pick exactly the same cases


class _Column(NamedTuple):
    """The distinct pairs of a case and one of its values, in the order of the cases."""

    attribute: str
    values: list[str]
    cases: np.ndarray
    codes: np.ndarray
    overall: np.ndarray


class AttributeIndex:
    """A case has the values of its own attributes, and those of any of its events."""

    def __init__(self, log: EventLog) -> None:
        self._case_count = log.variants.case_count
        self._columns = [column for column in _columns(log) if column.overall.max(initial=0) >= SMALLEST_GROUP]

    @property
    def attributes(self) -> list[str]:
        return [column.attribute for column in self._columns]

    def over_represented(self, chosen: np.ndarray) -> list[Association]:
        """Find the values of the chosen cases. Those that account for the most cases beyond their share come first."""
        is_chosen = np.zeros(self._case_count, bool)
        is_chosen[chosen] = True
        rate = len(chosen) / self._case_count
        tests = sum(int((column.overall >= SMALLEST_GROUP).sum()) for column in self._columns)
        found: dict[bytes, Association] = {}  # by the cases that have the value
        for attribute, values, cases, codes, overall in self._columns:
            among = np.bincount(codes[is_chosen[cases]], minlength=len(values))
            for code in np.flatnonzero((among >= SMALLEST_GROUP) & (among >= LEAST_LIFT * rate * overall)).tolist():
                hits, total = int(among[code]), int(overall[code])
                if bdtrc(hits - 1, total, rate) < CHANCE / tests:  # a binomial test, with Bonferroni's correction
                    holders = cases[codes == code].tobytes()
                    if same := found.get(holders):
                        found[holders] = same._replace(aliases=(*same.aliases, (attribute, values[code])))
                    else:
                        found[holders] = Association(attribute, values[code], hits, total, hits / total / rate)
        return sorted(found.values(), key=lambda each: (-each.chosen * np.log(each.lift), each.attribute, each.value))


def varied(found: list[Association]) -> list[Association]:
    """Keep the first few values of each attribute, so that one attribute cannot crowd out the others."""
    seen: Counter[str] = Counter()
    kept = []
    for each in found:
        seen[each.attribute] += 1
        if seen[each.attribute] <= VALUES_EACH:
            kept.append(each)
    return kept


def _columns(log: EventLog) -> Iterator[_Column]:
    cases = log.cases
    assert cases is not None
    indices, activities = np.arange(len(cases.ids)), event_activities(log.variants, cases)
    owners = np.repeat(indices, np.diff(cases.offsets))
    for frame, owner in ((cases.case_attributes, indices), (cases.event_attributes, owners)):
        for attribute, column in frame.items():
            if not pd.api.types.is_datetime64_any_dtype(column):
                codes, values = grouped_values(column, cases.decimal_comma)
                if frame is cases.event_attributes and _restates(codes, activities):
                    continue
                pairs = pd.unique((owner * len(values) + codes)[codes >= 0])
                holders, codes = np.divmod(pairs, max(len(values), 1))
                yield _Column(str(attribute), values, holders, codes, np.bincount(codes, minlength=len(values)))


def _restates(codes: np.ndarray, activities: np.ndarray) -> bool:
    """Return whether the activity decides the value, as with its code or its name in another language."""
    of_activity = np.zeros(activities.max(initial=0) + 1, codes.dtype)
    of_activity[activities] = codes
    return bool((of_activity[activities] == codes).all())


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
