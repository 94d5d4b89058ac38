"""A log as columns under the names of XES, from which it is written."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.log.amounts import EITHER_WAY, are_amounts, numbers
from pim.log.attributes import attribute_numbers
from pim.log.event_log import EventLog
from pim.log.reading.columns.vocabulary import likely_resource
from pim.log.selection import event_activities

NAME, TIME, START, CASE_PREFIX = "concept:name", "time:timestamp", "start_timestamp", "case:"
TRANSITION, INSTANCE, RESOURCE = "lifecycle:transition", "concept:instance", "org:resource"
POSITION = "pim:position"  # of an event in its case. A file that has it is read with no guesses
BEGAN = "pim:began"  # see `Cases.began`


class Coded(NamedTuple):
    codes: np.ndarray  # into the values, or -1
    values: pa.Array


class Moments(NamedTuple):
    times: np.ndarray  # in UTC
    utc_offsets: np.ndarray  # in minutes


class EventTable(NamedTuple):
    of_cases: dict[str, Coded | Moments]
    of_events: dict[str, Coded | Moments]
    offsets: np.ndarray  # case c owns the event rows `offsets[c]:offsets[c + 1]`


def event_table(log: EventLog) -> EventTable:
    """An attribute that has the name of a role which it does not have is renamed, so that no reader takes it for it."""
    if (cases := log.cases) is None:
        raise InputError("This log holds only variants, so it has no events to write.")
    size, lengths = cases.offsets[-1], np.diff(cases.offsets)
    utc_offsets = np.zeros((size, 2), np.int16) if cases.utc_offsets is None else cases.utc_offsets
    of_cases: dict[str, Coded | Moments] = {NAME: _coded(np.arange(len(cases.ids)), cases.ids)}
    for name, column in cases.case_attributes.items():
        of_cases[_free_name(str(name).removeprefix(CASE_PREFIX), {*of_cases, BEGAN})] = _attribute(log, column)
    if cases.began is not None:
        of_cases[BEGAN] = Moments(cases.began, np.zeros(len(cases.ids), np.int16))
    of_events: dict[str, Coded | Moments] = {
        NAME: _coded(event_activities(log.variants, cases), log.variants.activities)
    }
    for side, (name, times) in enumerate(((TIME, cases.completed), (START, cases.started))):
        if times is not None:
            of_events[name] = Moments(times, utc_offsets[:, side])
    if log.columns.get("transition"):  # each row is now a whole event, and a reader must not pair them again
        of_events[TRANSITION] = _coded(np.zeros(size, np.int8), ["complete"])
    resource = log.columns.get("resource")
    if resource in cases.event_attributes and resource != likely_resource(list(cases.event_attributes)):
        of_events[RESOURCE] = _attribute(log, cases.event_attributes[resource])
    reserved = {TIME, START, TRANSITION, POSITION, *(CASE_PREFIX + name for name in of_cases)}
    for name, column in cases.event_attributes.items():
        of_events[_free_name(str(name), {*reserved, *of_events})] = _attribute(log, column)
    places = np.arange(size) - np.repeat(cases.offsets[:-1], lengths)
    of_events[POSITION] = Coded(places, pa.array(np.arange(lengths.max()) + 1).cast(pa.large_string()))
    return EventTable(of_cases, of_events, cases.offsets)


def with_start_events(table: EventTable) -> EventTable:
    """Make each start time an event of its own. An instance number ties it to its complete."""
    completed, started = table.of_events.get(TIME), table.of_events.get(START)
    if not (isinstance(completed, Moments) and isinstance(started, Moments)):
        return table
    starts, size = np.flatnonzero(started.times <= completed.times), len(completed.times)
    event = np.concatenate([starts, np.arange(size)])
    is_complete = np.arange(len(event)) >= len(starts)
    times, utc_offsets = (np.concatenate([early[starts], late]) for early, late in zip(started, completed, strict=True))
    case = np.searchsorted(table.offsets, event, "right") - 1
    untimed = np.isin(case, case[np.isnat(times)])
    order = np.lexsort([is_complete, event, np.where(untimed, 0, times.view(np.int64)), case])
    of_events: dict[str, Coded | Moments] = {
        _free_name(name, table.of_events) if name == INSTANCE else name: Coded(
            column.codes[event[order]], column.values
        )
        for name, column in table.of_events.items()
        if isinstance(column, Coded)
    }
    of_events[TIME] = Moments(times[order], utc_offsets[order])
    of_events[TRANSITION] = _coded(is_complete[order].astype(np.int8), ["start", "complete"])
    of_events[INSTANCE] = Coded(event[order], pa.array(np.arange(size) + 1).cast(pa.large_string()))
    return EventTable(table.of_cases, of_events, np.searchsorted(case[order], np.arange(len(table.offsets))))


def _coded(codes: np.ndarray, values: Collection[str]) -> Coded:
    texts = pa.array(values, pa.large_string())
    return Coded(codes, texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts)


def _attribute(log: EventLog, column: pd.Series) -> Coded:
    """Amounts keep their spelling, unless a reader of the written file would take them for other numbers."""
    categorical = column.astype("category").array
    values = categorical.categories.astype("str")
    coded = _coded(categorical.codes, values)
    if pc.match_substring_regex(coded.values, EITHER_WAY).true_count:
        used = np.bincount(coded.codes[coded.codes >= 0], minlength=len(values)) > 0
        meant = attribute_numbers(log, str(column.name), values)
        if are_amounts(meant) and not np.array_equal(meant[used], numbers(values[used]), equal_nan=True):
            return _coded(coded.codes, np.where(np.isnan(meant), values, [_unmistakable(each) for each in meant]))
    return coded


def _unmistakable(number: float) -> str:
    text = f"{number:.15g}"
    return f"{text}0" if text[-4:-3] == "." else text


def _free_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"original {name}"
    return name
