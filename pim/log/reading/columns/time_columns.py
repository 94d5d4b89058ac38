"""Which columns hold the time at which events complete and start."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    CLOCK_WORDS,
    DURATION_WORDS,
    HALF_DAY_NAMES,
    LIKELY,
    POSSIBLE,
    is_actual,
    key_of,
    name_score,
    time_side,
    time_unit,
    words_of,
)
from pim.log.reading.table import CASE_PREFIX, Column
from pim.log.reading.times.dates import (
    CLOCK_RANGE,
    DAY,
    DOTTED_CLOCK,
    NONE,
    WORDED_CLOCK,
    Dates,
    all_match,
    times_of_day,
)
from pim.log.reading.times.split_times import CLOCK_UNITS, DATE_UNITS, is_half_day, joined_dates

PROBE_ROWS = 300
CONTRADICTED_CASES = 0.05  # the share from which another date counts as giving another order
_SIDE_SCORES = {"end": 1.5, "start": 0.5, None: 0.0, "other": -2.0}
_DATE_AND_CLOCK = r"^\d{1,4}[-./]\d\d?[-./]\d{2,4}\D{1,3}\d\d?\D\d\d"


@dataclass(eq=False)
class _Candidate:
    names: tuple[str, ...]  # a column, or those that make one moment
    side: str | None
    score: float
    times: np.ndarray


@dataclass(frozen=True)
class TimeGuess:
    end: tuple[str, ...] = ()
    start: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()  # other dates that could order the events
    contradicting: tuple[str, ...] = ()  # those of them that are as likely, and give another order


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
        bare = all_match(probe.values, r"^-?\d+([.,]\d+)?([eE].*)?$") and not pa.types.is_duration(probe.raw.type)
        if dates.kind == "numbers":
            usable = timely >= LIKELY or _is_start_or_end(name, columns)
        else:
            usable = not bare or timely > 0 or time_side(name) is not None or words_of(name)[-1:] in (("at",), ("on",))
            usable = usable or _is_dated_step(name, dates)
        if usable:
            found[name] = Dates(column.raw)
    return found


def guess_times(columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray) -> TimeGuess:
    candidates = sorted(_candidates(columns, dates, case), key=lambda candidate: -candidate.score)
    if not candidates:
        return TimeGuess(_unreadable(columns))
    end, start = _end_and_start(candidates)
    used = {*end.names, *(start.names if start else ())}
    others = [other for other in candidates if used.isdisjoint(other.names) and other.score > 0]
    likely = [other for other in others if other.score > end.score - 1 or _is_more_actual(other, end)]
    likely = [other for other in likely if not (start and other.side == "start")]
    contradicting = [other for other in likely if _contradicts(other, end, case)]
    rivals = [other for other in others if other in likely or (not start and _contradicts(other, end, case))]
    return TimeGuess(
        end.names,
        start.names if start else (),
        tuple(other.names[0] for other in rivals),
        tuple(other.names[0] for other in contradicting),
    )


def clock_columns(columns: Mapping[str, Column], dates: Mapping[str, Dates]) -> list[str]:
    """Those that hold times of day."""
    return [name for name in columns if _is_clock(name, columns[name], dates.get(name))]


def _is_more_actual(one: _Candidate, other: _Candidate) -> bool:
    return is_actual(one.names[0]) and not is_actual(other.names[0])


def _end_and_start(candidates: list[_Candidate]) -> tuple[_Candidate, _Candidate | None]:
    best = candidates[0]
    starts = [other for other in candidates if other.side == "start" and other.score > 0]
    ends = [other for other in candidates if other.side in ("end", None) and other.score > 0]
    if starts and best.side in ("start", "end", None):
        end = next((end for end in (ends if best.side == "start" else [best]) if _precedes(starts[0], end)), None)
        if end and (end.side == "end" or name_score(end.names[0], "timestamp") >= LIKELY):
            return end, starts[0]
    # Beside an end, a plain time is the start, unless it has the name that XES gives the completion time.
    end = next((end for end in ends if end.side == "end" and np.isnat(end.times).mean() < 0.5), None)
    plain = next(
        (other for other in ends if not other.side and LIKELY <= name_score(other.names[0], "timestamp") <= CERTAIN),
        None,
    )
    if end and plain and best in (end, plain) and _precedes(plain, end):
        return end, plain
    return best, None


def _candidates(columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray) -> list[_Candidate]:
    clocks = clock_columns(columns, dates)
    place = {name: index for index, name in enumerate(columns)}
    moments = moment_columns(columns, dates, clocks)
    parts = {name for names in moments for name in names[1:]}
    candidates = []
    for names in moments:
        name = names[0]
        if name in parts:
            continue
        found = dates[name] if len(names) == 1 else joined_dates({each: columns[each] for each in names})
        side = "other" if time_side(name) == "other" else next(filter(None, map(time_side, reversed(names))), None)
        times = found.under(found.orders[0])
        score = max(name_score(name, "timestamp"), POSSIBLE) + _SIDE_SCORES[side]
        score += 0.5 * (found.has_clock or len(names) > 1) - 2 * found.blank.mean()
        score -= 0.01 * abs(place[names[-1]] - place[name])
        if name in clocks or found.kind in ("numbers", "clock"):  # a last resort
            score -= 3 if any(each.kind not in ("numbers", "clock") for each in dates.values()) or not side else 0
        if name.startswith(CASE_PREFIX) or not varies(times.view(np.int64), case):
            score -= 10
        candidates.append(_Candidate(names, side, score, times))
    return [each for each in candidates if not any(_refines(other, each) for other in candidates)]


def _refines(fine: _Candidate, coarse: _Candidate) -> bool:
    """Whether `coarse` holds only the days of `fine`, so that it has nothing to add."""
    if fine.side not in (None, coarse.side) or fine.score <= 0:
        return False
    days = fine.times.astype("M8[D]")
    known = ~np.isnat(coarse.times)
    return bool((days == coarse.times)[known].all() and (days != fine.times)[known].any())


def moment_columns(
    columns: Mapping[str, Column], dates: Mapping[str, Dates], clocks: list[str]
) -> list[tuple[str, ...]]:
    """Each date with the columns that hold its time of day. One date may serve the clocks of a start and an end."""
    place = {name: index for index, name in enumerate(columns)}
    units = {time_unit(name): name for name in reversed(list(columns)) if name not in dates}
    if not all(unit in units and all_match(columns[units[unit]].values, r"^\w{1,9}$") for unit in DATE_UNITS):
        units = {unit: name for unit, name in units.items() if unit not in DATE_UNITS}
    split_date = tuple(units[unit] for unit in DATE_UNITS if unit in units)
    split_clock = tuple(units[unit] for unit in CLOCK_UNITS if unit in units and "hour" in units)
    if not all(all_match(columns[name].values, r"^[0-5]?\d$") for name in split_clock):
        split_clock = ()
    halves = [name for name, column in columns.items() if _is_half_day(name, column)]
    dated_sides = {time_side(name) for name in dates if name not in clocks}

    def nearest(names: list[str], to: str) -> tuple[str, ...]:
        """What belongs to a column usually follows it."""
        return tuple(sorted(names, key=lambda name: abs(place[name] - place[to] - 0.1))[:1])

    def with_clocks(date: tuple[str, ...]) -> list[tuple[str, ...]]:
        side, free = time_side(date[0]), [clock for clock in clocks if clock != date[0]]
        by_side = {each: nearest([c for c in free if time_side(c) == each], date[-1]) for each in _SIDE_SCORES}
        borrowed = [by_side[each] for each in ("start", "end") if each != side and each not in dated_sides]
        borrowed = [(*date, *clock) for clock in borrowed if clock and side in (None, "start", "end")]
        if date[0] in dates and _has_own_clock(dates[date[0]]):
            return [date, *borrowed] if side == "start" else [date]
        own = by_side[side] or by_side[None] or split_clock
        return [(*date, *own), *borrowed] if own or not borrowed else borrowed

    moments: list[tuple[str, ...]]
    moments = [(name,) for name in dates if name in clocks or dates[name].kind in ("numbers", "clock")]
    days: list[tuple[str, ...]] = [(name,) for name in dates if (name,) not in moments]
    if split_date and not any(name_score(name, "timestamp") >= LIKELY for (name,) in days):
        days.append(split_date)
    moments += [moment for date in days for moment in with_clocks(date)]
    timed = [names for names in moments if len(names) > 1 or _has_own_clock(dates[names[0]])]
    moments = [(*names, *nearest(halves, names[-1])) if names in timed else names for names in moments]
    return sorted(moments, key=lambda names: place[names[0]])


def _is_half_day(name: str, column: Column) -> bool:
    """A and P alone may as well mean active and pending."""
    return is_half_day(column) and (key_of(name) in HALF_DAY_NAMES or not all_match(column.values, "^.$"))


def _has_own_clock(dates: Dates) -> bool:
    """Not where all dates have the same time of day, such as noon."""
    times = dates.under(dates.orders[0])
    clocks = times[~np.isnat(times)].view(np.int64) % DAY
    return dates.kind == "clock" or (dates.has_clock and (len(clocks) < 2 or bool((clocks != clocks[0]).any())))


def _is_dated_step(name: str, dates: Dates) -> bool:
    """Numbers under a name such as "Opened" are dates if they all give one of these decades."""
    years = dates.under(dates.orders[0])[~dates.blank].astype("M8[Y]")
    is_recent = (years >= np.datetime64("2000")) & (years < np.datetime64("2050"))
    return len(words_of(name)) == 1 and name.lower().endswith("ed") and bool(is_recent.all())


def _is_start_or_end(name: str, columns: Mapping[str, Column]) -> bool:
    """Such as "start_time", or "end" beside "start", or "t_end" beside "t_start"."""
    if time_side(name) not in ("start", "end"):
        return False
    bare = {other: time_side(other) for other in columns if len(set(words_of(other)) - {"t"}) == 1}
    return name_score(name, "timestamp") > 0 or (name in bare and {"start", "end"} <= set(bare.values()))


def _contradicts(other: _Candidate, chosen: _Candidate, case: np.ndarray) -> bool:
    rows = np.flatnonzero(~np.isnat(chosen.times) & ~np.isnat(other.times))
    rows = rows[np.lexsort([other.times[rows], chosen.times[rows], case[rows]])]
    back = (case[rows[1:]] == case[rows[:-1]]) & (other.times[rows[1:]] < other.times[rows[:-1]])
    return len(np.unique(case[rows[1:]][back])) > CONTRADICTED_CASES * len(np.unique(case))


def _is_clock(name: str, column: Column, dates: Dates | None) -> bool:
    if DURATION_WORDS & set(words_of(name)):
        return False
    if all_match(column.values, WORDED_CLOCK) or all_match(column.values, CLOCK_RANGE):
        return True
    if dates and dates.kind == "clock":
        return bool((dates.under(None).view(np.int64) <= DAY).mean() > 0.9)  # a longer one is a duration
    if CLOCK_WORDS & set(words_of(name)) and all_match(column.values, DOTTED_CLOCK):
        return True
    if dates and dates.kind == "dates":
        days = dates.under(dates.orders[0])[~dates.blank].view(np.int64) // DAY
        return dates.has_clock and bool((days <= 0).all()) and len(np.unique(days)) == 1
    if name_score(name, "timestamp") < POSSIBLE or not len(column.values):
        return False
    if dates and dates.kind != "numbers":
        return False
    spelled_out = pc.max(pc.binary_length(column.values)).as_py() >= 4
    return spelled_out and bool((times_of_day(column.values) != NONE).mean() > 0.9)


def varies(values: np.ndarray, case: np.ndarray) -> bool:
    """Within some case. A date that never does belongs to the case, not to its events."""
    order = np.argsort(case, kind="stable")
    order = order[values[order] != NONE]
    same_case = np.diff(case[order]) == 0
    return not same_case.any() or bool((np.diff(values[order]) != 0)[same_case].any())


def _precedes(start: _Candidate, end: _Candidate) -> bool:
    """On one date, an end before its start is past midnight."""
    if len(end.names) > 1 and start.names[0] == end.names[0]:
        return True
    return bool((start.times > end.times).sum() <= 0.3 * (start.times <= end.times).sum())


def _unreadable(columns: Mapping[str, Column]) -> tuple[str, ...]:
    """A column that is called a time is one, so that its values are refused and not passed over."""
    signs = ((LIKELY + 0.1, "."), (LIKELY, r"\d.*[^\d.,]|[^\d.,].*\d|^#+$"), (POSSIBLE, r"\d\D+\d+\D+\d"))
    for least, pattern in signs:
        for name, column in columns.items():
            if name_score(name, "timestamp") >= least and pc.match_substring_regex(column.values, pattern).true_count:
                return (name,)
    return next(((name,) for name, column in columns.items() if all_match(column.values, _DATE_AND_CLOCK)), ())
