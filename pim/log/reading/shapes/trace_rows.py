"""Tables with a whole trace in one cell, and perhaps the number of its cases beside it."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.log.reading.cells import is_list
from pim.log.reading.columns.roles import find_columns
from pim.log.reading.columns.vocabulary import LIKELY, POSSIBLE, key_of, name_score
from pim.log.reading.options import ReadOptions
from pim.log.reading.shapes.lists import ARROW, PROBE_ROWS, items_of
from pim.log.reading.table import Column, Table, all_match, case_table, unique_names

_TRACE_NAMES = ("trace", "activities", "variant", "sequence", "path", "events", "steps", "activitysequence", "journey")
_COUNT_NAMES = ("cases", "count", "frequency", "freq", "n", "occurrences", "multiplicity", "casecount", "numberofcases")


def as_events(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    if options.rows not in (None, "traces"):
        return None
    trace = _trace_column(table, options)
    if trace is None:
        if options.rows:
            raise InputError(f"{name} has no column with several activities in a cell, so its rows are not traces.")
        return None
    others = {title: column for title, column in table.columns.items() if title != trace}
    count = next((title for title in others if key_of(title) in _COUNT_NAMES and _is_count(others[title])), None)
    copies = np.ones(len(table), np.int64)
    notes = [f"Each {table.unit} is read as a case, with its activities in order; --rows events changes that."]
    if count:
        column = others.pop(count)
        copies = column.values.cast(pa.int64()).to_numpy()[column.codes]
        notes = [f"Each {table.unit} is read as a trace, and {quoted(count)} as the number of its cases."]
    row_of_item, items = items_of(table.columns[trace])
    lengths = np.bincount(row_of_item, minlength=len(table))
    limits.check_table(int(np.maximum(lengths, 1).astype(float) @ copies), len(table.columns), name)
    row = np.repeat(np.arange(len(table)), copies)  # of each case
    case = np.repeat(np.arange(len(row)), lengths[row])
    first_items, first_events = np.cumsum(lengths) - lengths, np.cumsum(lengths[row]) - lengths[row]
    item = first_items[row[case]] + np.arange(len(case)) - first_events[case]
    ids = None if count else next((title for title in others if _is_id(title, others[title])), None)
    cases = replace(table, columns=others, notes=[*table.notes, *notes]).take(row)
    activity = unique_names([*others, "Activity"])[-1]
    events, ids = case_table(cases, case, ids, {activity: items.take(item)})
    if empty := int(copies[lengths == 0].sum()):
        events.notes.append(f"Left out the cases with no activities: {empty:,}.")
    return events, options.with_defaults(case=ids, activity=activity, timestamp=(), order=())


def _trace_column(table: Table, options: ReadOptions) -> str | None:
    if options.rows:
        titles = sorted(table.columns, key=lambda title: key_of(title) not in _TRACE_NAMES)
    elif find_columns(table, options.activity):
        return None
    else:
        titles = [title for title in table.columns if key_of(title) in _TRACE_NAMES]
        if any(name_score(title, "activity") >= POSSIBLE for title in table.columns.keys() - set(titles)):
            return None
    return next((title for title in titles if _holds_traces(table.columns[title])), None)


def _holds_traces(column: Column) -> bool:
    if is_list(column.raw.type):
        return True
    values = column.take(np.arange(min(len(column), PROBE_ROWS))).values
    return bool(pc.match_substring_regex(values, rf"{ARROW}|\pL.*[,;|]").true_count > len(values) / 3)


def _is_count(column: Column) -> bool:
    return all_match(column.values, r"^\d{1,12}$") and bool((column.codes >= 0).all())


def _is_id(title: str, column: Column) -> bool:
    return (name_score(title, "case") > 0 and len(column.values) == len(column)) or name_score(title, "case") > LIKELY
