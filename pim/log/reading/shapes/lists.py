"""Cells that hold several values: Arrow's lists, or text such as "['a', 'b']" and "a -> b"."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.reading.cells import TEXT, is_list
from pim.log.reading.table import Column
from pim.log.variants import offsets_of

PROBE_ROWS = 200
ARROW = r"\s*(?:-+>|=>|→|>>)\s*|\s+>\s+"

_BRACKETED = r"^(\[.*\]|\{[^:]*\}|<.*>|⟨.*⟩|\(.*,.*\))$"
_ITEM = re.compile(r"""\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^,;]+))""")


def holds_lists(column: Column) -> bool:
    """Text counts only in square or curly brackets, and only if some cell has quotes or several values."""
    if is_list(column.raw.type):
        return True
    values = column.take(np.arange(min(len(column), PROBE_ROWS))).values
    bracketed = pc.all(pc.match_substring_regex(values, r"^(\[[^{]*\]|\{[^:]*\}|set\(\))$")).as_py()
    return bool(bracketed and pc.match_substring_regex(values, "[,'\"]").true_count)


def items_in(text: str, separator: str | None = None) -> list[str]:
    """With no separator given, arrows part the values, or else commas, semicolons or bars."""
    if text == "set()":  # Python's empty one
        items = []
    elif re.match(_BRACKETED, text):
        items = ["".join(groups) for groups in _ITEM.findall(text[1:-1])]
    elif separator is None and re.search(ARROW, text):
        items = re.split(ARROW, text)
    else:
        items = re.split(separator or "[,;|]", text)
    return [item for item in map(str.strip, items) if item]


def items_of(column: Column, distinct: bool = False) -> tuple[np.ndarray, Column]:
    """Return the row of each value, and the values. With `distinct`, a row has each value once."""
    if is_list(column.raw.type):
        lists = column.raw
    else:
        parsed = [items_in(text) for text in column.values.to_pylist()]
        flat = pa.array([item for items in parsed for item in items], TEXT)
        lists = pa.LargeListArray.from_arrays(offsets_of(np.array([len(items) for items in parsed], np.int64)), flat)
        lists = lists.take(pa.array(column.codes, mask=column.codes < 0))
    rows = np.repeat(np.arange(len(lists)), pc.list_value_length(lists).fill_null(0).to_numpy())
    items = Column(lists.flatten())
    if not distinct:
        return rows, items
    kept = np.sort(np.unique(rows * (len(items.values) + 1) + items.codes.astype(np.int64) + 1, return_index=True)[1])
    return rows[kept], items.take(kept)
