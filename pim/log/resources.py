"""Who did what, and who handed work to whom. The parts of a split activity count as one activity."""

import numpy as np
import pandas as pd

from pim.log.event_log import EventLog
from pim.log.selection import event_activities, event_cases
from pim.log.splitting import original_activity
from pim.log.summary import why_no_cases
from pim.log.tally import Tally


def event_resources(log: EventLog) -> pd.Categorical | None:
    """Return who did each event, or None if the log does not say."""
    column = log.cases.event_attributes.get(log.columns.get("resource")) if log.cases else None
    return None if column is None or column.isna().all() else column.astype("category").array


def why_no_resources(log: EventLog) -> str | None:
    unmapped = "No event says who did it. The File tab lets you choose the column of the resource."
    return why_no_cases(log) or (unmapped if event_resources(log) is None else None)


def original_activities(log: EventLog) -> pd.Categorical:
    """Return the activity of each event, as it was before any split."""
    assert log.cases
    names = pd.Categorical(list(map(original_activity, log.variants.activities)))
    return names.take(event_activities(log.variants, log.cases))


def who_did(log: EventLog, activity: str) -> pd.Series:
    """Count an activity's events by resource, the busiest first. Those with no resource are under NaN."""
    resources = event_resources(log)
    assert resources is not None
    counts = resources[original_activities(log) == original_activity(activity)].value_counts(dropna=False)
    return counts[counts > 0].sort_values(ascending=False, kind="stable")


def work(log: EventLog) -> Tally:
    """Tally the events by resource and activity. Each waits from the event just before it in its case."""
    return Tally(log, ("resource", "activity"), event_resources(log), original_activities(log), _previous(log))


def handovers(log: EventLog) -> Tally:
    """Tally the events whose resource differs from that of the event just before them in their case."""
    takers, previous = event_resources(log), _previous(log)
    assert takers is not None
    givers = takers.take(np.where(takers.codes[previous] == takers.codes, -1, previous), allow_fill=True)
    return Tally(log, ("from", "to"), givers, takers, previous)


def _previous(log: EventLog) -> np.ndarray:
    assert log.cases
    owners = event_cases(log.cases)
    return np.where(np.diff(owners, prepend=-1) > 0, -1, np.arange(len(owners)) - 1)
