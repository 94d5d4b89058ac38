"""A log whose activities have other names, so that several can become one."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pim.log.elapsed import case_spans
from pim.log.event_log import Cases, EventLog
from pim.log.selection import count_per_run
from pim.log.variants import group_traces, offsets_of, positions


def rename_activities(log: EventLog, names: Mapping[str, str], merged: Collection[str] = ()) -> EventLog:
    """`names` maps old names to new ones. Events in a row that have one of the `merged` new names become one."""
    old, cases = log.variants, log.cases
    codes, activities = pd.factorize(np.array([names.get(name, name) for name in old.activities], object))
    events = codes[old.events]
    begins_run = ~np.isin(activities, list(merged))[events]
    begins_run[1:] |= events[1:] != events[:-1]
    begins_run[old.offsets[:-1][old.lengths > 0]] = True
    lengths = count_per_run(begins_run, old.offsets)
    variants, renumbered = group_traces(activities.tolist(), events[begins_run], offsets_of(lengths), old.counts)
    if cases is not None:
        if not begins_run.all():
            rows = begins_run[positions(old.offsets[cases.variant], np.diff(cases.offsets))]
            cases = _with_runs_merged(cases, np.flatnonzero(rows))
        cases = replace(cases, variant=renumbered[cases.variant], offsets=offsets_of(lengths[cases.variant]))
    return replace(log, variants=variants, cases=cases)


def _with_runs_merged(cases: Cases, firsts: np.ndarray) -> Cases:
    """Make one event of the rows from each of `firsts` to the next, with the last value of each attribute.

    It has a start only if one of its events has: the time between two completions is no service time. Each case
    remembers when it began, so that none gets shorter.
    """
    completed, started, rows = cases.completed, cases.started, np.arange(cases.offsets[-1])
    began, utc_offsets = None, cases.utc_offsets
    if completed is not None:
        began = case_spans(cases)[0]
        if started is not None:
            earliest = np.fmin.reduceat(np.fmin(started, completed), firsts)
            started = np.where(np.isnat(own := np.fmin.reduceat(started, firsts)), own, earliest)
        completed = np.fmax.reduceat(completed, firsts)
    if utc_offsets is not None:
        utc_offsets = np.column_stack([utc_offsets[np.append(firsts[1:], len(rows)) - 1, 0], utc_offsets[firsts, 1]])
    attributes = {
        name: column.array.take(np.maximum(np.maximum.reduceat(np.where(column.notna(), rows, 0), firsts), firsts))
        for name, column in cases.event_attributes.items()
    }
    frame = pd.DataFrame(attributes, pd.RangeIndex(len(firsts)))
    return replace(
        cases, completed=completed, started=started, began=began, utc_offsets=utc_offsets, event_attributes=frame
    )
