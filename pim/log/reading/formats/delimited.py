"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import counted, places, quoted
from pim.log.reading.cells import TEXT
from pim.log.reading.columns.vocabulary import is_known
from pim.log.reading.formats.gathering import gathered
from pim.log.reading.formats.headers import TOP_ROWS, find_header, grid_table, title_note, without_blank_columns
from pim.log.reading.formats.records import Layout, split_block, unwrapped
from pim.log.reading.table import Table
from pim.log.reading.times.date_spellings import is_date
from pim.log.writing import unguarded

SEPARATORS = (",", ";", "\t", "|", "，", "；", "\x1f", "\x01", "~", "^", " ")
TOP_BYTES, BLOCK_BYTES, TAIL_BYTES = 1 << 20, 1 << 22, 1 << 16
SEPARATOR_NAMES = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
OVERLONG_SHARE = 0.05


def layout_of(data: bytes, separator: str | None, name: str) -> Layout:
    """Find the separator and the header in the start of a text in UTF-8."""
    top = b"".join(data[:TOP_BYTES].splitlines(keepends=True)[: 2 * TOP_ROWS]).decode("utf-8", "ignore")
    hint = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', top, re.IGNORECASE)
    separator = (
        named_separator(separator) if separator else hint[1] if hint else _guess_separator(top[: TOP_BYTES // 8])
    )
    rows, ends = _top_rows(top, separator)
    if hint:
        rows[0] = []
    rows = [[] if _is_comment(row) else row for row in rows]
    limits.check_table(0, max(map(len, rows), default=0), name)
    index, has_header = find_header(rows)
    if max(map(len, rows[index:]), default=0) < 2:
        raise InputError(f"{name} is not an event log: it is text, but not a table with a case and an activity column.")
    notes = title_note(rows[:index], [end + 1 for end in ends], "line")
    quote = "'" if all(re.fullmatch("'.*'", cell) for cell in rows[index]) else '"'
    header = [cell[1:-1] if quote == "'" else unguarded(cell) for cell in rows[index]] if has_header else None
    below = [row for row in rows[index + has_header :] if any(row)]
    width = len(header) if header else Counter(map(len, below)).most_common(1)[0][0]
    is_numbered = all(len(row) == width + 1 and row[0] == str(n) and row[-1] for n, row in enumerate(below, 1))
    if header and below and is_numbered:  # R writes row numbers with no title
        header, width = ["", *header], width + 1
    dated = frozenset(place for row in below[:3] for place, cell in enumerate(row) if ":" in cell and is_date(cell))
    return Layout(separator, header, width, ends[index + has_header], notes, quote, dated)


def delimited_table(data: bytes, separator: str | None, name: str) -> Table:
    return without_blank_columns(gathered(delimited_batches(iter([data]), separator, name), name))


def top_of(chunks: Iterator[bytes], size: int) -> bytes:
    """Take chunks until they have this size."""
    taken = []
    while size > 0 and (chunk := next(chunks, None)) is not None:
        taken.append(chunk)
        size -= len(chunk)
    return b"".join(taken)


def delimited_batches(chunks: Iterator[bytes], separator: str | None, name: str) -> Iterator[Table]:
    """Yield the rows of a text in UTF-8, a few megabytes at a time."""
    waiting = top_of(chunks, TOP_BYTES)
    doubled = b"\r\r\n" in waiting  # CRLF written through a Windows text stream
    layout = layout_of(waiting.replace(b"\r\r\n", b"\r\n") if doubled else waiting, separator, name)
    line_ends = islice(re.finditer(rb"\r*\n|\r|\Z" if doubled else rb"\r\n?|\n|\Z", waiting), layout.skipped_lines)
    waiting = waiting[max((line_end.end() for line_end in line_ends), default=0) :]
    line, notes, kept, tail, more = layout.skipped_lines + 1, layout.notes, 0, b"", b"..."
    overlong: list[int] = []
    while more:
        waiting += (more := top_of(chunks, max(BLOCK_BYTES, BLOCK_BYTES * layout.width // 200)))
        waiting = waiting if more else waiting.removesuffix(b"\x1a")  # DOS's end of file
        cut = (waiting.rfind(b"\n") + 1 or waiting.rfind(b"\r", 0, -2) + 1) if more else len(waiting)
        text = waiting[:cut].replace(b"\r\r\n", b"\r\n") if doubled else waiting[:cut]
        block = split_block(text, line, layout, name)
        waiting, line = block.rest + waiting[cut:], int(block.lines[-1])
        tail = (tail + text[-TAIL_BYTES:])[-TAIL_BYTES:]
        if block.rest and (not more or len(waiting) > limits.TEXT_BYTES):
            raise InputError(f"{name} is cut short or has a stray quote: the quote in line {line} is never closed.")
        limits.check(len(waiting), limits.TEXT_BYTES, name, f"bytes in one cell or row, in line {line}")
        columns = [_unprotected(cells) for cells in block.columns] if b"'" in text or b"=" in text else block.columns
        table = grid_table("CSV", layout.header, columns, block.lines[:-1], "line")
        kept, overlong = kept + len(table), overlong + block.overlong
        if not more:
            _check_last_line(tail, layout, name, line - 1)
            table.notes += _overlong_notes(overlong, kept, layout, name)
        table.notes[:0], table.used["separator"], notes = notes, layout.separator, []
        yield table


def _overlong_notes(lines: list[int], kept: int, layout: Layout, name: str) -> list[str]:
    if not lines:
        return []
    fault = f"{counted(len(lines), 'row')} with more cells than the header ({places('line', np.array(lines))})"
    if len(lines) > max(OVERLONG_SHARE * kept, kept > 1):
        way_out = f"put quotes around cells that hold {quoted(layout.separator)}, or name another with --separator"
        raise ChoiceNeeded(f"{name} has {fault}", way_out, "separator", SEPARATOR_NAMES)
    return [f"Left out {fault}."]


def named_separator(given: str) -> str:
    separator = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}.get(given.lower(), given)
    if len(separator) != 1 or separator in '"\r\n\\':
        raise InputError(f"The separator must be one character, or 'tab', not {quoted(given)}.")
    return separator


def _guess_separator(top: str) -> str:
    """Return the separator that gives the most rows of one width, under a header with known names."""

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

    return max((separator for separator in SEPARATORS if separator in top + ","), key=merit)


def _top_rows(top: str, separator: str) -> tuple[list[list[str]], list[int]]:
    """Return the first rows, and the number of lines before each and after the last."""
    reader = csv.reader(io.StringIO(top, newline=""), delimiter=separator, skipinitialspace=True)
    rows, ends = [], [0]
    for row in islice(reader, TOP_ROWS):
        rows.append(unwrapped(row, separator))
        ends.append(reader.line_num)
    return rows, ends


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("#") and not any(row[1:])


def _check_last_line(data: bytes, layout: Layout, name: str, line: int) -> None:
    """A last line with no line end is cut short if it stops where no line above it does."""
    if data.endswith((b"\n", b"\r")) or not data:
        return
    lines = data.decode("utf-8", "ignore").splitlines()[-30:]
    *above, last = [next(csv.reader([text], delimiter=layout.separator), []) or [""] for text in lines]
    above = [row for row in above[len(data) >= TAIL_BYTES :] if any(row)]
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


def _unprotected(cells: pa.Array) -> pa.Array:
    """Remove what keeps a spreadsheet from changing a cell: the apostrophe of '=1+1 and the formula ="007"."""
    if pa.types.is_dictionary(cells.type):
        return pa.DictionaryArray.from_arrays(cells.indices, _unprotected(cells.dictionary), safe=False)
    marked = pc.or_(pc.starts_with(cells, "'"), pc.starts_with(cells, '="'))
    if not marked.true_count:
        return cells
    texts = cells.filter(marked).to_pylist()
    bare = [re.sub(r'^="([^"]*)"$', r"\1", text) if text[0] == "=" else unguarded(text) for text in texts]
    return pc.replace_with_mask(cells, marked, pa.array(bare, TEXT))
