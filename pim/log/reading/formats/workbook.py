"""Excel and OpenDocument workbooks."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
import python_calamine
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import named, quoted
from pim.log.reading.cells import TEXT
from pim.log.reading.columns.vocabulary import LIKELY, key_of, name_score
from pim.log.reading.formats.content import ZIP, Content
from pim.log.reading.formats.delimited import delimited_table
from pim.log.reading.formats.headers import TOP_ROWS, find_header, grid_table, title_note, without_blank_columns
from pim.log.reading.formats.sheet_extent import check_extent
from pim.log.reading.table import Table
from pim.log.reading.times.date_spellings import is_date

_TYPED_DATE = re.compile(r"\s*(\d\d?)[-./](\d\d?)[-./](\d{4})\b")


def workbook_table(content: Content, asked: str | None) -> Table:
    data, name = content.whole(), content.name
    if data.startswith(ZIP):
        check_extent(replace(content, source=data, layers=()))
    with _reading(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        chosen = _choose_sheet(book, names, shown or names, asked, name)
        rows = _rows(book, chosen)
    top = _top(rows)
    if all(not any(row[1:]) for row in top) and any(re.search("[,;\t|]", row[0]) for row in top if row):
        # A CSV file that was opened with the wrong separator, and saved as a workbook.
        table = delimited_table("".join(f"{_text(row[0])}\n" for row in rows).encode(), None, name)
        table.notes.insert(0, "The sheet has whole lines of a text table in its first column; they are split.")
    else:
        table = rows_table("Excel", rows)
    if len(names) > 1 and not asked:
        table.notes.insert(0, f"Of the sheets {named(names)}, {quoted(chosen)} is read; --sheet changes that.")
    return replace(table, format="Excel", used={"sheet": chosen}, offered={"sheet": tuple(names)})


def rows_table(kind: str, rows: list[list[Any]]) -> Table:
    """Make a table of rows of equal length, whose cells may have any type."""
    top = _top(rows)
    index, has_header = find_header(top)
    start = index + has_header
    notes = title_note(top[:index], range(1, index + 1), "row")
    body, cells = rows[start:], []
    for place in range(len(body[0]) if body else 0):
        column = list(map(itemgetter(place), body))
        kinds = set(map(type, column))
        if kinds in ({str}, {float}, {datetime}):  # Arrow converts these far more quickly than Python does each cell
            cells.append(pa.array(column, {str: TEXT, float: pa.float64(), datetime: pa.timestamp("us")}[kinds.pop()]))
            continue
        if str in kinds and kinds & {date, datetime} and (repaired := _unswapped(column)):
            column = repaired
            notes.append(
                f"Excel took some dates in {quoted(top[index][place])} with day and month swapped, and left those "
                "that did not fit as text; they are swapped back."
            )
        cells.append(pa.array([cell if type(cell) is str else _text(cell) for cell in column], TEXT))
    header = top[index] if has_header and cells else None
    table = grid_table(kind, header, cells, np.arange(start, len(rows)) + 1, "row")
    table.notes[:0] = notes
    return without_blank_columns(table)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        if "password" in str(error).lower():
            raise InputError(f"{name} is protected by a password: save it without one.") from error
        raise InputError(
            f"{name} is not an event log: it is a damaged workbook, or another kind of document."
        ) from error


def _choose_sheet(book: Any, names: list[str], shown: list[str], asked: str | None, name: str) -> str:
    if asked:
        found = [asked] if asked in names else [sheet for sheet in names if key_of(sheet) == key_of(asked)]
        cause, offered = f"{name} has no sheet {quoted(asked)}, only {named(names)}", names
    else:
        merits = {sheet: _merit(book, sheet) if len(shown) > 1 else 1 for sheet in shown}
        found = offered = [sheet for sheet in shown if merits[sheet] == max(merits.values())]
        if not any(merits.values()):
            raise InputError(f"{name} has no events.")
        cause = f"{name} has several sheets that could be the log: {named(found)}"
    if len(found) != 1:
        raise ChoiceNeeded(cause, "choose one with --sheet", "sheet", {sheet: sheet for sheet in offered})
    return found[0]


def _merit(book: Any, title: str) -> int:
    """Return 0 for a sheet with no table, and more the more its table looks like a log."""
    rows = _top(_sheet(book, title, merges=False).to_python(nrows=TOP_ROWS))
    index, has_header = find_header(rows)
    below = [row for row in rows[index + has_header :] if sum(map(bool, row)) > 1]
    if not below:
        return 0
    titled = all(any(name_score(cell, role) >= LIKELY - 1.1 for cell in rows[index]) for role in ("case", "activity"))
    return 1 + titled + 2 * (len(below) > 1 and sum(any(map(is_date, row)) for row in below) > len(below) / 2)


def _sheet(book: Any, title: str, merges: bool) -> Any:
    """Load a sheet. python-calamine 0.11 always loads merged cells; later versions must be told whether to."""
    must_be_told = hasattr(python_calamine, "MergedCellsNotLoaded")
    return book.get_sheet_by_name(title, **({"load_merged_cells": merges} if must_be_told else {}))


def _rows(book: Any, title: str) -> list[list[Any]]:
    """Return the cells of a sheet. A cell that is merged downwards counts for each of its rows."""
    try:
        merged = (sheet := _sheet(book, title, merges=True)).merged_cell_ranges or ()
    except getattr(python_calamine, "MergedCellsNotSupported", ()):  # in an ods file
        sheet, merged = _sheet(book, title, merges=False), ()
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows


def _top(rows: list[list[Any]]) -> list[list[str]]:
    return [[_text(cell) for cell in row] for row in rows[:TOP_ROWS]]


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e19 else repr(cell)
    if isinstance(cell, date | time):
        return cell.isoformat()
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def _unswapped(column: Sequence[Any]) -> list[Any] | None:
    """Excel opens 05/06/2024 in its own locale's order, and leaves 05/13/2024 as text if that order cannot read it."""
    stored = {date(cell.year, cell.month, cell.day) for cell in column if isinstance(cell, date)}
    typed = {
        tuple(map(int, found.groups()))
        for cell in column
        if isinstance(cell, str) and (found := _TYPED_DATE.match(cell))
    }
    if not typed or any(day.day > 12 for day in stored) or any(max(a, b) <= 12 or not year for a, b, year in typed):
        return None
    if any(not 1 <= min(a, b) <= 12 for a, b, _ in typed):
        return None
    texts = [date(year, min(a, b), min(max(a, b), 28)) for a, b, year in typed]

    def distance(days: set[date]) -> timedelta:
        return sum((max(min(texts) - day, day - max(texts), timedelta()) for day in days), timedelta())

    if distance({day.replace(month=day.day, day=day.month) for day in stored}) >= distance(stored):
        return None
    return [cell.replace(month=cell.day, day=cell.month) if isinstance(cell, date) else cell for cell in column]
