"""The time that passes between events and within cases, in seconds on the log's clock. It is NaN where not known."""

import numpy as np

from pim.log.clock import Moments
from pim.log.event_log import Cases, EventLog

Rows = np.ndarray | slice  # of events


def elapsed(log: EventLog, since: Rows, until: Rows) -> np.ndarray:
    """Return the time from the completion of each event in `since` to that of its counterpart in `until`."""
    return log.clock.elapsed(completions(log, since), completions(log, until))


def wait_seconds(log: EventLog, since: Rows, until: Rows) -> np.ndarray:
    """Return the time from each completion in `since` until its counterpart begins. An overlap is a wait of 0."""
    return np.maximum(log.clock.elapsed(completions(log, since), beginnings(log, until)), 0)


def service_seconds(log: EventLog, rows: Rows) -> np.ndarray:
    """Return the time from each event's start to its completion. The log must have start times."""
    return np.maximum(log.clock.elapsed(_starts(log, rows), completions(log, rows)), 0)


def case_seconds(log: EventLog) -> np.ndarray:
    assert log.cases
    return log.clock.elapsed(*case_bounds(log.cases))


def completions(log: EventLog, rows: Rows) -> Moments:
    assert log.cases and log.cases.completed is not None
    return Moments(log.cases.completed[rows], _utc_offsets(log.cases, rows, 0))


def beginnings(log: EventLog, rows: Rows) -> Moments:
    """Return when each event starts, or when it is completed if no earlier start is known."""
    ends = completions(log, rows)
    if log.cases and log.cases.started is None:
        return ends
    starts = _starts(log, rows)
    # Where no start is known, its offset from UTC is that of the completion.
    return Moments(np.fmin(starts.utc, ends.utc), starts.utc_offsets)


def _starts(log: EventLog, rows: Rows) -> Moments:
    assert log.cases and log.cases.started is not None
    return Moments(log.cases.started[rows], _utc_offsets(log.cases, rows, 1))


def _utc_offsets(cases: Cases, rows: Rows, side: int) -> np.ndarray | None:
    return None if cases.utc_offsets is None else cases.utc_offsets[rows, side]


def case_spans(cases: Cases) -> tuple[np.ndarray, np.ndarray]:
    """Return when each case begins and ends, in UTC. A case with no times has NaT."""
    assert cases.completed is not None
    earliest = cases.completed if cases.started is None else np.fmin(cases.started, cases.completed)
    filled = np.diff(cases.offsets) > 0
    begins, ends = np.full((2, len(filled)), "NaT", cases.completed.dtype)
    begins[filled] = np.fmin.reduceat(earliest, cases.offsets[:-1][filled])
    ends[filled] = np.fmax.reduceat(cases.completed, cases.offsets[:-1][filled])
    return begins if cases.began is None else np.fmin(begins, cases.began), ends


def case_bounds(cases: Cases) -> tuple[Moments, Moments]:
    begins, ends = case_spans(cases)
    firsts, lasts = cases.offsets[:-1] % max(cases.offsets[-1], 1), cases.offsets[1:] - 1
    return Moments(begins, _utc_offsets(cases, firsts, 1)), Moments(ends, _utc_offsets(cases, lasts, 0))


def shown_spans(cases: Cases) -> tuple[np.ndarray, np.ndarray]:
    """Return `case_spans` as the file shows them. They give days and hours; their difference is no duration."""
    begins, ends = case_bounds(cases)
    return begins.local, ends.local
