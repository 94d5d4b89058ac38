"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from pim.errors import InputError
from pim.log import limits
from pim.log.cells import TEXT, whole
from pim.log.events.date_spellings import is_date
from pim.log.events.vocabulary import is_known
from pim.log.formats.headers import TOP_ROWS, find_header, grid_table, title_note
from pim.log.table import Table
from pim.log.wording import counted, places, quoted
from pim.log.writing import unguarded

SEPARATORS = (",", ";", "\t", "|", "，", "；", "\x1f", "\x01", "~", "^", " ")
TOP_BYTES = 1 << 20
BATCH_ROWS = 20_000
OVERLONG_SHARE = 0.05

# Other ways to treat quotes, tried in turn where those of RFC 4180 fail.
_QUOTINGS: tuple[dict[str, Any], ...] = ({}, {"escapechar": "\\"}, {"quoting": csv.QUOTE_NONE})

csv.field_size_limit(max(csv.field_size_limit(), limits.TEXT_BYTES))


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None  # as it is spelled
    width: int
    skipped_lines: int  # above the first row of data
    notes: list[str]


def layout_of(data: bytes, separator: str | None, name: str) -> Layout:
    """From the start of a text in UTF-8."""
    top = data[:TOP_BYTES].decode("utf-8", "ignore")
    hint = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', top, re.IGNORECASE)
    separator = _named_separator(separator) if separator else hint[1] if hint else _guess_separator(top)
    rows, ends = _top_rows(top, separator)
    if hint:
        rows[0] = []
    rows = [[] if _is_comment(row) else row for row in rows]
    index, has_header = find_header(rows)
    if max(map(len, rows[index:]), default=0) < 2:
        raise InputError(f"{name} is not an event log: it is text, but not a table with a case and an activity column.")
    notes = title_note(rows[:index], [end + 1 for end in ends], "line")
    header = [unguarded(cell) for cell in rows[index]] if has_header else None
    below = [row for row in rows[index + has_header :] if any(row)]
    width = len(header) if header else Counter(map(len, below)).most_common(1)[0][0]
    if header and below and all(len(row) == width + 1 and row[-1] for row in below):
        if all(row[0] == str(number) for number, row in enumerate(below, 1)):  # as R writes row names
            header, width = ["", *header], width + 1
    limits.check_table(0, width, name)
    return Layout(separator, header, width, ends[index + has_header], notes)


def delimited_table(data: bytes, separator: str | None, name: str, complete: bool = True) -> Table:
    """`data` is UTF-8. It is not `complete` where it is only the start of a file."""
    data = data.removesuffix(b"\x1a")  # DOS's end of file
    if b"\0" in data:
        line = len(data[: data.index(b"\0") + 1].splitlines())
        raise InputError(f"{name} is damaged: it has zero bytes in line {line}.")
    if b"\r\r\n" in data[:TOP_BYTES]:  # CRLF written through a Windows text stream
        data = data.replace(b"\r\r\n", b"\r\n")
    layout = layout_of(data, separator, name)
    start = 0
    for line_end in islice(re.finditer(rb"\r\n?|\n|\Z", data), layout.skipped_lines):
        start = line_end.end()
    cells, lines, notes = _regular(data, start, layout, name) or _irregular(data, start, layout, name, complete)
    if complete and not data.endswith((b"\n", b"\r")):
        _check_last_line(data, layout, name, int(lines[-1]) if len(lines) else 0)
    table = grid_table("CSV", layout.header, [_unprotected(column) for column in cells], lines, "line")
    table.notes[:0] = [*layout.notes, *notes]
    table.used["separator"] = layout.separator
    return table


def _named_separator(given: str) -> str:
    separator = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}.get(given.lower(), given)
    if len(separator) != 1 or separator in '"\r\n\\':
        raise InputError(f"The separator must be one character, or 'tab', not {quoted(given)}.")
    return separator


