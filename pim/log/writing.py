"""Writing a log as CSV or XES that reads back the same, and any table as CSV that is safe in a spreadsheet.

A log is written in batches by Arrow's functions, which let other threads run meanwhile.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.xml.text import escape
from pim.log.event_log import EventLog
from pim.log.event_table import CASE_PREFIX, NAME, TIME, Coded, EventTable, Moments, event_table, with_start_events

BATCH_CELLS = 200_000
TEXT = pa.large_string()

_NUMBER = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
# Text that already has the guard gets another, so that taking one off always restores the original.
_FORMULA = re.compile(rf"'*(?!{_NUMBER}\Z)(?:[\t\r]|\s*[=+\-@])")
_EXTENSIONS = {"Concept": "concept", "Time": "time", "Lifecycle": "lifecycle", "Organizational": "org"}
_XES_TYPES = {
    "int": r"0|-?[1-9][0-9]{0,17}",
    "float": r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?",
    "boolean": "true|false",
    "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})",
}

Cells = Callable[[np.ndarray], pa.Array]  # gives a column's text for some rows, and null where it has no value


def guarded(text: str) -> str:
    """Put an apostrophe in front of a text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Undo `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Write UTF-8 with the byte-order mark that Excel needs. Cells and headers that look like formulas stay text."""
    header = ",".join(_csv_cell(str(name)) for name in table.columns)
    *cells, last = (_table_cells(column) for _, column in table.items())
    rows = _bytes_of(_joined(*cells, _joined(last, "\r\n"), between=",")) if len(table) else b""
    return codecs.BOM_UTF8 + f"{header}\r\n".encode(errors="replace") + rows


def _table_cells(column: pd.Series) -> pa.Array:
    """Arrow spells numbers and times many times faster than pandas does. Other values are spelled once each."""
    if column.dtype.kind not in "iufM":
        codes, values = pd.factorize(column)
        texts = pa.array([str(value).encode(errors="replace") for value in values.tolist()], TEXT)
        return _csv_cells(Coded(codes, texts))(np.arange(len(column)))
    texts = pa.array(column.to_numpy(), from_pandas=True).cast(TEXT)
    if column.dtype.kind == "f":  # 1.0 keeps its decimal point, so that it is read back as it was.
        return pc.if_else(pc.ascii_is_decimal(pc.ascii_ltrim(texts, "-")), _joined(texts, ".0"), texts)
    is_in_seconds = column.dtype.kind == "M" and not column.dt.microsecond.any()
    return pc.binary_slice(texts.cast(pa.large_binary()), 0, 19).cast(TEXT) if is_in_seconds else texts


def log_csv(log: EventLog) -> bytes:
    """Write a row for each event, under the column names of XES. Case attributes have the prefix `case:`."""
    return _collected(csv_pieces(log))


def log_xes(log: EventLog, start_events: bool = False) -> bytes:
    """A start time is an attribute, as pm4py has it, or with `start_events` an event of its own, as ProM has it."""
    return _collected(xes_pieces(log, start_events))


def csv_pieces(log: EventLog) -> Iterator[bytes]:
    """Yield the bytes of `log_csv` a few megabytes at a time."""
    table = event_table(log)
    of_cases = {CASE_PREFIX + name: _csv_cells(column) for name, column in table.of_cases.items()}
    of_events = {name: _csv_cells(column) for name, column in table.of_events.items()}
    names = [CASE_PREFIX + NAME, *of_events, *list(of_cases)[1:]]
    yield codecs.BOM_UTF8 + ",".join(map(_csv_cell, names)).encode() + b"\r\n"
    for cases, rows in _batches(table):
        owners = np.repeat(cases, table.offsets[cases + 1] - table.offsets[cases])
        *cells, last = (of_events[name](rows) if name in of_events else of_cases[name](owners) for name in names)
        yield _bytes_of(_joined(*cells, _joined(last, "\r\n"), between=","))


def xes_pieces(log: EventLog, start_events: bool = False) -> Iterator[bytes]:
    """Yield the bytes of `log_xes` a few megabytes at a time."""
    table = with_start_events(event_table(log)) if start_events else event_table(log)
    of_cases = [_xes_cells(*item) for item in table.of_cases.items()]
    of_events = [_xes_cells(*item) for item in table.of_events.items()]
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<log xes.version="1.0" xmlns="http://www.xes-standard.org/">\n'
    for name, prefix in _EXTENSIONS.items():
        uri = f"http://www.xes-standard.org/{prefix}.xesext"
        yield f'<extension name="{name}" prefix="{prefix}" uri="{uri}"/>\n'.encode()
    yield f'<classifier name="Activity" keys="{NAME}"/>\n'.encode()
    for cases, rows in _batches(table):
        events = _joined("\t<event>", *(cells(rows) for cells in of_events), "</event>\n")
        offsets = table.offsets[cases[0] : cases[-1] + 2] - table.offsets[cases[0]]
        traces = pc.binary_join(pa.LargeListArray.from_arrays(offsets, events), pa.scalar("", TEXT))
        yield _bytes_of(_joined("<trace>", *(cells(cases) for cells in of_cases), "\n", traces, "</trace>\n"))
    yield b"</log>\n"


def _collected(pieces: Iterable[bytes]) -> bytes:
    """Join the pieces without holding them all beside the result, as `bytes.join` would."""
    buffer = io.BytesIO()
    buffer.writelines(pieces)
    return buffer.getvalue()


def _batches(table: EventTable) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the numbers of some cases, and the rows of their events."""
    size = BATCH_CELLS // (len(table.of_events) + len(table.of_cases)) + 1
    cuts = np.searchsorted(table.offsets, np.arange(0, table.offsets[-1], size))
    for first, stop in pairwise(np.unique([0, *cuts, len(table.offsets) - 1]).tolist()):
        yield np.arange(first, stop), np.arange(table.offsets[first], table.offsets[stop])


def _joined(*parts: pa.Array | str, between: str = "", nulls: str = "replace") -> pa.Array:
    texts = (pa.scalar(part, TEXT) if isinstance(part, str) else part for part in (*parts, between))
    return pc.binary_join_element_wise(*texts, null_handling=nulls)


def _bytes_of(texts: pa.Array) -> bytes:
    return texts.buffers()[2][: pc.sum(pc.binary_length(texts), min_count=0).as_py()].to_pybytes()


def _converted(values: pa.Array, pattern: str, convert: Callable[[str], str]) -> pa.Array:
    """Convert the values that match the pattern, which are few in most columns."""
    marked = pc.match_substring_regex(values, pattern).fill_null(False)
    changed = [convert(text) for text in values.filter(marked).to_pylist()]
    return pc.replace_with_mask(values, marked, pa.array(changed, TEXT)) if changed else values


def _by_code(codes: np.ndarray, texts: pa.Array) -> Cells:
    return lambda rows: texts.take(pa.array(chosen := codes[rows], mask=chosen < 0))


def _csv_cell(text: str) -> str:
    text = guarded(text)
    return '"' + text.replace('"', '""') + '"' if re.search('[",\r\n]', text) else text


def _csv_cells(column: Coded | Moments) -> Cells:
    if isinstance(column, Moments):
        return _iso_times(column)
    return _by_code(column.codes, _converted(column.values, r"""^['\s=+@-]|[",\r\n]""", _csv_cell))


def _xes_cells(key: str, column: Coded | Moments) -> Cells:
    """Each value is an element of the narrowest type that holds all values just as they are spelled."""

    def elements(kind: str, texts: pa.Array) -> pa.Array:
        return _joined(f'<{kind} key="{escape(key)}" value="', texts, '"/>', nulls="emit_null")

    if isinstance(column, Moments):
        times = _iso_times(column)
        return lambda rows: elements("date", times(rows))
    values = column.values
    fitting = (
        kind
        for kind, pattern in _XES_TYPES.items()
        if all(pc.all(pc.match_substring_regex(part, f"^({pattern})$")).as_py() for part in (values[:1], values))
    )
    kind = "string" if key.startswith(("concept:", "org:")) or key == TIME else next(fitting, "string")
    return _by_code(column.codes, elements(kind, _converted(values, r'[&<>"\x00-\x1f\x{fffe}\x{ffff}]', escape)))


def _iso_times(column: Moments) -> Cells:
    """Times keep the offset that the log's file showed, and have as many decimals as the column needs."""
    micros = column.times[~np.isnat(column.times)].astype("M8[us]").view(np.int64)
    unit = "us" if (micros % 1000).any() else "ms" if (micros % 1_000_000).any() else "s"

    def cells(rows: np.ndarray) -> pa.Array:
        codes, offsets = pd.factorize(minutes := column.utc_offsets[rows])
        zones = [f"{'-' if each < 0 else '+'}{abs(each) // 60:02}:{abs(each) % 60:02}" for each in offsets.tolist()]
        shown = pa.array((column.times[rows] + minutes.astype("m8[m]")).astype(f"M8[{unit}]"), from_pandas=True)
        clocks = pc.binary_replace_slice(shown.cast(TEXT), 10, 11, "T")
        return _joined(clocks, pa.array(zones, TEXT).take(codes), nulls="emit_null")

    return cells
