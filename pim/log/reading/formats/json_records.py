"""JSON and JSON Lines."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from pim.base import limits
from pim.base.errors import InputError
from pim.base.wording import named
from pim.log.event_table import CASE_PREFIX
from pim.log.reading.columns.vocabulary import CERTAIN, is_known, name_score
from pim.log.reading.formats.content import joined
from pim.log.reading.formats.delimited import delimited_table
from pim.log.reading.formats.ocel import ocel_table
from pim.log.reading.table import Records, Table, unique_names
from pim.log.reading.times.date_spellings import is_date

_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=lambda _: None
)  # numbers keep their spelling
_GAP = re.compile(r"[\s,\x1e]*")


def json_table(chunks: Iterable[bytes], name: str, most_rows: int | None) -> Table:
    """Each object is a row. The keys of an object inside it make columns such as "user.name"."""
    data = joined(iter(chunks), name)
    try:
        values = _values(data.decode(), name)
        first = next(values)
        if isinstance(first, dict) and {"objectTypes", "ocel:events"} & first.keys():
            return ocel_table(data, "json2" if "objectTypes" in first else "json1", name)
        second = next(values, None)
        rows = _rows_in(first, name) if second is None else chain([first, second], values)
        if isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows):
            csv.writer(text := io.StringIO()).writerows(rows)
            return delimited_table(text.getvalue().encode("utf-8", "backslashreplace"), ",", name)
        return _table(rows, name, most_rows)
    except RecursionError:
        raise InputError(f"{name} is past the limit for levels of nested JSON.") from None


def _values(text: str, name: str) -> Iterator[Any]:
    place = 0
    try:
        while (gap := _GAP.match(text, place)) and gap.end() < len(text):
            value, place = _DECODER.raw_decode(text, gap.end())
            yield value
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or ("\n" not in text[error.pos :] and "nterminated" in error.msg)
        fault = "is cut short: it ends" if is_cut else f"is not valid JSON: {error.msg.lower().removesuffix(' at')}"
        raise InputError(f"{name} {fault} in line {error.lineno}.") from None


def _rows_in(document: Any, name: str) -> list[Any]:
    """Find the rows in the forms that pandas writes, or in the wrapping that a web service puts around them."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else []
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *document["data"]]
    if document and all(re.search(r"\d", key) for key in document):  # the events of each case, or a row, under each id
        return [{"case": key, "events": value} if _holds_objects(value) else value for key, value in document.items()]
    lists = dict(_lists_in(document, ""))
    likely = [path for path, rows in lists.items() if any(map(is_date, map(str, rows[0].values())))] or list(lists)
    if len(likely) > 1:
        raise InputError(f"{name} is JSON with several lists, such as {named(likely[:3])}: save the events alone.")
    if likely:
        return lists[likely[0]]
    if document and all(isinstance(value, list | dict) for value in document.values()):  # columns
        cells = {key: dict(enumerate(value)) if isinstance(value, list) else value for key, value in document.items()}
        return [{key: column.get(row) for key, column in cells.items()} for row in next(iter(cells.values()))]
    return [document]


def _lists_in(fields: dict[str, Any], prefix: str) -> Iterator[tuple[str, list[Any]]]:
    for key, value in fields.items():
        if isinstance(value, dict):
            yield from _lists_in(value, f"{prefix}{key}.")
        elif _holds_objects(value):
            yield prefix + key, value


def _holds_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _table(rows: Iterable[Any], name: str, most_rows: int | None) -> Table:
    records = Records()
    for row in rows:
        if not isinstance(row, dict):
            raise InputError(f"{name} is JSON, but not an event log: record {records.count + 1} is no object.")
        for event in _events_in(row):
            records.count += 1
            _set_fields(records, event, "")
        limits.check_table(records.count, len(records.cells), name)
        if most_rows and records.count >= most_rows:
            break
    columns = records.columns()
    ends = Counter(title.rpartition(".")[2] for title in columns)
    titles = [end if ends[end := title.rpartition(".")[2]] == 1 and is_known(end) else title for title in columns]
    columns = dict(zip(unique_names(titles), columns.values(), strict=True))
    return Table("JSON", columns, np.arange(1, records.count + 1), "record")


def _events_in(row: dict[str, Any]) -> list[dict[str, Any]]:
    """An object that has a list of objects, and no activity of its own, is a case with its events."""
    lists = [key for key, value in row.items() if type(value) is list and (key == "events" or _holds_objects(value))]
    if not lists or any(name_score(key, "activity") >= CERTAIN - 0.1 and key != "concept:name" for key in row):
        return [row]
    events = [each for each in row["events" if "events" in lists else lists[0]] if isinstance(each, dict)]
    own = {key if name_score(key, "case") > 1 else CASE_PREFIX + key: row[key] for key in row if key not in lists}
    return [own | event for event in events]


def _set_fields(records: Records, fields: dict[str, Any], prefix: str) -> None:
    for key, value in fields.items():
        if type(value) is dict:
            _set_fields(records, value, f"{prefix}{key}.")
        elif value is not None:
            text = value if type(value) is str else json.dumps(value, ensure_ascii=False)
            records.set(prefix + key, text if text.isascii() else text.encode("utf-8", "backslashreplace").decode())
