"""Who did what, and who handed work to whom. The parts of a split activity count as one activity."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pim.base.wording import quoted
from pim.log.case_set import CaseSet, Moment
from pim.log.event_log import EventLog
from pim.log.selection import event_activities, event_cases, first_marked
from pim.log.splitting import original_activity
from pim.log.summary import why_no_cases
from pim.log.tally import Tally


def event_resources(log: EventLog) -> pd.Categorical | None:
    """Return the resource of each event, or None if the log has none."""
    name = resource_attribute(log)
    return _doers(log) if name and name == log.columns.get("resource") else None


def resource_attribute(log: EventLog) -> str | None:
    """Name the attribute that says who did an event: the resource, or else the group or role as XES names them."""
    attributes = log.cases.event_attributes if log.cases else {}
    names = str(log.columns.get("resource")), "org:group", "org:role"
    return next((name for name in names if name in attributes and attributes[name].notna().any()), None)


def _doers(log: EventLog) -> pd.Categorical:
    assert log.cases
    return log.cases.event_attributes[resource_attribute(log)].astype("category").array


def why_no_resources(log: EventLog) -> str | None:
    unmapped = "No event says who did it. The File tab lets you choose the column of the resource."
    return why_no_cases(log) or (None if resource_attribute(log) else unmapped)


def original_activities(log: EventLog) -> pd.Categorical:
    """Return the activity of each event, as it was before any split."""
    assert log.cases
    names = pd.Categorical(list(map(original_activity, log.variants.activities)))
    return names.take(event_activities(log.variants, log.cases))


def who_did(log: EventLog, activity: str) -> pd.Series:
    """Count an activity's events by resource, the busiest first. Those with no resource are under NaN."""
    counts = _doers(log)[original_activities(log) == original_activity(activity)].value_counts(dropna=False)
    return counts[counts > 0].sort_values(ascending=False, kind="stable")


def work(log: EventLog) -> Tally:
    """Tally the events by resource and activity. Each waits from the event just before it in its case."""
    return Tally(log, ("resource", "activity"), _doers(log), original_activities(log), _previous(log))


def handovers(log: EventLog) -> Tally:
    """Tally the events whose resource differs from that of the event just before them in their case."""
    takers, previous = _doers(log), _previous(log)
    givers = takers.take(np.where(takers.codes[previous] == takers.codes, -1, previous), allow_fill=True)
    return Tally(log, ("from", "to"), givers, takers, previous)


def work_cases(tally: Tally, resource: str, activity: str) -> CaseSet:
    """Return the cases of a cell of `work`, set against the others with that activity by what came before it."""
    reason = f"have {quoted(activity)} by {quoted(resource)}"
    cases = CaseSet.of_cases(tally.log, tally.cases_in(resource, activity), reason)
    return decided_at(cases, tally.columns == activity, quoted(activity), is_before=True)


def handover_cases(tally: Tally, giver: str, taker: str) -> CaseSet:
    """Return the cases of a cell of `handovers`, set against the others that the giver handed over."""
    reason = f"were handed from {quoted(giver)} to {quoted(taker)}"
    cases = CaseSet.of_cases(tally.log, tally.cases_in(giver, taker), reason)
    return decided_at(cases, tally.rows == giver, f"a handover by {quoted(giver)}", is_before=True)


def decided_at(cases: CaseSet, events: np.ndarray, name: str, is_before: bool = False) -> CaseSet:
    """Have the set explained among the cases with one of these events, and only by what was known at the first."""
    assert cases.log.cases
    rows = first_marked(events, cases.log.cases.offsets[:-1], cases.log.cases.offsets[1:])
    moment = Moment(f"the step before {name}" if is_before else name, rows - is_before, hides_later_events=True)
    return replace(cases, among=rows >= 0, population=f"cases that reach {name}", moment=moment)


def _previous(log: EventLog) -> np.ndarray:
    assert log.cases
    owners = event_cases(log.cases)
    return np.where(np.diff(owners, prepend=-1) > 0, -1, np.arange(len(owners)) - 1)
