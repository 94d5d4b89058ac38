"""Tables that have the id of each case only on its first row, as pivot tables and printed reports do."""

from dataclasses import replace

import numpy as np

from pim.base.wording import quoted
from pim.log.reading.columns.roles import find_columns
from pim.log.reading.columns.vocabulary import name_score
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Column, Table

FEWEST_BLANKS = 0.3  # of the rows; with fewer, they are rows that lack an id


def as_events(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    """Fill down the first column, or the likeliest case column, if it has each id once and blanks below them."""
    titles = find_columns(table, options.case)
    if options.case is None and table.columns:
        titles = (max(table.columns, key=lambda title: name_score(title, "case")),)
    if not titles or options.rows not in (None, "events"):
        return None
    filled = np.any([table.columns[title].codes >= 0 for title in titles], axis=0)
    if not filled[0] or filled.mean() > 1 - FEWEST_BLANKS:
        return None
    if max(len(table.columns[title].values) for title in titles) < 0.9 * filled.sum() and len(titles) == 1:
        return None
    columns = dict(table.columns)
    for title in titles:
        codes = columns[title].codes
        above = np.maximum.accumulate(np.where(codes >= 0, np.arange(len(codes)), 0))
        columns[title] = Column.from_codes(codes[above], columns[title].values)
    note = f"{quoted(titles[0])} stands only on the first row of each case, and counts for the rows below it too."
    return replace(table, columns=columns, notes=[*table.notes, note]), options
