"""Which columns hold the time at which events complete and start."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.wording import named, quoted
from pim.log.event_table import CASE_PREFIX
from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    CLOCK_WORDS,
    DURATION_WORDS,
    HALF_DAY_NAMES,
    LIKELY,
    POSSIBLE,
    is_actual,
    is_bookkeeping,
    key_of,
    name_score,
    time_side,
    time_subject,
    time_unit,
    words_of,
)
from pim.log.reading.table import Column, all_match
from pim.log.reading.times.date_spellings import spelling_of
from pim.log.reading.times.dates import (
    CLOCK_RANGE,
    DAY,
    DOTTED_CLOCK,
    DURATION,
    NONE,
    WORDED_CLOCK,
    Dates,
    times_of_day,
)
from pim.log.reading.times.split_times import CLOCK_UNITS, DATE_UNITS, is_half_day, joined_dates

PROBE_ROWS = 300
CONTRADICTED_CASES = 0.05  # the share from which another date counts as giving another order
_SIDE_SCORES = {"end": 1.5, "start": 0.5, None: 0.0, "other": -2.0}
_BARE_NUMBER = r"-?\d+([.,]\d+)?([eE].*)?$"
_DATE_AND_CLOCK = r"^\d{1,4}[-./]\d\d?[-./]\d{2,4}\D{1,3}\d\d?\D\d\d|^.{0,25}(\d{4}\D.*\d:\d\d|\d:\d\d.*\d{4}).{0,25}$"


@dataclass(eq=False)
class _Candidate:
    names: tuple[str, ...]  # a column, or those that make one moment
    side: str | None
    score: float
    times: np.ndarray
    shown: np.ndarray  # the same without regard to offsets


class TimeGuess(NamedTuple):
    end: tuple[str, ...] = ()
    start: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()  # other columns that could be meant
    doubt: str = ""  # why the user should confirm the guess
    note: str = ""


def date_columns(columns: Mapping[str, Column], pattern: str | None = None) -> dict[str, Dates]:
    """Find the columns of dates or times of day. Bare numbers count only under a name that speaks of time."""
    found = {}
    for name, column in columns.items():
        timely = name_score(name, "timestamp")
        speaks_of_time = timely or time_side(name) or words_of(name)[-1:] in (("at",), ("on",))
        is_step = len(words_of(name)) == 1 and name.lower().endswith("ed")  # such as "Opened"
        first = (text for text in column.examples[:20] if not re.match(_BARE_NUMBER, text))
        is_spelled = any(pattern or spelling_of(text) or re.match(rf"/Date|{DURATION}", text) for text in first)
        if not (is_spelled or speaks_of_time or is_step or pa.types.is_duration(column.raw.type)):
            continue
        filled = np.flatnonzero(column.codes >= 0)
        probe = column.take(filled[:: len(filled) // PROBE_ROWS + 1])
        dates = Dates(probe.raw, pattern=pattern)
        if dates.readable_share < 0.5 and dates.date_like.sum() <= len(probe) / 2:
            continue
        if dates.kind == "numbers":
            usable = timely >= LIKELY or _is_start_or_end(name, columns)
        else:
            years = dates.under()[~dates.blank].astype("M8[Y]").view(np.int64) + 1970
            usable = bool(is_spelled or speaks_of_time or not is_step or ((years >= 2000) & (years < 2050)).all())
        if usable:
            found[name] = Dates(column.raw, pattern=pattern)
    return found


def guess_times(
    columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray, pattern: str | None
) -> TimeGuess:
    candidates = sorted(_candidates(columns, dates, case, pattern), key=lambda candidate: -candidate.score)
    if not candidates:
        return TimeGuess(_unreadable(columns))
    end, start = _end_and_start(candidates, case)
    starts = start.names if start else ()
    others = [other for other in candidates if {*end.names, *starts}.isdisjoint(other.names) and other.score > 0]
    likely = [
        other
        for other in others
        if (other.score > end.score - 1 and not (start and other.side == "start"))
        or (is_actual(other.names[0]) and not is_actual(end.names[0]))
    ]
    unsure = [start] if start and start.side != "start" else []  # a plain time beside an end may be the one that counts
    if rivals := tuple(other.names[0] for other in (*likely, *unsure) if _contradicts(other, end, case)):
        cause = f"The order of events depends on whether the time is in {named([end.names[0], *rivals], 'or')}"
        return TimeGuess(end.names, starts, rivals, cause)
    if start and (start.side, end.side) != ("start", "end") and _overlap(end, start, case) > 0.7:
        cause = f"Steps could last from {named(starts)} to {named(end.names)}, but then nearly all would overlap"
        return TimeGuess(starts if end.side else end.names, (), (*starts, *end.names), cause)
    plain = tuple(each.names[0] for each in candidates if each.score < 0 and not time_subject(each.names[0]))
    if end.side == "other" or (plain and time_subject(end.names[0]) and (_steps_in_file(end.times, case) < 0).any()):
        cause = f"{quoted(end.names[0])} would order the events, but may not say when they happened"
        return TimeGuess(plain[:1] or end.names, (), (*plain, end.names[0]), cause)
    if clock := _doubtful_clock(end, columns, case):
        cause = (
            f"{quoted(clock)} could be the time of day of {quoted(end.names[0])}, or something else, such as a duration"
        )
        agrees = (_steps_in_file(end.times, case, within_days=True) >= 0).all()
        return TimeGuess(end.names if agrees else end.names[:1], starts, (clock,), cause)
    rivals = tuple(
        other.names[0] for other in others if other in likely or (not start and _contradicts(other, end, case))
    )
    note = f"Events are ordered by {named(end.names)}" + (f", rather than {named(rivals, 'or')}" if rivals else "")
    if start and (start.side, end.side) != ("start", "end"):
        return TimeGuess(end.names, starts, rivals, note=f"{note}, and start at {named(starts)}.")
    is_obvious = start or name_score(end.names[0], "timestamp") >= LIKELY or end.side == "end"
    return TimeGuess(end.names, starts, rivals, note="" if is_obvious and not rivals else f"{note}.")


def clock_columns(columns: Mapping[str, Column], dates: Mapping[str, Dates]) -> list[str]:
    """Find the columns that hold times of day."""
    return [name for name in columns if _is_clock(name, columns[name], dates.get(name))]


def _doubtful_clock(time: _Candidate, columns: Mapping[str, Column], case: np.ndarray) -> str | None:
    """Return the joined clock if its name is about something else than the date's, unless it rises as the rows do."""
    date, *parts = time.names
    steps = _steps_in_file(time.times, case, within_days=True)
    if np.count_nonzero(steps) >= 10 and ((steps >= 0).all() or (steps <= 0).all()):
        return None
    clocks = (name for name in parts if not (time_unit(name) or is_half_day(columns[name])))
    return next((name for name in clocks if time_subject(name) - time_subject(date)), None)


