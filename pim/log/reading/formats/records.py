"""The cells of delimited text, below its header."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.cells import TEXT
from pim.log.reading.times.date_spellings import is_date

BATCH_ROWS = 20_000

# Other ways to treat quotes, tried in turn where those of RFC 4180 fail.
_OTHER_QUOTINGS: tuple[dict[str, Any], ...] = ({"escapechar": "\\"}, {"quoting": csv.QUOTE_NONE})

csv.field_size_limit(max(csv.field_size_limit(), limits.TEXT_BYTES))


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None  # as it is spelled
    width: int
    skipped_lines: int  # above the first row of data
    notes: list[str]
    quote: str = '"'


@dataclass
class Records:
    columns: list[pa.ChunkedArray]
    lines: np.ndarray  # where each row starts
    overlong: list[int] = field(default_factory=list)  # the lines of rows that are left out for their extra cells
    padded: int = 0  # the number of rows with too few cells


def records_of(body: bytes, layout: Layout, name: str) -> Records:
    if regular := _regular(body, layout, name):
        return regular
    try:
        return _Rows(body, layout, {}, name).records()
    except InputError:
        tight = re.sub(rb'" +(?=%b|\r|\n|\Z)' % re.escape(layout.separator.encode()), b'"', body)
        for text, quoting in ((tight, {}), *((body, quoting) for quoting in _OTHER_QUOTINGS)):
            if (records := _attempt(text, layout, quoting, name)) is not None:
                return records
        raise


def unwrapped(row: list[str], separator: str) -> list[str]:
    """A spreadsheet that opened the file as one column saves each line as one cell, in quotes."""
    if len(row) == 1 and separator in row[0] and not re.search("[\r\n]", row[0]):
        return next(csv.reader(row, delimiter=separator))
    return row


def _swallows_rows(row: list[str], layout: Layout) -> bool:
    """Two stray quotes make one cell of all between them. Each of its lines then is a row, with its date."""
    lines = [line.split(layout.separator) for line in layout.separator.join(row).splitlines() if line]
    whole = len(lines) > 1 and all(len(cells) == layout.width for cells in lines)
    return whole and any(all(map(is_date, column)) for column in zip(*lines, strict=True))


def _attempt(body: bytes, layout: Layout, quoting: dict[str, Any], name: str) -> Records | None:
    """Another way to treat quotes counts only if the file shows signs of it, and every row then is whole."""
    if "escapechar" in quoting and b'\\"' not in body:
        return None
    if "quoting" in quoting and (body.count(b'"') % 2 or re.search(rb'(?m)^"|"\r?$', body)):
        return None
    try:
        records = _Rows(body, layout, quoting, name).records()
    except InputError:
        return None
    return None if quoting and (records.overlong or records.padded) else records


def _regular(body: bytes, layout: Layout, name: str) -> Records | None:
    """The quick way, for a file in which each line is a full row and each quote is where RFC 4180 has it."""
    if layout.separator == " " or layout.quote != '"' or not layout.separator.isascii() or not body:
        return None
    if b'"' in body:
        mark = f"\\x{ord(layout.separator):02x}"
        cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"\r\n{mark}]*)'
        offsets = pa.py_buffer(np.array([0, len(body)], np.int64))
        text = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, pa.py_buffer(body)])
        if not pc.match_substring_regex(text, rf"\A{cell}(?:[\r\n{mark}]{cell})*\z")[0].as_py():
            return None
    limits.check_table(body.count(b"\n") or body.count(b"\r"), layout.width, name)
    names = [str(number) for number in range(layout.width)]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(body),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=layout.separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    return Records(table.columns, np.arange(len(table)) + layout.skipped_lines + 1)


class _Rows:
    """Rows of any width, one by one."""

    def __init__(self, body: bytes, layout: Layout, quoting: dict[str, Any], name: str) -> None:
        lines = io.TextIOWrapper(io.BytesIO(body), "utf-8", newline="")
        self._reader = csv.reader(
            lines, delimiter=layout.separator, quotechar=layout.quote, skipinitialspace=True, strict=True, **quoting
        )
        self._layout, self._name = layout, name
        self._overlong: list[int] = []
        self._padded = 0
        self._line = layout.skipped_lines + 1  # where the current row starts

    def records(self) -> Records:
        width, rows = self._layout.width, self._rows()
        columns: list[list[pa.Array]] = [[] for _ in range(width)]
        lines: list[int] = []
        try:
            while batch := list(islice(rows, min(BATCH_ROWS, 1_000_000 // width))):
                numbers, *cells = zip(*batch, strict=True)
                lines += numbers
                limits.check_table(len(lines), width, self._name)
                for pieces, column in zip(columns, cells, strict=True):
                    pieces.append(pa.array(column, TEXT))
        except csv.Error as error:
            raise InputError(f"{self._name} {self._fault(str(error))}.") from None
        arrays = [pa.chunked_array(pieces, TEXT) for pieces in columns]
        return Records(arrays, np.array(lines, np.int64), self._overlong, self._padded)

    def _rows(self) -> Iterator[list[Any]]:
        width = self._layout.width
        for row in self._reader:
            following = self._layout.skipped_lines + self._reader.line_num + 1
            if following > self._line + 1 and _swallows_rows(row, self._layout):
                raise csv.Error("stray quote")
            if len(row) == width or len(row := unwrapped(row, self._layout.separator)) == width:
                yield [self._line, *row]
            elif any(cell.strip() for cell in row[width:]):
                self._overlong.append(self._line)
            elif row:
                self._padded += len(row) < width
                yield [self._line, *(row + [""] * width)[:width]]
            self._line = following

    def _fault(self, error: str) -> str:
        if "field limit" in error:
            return f"has a cell in line {self._line} that is past the limit of {limits.TEXT_BYTES:,} bytes"
        if "end of data" in error:
            return f"is cut short or has a stray quote: the quote in line {self._line} is never closed"
        return f"has a stray quote in line {self._line}: put that cell in quotes, and double those inside it"
