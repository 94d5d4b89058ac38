"""Text with one case on each line, such as "Order,Pack,Ship"."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa

from pim.base import limits
from pim.base.errors import ChoiceNeeded
from pim.log.reading.cells import TEXT
from pim.log.reading.columns.vocabulary import is_known
from pim.log.reading.formats.content import joined
from pim.log.reading.formats.headers import TOP_ROWS
from pim.log.reading.options import ReadOptions
from pim.log.reading.shapes.lists import ARROW, items_in
from pim.log.reading.table import Column, Table
from pim.log.reading.times.date_spellings import is_date

TOP_BYTES = 1 << 16
ROAMING_SHARE = 0.5  # of the cells below the first column: their value also stands in another place of some line
_COPIES = re.compile(r"^(\d{1,9}) ?[x×]:? +|(?<=[>⟩\]]) ?\^(\d{1,9})$")  # "3x a b" and "<a,b>^3"
_REMARK = re.compile(r"#\s|```|sep=.$")


def trace_table(
    data: bytes, rest: Iterator[bytes], separator: str | None, options: ReadOptions, name: str
) -> Table | None:
    """Return None, and leave the `rest` unread, unless the lines are traces. Each row has a list of activities."""
    if options.rows not in (None, "traces") or any(each.startswith("Column ") for each in options.activity or ()):
        return None
    lines = data[:TOP_BYTES].decode("utf-8", "ignore").splitlines()[:TOP_ROWS]
    lines = [line.strip() for line in lines[: -1 if len(data) >= TOP_BYTES else None] if line.strip()]
    if not lines:
        return None
    separator = separator or _separator_of(lines)
    top = [cells for line in lines if (cells := _cells(line, separator))]
    numbered = len(top) > 1 and _is_numbered_header(top[0])
    top = top[numbered:]
    if not top or _has_header(top, options) or not (options.rows or _are_traces(top, separator, name)):
        return None
    data = joined(chain([data], rest), name)
    limits.check_table(data.count(b"\n"), 2, name)
    lines = [line.strip() for line in data.decode().splitlines()]
    filled = [(number, cells) for number, line in enumerate(lines, 1) if (cells := _cells(line, separator))]
    places, rows = zip(*filled[numbered:], strict=True)
    with_ids = _starts_with_ids(top)
    columns = {"Case": Column(pa.array([row[0] for row in rows], TEXT))} if with_ids else {}
    columns["Trace"] = Column(pa.array([row[with_ids:] for row in rows], pa.large_list(TEXT)))
    copies = [_COPIES.search(lines[place - 1]) for place in places]
    if any(copies):
        columns["Count"] = Column(pa.array([found[1] or found[2] if found else "1" for found in copies], TEXT))
    return Table("CSV", columns, np.array(places), "line", used={"separator": separator if separator != ARROW else ","})


def _separator_of(lines: list[str]) -> str:
    if sum(bool(re.search(ARROW, line)) for line in lines) > len(lines) / 2:
        return ARROW
    counts = {mark: sum(mark in line for line in lines) for mark in ",;\t|"}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else " "


def _cells(line: str, separator: str) -> list[str]:
    if _REMARK.match(line):
        return []
    line = _COPIES.sub("", line)
    if with_id := re.fullmatch(r"([\w -]*\d):\s+(.*)", line):
        return [with_id[1], *_activities(with_id[2], separator)]
    return _activities(line, separator)


def _activities(line: str, separator: str) -> list[str]:
    if separator == ARROW:
        return items_in(line, ARROW)
    if line.startswith(("[", "<", "⟨")):
        return items_in(line, re.escape(separator))
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell for cell in map(str.strip, cells) if cell]


def _is_numbered_header(row: list[str]) -> bool:
    """Recognise a header such as "case, step 1, step 2"."""
    titles = [re.fullmatch(r"(\D{2,})(\d+)", cell) for cell in row[1:]]
    if len(titles) < 2 or not all(titles):
        return False
    stems, numbers = zip(*(title.groups() for title in titles if title), strict=True)
    return len(set(stems)) == 1 and bool((np.diff(list(map(int, numbers))) == 1).all())


def _has_header(rows: list[list[str]], options: ReadOptions) -> bool:
    """Look for a line near the top whose known titles come nowhere else, but for repeats of the whole line."""
    for row in rows[: 1 if options.rows else 5]:
        elsewhere = {cell for other in rows if other != row for cell in other}
        known = [cell for cell in row if not re.search(r"\d", cell) and is_known(cell)]
        is_first = row is rows[0] and len(rows) > 1
        signs = len(known) > 1, is_first, elsewhere.isdisjoint(row)  # another title may also be a value
        if known and elsewhere.isdisjoint(known) and sum(signs) >= 2:
            return True
    return False


def _starts_with_ids(rows: list[list[str]]) -> bool:
    firsts = {row[0] for row in rows}
    alone = len(firsts) == len(rows) and not any(firsts.intersection(row[1:]) for row in rows)
    return alone and all(re.search(r"\d", first) for first in firsts)


def _are_traces(rows: list[list[str]], separator: str, name: str) -> bool:
    """In a table of events, each value keeps to its column."""
    if any(is_date(cell) for row in rows[:40] for cell in row[:40]):
        return False
    if separator == ARROW:
        return not any(re.search("[,;\t]", row[0]) for row in rows)
    if _starts_with_ids(rows):
        rows = [row[1:] for row in rows if row[1:]]
    counts = Counter(cell for row in rows for cell in row)
    worded = sum(count for cell, count in counts.items() if re.search(r"[^\W\d]", cell))
    numbered_firsts = all(re.search(r"\d", row[0]) for row in rows) and len({row[0] for row in rows}) > 2
    if len(rows) < 2 or worded < 0.9 * counts.total() or len(counts) > 0.6 * counts.total():
        return False
    places = defaultdict(set)
    for row in rows:
        for place, cell in enumerate(row):
            places[cell].add(place)
    later = [len(places[cell]) > 1 for row in rows for cell in row[1:]]
    if later and np.mean(later) >= ROAMING_SHARE and not (numbered_firsts and all(places[r[0]] == {0} for r in rows)):
        return True
    widths = {len(row) for row in rows}
    repeated = len(set(map(tuple, rows))) <= 0.75 * len(rows)
    if max(widths) > 2 and (len(widths) > 1 or repeated) and not any(re.search(r"\d", row[0]) for row in rows):
        raise ChoiceNeeded(
            f"{name} has no header and no times, so each line could be a whole case or one event",
            "choose --rows traces or --rows events",
            "rows",
            {"traces": "Each line is a case", "events": "Each line is an event"},
        )
    return False
