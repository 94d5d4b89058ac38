"""Finding the header among the first rows of a grid, and the rows below it that hold no event."""

import re
from collections.abc import Callable, Sequence
from statistics import median_high
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.base.wording import counted, places
from pim.log.reading.cells import TEXT, clean, cleaned
from pim.log.reading.columns.vocabulary import is_known
from pim.log.reading.table import Column, Table, matching, unique_names
from pim.log.reading.times.date_spellings import is_date

TOP_ROWS, TOP_COLUMNS = 200, 100


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, bool]:
    """Return the index of the header and True, or if there is none, that of the first row of data and False."""
    rows = [row[:TOP_COLUMNS] for row in rows]
    filled = {index: cells for index, row in enumerate(rows) if (cells := [c for c in map(clean, row) if c])}
    if not filled:
        return 0, False
    dated = [index for index, cells in filled.items() if any(map(is_date, cells))]
    usual = median_high([len(filled[index]) for index in dated or filled])
    wide = [index for index, cells in filled.items() if len(cells) >= max(min(2, usual), 0.6 * usual)]
    for index in (index for index in wide[:30] if index not in dated):
        known = [cell for cell in filled[index] if is_known(cell) and not re.search(r"\d|:$", cell)]
        if len(known) >= 2 and len(filled[index]) >= min(usual, 3) and not _recurs(rows, index):
            return index, True
    full = next((index for index in wide if len(filled[index]) >= usual), wide[0])
    if not (full in dated or _recurs(rows, full) or all(_is_number(cell) for cell in filled[full])):
        return full, True
    above = [index for index in wide if index < full and index not in dated]
    return (above[-1], True) if above and not _recurs(rows, above[-1]) else (full, False)


def grid_table(
    kind: str, header: Sequence[str] | None, cells: Sequence[pa.Array | pa.ChunkedArray], numbers: np.ndarray, unit: str
) -> Table:
    """Make a table without the empty rows, the rules such as "-----" and the repeats of the header."""
    columns = [Column(array) for array in cells]
    titles = [clean(title) for title in header or ()] + [""] * (len(columns) - len(header or ()))
    empty = _rows_where(columns, len(numbers), lambda texts: matching(texts, r"^[-=_+|: ]{2,}$"), or_blank=True)
    repeated = _header_repeats(titles, columns, numbers, unit)
    notes = [] if header else ["The table has no header, so its columns are numbered."]
    if len(repeated):
        notes.append(f"Skipped {counted(len(repeated), 'repeat')} of the header ({places(unit, numbers[repeated])}).")
    if len(empty) or len(repeated):
        rows = np.delete(np.arange(len(numbers)), np.concatenate([empty, repeated]))
        columns, numbers = [Column(column.raw.take(rows)) for column in columns], numbers[rows]
    return Table(kind, dict(zip(unique_names(titles), columns, strict=True)), numbers, unit, notes)


def without_blank_columns(table: Table) -> Table:
    """Drop the columns that have neither a name nor values."""
    table.columns = {
        name: column for name, column in table.columns.items() if not name.startswith("Column ") or len(column.values)
    }
    return table


def title_note(rows: Sequence[Sequence[str]], numbers: Sequence[int], unit: str) -> list[str]:
    """Say which rows above the header are skipped."""
    filled = np.array([number for number, row in zip(numbers, rows, strict=False) if any(map(clean, row))])
    return [f"Skipped the text above the table ({places(unit, filled)})."] if len(filled) else []


def _header_repeats(titles: list[str], columns: list[Column], numbers: np.ndarray, unit: str) -> np.ndarray:
    """Files that were joined may repeat the header in another order, which would put values in the wrong columns."""
    named = [column for title, column in zip(titles, columns, strict=True) if title]
    header = pc.utf8_lower(pa.array([title for title in titles if title], TEXT))
    rows = _rows_where(named, len(numbers) if named else 0, lambda texts: pc.is_in(pc.utf8_lower(texts), header))
    cells = [pc.utf8_lower(cleaned(column.take(rows).raw)).to_pylist() for column in named] if len(rows) else []
    expected, repeats = tuple(header.to_pylist()), []
    for row, found in zip(rows, zip(*cells, strict=True), strict=True):
        if found == expected:
            repeats.append(row)
        elif sorted(found) == sorted(expected):
            where = f"{unit} {numbers[row]}"
            raise InputError(f"The header comes again in {where} in another order: give all rows the same columns.")
    return np.array(repeats, int)


def _rows_where(
    columns: list[Column], size: int, test: Callable[[pa.Array], Any], or_blank: bool = False
) -> np.ndarray:
    """Return the rows in which the text of every column passes the test."""
    rows = np.arange(size)
    for column in columns:
        if len(rows):
            part = column if len(rows) == size else column.take(rows)
            rows = rows[np.append(test(part.values), or_blank)[part.codes]]
    return rows


def _recurs(rows: Sequence[Sequence[str]], index: int) -> bool:
    """Return whether a value of the row comes again in its column. Those of a header do so only all together."""
    row = [clean(cell) for cell in rows[index]]
    for other in rows[index + 1 :]:
        same = [cell == clean(below) for cell, below in zip(row, other, strict=False) if cell]
        if any(same) and not all(same) and (sum(map(is_known, row)) < 2 or any(map(_is_number, row))):
            return True
    return False


def _is_number(text: str) -> bool:
    return re.fullmatch(r"-?[\d.,]+", text) is not None
