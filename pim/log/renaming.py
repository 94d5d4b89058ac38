"""A log whose activities have other names, so that several can become one."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pim.log.event_log import Cases, EventLog
from pim.log.selection import count_per_run
from pim.log.variants import group_traces, offsets_of, positions


def rename_activities(log: EventLog, names: Mapping[str, str], merged: Collection[str] = ()) -> EventLog:
    """`names` has the new name by the old. Events in a row that have one of the `merged` new names become one."""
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
    """A run lasts from its earliest time to its latest, so no case gets shorter. It has each attribute's last value."""
    completed, started, rows = cases.completed, cases.started, np.arange(cases.offsets[-1])
    if completed is not None:
        own_starts = np.full_like(completed, "NaT") if started is None else started
        earliest = np.fmin.reduceat(np.fmin(own_starts, completed), firsts)
        started = np.where(np.diff(firsts, append=len(rows)) > 1, earliest, own_starts[firsts])
        completed = np.fmax.reduceat(completed, firsts)
    attributes = {
        name: column.array.take(np.maximum(np.maximum.reduceat(np.where(column.notna(), rows, 0), firsts), firsts))
        for name, column in cases.event_attributes.items()
    }
    frame = pd.DataFrame(attributes, pd.RangeIndex(len(firsts)))
    return replace(cases, completed=completed, started=started, event_attributes=frame)
