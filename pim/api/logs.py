"""The methods of `EventLog` that users call. They live here, as they build on modules that build on that class."""

import json
from collections.abc import Iterable
from dataclasses import fields
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import listed, named
from pim.log.amounts import numbers
from pim.log.event_log import EventLog
from pim.log.event_table import BEGAN, CASE_PREFIX, NAME, POSITION, RESOURCE, Coded, Moments, event_table
from pim.log.filters import FILTERS, apply_filters
from pim.log.selection import keep_cases
from pim.session.settings import FORMAT, VERSION, read_settings


def to_pandas(log: EventLog) -> pd.DataFrame:
    table = event_table(log)
    case_of_event = np.repeat(np.arange(len(table.offsets) - 1), np.diff(table.offsets))
    columns = {}
    for prefix, part, rows in ((CASE_PREFIX, table.of_cases, case_of_event), ("", table.of_events, slice(None))):
        for name, column in part.items():
            if name not in (BEGAN, POSITION):
                is_name = name in (NAME, RESOURCE, log.columns.get("resource"))
                columns[prefix + name] = (_times(column) if isinstance(column, Moments) else _values(column, is_name))[
                    rows
                ]
    return pd.DataFrame(columns)


def _times(column: Moments) -> Any:
    """Return the times in the file's own zone. A column of pandas has one zone, so changing offsets give UTC."""
    offsets = np.unique(column.utc_offsets[~np.isnat(column.times)])
    zone = timezone(timedelta(minutes=int(offsets[0]) if len(offsets) == 1 else 0))
    return pd.DatetimeIndex(column.times, tz="UTC").tz_convert(zone).array


def _values(column: Coded, is_name: bool) -> Any:
    """Return numbers if every value is one, and else text. A value such as 007 is a code."""
    texts = pd.Index(column.values.to_pandas(), dtype="str")
    values = texts.array
    if not is_name and not texts.str.match(r"0\d|\d{16}").any() and not np.isnan(amounts := numbers(texts)).any():
        values = pd.array(amounts, "float64")
    return values.take(column.codes, allow_fill=True)


def marked(log: EventLog, case_ids: Iterable[object]) -> np.ndarray:
    """Mark the cases with these ids, or raise InputError if one is unknown."""
    if log.cases is None:
        raise InputError("This log holds only variants, so it has no case ids.")
    given = [case_ids] if isinstance(case_ids, str) else case_ids
    listed_ids = given if isinstance(given, pd.Series | pd.Index | np.ndarray) else list(given)
    wanted, ids = pd.Index(listed_ids).astype("str"), pd.Index(log.cases.ids, dtype="str")
    if wanted.empty:
        raise InputError("No case id was given.")
    found = ids.get_indexer_for(wanted)
    if (found < 0).any():
        raise InputError(f"The log has no case with the id {named(list(wanted.difference(ids)), 'or')}.")
    return np.bincount(found, minlength=len(ids)) > 0


def keep(log: EventLog, case_ids: Iterable[object]) -> EventLog:
    return keep_cases(log, marked(log, case_ids))


def filtered(log: EventLog, kind: str, given: dict[str, Any]) -> EventLog:
    """The filter is read as one of a settings file, so both take the same kinds and values."""
    kinds: dict[str, Any] = {each.kind: each for each in FILTERS}
    if kind not in kinds:
        raise InputError(f"There is no filter {kind!r}. The kinds are {listed(list(kinds), most=len(kinds))}.")
    settings = {"format": FORMAT, "version": VERSION, "filters": [given | {"kind": kind}]}
    try:
        steps = read_settings(json.dumps(settings, default=_as_json)).filters
    except InputError as error:
        takes = ", ".join(field.name for field in fields(kinds[kind]))
        raise InputError(f"The filter {kind} takes {takes}, as a settings file has them. {error}") from None
    return apply_filters(log, steps)


def _as_json(value: Any) -> object:
    return value.tolist() if hasattr(value, "tolist") else list(value) if isinstance(value, Iterable) else str(value)
