"""Variants, cases and the events of a case, as lists to look through."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.log.event_log import EventLog
from pim.log.selection import count_per_run, events_of
from pim.log.summary import Summary, why_no_times
from pim.log.variants import Variants

VARIANT_ORDERS = ("Most frequent", "Rarest", "Most events", "Fewest events")
CASE_ORDERS = ("Order in the log", "Most events")
TIMED_ORDERS = ("Slowest", "Quickest")


class Event(NamedTuple):
    activity: str
    completed: pd.Timestamp | None
    started: pd.Timestamp | None
    attributes: dict[str, str]


def find_variants(summary: Summary, activities: Collection[str], order: str) -> np.ndarray:
    """The variants that have all of these activities."""
    variants = summary.log.variants
    found = np.ones(len(variants), bool)
    for activity in activities:
        found &= count_per_run(events_of(variants, [activity]), variants.offsets) > 0
    if order in TIMED_ORDERS:
        return _ranked(found, summary.variant_days * (-1 if order == "Slowest" else 1))
    keys = (-variants.counts, variants.counts, -variants.lengths, variants.lengths)
    return _ranked(found, keys[VARIANT_ORDERS.index(order)])


def find_cases(summary: Summary, text: str, order: str) -> np.ndarray:
    """The cases whose id holds the text, in any letter case. The one with exactly this id comes first."""
    cases, text = summary.log.cases, text.strip()
    assert cases
    found = np.ones(len(cases.ids), bool)
    if text:
        found = pd.Series(cases.ids, dtype=str).str.contains(text, case=False, regex=False).to_numpy(bool)
    if order in TIMED_ORDERS:
        ranked = _ranked(found, summary.days * (-1 if order == "Slowest" else 1))
    else:
        ranked = _ranked(found, -np.diff(cases.offsets)) if order == "Most events" else np.flatnonzero(found)
    return ranked[np.argsort(cases.ids[ranked] != text, kind="stable")] if text else ranked


def _ranked(found: np.ndarray, keys: np.ndarray) -> np.ndarray:
    return np.flatnonzero(found)[np.argsort(keys[found], kind="stable")]


def case_events(log: EventLog, case: int, most: int | None = None) -> list[Event]:
    cases = log.cases
    assert cases
    trace = log.variants.trace(cases.variant[case])[:most]
    rows = slice(cases.offsets[case], cases.offsets[case] + len(trace))
    completed, started = (
        [None] * len(trace) if times is None else [None if np.isnat(at) else pd.Timestamp(at) for at in times[rows]]
        for times in (cases.completed, cases.started)
    )
    return list(map(Event, trace, completed, started, filled_cells(cases.event_attributes.iloc[rows])))


def filled_cells(table: pd.DataFrame) -> list[dict[str, str]]:
    """For each row, the values that are not missing."""
    return [
        {str(name): str(value) for name, value in zip(table, row, strict=True) if not pd.isna(value) and value != ""}
        for row in table.to_numpy(object)
    ]


def variant_table(summary: Summary) -> pd.DataFrame:
    """Every variant, for a spreadsheet."""
    variants = summary.log.variants
    table = {
        "variant": np.arange(len(variants)) + 1,
        "cases": variants.counts,
        "share": (variants.counts / variants.case_count).round(6),
        "cumulative_share": (variants.counts.cumsum() / variants.case_count).round(6),
        "events": variants.lengths,
    }
    if not why_no_times(summary.log):
        table["median_days"] = summary.variant_days.round(6)
    return pd.DataFrame(table).assign(activities=[" → ".join(variants.trace(v)) for v in range(len(variants))])


def group_table(variants: Variants, names: Mapping[str, str]) -> list[tuple[str, int, int]]:
    """For new names by old: each new one with its number of activities and of events, most events first."""
    members, events = Counter(names.values()), Counter[str]()
    for activity, count in zip(variants.activities, variants.frequencies.tolist(), strict=True):
        if activity in names:
            events[names[activity]] += count
    return [(name, members[name], count) for name, count in events.most_common()]