def _guess_separator(top: str) -> str:
    """The one that gives the most rows of one width, under a header with known names."""

    def merit(separator: str) -> tuple[float, int]:
        rows = [row for row in _top_rows(top, separator)[0] if any(row) and not _is_comment(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0, 0
        width, count = widths.most_common(1)[0]
        known = max(sum(map(is_known, row[:100])) for row in rows[:30])
        strays = np.mean([any('"' in cell for cell in row) for row in rows])
        usual = separator in SEPARATORS[:4]
        return count / len(rows) + 0.5 * min(known, 2) - 0.3 * strays - 1.1 * (not usual), width

    return max((separator for separator in SEPARATORS if separator in top), key=merit, default=",")


def _top_rows(top: str, separator: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the number of lines before each and after the last."""
    reader = csv.reader(io.StringIO(top, newline=""), delimiter=separator, skipinitialspace=True)
    rows, ends = [], [0]
    for row in islice(reader, TOP_ROWS):
        rows.append(row)
        ends.append(reader.line_num)
    return rows, ends


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("#") and not any(row[1:])


Grid = tuple[list[pa.Array | pa.ChunkedArray], np.ndarray, list[str]]


def _regular(data: bytes, start: int, layout: Layout, name: str) -> Grid | None:
    """The quick way, for a file in which each line is a full row and each quote is where RFC 4180 has it."""
    if layout.separator == " " or not layout.separator.isascii() or start == len(data):
        return None
    body = pa.py_buffer(data)[start:]
    if data.find(b'"', start) >= 0:
        mark = f"\\x{ord(layout.separator):02x}"
        cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"\r\n{mark}]*)'
        offsets = pa.py_buffer(np.array([0, len(body)], np.int64))
        text = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, body])
        if not pc.match_substring_regex(text, rf"\A{cell}(?:[\r\n{mark}]{cell})*\z")[0].as_py():
            return None
    limits.check_table(max(data.count(b"\n"), data.count(b"\r")), layout.width, name)
    names = [str(number) for number in range(layout.width)]
    try:
        table = arrow_csv.read_csv(
            body,
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=layout.separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
        )
    except pa.ArrowInvalid:
        return None
    return table.columns, np.arange(len(table)) + layout.skipped_lines + 1, []


def _irregular(data: bytes, start: int, layout: Layout, name: str, complete: bool) -> Grid:
    mark = re.escape(layout.separator.encode())
    body = data[start:]
    first_fault = None
    for quoting in _QUOTINGS:
        rows = _Rows(body, layout, quoting, name)
        try:
            grid = rows.grid()
        except csv.Error as error:
            if not complete and "end of data" in str(error):
                return _irregular(
                    b"".join(body.splitlines(True)[: rows.line - layout.skipped_lines - 1]), 0, layout, name, True
                )
            if not quoting and (tight := re.sub(rb'" +(?=' + mark + rb"|\r|\n|\Z)", b'"', body)) != body:
                return _irregular(tight, 0, layout, name, complete)
            first_fault = first_fault or _quote_fault(error, name, rows.line)
            if "end of data" in str(error) and not quoting and b'\\"' not in body:
                break
            continue
        if not (quoting and rows.ragged):
            return grid
    raise first_fault or AssertionError


def _quote_fault(error: csv.Error, name: str, line: int) -> InputError:
    if "field limit" in str(error):
        return InputError(f"{name} has a cell in line {line} that is past the limit of {limits.TEXT_BYTES:,} bytes.")
    if "end of data" in str(error):
        return InputError(f"{name} is cut short or has a stray quote: the quote in line {line} is never closed.")
    return InputError(f"{name} has a stray quote in line {line}: put that cell in quotes, and double those inside it.")


class _Rows:
    """Rows of any width, one by one. Short ones are padded; those with too many cells are left out."""

    def __init__(self, body: bytes, layout: Layout, quoting: dict[str, Any], name: str) -> None:
        lines = io.TextIOWrapper(io.BytesIO(body), "utf-8", newline="")
        self._reader = csv.reader(lines, delimiter=layout.separator, skipinitialspace=True, strict=True, **quoting)
        self._layout, self._name = layout, name
        self._overlong: list[int] = []
        self.line = layout.skipped_lines + 1  # where the current row starts
        self.ragged = False

    def grid(self) -> Grid:
        width, rows = self._layout.width, self._rows()
        columns: list[list[pa.Array]] = [[] for _ in range(width)]
        lines: list[int] = []
        while batch := list(islice(rows, BATCH_ROWS)):
            numbers, *cells = zip(*batch, strict=True)
            lines += numbers
            limits.check_table(len(lines), width, self._name)
            for pieces, column in zip(columns, cells, strict=True):
                pieces.append(pa.array(column, TEXT))
        return (
            [pa.chunked_array(pieces, TEXT) for pieces in columns],
            np.array(lines, np.int64),
            self._notes(len(lines)),
        )

    def _rows(self) -> Iterator[list[Any]]:
        width = self._layout.width
        for row in self._reader:
            if len(row) == width:
                yield [self.line, *row]
            elif any(cell.strip() for cell in row[width:]):
                self.ragged = True
                self._overlong.append(self.line)
            elif row:
                self.ragged = True
                yield [self.line, *(row + [""] * width)[:width]]
            self.line = self._layout.skipped_lines + self._reader.line_num + 1

    def _notes(self, kept: int) -> list[str]:
        if not self._overlong:
            return []
        fault = f"{counted(len(self._overlong), 'row')} with more cells than the header"
        where = places("line", np.array(self._overlong))
        if len(self._overlong) > max(OVERLONG_SHARE * kept, kept > 2):
            raise InputError(
                f"{self._name} has {fault} ({where}): put quotes around cells that hold "
                f"{quoted(self._layout.separator)}, or name the right separator with --separator."
            )
        return [f"Left out {fault} ({where})."]


def _check_last_line(data: bytes, layout: Layout, name: str, line: int) -> None:
    """A last line with no line end is cut short if it stops where no line above it does."""
    lines = data[-TOP_BYTES // 16 :].decode("utf-8", "ignore").splitlines()[-30:]
    *above, last = [next(csv.reader([text], delimiter=layout.separator), []) or [""] for text in lines]
    above = [row for row in above[1:] if any(row)]
    if not above or not any(last) or any(len(row) != layout.width for row in above) or len(last) > layout.width:
        return
    if len(last) < layout.width:  # or else it is a footer, such as "120 rows"
        cut = any(_shape(row[0]).startswith(_shape(last[0])) for row in above)
    else:
        ends = {_shape(row[-1]) for row in above if is_date(row[-1])}
        end = _shape(last[-1])
        whole_time = re.search(r"\d:\d\d(:\d\d([.,]\d+)?)?$", last[-1]) and not re.search(
            r"[+a]0?:?0?$", min(ends, default="")
        )
        dated = all(is_date(row[-1]) for row in above)
        shorter = len(last[-1]) < min(len(row[-1]) for row in above)
        cut = dated and shorter and not whole_time and (end not in ends or bool(re.search(r":\d$", last[-1])))
    if cut:
        raise InputError(f"{name} is cut short: line {line} stops in the middle of a row.")


def _shape(cell: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", cell))


def _unprotected(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Without what keeps a spreadsheet from changing a cell: the apostrophe of '=1+1 and the formula ="007"."""
    encoded = whole(column).dictionary_encode()
    values = encoded.dictionary
    marked = pc.match_substring_regex(values, "^('|=\")")
    if not marked.true_count:
        return encoded
    bare = [
        re.sub(r'^="([^"]*)"$', r"\1", text) if text[0] == "=" else unguarded(text)
        for text in values.filter(marked).to_pylist()
    ]
    return pa.DictionaryArray.from_arrays(
        encoded.indices, pc.replace_with_mask(values, marked, pa.array(bare, values.type))
    )