def _steps_in_file(times: np.ndarray, case: np.ndarray, within_days: bool = False) -> np.ndarray:
    """Return the change in time from each row to the next of the same case."""
    rows = np.argsort(case, kind="stable")
    rows = rows[~np.isnat(times[rows])]
    micros = times[rows].view(np.int64)
    return np.diff(micros)[(np.diff(case[rows]) == 0) & ((np.diff(micros // DAY) == 0) | (not within_days))]


def _end_and_start(candidates: list[_Candidate], case: np.ndarray) -> tuple[_Candidate, _Candidate | None]:
    """Pair the best candidate with another, if their names or else their values show a start and an end."""
    best, *others = candidates
    pairs = [pair for other in others if other.score > 0 for pair in ((best, other), (other, best))]
    pairs = [(end, start) for end, start in pairs if _precedes(start, end)]
    named_pairs = [pair for pair in pairs if _are_named_as_a_pair(*pair)]
    named_pairs.sort(key=lambda pair: (pair[0].side, pair[1].side) != ("end", "start"))
    return next(iter(named_pairs or [pair for pair in pairs if _take_turns(*pair, case)]), (best, None))


def _are_named_as_a_pair(end: _Candidate, start: _Candidate) -> bool:
    """Both names must be about the same thing: "Contract end" is not the end of "Timestamp"."""
    if time_subject(end.names[0]) != time_subject(start.names[0]):
        return False
    if start.side == "start":
        return end.side == "end" or (not end.side and name_score(end.names[0], "timestamp") >= LIKELY)
    # Beside an end, a plain time is the start, unless it has the name that XES gives the completion time.
    is_plain = not start.side and LIKELY <= name_score(start.names[0], "timestamp") <= CERTAIN
    return is_plain and end.side == "end" and np.isnat(end.times).mean() < 0.5


def _take_turns(end: _Candidate, start: _Candidate, case: np.ndarray) -> bool:
    """Return whether nearly every step lasts from the one time to the other, and is over when the next begins."""
    names = end.names[0], start.names[0]
    if end.side in ("start", "other") or start.side in ("end", "other") or any(map(is_bookkeeping, names)):
        return False
    takes_time = (end.times - start.times >= np.timedelta64(1, "m")).mean() > 0.5  # more than it takes to record one
    return bool(takes_time) and _overlap(end, start, case) < 0.3


def _overlap(end: _Candidate, start: _Candidate, case: np.ndarray) -> float:
    """Return the share of the steps that are not over when the next one begins."""
    rows = np.lexsort([start.times, case])
    overlaps = (end.times[rows[:-1]] > start.times[rows[1:]])[np.diff(case[rows]) == 0]
    return float(overlaps.mean()) if len(overlaps) else 0.0


def _candidates(
    columns: Mapping[str, Column], dates: Mapping[str, Dates], case: np.ndarray, pattern: str | None
) -> list[_Candidate]:
    clocks = clock_columns(columns, dates)
    place = {name: index for index, name in enumerate(columns)}
    moments = moment_columns(columns, dates, clocks)
    parts = {name for names in moments for name in names[1:]}
    candidates = []
    for names in moments:
        if (name := names[0]) in parts or (name in dates and dates[name].kind != "dates" and _is_duration(name)):
            continue
        found = dates[name] if len(names) == 1 else joined_dates({each: columns[each] for each in names}, pattern)
        side = "other" if time_side(name) == "other" else next(filter(None, map(time_side, reversed(names))), None)
        # A start or an end counts for less where it is that of something else, such as a contract.
        weight = 0.2 if side != "other" and time_subject(name) else 1
        score = max(name_score(name, "timestamp"), POSSIBLE) + weight * _SIDE_SCORES[side]
        score += 0.5 * _clocks(found).any() - 2 * found.blank.mean()
        score -= 0.01 * abs(place[names[-1]] - place[name])
        if name in clocks or found.kind in ("numbers", "clock"):  # a last resort
            score -= 3 if any(each.kind not in ("numbers", "clock") for each in dates.values()) or not side else 0
        steps = _steps_in_file(found.under(), case)
        if name.startswith(CASE_PREFIX) or (len(steps) and not steps.any()):  # such a date belongs to the case
            score -= 10
        candidates.append(_Candidate(names, side, score, found.under(), found.shown()))
    return [each for each in candidates if not any(_refines(other, each) for other in candidates)]


def _refines(fine: _Candidate, coarse: _Candidate) -> bool:
    """Return whether `coarse` holds only the days of `fine`, so that it has nothing to add."""
    if fine.side not in (None, coarse.side) or fine.score <= 0:
        return False
    days = fine.times.astype("M8[D]")
    known = ~np.isnat(coarse.times)
    return bool((days == coarse.times)[known].all() and (days != fine.times)[known].any())


def moment_columns(
    columns: Mapping[str, Column], dates: Mapping[str, Dates], clocks: list[str]
) -> list[tuple[str, ...]]:
    """List each date with the columns that hold its time of day. One date may serve both a start and an end."""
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


def _clocks(dates: Dates) -> np.ndarray:
    shown = dates.shown()
    return shown[~np.isnat(shown)].view(np.int64) % DAY


def _has_own_clock(dates: Dates) -> bool:
    """Dates that all have the same time of day, such as noon, have none of their own."""
    clocks = _clocks(dates)
    return dates.kind == "clock" or bool(clocks.any() and (len(clocks) < 2 or np.ptp(clocks)))


def _is_start_or_end(name: str, columns: Mapping[str, Column]) -> bool:
    """Recognise "start_time", or "end" beside "start", or "t_end" beside "t_start"."""
    if time_side(name) not in ("start", "end"):
        return False
    bare = {other: time_side(other) for other in columns if len(set(words_of(other)) - {"t"}) == 1}
    return name_score(name, "timestamp") > 0 or (name in bare and {"start", "end"} <= set(bare.values()))


def _contradicts(other: _Candidate, chosen: _Candidate, case: np.ndarray) -> bool:
    rows = np.flatnonzero(~np.isnat(chosen.times) & ~np.isnat(other.times))
    rows = rows[np.lexsort([other.times[rows], chosen.times[rows], case[rows]])]
    back = (case[rows[1:]] == case[rows[:-1]]) & (other.times[rows[1:]] < other.times[rows[:-1]])
    return len(np.unique(case[rows[1:]][back])) > CONTRADICTED_CASES * len(np.unique(case))


def _is_duration(name: str) -> bool:
    return not (DURATION_WORDS.isdisjoint(words_of(name)) or time_side(name))


def _is_clock(name: str, column: Column, dates: Dates | None) -> bool:
    if _is_duration(name):
        return False
    if 1 in (column.share(WORDED_CLOCK), column.share(CLOCK_RANGE)):
        return True
    if dates and dates.kind == "clock":
        return bool((dates.under().view(np.int64) <= DAY).mean() > 0.9)  # a longer one is a duration
    if CLOCK_WORDS & set(words_of(name)) and all_match(column.values, DOTTED_CLOCK):
        return True
    if dates and dates.kind == "dates":
        days = dates.under()[~dates.blank].view(np.int64) // DAY
        return bool(_clocks(dates).any() and (days <= 0).all()) and len(np.unique(days)) == 1
    if name_score(name, "timestamp") < POSSIBLE or not len(column.values):
        return False
    if dates and dates.kind != "numbers":
        return False
    spelled_out = pc.max(pc.binary_length(column.values)).as_py() >= 4
    return spelled_out and bool((times_of_day(column.values)[0] != NONE).mean() > 0.9)


def _precedes(start: _Candidate, end: _Candidate) -> bool:
    """On one date, an end before its start is past midnight."""
    if len(end.names) > 1 and start.names[0] == end.names[0]:
        return True
    pairs = (start.times, end.times), (start.shown, end.shown)  # only one of them may state its offset
    return any((early > late).sum() <= 0.3 * (early <= late).sum() for early, late in pairs)


def _unreadable(columns: Mapping[str, Column]) -> tuple[str, ...]:
    """A column that is called a time is one, so that its values are refused and not passed over."""
    signs = ((LIKELY + 0.1, "."), (LIKELY, r"\d.*[^\d.,]|[^\d.,].*\d|^#+$"), (POSSIBLE, r"\d\D+\d+\D+\d"))
    for least, pattern in signs:
        for name, column in columns.items():
            if name_score(name, "timestamp") >= least and pc.match_substring_regex(column.values, pattern).true_count:
                return (name,)
    return next(((name,) for name, column in columns.items() if column.share(_DATE_AND_CLOCK) == 1), ())
