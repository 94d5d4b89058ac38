"""Variants, cases and the events of a case, as lists to look through."""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import timedelta, timezone
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.log.elapsed import case_seconds, shown_spans
from pim.log.event_log import EventLog
from pim.log.selection import count_per_run, events_of, first_values, varies_in_cases
from pim.log.summary import Summary, why_no_times
from pim.log.variants import Variants

VARIANT_ORDERS = ("Most frequent", "Rarest", "Most events", "Fewest events")
CASE_ORDERS = ("Order in the log", "Most events")
TIMED_ORDERS = ("Slowest", "Quickest")


class Event(NamedTuple):
    activity: str
    completed: pd.Timestamp | None  # as the file shows it
    started: pd.Timestamp | None
    attributes: dict[str, str]


def find_variants(summary: Summary, activities: Collection[str], order: str) -> np.ndarray:
    """Return the variants that have all of these activities."""
    variants = summary.log.variants
    found = np.ones(len(variants), bool)
    for activity in activities:
        found &= count_per_run(events_of(variants, [activity]), variants.offsets) > 0
    if order in TIMED_ORDERS:
        return _ranked(found, summary.variant_days * (-1 if order == "Slowest" else 1))
    keys = (-variants.counts, variants.counts, -variants.lengths, variants.lengths)
    return _ranked(found, keys[VARIANT_ORDERS.index(order)])


def find_cases(summary: Summary, text: str, order: str) -> np.ndarray:
    """Return the cases whose id holds the text, in any letter case. The one with exactly this id comes first."""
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
        [None] * len(trace) if times is None else _timestamps(times[rows], cases.utc_offsets, rows, side)
        for side, times in enumerate((cases.completed, cases.started))
    )
    return list(map(Event, trace, completed, started, filled_cells(cases.event_attributes.iloc[rows])))


def _timestamps(times: np.ndarray, utc_offsets: np.ndarray | None, rows: slice, side: int) -> list[pd.Timestamp | None]:
    """Where the log has offsets from UTC, each time carries its own, so that differences are true durations."""
    if utc_offsets is None:
        return [None if np.isnat(at) else pd.Timestamp(at) for at in times]
    zones = (timezone(timedelta(minutes=minutes)) for minutes in utc_offsets[rows, side].tolist())
    pairs = zip(times, zones, strict=True)
    return [None if np.isnat(at) else pd.Timestamp(at, tz="UTC").tz_convert(zone) for at, zone in pairs]


def filled_cells(table: pd.DataFrame) -> list[dict[str, str]]:
    """Return the values of each row that are not missing."""
    return [
        {str(name): str(value) for name, value in zip(table, row, strict=True) if not pd.isna(value) and value != ""}
        for row in table.to_numpy(object)
    ]


def case_attributes(log: EventLog) -> dict[str, pd.Series]:
    """Return the attributes of cases, and those of events that never have two values in one case."""
    cases = log.cases
    assert cases
    steady = {
        name: first_values(cases, column)
        for name, column in cases.event_attributes.items()
        if name not in (*cases.case_attributes, log.columns.get("transition")) and not varies_in_cases(cases, column)
    }
    return dict(cases.case_attributes.items()) | steady


def case_list(log: EventLog, **measures: np.ndarray) -> pd.DataFrame:
    """List every case with the given `measures`, its dates as the file shows them, its duration and its attributes."""
    cases = log.cases
    assert cases
    table = {"case_id": cases.ids, "variant": cases.variant + 1, "events": np.diff(cases.offsets), **measures}
    if not why_no_times(log):
        start, end = shown_spans(cases)
        table |= {"start": start, "end": end, "duration_seconds": case_seconds(log), "clock": log.clock.name}
    for name, column in case_attributes(log).items():
        table[f"{name} (attribute)" if name in table else name] = column.array
    return pd.DataFrame(table)


def variant_table(summary: Summary) -> pd.DataFrame:
    """List every variant for a spreadsheet."""
    variants = summary.log.variants
    table = {
        "variant": np.arange(len(variants)) + 1,
        "cases": variants.counts,
        "share": (variants.counts / variants.case_count).round(6),
        "cumulative_share": (variants.counts.cumsum() / variants.case_count).round(6),
        "events": variants.lengths,
    }
    if not why_no_times(summary.log):
        name, per_day = ("median_working_hours", 24) if summary.log.clock.shifts else ("median_days", 1)
        table[name] = (summary.variant_days * per_day).round(6)
    return pd.DataFrame(table).assign(activities=[" → ".join(variants.trace(v)) for v in range(len(variants))])


def group_table(variants: Variants, names: Mapping[str, str]) -> list[tuple[str, int, int]]:
    """List each group with its number of activities and of events. `names` maps activities to their groups."""
    members, events = Counter(names.values()), Counter[str]()
    for activity, count in zip(variants.activities, variants.frequencies.tolist(), strict=True):
        if activity in names:
            events[names[activity]] += count
    return [(name, members[name], count) for name, count in events.most_common()]
