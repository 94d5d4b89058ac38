"""How a large log is read: which columns travel, and how a slice of whole cases becomes variants.

Slices go through the ordinary reader's rules, on this machine and on Spark's executors alike.
"""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.assembling import Assembly
from pim.log.reading.cells import cleaned
from pim.log.reading.columns.roles import Mapping, guess
from pim.log.reading.notes import Note
from pim.log.reading.options import DATE_ORDERS, ReadOptions
from pim.log.reading.table import Column, Table
from pim.log.reading.times.row_times import Reach
from pim.log.reading.times.unusable import TimeFaults
from pim.log.variants import Variants

HEAD_ROWS = 100_000  # from which the columns are guessed
PLACE = ""  # the column of line or row numbers; no column of a log has this name


@dataclass(frozen=True)
class Report:
    """What a slice shows besides its variants."""

    notes: list[Note] = field(default_factory=list)
    refusal: InputError | None = None  # it stands only if the slice was read as the whole log must be
    time_faults: TimeFaults | None = None
    reaches: dict[str, Reach] = field(default_factory=dict)
    orders: tuple[str, ...] = ()
    kinds_seen: set[int] = field(default_factory=set)
    unmerged: bool = False
    steps: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class Plan:
    name: str
    mapping: Mapping
    options: ReadOptions
    unit: str  # "line" or "row"; none where rows have no order
    orders: tuple[str, ...] = ()  # of day and month, once all slices have been heard

    @classmethod
    def from_head(cls, head: Table, options: ReadOptions, name: str) -> "Plan":
        """Guess the columns from the first rows, and refuse at once what those show to be hopeless."""
        if not len(head):
            raise InputError(f"{name} has no events.")
        mapping = guess(head, options)
        rows = slice(4 * limits.ACTIVITIES)
        columns = {title: Column(column.raw[rows]) for title, column in head.columns.items()}
        trial = replace(head, columns=columns, places=head.places[rows])
        Assembly(trial, mapping, options, name, DATE_ORDERS[:1]).cases()
        return cls(name, mapping, options, head.unit)

    @property
    def case_columns(self) -> list[str]:
        return self._columns_of("case")

    @property
    def time_columns(self) -> list[str]:
        """Those that put events in order."""
        return self._columns_of("timestamp", "start_timestamp", "order")

    @property
    def name_columns(self) -> list[str]:
        """Those with few values."""
        return self._columns_of("activity", "transition")

    @property
    def columns(self) -> list[str]:
        instance = [self.mapping.instance] if self.mapping.instance and self.mapping.roles["transition"] else []
        return list(dict.fromkeys([*self.case_columns, *self.name_columns, *self.time_columns, *instance]))

    def rows(self, table: Table) -> pa.RecordBatch:
        """The columns that travel. Ids are cleaned now, so that two spellings of one end up in the same slice."""
        columns = {name: self._travelling(name, table.columns[name].raw) for name in self.columns}
        return pa.record_batch({PLACE: table.places, **columns})

    def variants(self, rows: pa.Table) -> tuple[Variants, Report]:
        """`rows` hold whole cases, in the order that breaks ties in time."""
        table = Table("", {name: Column(rows[name]) for name in self.columns}, np.asarray(rows[PLACE]), self.unit)
        assembly = Assembly(table, self.mapping, self.options, self.name, self.orders)
        try:
            variants, refusal = assembly.cases()[0], None
        except InputError as error:
            variants, refusal = Variants.from_traces({}), error.with_traceback(None)
        return variants, Report(
            notes=assembly.notes,
            refusal=refusal,
            time_faults=assembly.time_faults,
            reaches=assembly.times.reaches if assembly.times else {},
            orders=assembly.times.orders if assembly.times else (),
            kinds_seen=assembly.kinds_seen,
            unmerged=assembly.kind is None,
            steps=assembly.steps if self.unit else Counter(),
        )

    def _columns_of(self, *roles: str) -> list[str]:
        return list(dict.fromkeys(name for role in roles for name in self.mapping.roles[role]))

    def _travelling(self, name: str, cells: pa.Array) -> pa.Array:
        encoded = pa.types.is_dictionary(cells.type)
        if self.case_columns == [name]:  # 7.0 must meet 7
            ids = cleaned(cells)
            return pc.replace_substring_regex(ids, r"^(\d+)\.0$", r"\1") if pc.ends_with(ids, ".0").true_count else ids
        if name in self.case_columns or name not in (*self.time_columns, *self.name_columns):
            return cleaned(cells)
        if name in self.time_columns:  # what a number means depends on the others, so times are read slice by slice
            return cells.dictionary_decode() if encoded else cells
        column = Column(cells)
        return Column.from_codes(column.codes, column.values).raw
