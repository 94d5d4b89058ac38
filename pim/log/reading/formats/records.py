"""The cells of delimited text below its header. Arrow splits it, a block of whole records at a time."""

import csv
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.cells import TEXT, whole

_STAND_IN = "\x1f"  # for a separator that Arrow cannot take

csv.field_size_limit(max(csv.field_size_limit(), limits.TEXT_BYTES))


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None  # as it is spelled
    width: int
    skipped_lines: int  # above the first row of data
    notes: list[str]
    quote: str
    dated: frozenset[int]  # the columns of dates, whose values repeat too seldom to be kept as codes


class Block(NamedTuple):
    columns: list[pa.Array]
    lines: np.ndarray  # where each row starts, and last where the next block does
    overlong: list[int]  # the lines of rows that are left out for their extra cells
    rest: bytes  # from a record on whose quote the block does not close


def split_block(text: bytes, first_line: int, layout: Layout, name: str) -> Block:
    """Split whole lines. A row with too few cells is filled up."""
    if b"\0" in text:
        raise InputError(f"{name} is damaged: it has zero bytes in line {_line_at(text, text.index(0), first_line)}.")
    separator, rest, is_plain = layout.separator, b"", True
    if separator == " " or not separator.isascii():
        marks = rb"(?m:^ +)()| +" if separator == " " else rb"(\A\Z)|" + re.escape(separator.encode())
        text = re.sub(rb'("[^"]*")|' + marks, lambda at: at[1] or (b"" if at[2] is not None else b"\x1f"), text)
        separator = _STAND_IN
    if layout.quote.encode() in text and not (is_plain := _has_plain_quotes(text, separator, layout.quote)):
        text, rest = _requoted(text, separator, layout, first_line, name)
    odd: dict[int, list[str]] = {}

    def take_odd(row: Any) -> str:
        cells = next(csv.reader([row.text], delimiter=separator, quotechar=layout.quote), [])
        odd[row.number - 1] = unwrapped(cells, layout.separator)
        return "skip"

    types = {
        str(place): TEXT if place in layout.dated else pa.dictionary(pa.int32(), TEXT) for place in range(layout.width)
    }
    table = pa.schema(types).empty_table()
    if text:
        table = arrow_csv.read_csv(
            pa.py_buffer(text),
            arrow_csv.ReadOptions(column_names=list(types), use_threads=False, block_size=len(text) + 1),
            arrow_csv.ParseOptions(
                delimiter=separator,
                quote_char=layout.quote,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=take_odd,
            ),
            arrow_csv.ConvertOptions(column_types=types, check_utf8=False),
        )
    if odd:
        cells = zip(*((row + [""] * layout.width)[: layout.width] for row in odd.values()), strict=True)
        extra = pa.table(
            [pa.array(column, kind) for column, kind in zip(cells, types.values(), strict=True)], table.schema.names
        )
        numbers = np.append(np.delete(np.arange(len(table) + len(odd)), list(odd)), list(odd))
        table = pa.concat_tables([table, extra]).take(np.argsort(numbers))
    columns = [whole(column) for column in table.columns]
    heights = np.ones(len(table), np.int32) + (0 if is_plain else sum(map(_line_ends, columns)))
    lines = np.append(0, np.cumsum(heights)).astype(np.int32) + first_line
    if overlong := [number for number, row in odd.items() if any(map(str.strip, row[layout.width :]))]:
        kept = np.delete(np.arange(len(lines)), overlong)
        return Block([column.take(kept[:-1]) for column in columns], lines[kept], lines[overlong].tolist(), rest)
    return Block(columns, lines, [], rest)


def unwrapped(row: list[str], separator: str) -> list[str]:
    """A spreadsheet that opened the file as one column saves each line as one cell, in quotes."""
    if len(row) == 1 and separator in row[0] and not re.search("[\r\n]", row[0]):
        return next(csv.reader(row, delimiter=separator))
    return row


