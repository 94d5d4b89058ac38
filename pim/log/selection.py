"""Smaller logs made from a log: some of its cases, or some of its events."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from pim.log.event_log import Cases, EventLog
from pim.log.splitting import original_activity
from pim.log.variants import Variants, group_traces, offsets_of, positions


def count_per_run(marked: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Count the marked items between each offset and the next."""
    return np.diff(offsets_of(marked)[offsets])


def event_activities(variants: Variants, cases: Cases) -> np.ndarray:
    """Return the activity of each event row, as an index into `variants.activities`."""
    return variants.events[positions(variants.offsets[cases.variant], np.diff(cases.offsets))]


def event_cases(cases: Cases) -> np.ndarray:
    """Return the case of each event row."""
    return np.repeat(np.arange(len(cases.ids)), np.diff(cases.offsets))


def events_of(variants: Variants, activities: Collection[str]) -> np.ndarray:
    """Mark the items of `variants.events` that are one of the activities, or a part of one that was split."""
    wanted = set(activities)
    marked = [name in wanted or original_activity(name) in wanted for name in variants.activities]
    return np.array(marked, bool)[variants.events]


def keep_variants(log: EventLog, kept: np.ndarray) -> EventLog:
    if log.cases is not None:
        return keep_cases(log, kept[log.cases.variant])
    return replace(log, variants=log.variants.recount(log.variants.counts * kept)[0])


def keep_cases(log: EventLog, kept: np.ndarray) -> EventLog:
    cases = log.cases
    assert cases is not None
    variants, renumbered = log.variants.recount(np.bincount(cases.variant[kept], minlength=len(log.variants)))
    lengths = np.diff(cases.offsets)
    chosen = replace(
        take_events(cases, np.repeat(kept, lengths)),
        ids=cases.ids[kept],
        began=None if cases.began is None else cases.began[kept],
        variant=renumbered[cases.variant[kept]],
        offsets=offsets_of(lengths[kept]),
        case_attributes=cases.case_attributes[kept].reset_index(drop=True),
    )
    return replace(log, variants=variants, cases=chosen)


def keep_variant_events(log: EventLog, kept: np.ndarray) -> EventLog:
    """Return the log with only the marked items of `variants.events`. Cases may be left empty."""
    old, cases = log.variants, log.cases
    variants, renumbered = group_traces(old.activities, old.events[kept], offsets_of(kept)[old.offsets], old.counts)
    if cases is not None:
        rows = kept[positions(old.offsets[cases.variant], np.diff(cases.offsets))]
        cases = replace(_with_events(log, rows), variant=renumbered[cases.variant])
    return replace(log, variants=variants, cases=cases)


def keep_events(log: EventLog, kept: np.ndarray) -> EventLog:
    """Return the log with only the marked event rows. Cases may be left empty."""
    assert log.cases
    cases, activities = _with_events(log, kept), event_activities(log.variants, log.cases)[kept]
    variants, variant = group_traces(log.variants.activities, activities, cases.offsets)
    return replace(log, variants=variants, cases=replace(cases, variant=variant))


def _with_events(log: EventLog, kept: np.ndarray) -> Cases:
    """Keep the marked rows. An attribute that some case would lose with the others becomes one of the cases.

    It keeps its name, unless that would stand in front of other values on the remaining events.
    """
    old = log.cases
    assert old
    cases = replace(take_events(old, kept), offsets=offsets_of(kept)[old.offsets])
    owners, of_cases, emptied = event_cases(old), {}, []
    for name, column in old.event_attributes.items():
        known = column.notna().to_numpy()
        if name in old.case_attributes or name == log.columns.get("resource") or not (known & ~kept).any():
            continue
        left = np.bincount(owners[known & kept], minlength=len(old.ids))
        if not ((left == 0) & (np.diff(cases.offsets) > 0))[owners[known]].any():
            continue
        if left.any() and varies_in_cases(old, column):
            of_cases[f"{name} (hidden)"] = first_values(old, column.where(~kept))
        else:
            of_cases[name] = first_values(old, column)
            emptied += [] if left.any() else [name]
    first_is_kept = np.append(kept, False)[old.offsets[:-1]]
    return replace(
        cases,
        began=None if old.began is None else np.where(first_is_kept, old.began, np.datetime64("NaT", "us")),
        case_attributes=old.case_attributes.assign(**of_cases),
        event_attributes=cases.event_attributes.drop(columns=emptied),
    )


def first_values(cases: Cases, column: pd.Series) -> pd.Series:
    """Return the first value that each case has in a column of its events, or NaN."""
    rows = first_marked(column.notna().to_numpy(), cases.offsets[:-1], cases.offsets[1:])
    return pd.Series(column.array.take(rows, allow_fill=True))


def first_marked(marked: np.ndarray, starts: np.ndarray, stops: np.ndarray, last: bool = False) -> np.ndarray:
    """Return the place of the first or the last marked item from each start to before its stop, or -1."""
    places = np.flatnonzero(marked)
    found = np.append(places, -1)[np.searchsorted(places, stops) - 1 if last else np.searchsorted(places, starts)]
    return np.where((found >= starts) & (found < stops), found, -1)


def varies_in_cases(cases: Cases, column: pd.Series) -> bool:
    """Tell whether some case has two different values in a column of its events."""
    codes = column.astype("category").array.codes
    return bool(((np.diff(codes[codes >= 0]) != 0) & (np.diff(event_cases(cases)[codes >= 0]) == 0)).any())


def take_events(cases: Cases, rows: np.ndarray) -> Cases:
    """Keep the marked rows of all that there is per event. The caller sets what there is per case."""
    return replace(
        cases,
        completed=None if cases.completed is None else cases.completed[rows],
        started=None if cases.started is None else cases.started[rows],
        utc_offsets=None if cases.utc_offsets is None else cases.utc_offsets[rows],
        event_attributes=cases.event_attributes[rows].reset_index(drop=True),
    )
