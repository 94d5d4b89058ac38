"""What every format is read into: named columns, and the place of each row in its file."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.event_table import CASE_PREFIX
from pim.log.reading.cells import TEXT, clean, cleaned, whole


class Column:
    """Cells as they were read. As text, row r is `values[codes[r]]`, or blank where the code is -1.

    The codes have the narrowest type that holds them, so widen them before any arithmetic.
    """

    def __init__(self, raw: pa.Array | pa.ChunkedArray) -> None:
        self.raw = whole(raw)

    @classmethod
    def from_codes(cls, codes: np.ndarray, values: pa.Array) -> "Column":
        return cls(pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), values, safe=False))

    def __len__(self) -> int:
        return len(self.raw)

    @property
    def codes(self) -> np.ndarray:
        return self._encoded[0]

    @property
    def values(self) -> pa.Array:
        return self._encoded[1]

    @cached_property
    def _encoded(self) -> tuple[np.ndarray, pa.Array]:
        try:
            cells = self.raw.dictionary_encode()
        except pa.ArrowNotImplementedError:
            cells = cleaned(self.raw).dictionary_encode()
        texts = cleaned(cells.dictionary).dictionary_encode()
        recode = np.append(codes_of(texts), -1).astype(code_type(len(texts.dictionary)))
        codes = (cells.indices.fill_null(-1) if cells.null_count else cells.indices).to_numpy()
        is_tidy = codes.dtype == recode.dtype and len(texts.dictionary) == len(texts)  # which saves a copy
        return codes if is_tidy else recode[codes], texts.dictionary

    def text(self, row: int) -> str:
        return cleaned(self.take(np.array([row])).raw)[0].as_py() or ""

    def take(self, rows: np.ndarray) -> "Column":
        """Return a column of these rows, without the values that none of them has. Row -1 is blank."""
        taken = self.raw.take(pa.array(rows, mask=rows < 0))
        if not pa.types.is_dictionary(taken.type):
            return Column(taken)
        used = taken.indices.dictionary_encode()
        return Column.from_codes(codes_of(used), taken.dictionary.take(used.dictionary))

    def categorical(self, rows: np.ndarray) -> pd.Categorical:
        """Return these rows for pandas. Row -1 is blank."""
        codes = np.append(self.codes, self.codes.dtype.type(-1))[rows]
        used = np.zeros(len(self.values) + 1, bool)
        used[codes] = True
        if not used[:-1].all():
            codes = (np.append(np.cumsum(used[:-1]), 0) - 1).astype(codes.dtype)[codes]
        return pd.Categorical.from_codes(codes, pd.array(self.values.filter(used[:-1]), dtype="str"), validate=False)

    @cached_property
    def examples(self) -> list[str]:
        """The first distinct values."""
        return self.values[:100].to_pylist()

    def share(self, pattern: str) -> float:
        """Return the share of the first distinct values that match the pattern."""
        return sum(map(bool, map(re.compile(pattern).search, self.examples))) / max(len(self.examples), 1)


class Records:
    """Collects columns from a format that lists the fields of each record in turn."""

    def __init__(self) -> None:
        self.count = 0
        self.cells: dict[str, tuple[array, array, dict[str, int]]] = defaultdict(lambda: (array("i"), array("i"), {}))

    def set(self, key: str, text: str) -> None:
        """Set a field of the latest record."""
        rows, codes, values = self.cells[key]
        rows.append(self.count - 1)
        codes.append(values.setdefault(text, len(values)))

    def columns(self) -> dict[str, Column]:
        columns = {}
        for name, (rows, codes, values) in zip(unique_names(self.cells), self.cells.values(), strict=True):
            spread = np.full(self.count, -1, np.int32)
            spread[np.asarray(rows)] = codes
            columns[name] = Column.from_codes(spread, pa.array(list(values), TEXT))
        return columns


@dataclass
class Traces:
    """The cases of a format that marks them itself, as XES does."""

    of_row: np.ndarray  # -1 for an event outside any trace
    count: int
    columns: dict[str, Column]  # a row per trace


@dataclass
class Table:
    format: str
    columns: dict[str, Column]
    places: np.ndarray  # the line or row number of each row
    unit: str = "row"
    notes: list[str] = field(default_factory=list)
    traces: Traces | None = None
    classifiers: dict[str, tuple[str, ...]] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)  # option, such as "sheet", to the value it was read with
    offered: dict[str, tuple[str, ...]] = field(default_factory=dict)  # option to the values it could have
    made_from: dict[str, tuple[str, ...]] = field(default_factory=dict)  # role to the file's columns, if reshaped

    def __len__(self) -> int:
        return len(self.places)

    @property
    def names(self) -> list[str]:
        of_traces = self.traces.columns if self.traces else ()
        return list(dict.fromkeys([*(CASE_PREFIX + key for key in of_traces), *self.columns]))

    def column(self, name: str) -> Column:
        """An attribute of traces is repeated for each of their events."""
        if name in self.columns or self.traces is None:
            return self.columns[name]
        return self.traces.columns[name.removeprefix(CASE_PREFIX)].take(self.traces.of_row)

    def take(self, rows: np.ndarray) -> "Table":
        """Return these rows of a table that does not mark its own traces."""
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, places=self.places[rows], notes=list(self.notes))


def case_table(cases: Table, case: np.ndarray, ids: str | None, columns: dict[str, Column]) -> tuple[Table, str]:
    """Make a row for each event, with `columns`, and with those of the row `case` in `cases` as attributes of the case.

    Also returns the column of the case ids: `ids`, or else a new one that numbers the cases.
    """
    events = cases.take(case)
    if ids is None:
        ids = unique_names([*cases.columns, *columns, "Case"])[-1]
        events.columns[ids] = Column(pa.array(case + 1))
    own = {ids: events.columns.pop(ids)}
    attributes = {CASE_PREFIX + name.removeprefix(CASE_PREFIX): column for name, column in events.columns.items()}
    return replace(events, columns=own | columns | attributes), ids


def code_type(values: int) -> np.dtype:
    return np.min_scalar_type(-values - 2)


def codes_of(encoded: pa.DictionaryArray) -> np.ndarray:
    return encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy()


def unique_names(header: Iterable[object]) -> list[str]:
    """A blank name becomes "Column 3", and a second "time" becomes "time (2)"."""
    return told_apart([" ".join(clean(str(cell)).split()) or f"Column {place}" for place, cell in enumerate(header, 1)])


def told_apart(names: list[str]) -> list[str]:
    """Number the repeats of each name, and pass over the numbers that are taken."""
    taken, copies = set(names), dict.fromkeys(names, 0)
    distinct = []
    for stem in names:
        copies[stem] += 1
        while copies[stem] > 1 and f"{stem} ({copies[stem]})" in taken:
            copies[stem] += 1
        distinct.append(stem if copies[stem] == 1 else f"{stem} ({copies[stem]})")
    return distinct


def combined(columns: Sequence[Column], joint: str) -> tuple[np.ndarray, pa.Array]:
    """Return a code for each row and a text for each code. A row is blank (-1) only if all its parts are."""
    codes, texts = columns[0].codes, columns[0].values
    for column in columns[1:]:
        width = len(column.values) + 1
        pairs = (codes.astype(np.int64) + 1) * width + column.codes + 1
        codes = np.full(len(pairs), -1, np.int32)
        codes[pairs > 0], distinct = pd.factorize(pairs[pairs > 0])
        parts = zip((texts, column.values), np.divmod(distinct, width), strict=True)
        left, right = (values.take(pa.array(code - 1, mask=code == 0)) for values, code in parts)
        texts = pc.binary_join_element_wise(left, right, pa.scalar(joint, TEXT), null_handling="replace")
    return codes, texts


def matching(texts: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def all_match(texts: pa.Array, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(texts, pattern)).as_py())