def _line_ends(column: pa.Array) -> np.ndarray:
    if pa.types.is_dictionary(column.type):
        return _line_ends(column.dictionary)[column.indices.to_numpy()]
    return pc.count_substring_regex(column, r"\r\n?|\n").to_numpy()


def _line_at(text: bytes, place: int, first_line: int) -> int:
    return first_line + len((text[:place] + b".").splitlines()) - 1


def _has_plain_quotes(text: bytes, separator: str, quote: str) -> bool:
    """Return whether each quote is where RFC 4180 has it, and no cell has several lines."""
    mark = f"\\x{ord(separator):02x}"
    cell = rf"(?:{quote}(?:[^{quote}\r\n]|{quote}{quote})*{quote}|[^{quote}\r\n{mark}]*)"
    offsets = pa.py_buffer(np.array([0, len(text)], np.int64))
    as_one = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, pa.py_buffer(text)])
    return bool(pc.match_substring_regex(as_one, rf"\A{cell}(?:[\r\n{mark}]{cell})*\z")[0].as_py())


def _requoted(text: bytes, separator: str, layout: Layout, first_line: int, name: str) -> tuple[bytes, bytes]:
    """Rewrite quotes as RFC 4180 has them, which is all that Arrow knows. Also return the record that stays open.

    People's files have spaces around quotes, backslashes before them, and quotes that are just part of a text.
    """
    mark, quote = separator.encode(), layout.quote.encode()
    pattern = (
        rb'(?<![^;\r\n])(?:(?P<fine>(?:(?:"(?:[^"\r\n]++|"")*+"|[^;\r\n"]*+)[;\r\n])++)'
        rb'| *+(?:"(?P<usual>(?:[^"]++|"")*+)(?:" *+(?=[;\r\n]|\Z)|(?P<open>\Z))'
        rb'|"(?P<escaped>(?:[^"\\\r\n]|\\.)*+)" *+(?=[;\r\n]|\Z)|(?P<bare>[^;\r\n"]*+"[^;\r\n]*+)))'
    )
    cell = re.compile(pattern.replace(b'"', quote).replace(b";", re.escape(mark)))
    pieces: list[bytes] = []
    done, record = 0, (0, 0, 0)  # the pieces before the current record, where they stop, and its start

    def literal(content: bytes) -> bytes:
        return quote + content.replace(quote, 2 * quote) + quote

    for found in (found for found in cell.finditer(text) if not found["fine"]):
        if (line_end := max(text.rfind(end, done, found.start()) for end in (b"\n", b"\r"))) >= 0:
            record = len(pieces), done, line_end + 1
        if found["open"] is not None:
            return b"".join([*pieces[: record[0]], text[record[1] : record[2]]]), text[record[2] :]
        if found["escaped"] is not None:
            new = literal(re.sub(rb"\\([\\\"'])", rb"\1", found["escaped"]))
        elif found["bare"] and found["bare"].startswith(quote) and found["bare"].count(quote) % 2:
            line = _line_at(text, found.start(), first_line)
            raise InputError(
                f"{name} has a stray quote in line {line}: put that cell in quotes, and double those inside it."
            )
        elif found["bare"]:
            new = literal(found["bare"])
        elif _swallows_rows(found["usual"], mark, layout.width):
            new = re.sub(rb"[^\r\n%b]+" % re.escape(mark), lambda part: literal(part[0]), found[0])
        else:
            new = quote + found["usual"] + quote
        pieces += [text[done : found.start()], new]
        done = found.end()
    return b"".join([*pieces, text[done:]]), b""


def _swallows_rows(content: bytes, mark: bytes, width: int) -> bool:
    """Two stray quotes make one cell of all between them. Each of its lines then is a row, with its date."""
    lines = content.splitlines()
    if len(lines) < 2 or any(line.count(mark) != width - 1 for line in lines[1:-1]):
        return False
    return content.count(mark) >= width - 1 and re.search(rb"\d[-./]\d\d?[-./]\d\d", content) is not None
