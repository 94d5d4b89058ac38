"""Splits as a person types them, such as Site=Lyon, matched with the log's own spelling."""

import math

import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import named, quoted
from pim.explanation.cohorts.splits import ByActivity, ByAmount, ByValue, Split, check_attribute
from pim.log.amounts import numbers
from pim.log.attributes import attribute_names, attribute_numbers, cases_per_value
from pim.log.event_log import EventLog
from pim.log.event_table import CASE_PREFIX


def typed_split(log: EventLog, text: str, against: str | None = None) -> Split:
    """Make a split from COLUMN=VALUE or COLUMN>NUMBER. A column's name may hold either sign."""
    cuts = [(text[:at], sign, text[at + 1 :]) for at, sign in enumerate(text) if sign in "=>"]
    if not cuts:
        raise InputError(f"Cannot split by {quoted(text)}: write COLUMN=VALUE, or COLUMN>NUMBER.")
    column, sign, value = next((cut for cut in cuts if _attribute(log, cut[0])), cuts[0])
    attribute = _attribute(log, column)
    if attribute is None and sign == "=" and against is None and log.columns.get("activity") in (column, (column,)):
        return activity_split(log, value)
    attribute = attribute or column
    check_attribute(log, attribute)
    if sign == "=":
        return ByValue(
            attribute, _values(log, attribute, value), () if against is None else _values(log, attribute, against)
        )
    if against is not None:
        raise InputError(f"{quoted(text)} makes both groups, so there is no place for {quoted(against)}.")
    if math.isnan(bound := _typed_number(value)):
        raise InputError(f"Cannot split by {quoted(text)}: {quoted(value)} is not a number.")
    return ByAmount(attribute, bound)


def activity_split(log: EventLog, activity: str) -> Split:
    if activity not in log.variants.activities:
        raise InputError(f"This log has no activity {quoted(activity)}. It has {named(log.variants.activities)}.")
    return ByActivity(activity)


def _typed_number(text: str) -> float:
    return float(numbers(pd.Index([text]))[0])


def _attribute(log: EventLog, column: str) -> str | None:
    """The reader takes the prefix off a case attribute's name."""
    known = attribute_names(log)
    for name in (column, column.strip(), column.strip().removeprefix(CASE_PREFIX)):
        if name in known:
            return name
    return None


def _values(log: EventLog, attribute: str, typed: str) -> tuple[str, ...]:
    """Return the value as typed, or else those that differ in letter case alone, or are the same number."""
    known = cases_per_value(log, attribute).index
    if typed in known:
        return (typed,)
    same = (known.str.casefold() == typed.strip().casefold()) | (
        attribute_numbers(log, attribute, known) == _typed_number(typed)
    )
    if not same.any():
        offer = f" Its most frequent values are {named(known.tolist(), most=5)}." if len(known) else ""
        raise InputError(f"No case has {quoted(typed)} as its {quoted(attribute)}.{offer}")
    return tuple(known[same])
