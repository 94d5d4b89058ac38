"""Object-centric tables, in which an event may belong to several objects. The objects of one type become the cases."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from pim.base import limits
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import counted, named, quoted
from pim.log.reading.columns.roles import find_columns, propose
from pim.log.reading.columns.vocabulary import CERTAIN, key_of, name_score
from pim.log.reading.options import ReadOptions
from pim.log.reading.shapes.lists import holds_lists, items_of
from pim.log.reading.table import Table

_TYPE_PREFIX = re.compile(r"^ocel[:_]type[:_]", re.IGNORECASE)
_TYPE_NAMES = ("oceltype", "objecttype", "ocelobjecttype")
_OBJECT_NAMES = ("oceloid", "oid", "objectid", "ocelobjectid")
_EVENT_NAMES = ("oceleid", "eid", "eventid", "oceleventid")


def as_events(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    found = _from_relations(table, options, name) or _from_lists(table, options, name)
    if not found and options.object_type:
        raise InputError(f"{name} has no object types, so leave out --object-type.")
    return found


def _from_relations(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    """A row ties an event to an object and names its type."""
    types, objects, events = (_column_called(table, keys) for keys in (_TYPE_NAMES, _OBJECT_NAMES, _EVENT_NAMES))
    if not (types and objects):
        return None
    offered = table.columns[types].values.to_pylist()
    if options.case:
        applies = options.case == (objects,) and len(offered) == 1
    else:
        applies = not _has_case_column(table, besides=[objects])
    if not offered or not (applies or options.object_type):
        return None
    chosen = _chosen_type(offered, options.object_type, name)
    rows = np.flatnonzero(table.columns[types].codes == offered.index(chosen))
    if events:  # an object may have two roles in one event
        event, owner = (table.columns[column].codes[rows] for column in (events, objects))
        rows = rows[~pd.MultiIndex.from_arrays([event, owner]).duplicated() | (event < 0)]
    flat = _with_type(table.take(rows), chosen, offered)
    return flat, options.with_defaults(case=objects)


def _from_lists(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    """A row is an event, with a list of objects for each type."""
    marked = [title for title in table.columns if _TYPE_PREFIX.match(title)]
    asked = options.object_type
    if options.case and not asked:
        case = find_columns(table, options.case)
        if len(options.case) > 1 or not case or not (case[0] in marked or holds_lists(table.columns[case[0]])):
            return None
        lists, asked = marked if case[0] in marked else list(case), _TYPE_PREFIX.sub("", case[0])
    elif not asked and _has_case_column(table, besides=marked):
        return None
    else:
        lists = marked or [title for title, column in table.columns.items() if holds_lists(column)]
        if not lists or not (marked or asked or _lists_are_the_cases(table, lists, options)):
            return None
    columns = {_TYPE_PREFIX.sub("", title): title for title in lists}
    chosen = _chosen_type(list(columns), asked, name)
    rows, objects = items_of(table.columns[columns[chosen]], distinct=True)
    limits.check_table(len(rows), len(table.columns), name)
    flat = _with_type(table.take(rows), chosen, list(columns))
    flat.columns[columns[chosen]] = objects
    events = len(np.unique(rows))
    if len(rows) > events:
        flat.notes.append(f"An event counts once for each of its objects, which makes {len(rows):,} of {events:,}.")
    if events < len(table):
        flat.notes.append(f"Left out {counted(len(table) - events, 'event')} with no such object.")
    return flat, options.with_defaults(case=columns[chosen])


def _column_called(table: Table, keys: tuple[str, ...]) -> str | None:
    return next((title for title in table.columns if key_of(title) in keys), None)


def _has_case_column(table: Table, besides: Iterable[str]) -> bool:
    titles = table.columns.keys() - set(besides)
    return any(name_score(title, "case") >= CERTAIN - 0.1 and not holds_lists(table.columns[title]) for title in titles)


def _lists_are_the_cases(table: Table, lists: list[str], options: ReadOptions) -> bool:
    """Unless a plain column is named more like a case: lists may also be tags, or the like."""
    plain = replace(table, columns={title: column for title, column in table.columns.items() if title not in lists})
    by_name = max((name_score(title, "case") for title in propose(plain, options).roles["case"]), default=-1)
    return max(name_score(title.removesuffix("s"), "case") for title in lists) > by_name


def _chosen_type(offered: list[str], asked: str | None, name: str) -> str:
    if asked is None:
        fitting = offered
        cause = f"{name} is object-centric, and its cases could be the objects of the type {named(offered, 'or')}"
    else:
        wanted = key_of(_TYPE_PREFIX.sub("", asked))
        fitting = [asked] if asked in offered else [each for each in offered if key_of(each) == wanted]
        cause = f"There is no object type {quoted(asked)}, only {named(offered)}"
    if len(fitting) != 1:
        raise ChoiceNeeded(cause, "choose one with --object-type", "object_type", {each: each for each in offered})
    return fitting[0]


def _with_type(table: Table, chosen: str, offered: list[str]) -> Table:
    return replace(
        table,
        notes=[*table.notes, f"Each object of the type {quoted(chosen)} is a case."],
        used=table.used | {"object_type": chosen},
        offered=table.offered | {"object_type": tuple(offered)},
    )
