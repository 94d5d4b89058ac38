"""Dates that a system writes where it has none."""

import numpy as np

_REAL_DATES = np.array(["1900-01-02", "9999-01-01"], "M8[us]")
_RECENT = np.array(["2001-01-03", "2049-01-01"], "M8[us]")
_LAST_UNIX_DAY = np.datetime64("2038-01-19T03:14:07", "us")  # the largest time that 32 bits hold
_FAR = np.timedelta64(3653, "D")  # ten years
_DAY = np.timedelta64(1, "D")


def placeholders(moments: np.ndarray) -> np.ndarray:
    """Mark 1900-01-01, 9999-12-31 and their like, and any turn of a year that lies far from all other dates.

    The second rule finds 1970-01-01 and 2099-12-31 in any zone, and leaves a simulation that starts in 1970 alone.
    """
    real = (moments >= _REAL_DATES[0]) & (moments < _REAL_DATES[1])
    if not real.any():
        return real
    marked, dates = ~real & ~np.isnat(moments), moments if real.all() else moments[real]
    if np.ptp(dates.view(np.int64)) > _FAR // np.timedelta64(1, "us"):
        at_turn = (dates - _DAY).astype("M8[Y]") != (dates + _DAY).astype("M8[Y]")
        at_turn &= (dates < _RECENT[0]) | (dates > _RECENT[1])
        at_turn |= abs(dates - _LAST_UNIX_DAY) < _DAY
        usual = dates[~at_turn] if not at_turn.all() else dates[dates > np.datetime64("1971")]
        if len(usual):
            marked[real] = at_turn & ((dates < usual.min() - _FAR) | (dates > usual.max() + _FAR))
    return marked
