"""The values of case and event attributes, seen per case."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.log.amounts import has_decimal_comma, numbers
from pim.log.event_log import EventLog
from pim.log.selection import event_cases
from pim.log.summary import why_no_cases


def attribute_names(log: EventLog) -> list[str]:
    """List the attributes of cases, then those of events. Of two with one name, that of cases counts."""
    return list(dict.fromkeys([*log.cases.case_attributes, *log.cases.event_attributes])) if log.cases else []


def why_no_attributes(log: EventLog) -> str | None:
    return None if attribute_names(log) else why_no_cases(log) or "This log has no attributes."


def cases_where(log: EventLog, attribute: str, holds: Callable[[pd.Index], np.ndarray]) -> np.ndarray:
    """Mark the cases that have, themselves or on any event, one of the values that `holds` marks."""
    owners, codes, values = _occurrences(log, attribute)
    marked = np.zeros(log.variants.case_count, bool)
    marked[owners[holds(values)[codes]]] = True
    return marked


def cases_per_value(log: EventLog, attribute: str) -> pd.Series:
    """Count the cases that have each value. The most frequent value comes first."""
    owners, codes, values = _occurrences(log, attribute)
    counts = pd.Series(count_cases(codes, owners, len(values)), values)
    return counts[counts > 0].sort_index().sort_values(ascending=False, kind="stable")


def count_cases(groups: np.ndarray, owners: np.ndarray, size: int) -> np.ndarray:
    """Count the distinct cases in each of `size` groups, given the group and the case of each event."""
    pairs = owners * size + groups
    pairs = np.sort(pairs[np.diff(pairs, prepend=-1) != 0])  # Most values stay the same within a case.
    return np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] % max(size, 1), minlength=size)


def attribute_numbers(log: EventLog, attribute: str, values: pd.Index) -> np.ndarray:
    """Return the numbers that these values of the attribute spell, or NaN.

    All its values in the file decide what 1.200 means, so that a filter cannot change that.
    """
    assert log.cases
    known = _column(log, attribute).astype("category").cat.categories
    return numbers(values, has_decimal_comma(known, log.cases.decimal_comma))


def events_where(log: EventLog, attribute: str, values: Collection[str]) -> np.ndarray:
    """Mark the event rows that have one of the values."""
    if log.cases is None or attribute not in log.cases.event_attributes:
        raise InputError(f"The events of this log have no attribute {quoted(attribute)}; remove the filter on it.")
    return log.cases.event_attributes[attribute].isin(values).to_numpy()


def _column(log: EventLog, attribute: str) -> pd.Series:
    if log.cases is None or attribute not in attribute_names(log):
        raise InputError(f"This log has no attribute {quoted(attribute)}; remove the filter on it.")
    of_cases = log.cases.case_attributes
    return of_cases[attribute] if attribute in of_cases else log.cases.event_attributes[attribute]


def _occurrences(log: EventLog, attribute: str) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """Return the case and the code of each value that is not missing, and the text of each code."""
    column, cases = _column(log, attribute), log.cases
    assert cases
    owners = np.arange(len(cases.ids)) if attribute in cases.case_attributes else event_cases(cases)
    categorical = column.astype("category").array
    known = categorical.codes >= 0
    return owners[known], categorical.codes[known], categorical.categories.astype("str")
