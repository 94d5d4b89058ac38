"""A log as CSV or XES that reads back the same, and any table as CSV that is safe in a spreadsheet."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.xml.text import escape
from pim.log.event_log import Cases, EventLog
from pim.log.selection import event_activities

NAME, TIME, START, CASE_PREFIX = "concept:name", "time:timestamp", "start_timestamp", "case:"
TRANSITION, INSTANCE = "lifecycle:transition", "concept:instance"

_NUMBER = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
# Text that already has the guard gets another, so that taking one off always restores the original.
_FORMULA = re.compile(rf"'*(?!{_NUMBER}\Z)(?:[\t\r]|\s*[=+\-@])")


def guarded(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take the text for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Undoes `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. Cells and headers that look like formulas stay text."""
    safe = table.apply(lambda column: column if column.dtype.kind in "biufmM" else _each(column, guarded))
    header = [guarded(str(name)) for name in table.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\r\n").encode("utf-8-sig", "replace")


def log_csv(log: EventLog) -> bytes:
    """A row for each event, under the column names of XES. Case attributes have the prefix `case:`."""
    cases = _cases_of(log)
    owners = np.repeat(np.arange(len(cases.ids)), np.diff(cases.offsets))
    per_case = {CASE_PREFIX + name: column.iloc[owners].array for name, column in _case_columns(cases).items()}
    per_event = {name: column.array for name, column in _event_columns(log, cases, set(per_case)).items()}
    first = [CASE_PREFIX + NAME, *(name for name in (NAME, TIME, START) if name in per_event)]
    return csv_bytes(pd.DataFrame(dict.fromkeys(first) | per_event | per_case))


def log_xes(log: EventLog, start_events: bool = False) -> bytes:
    """A start time is an attribute, as pm4py has it, or with `start_events` an event of its own, as ProM has it."""
    cases = _cases_of(log)
    columns, offsets = _event_columns(log, cases, set()), cases.offsets
    if start_events and cases.started is not None and cases.completed is not None:
        columns, offsets = _with_start_events(columns, cases.started, cases.completed, offsets)
    return b"".join(piece.encode() for piece in _xes_pieces(columns, _case_columns(cases), offsets))


def _with_start_events(
    columns: dict[str, pd.Series], started: np.ndarray, completed: np.ndarray, offsets: np.ndarray
) -> tuple[dict[str, pd.Series], np.ndarray]:
    """Each trace in the order of time. An instance number ties each start to its complete."""
    starts = np.flatnonzero(started <= completed)
    event = np.concatenate([starts, np.arange(len(completed))])
    is_complete = np.arange(len(event)) >= len(starts)
    times = np.concatenate([started[starts], completed])
    case = np.searchsorted(offsets, event, "right") - 1
    untimed = np.isin(case, case[np.isnat(times)])
    order = np.lexsort([is_complete, event, np.where(untimed, 0, times.view(np.int64)), case])
    rows = {
        _free_name(key, {*columns}) if key == INSTANCE else key: column.iloc[event[order]]
        for key, column in columns.items()
        if key != START
    }
    rows[TIME] = _iso_times(times[order])
    rows[TRANSITION] = pd.Series(np.where(is_complete[order], "complete", "start"))
    rows[INSTANCE] = pd.Series((event[order] + 1).astype(str))
    return rows, np.searchsorted(case[order], np.arange(len(offsets)))


def _cases_of(log: EventLog) -> Cases:
    if log.cases is None:
        raise InputError("This log holds only variants, so it has no events to write.")
    return log.cases


def _each(column: pd.Series, convert: Callable[[str], str]) -> np.ndarray:
    """Converts each distinct value once. A missing value gives empty text."""
    codes, values = pd.factorize(column)
    return np.array([*(convert(str(value)) for value in values), ""], object)[codes]


def _case_columns(cases: Cases) -> dict[str, pd.Series]:
    columns = {NAME: pd.Series(cases.ids, dtype=object)}
    for name, column in cases.case_attributes.items():
        columns[_free_name(str(name).removeprefix(CASE_PREFIX), {*columns})] = column
    return columns


def _event_columns(log: EventLog, cases: Cases, taken: set[str]) -> dict[str, pd.Series]:
    activities = pd.Categorical.from_codes(event_activities(log.variants, cases), list(log.variants.activities))
    columns = {NAME: pd.Series(activities)}
    for name, times in ((TIME, cases.completed), (START, cases.started)):
        if times is not None:
            columns[name] = _iso_times(times)
    if log.columns.get("transition"):  # each row is now a whole event, and a reader must not pair them again
        columns[TRANSITION] = pd.Series("complete", columns[NAME].index, "category")
    reserved = taken | {TIME, START, TRANSITION}
    for key, column in cases.event_attributes.items():
        columns[_free_name(str(key), reserved | {*columns})] = column
    return columns


def _free_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name = f"original {name}"
    return name


def _iso_times(times: np.ndarray) -> pd.Series:
    """With as many decimals as the times need."""
    codes, distinct = pd.factorize(times)
    unit = next(unit for unit in ("s", "ms", "us", "ns") if (distinct == distinct.astype(f"M8[{unit}]")).all())
    return pd.Series(
        pd.Categorical.from_codes(codes, np.char.add(distinct.astype(f"M8[{unit}]").astype(str), "+00:00"))
    )


_EXTENSIONS = {"Concept": "concept", "Time": "time", "Lifecycle": "lifecycle", "Organizational": "org"}
_XES_TYPES = {
    "int": re.compile(r"0|-?[1-9][0-9]{0,17}"),
    "float": re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?"),
    "boolean": re.compile("true|false"),
    "date": re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})"),
}


def _xes_pieces(of_events: dict[str, pd.Series], of_cases: dict[str, pd.Series], offsets: np.ndarray) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<log xes.version="1.0" xmlns="http://www.xes-standard.org/">\n'
    for name, prefix in _EXTENSIONS.items():
        yield f'<extension name="{name}" prefix="{prefix}" uri="http://www.xes-standard.org/{prefix}.xesext"/>\n'
    yield f'<classifier name="Activity" keys="{NAME}"/>\n'
    per_event = [_xes_attributes(*item) for item in of_events.items()]
    per_case = zip(*(_xes_attributes(*item) for item in of_cases.items()), strict=True)
    events = map("".join, zip(*per_event, strict=True))
    for attributes, (start, stop) in zip(per_case, pairwise(offsets.tolist()), strict=True):
        lines = "".join(f"\t<event>{next(events)}</event>\n" for _ in range(start, stop))
        yield f"<trace>{''.join(attributes)}\n{lines}</trace>\n"
    yield "</log>\n"


def _xes_attributes(key: str, column: pd.Series) -> np.ndarray:
    """An element for each value, of the narrowest type that holds every value just as it is spelled."""
    values = [text for value in column.dropna().unique() if (text := str(value))]
    fitting = (kind for kind, pattern in _XES_TYPES.items() if all(map(pattern.fullmatch, values)))
    kind = "string" if key.startswith(("concept:", "org:")) else next(fitting, "string")
    opening = f'<{kind} key="{escape(key)}" value="'
    return _each(column, lambda text: f'{opening}{escape(text)}"/>' if text else "")
