"""Finding the header among the first rows of a grid, and the rows below it that hold no event."""

import re
from collections.abc import Sequence
from statistics import median_high

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.base.wording import counted, places
from pim.log.reading.cells import TEXT, clean
from pim.log.reading.columns.vocabulary import is_known
from pim.log.reading.table import Column, Table, unique_names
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
    empty, repeated = np.arange(len(numbers)), np.arange(len(numbers) if header else 0)
    for title, column in zip(titles, columns, strict=True):
        if len(empty):
            empty = empty[_holds(column, empty, r"^[-=_+|: ]{2,}$", or_blank=True)]
        if title and len(repeated):
            repeated = repeated[
                _holds(column, repeated, rf"(?i)^\Q{title.split(chr(92))[0]}\E(\\.*)?$", or_blank=False)
            ]
    _check_column_order(titles, columns, numbers, unit)
    notes = [] if header else ["The table has no header, so its columns are numbered."]
    if len(repeated) and any(titles):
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


def _check_column_order(titles: list[str], columns: list[Column], numbers: np.ndarray, unit: str) -> None:
    """Files that were joined may repeat the header in another order, which would put values in the wrong columns."""
    named = [(title, column) for title, column in zip(titles, columns, strict=True) if title]
    rows, expected = np.arange(len(numbers)), [title for title, _ in named]
    known = pa.array(expected, TEXT)
    for _, column in named:
        if not len(rows):
            return
        part = column if len(rows) == len(column) else column.take(rows)
        rows = rows[np.append(pc.is_in(part.values, known).to_numpy(zero_copy_only=False), False)[part.codes]]
    for row in rows[:20].tolist():
        cells = [column.text(row) for _, column in named]
        if cells != expected and sorted(cells) == sorted(expected):
            where = f"{unit} {numbers[row]}"
            raise InputError(f"The header comes again in {where} in another order: give all rows the same columns.")


def _holds(column: Column, rows: np.ndarray, pattern: str, or_blank: bool) -> np.ndarray:
    part = column if len(rows) == len(column) else column.take(rows)
    matches = pc.match_substring_regex(part.values, pattern).to_numpy(zero_copy_only=False)
    return np.append(matches, or_blank)[part.codes]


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
