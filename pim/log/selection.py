"""Smaller logs made from a log: some of its cases, or some of its activities."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pim.log.event_log import Cases, EventLog
from pim.log.variants import Variants, group_traces, offsets_of, positions


def count_per_run(marked: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Count the marked items between each offset and the next."""
    return np.diff(offsets_of(marked)[offsets])


def event_activities(variants: Variants, cases: Cases) -> np.ndarray:
    """Return the activity of each event row, as an index into `variants.activities`."""
    return variants.events[positions(variants.offsets[cases.variant], np.diff(cases.offsets))]


def events_of(variants: Variants, activities: Collection[str]) -> np.ndarray:
    """Mark the items of `variants.events` that are one of the activities."""
    wanted = set(activities)
    return np.array([name in wanted for name in variants.activities], bool)[variants.events]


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


def hide_activities(log: EventLog, activities: Collection[str]) -> EventLog:
    """Return the log without the events of these activities. Cases may be left empty."""
    old, cases = log.variants, log.cases
    shown = ~events_of(old, activities)
    lengths = count_per_run(shown, old.offsets)
    variants, renumbered = group_traces(old.activities, old.events[shown], offsets_of(lengths), old.counts)
    if cases is not None:
        rows = shown[positions(old.offsets[cases.variant], np.diff(cases.offsets))]
        offsets = offsets_of(lengths[cases.variant])
        cases = replace(take_events(cases, rows), variant=renumbered[cases.variant], offsets=offsets)
    return replace(log, variants=variants, cases=cases)


def keep_events(log: EventLog, kept: np.ndarray) -> EventLog:
    """Return the log with only the marked event rows. Cases may be left empty."""
    cases = log.cases
    assert cases is not None
    offsets = offsets_of(kept)[cases.offsets]
    variants, variant = group_traces(log.variants.activities, event_activities(log.variants, cases)[kept], offsets)
    return replace(log, variants=variants, cases=replace(take_events(cases, kept), variant=variant, offsets=offsets))


def take_events(cases: Cases, rows: np.ndarray) -> Cases:
    """Keep the marked rows of all that there is per event. The caller sets what there is per case."""
    return replace(
        cases,
        completed=None if cases.completed is None else cases.completed[rows],
        started=None if cases.started is None else cases.started[rows],
        utc_offsets=None if cases.utc_offsets is None else cases.utc_offsets[rows],
        event_attributes=cases.event_attributes[rows].reset_index(drop=True),
    )
