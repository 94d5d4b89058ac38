"""Figures that describe a log."""

import numpy as np

from pim.log.event_log import Cases

DAY = np.timedelta64(1, "D")


def case_spans(cases: Cases) -> tuple[np.ndarray, np.ndarray]:
    """When each case begins and ends; NaT for a case with no times."""
    assert cases.completed is not None
    earliest = cases.completed if cases.started is None else np.fmin(cases.started, cases.completed)
    filled = np.diff(cases.offsets) > 0
    begins, ends = np.full((2, len(filled)), "NaT", cases.completed.dtype)
    begins[filled] = np.fmin.reduceat(earliest, cases.offsets[:-1][filled])
    ends[filled] = np.fmax.reduceat(cases.completed, cases.offsets[:-1][filled])
    return begins, ends


def case_days(cases: Cases) -> np.ndarray:
    """How long each case takes, in days; NaN for a case with no times."""
    begins, ends = case_spans(cases)
    return (ends - begins) / DAY
