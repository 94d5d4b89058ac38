"""The values of case and event attributes, seen per case."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.log.event_log import EventLog
from pim.log.summary import why_no_cases


def attribute_names(log: EventLog) -> list[str]:
    """Those of cases first. Where an event attribute has the same name, the case attribute counts."""
    return list(dict.fromkeys([*log.cases.case_attributes, *log.cases.event_attributes])) if log.cases else []


def why_no_attributes(log: EventLog) -> str | None:
    return None if attribute_names(log) else why_no_cases(log) or "This log has no attributes."


def cases_where(log: EventLog, attribute: str, holds: Callable[[pd.Index], np.ndarray]) -> np.ndarray:
    """Marks the cases that have, themselves or on any event, one of the values that `holds` marks."""
    owners, codes, values = _occurrences(log, attribute)
    marked = np.zeros(log.variants.case_count, bool)
    marked[owners[holds(values)[codes]]] = True
    return marked


def cases_per_value(log: EventLog, attribute: str) -> pd.Series:
    """How many cases have each value, most first."""
    owners, codes, values = _occurrences(log, attribute)
    pairs = pd.unique(owners * len(values) + codes)
    counts = pd.Series(np.bincount(pairs % max(len(values), 1), minlength=len(values)), values)
    return counts.sort_index().sort_values(ascending=False, kind="stable")


def numbers(values: pd.Index) -> np.ndarray:
    """NaN for a value that is no finite number."""
    parsed = np.asarray(pd.to_numeric(values.to_numpy(object), errors="coerce"), float)
    return np.where(np.isfinite(parsed), parsed, np.nan)


def _occurrences(log: EventLog, attribute: str) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """The case and the code of each value that is not missing, and the text of each code."""
    cases = log.cases
    if cases is None or attribute not in attribute_names(log):
        raise InputError(f"This log has no attribute {quoted(attribute)}; remove the filter on it.")
    owners = np.arange(len(cases.ids))
    if attribute in cases.case_attributes:
        column = cases.case_attributes[attribute]
    else:
        column, owners = cases.event_attributes[attribute], np.repeat(owners, np.diff(cases.offsets))
    codes, values = pd.factorize(column)
    return owners[codes >= 0], codes[codes >= 0], pd.Index([str(value) for value in values.tolist()], dtype=object)
