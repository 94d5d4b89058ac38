"""Which columns hold the time at which events complete and start."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    CLOCK_WORDS,
    DURATION_WORDS,
    LIKELY,
    POSSIBLE,
    name_score,
    time_side,
    words_of,
)
from pim.log.reading.table import CASE_PREFIX, Column
from pim.log.reading.times.dates import DAY, DOTTED_CLOCK, NONE, Dates, all_match, times_of_day

PROBE_ROWS = 300


@dataclass(eq=False)
class _Candidate:
    names: tuple[str, ...]  # a column, or a date and a time of day
    side: str | None
    score: float
    times: np.ndarray


def date_columns(columns: Mapping[str, Column]) -> dict[str, Dates]:
    """Those that hold dates or times of day. Bare numbers count only under a name that speaks of time."""
    found = {}
    for name, column in columns.items():
        filled = np.flatnonzero(column.codes >= 0)
        probe = column.take(filled[:: len(filled) // PROBE_ROWS + 1])
        dates = Dates(probe.raw)
        if dates.readable_share < 0.5 and dates.date_like.sum() <= len(probe) / 2:
            continue
        timely = name_score(name, "timestamp")
        bare = all_match(probe.values, r"^-?\d+([.,]\d+)?([eE].*)?$")
        if dates.kind == "numbers":
            usable = timely >= LIKELY
        else:
            usable = not bare or timely > 0 or time_side(name) is not None or words_of(name)[-1:] in (("at",), ("on",))
        if usable:
            found[name] = Dates(column.raw)
    return found


def guess_times(
    columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray
) -> tuple[tuple[str, ...], tuple[str, ...], list[str]]:
    """The columns of the completion time and of the start time, and other dates that could order the events."""
    candidates = sorted(_candidates(columns, dates, case), key=lambda candidate: -candidate.score)
    if not candidates:
        return _unreadable(columns), (), []
    best = candidates[0]
    starts = [other for other in candidates if other.side == "start" and other.score > 0]
    ends = [other for other in candidates if other.side in ("end", None) and other.score > 0]
    if starts and best.side in ("start", "end", None):
        end = next((end for end in (ends if best.side == "start" else [best]) if _precedes(starts[0], end)), None)
        if end and (end.side == "end" or name_score(end.names[0], "timestamp") >= LIKELY):
            return end.names, starts[0].names, []
    # Beside an end, a plain time is the start, unless it has the name that XES gives the completion time.
    end = next((end for end in ends if end.side == "end" and np.isnat(end.times).mean() < 0.5), None)
    plain = next(
        (other for other in ends if not other.side and LIKELY <= name_score(other.names[0], "timestamp") <= CERTAIN),
        None,
    )
    if end and plain and best in (end, plain) and _precedes(plain, end):
        return end.names, plain.names, []
    return best.names, (), [other.names[0] for other in candidates[1:] if other.score > max(best.score - 1, 0)]


def _candidates(columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray) -> list[_Candidate]:
    clocks = [name for name in columns if _is_clock(name, columns[name], dates.get(name))]
    place = {name: index for index, name in enumerate(columns)}
    candidates = []
    for name, found in dates.items():
        names, side = (name,), time_side(name)
        partners = [clock for clock in clocks if clock != name and time_side(clock) in (side, None)]
        pair: tuple[str, ...] = names
        if partners and not found.has_clock and name not in clocks:
            nearest = min(partners, key=lambda clock: (time_side(clock) != side, abs(place[clock] - place[name] - 0.1)))
            pair, found = (name, nearest), Dates(columns[name].raw, columns[nearest].raw)
        times = found.under(found.orders[0])
        score = max(name_score(name, "timestamp"), POSSIBLE) + {"end": 1.5, "start": 0.5, "other": -2}.get(
            side or "", 0
        )
        score += 0.5 * (found.has_clock or len(pair) > 1) - 2 * found.blank.mean()
        score -= 3 * (name in clocks or found.kind == "numbers") + 0.01 * abs(place[pair[-1]] - place[name])
        if name.startswith(CASE_PREFIX) or not _varies(times.view(np.int64), case):
            score -= 10
        candidates.append(_Candidate(pair, side, score, times))
    return candidates


def _is_clock(name: str, column: Column, dates: Dates | None) -> bool:
    if DURATION_WORDS & set(words_of(name)):
        return False
    if (dates and dates.kind == "clock") or (
        CLOCK_WORDS & set(words_of(name)) and all_match(column.values, DOTTED_CLOCK)
    ):
        return True
    if dates and dates.kind == "dates":
        days = dates.under(dates.orders[0])[~dates.blank].view(np.int64) // DAY
        return dates.has_clock and bool((days <= 0).all()) and len(np.unique(days)) == 1
    if name_score(name, "timestamp") < POSSIBLE or not len(column.values) or (dates and dates.kind != "numbers"):
        return False
    spelled_out = pc.max(pc.binary_length(column.values)).as_py() >= 4
    return spelled_out and bool((times_of_day(column.values) != NONE).mean() > 0.9)


def _varies(values: np.ndarray, case: np.ndarray) -> bool:
    """Within some case. A date that never does belongs to the case, not to its events."""
    order = np.argsort(case, kind="stable")
    order = order[values[order] != NONE]
    same_case = np.diff(case[order]) == 0
    return not same_case.any() or bool((np.diff(values[order]) != 0)[same_case].any())


def _precedes(start: _Candidate, end: _Candidate) -> bool:
    return (start.times > end.times).sum() <= 0.3 * (start.times <= end.times).sum()


def _unreadable(columns: Mapping[str, Column]) -> tuple[str, ...]:
    """A column that is called a time is one, so that its values are refused and not passed over."""
    signs = ((LIKELY + 0.1, "."), (LIKELY, r"\d.*[^\d.,]|[^\d.,].*\d|^#+$"), (POSSIBLE, r"\d\D+\d+\D+\d"))
    for least, pattern in signs:
        for name, column in columns.items():
            if name_score(name, "timestamp") >= least and pc.match_substring_regex(column.values, pattern).true_count:
                return (name,)
    return ()
