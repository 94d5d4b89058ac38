"""How a log is read in slices of whole cases, on this machine and in Spark alike.

DuckDB or Spark sorts the rows by their case, and each slice then goes through the ordinary reader's rules.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.errors import InputError
from pim.log.event_log import EventLog
from pim.log.event_table import POSITION
from pim.log.reading import damage
from pim.log.reading.assembling import Assembly, mapping_columns, no_usable_events
from pim.log.reading.cells import TEXT, cleaned, whole
from pim.log.reading.columns.roles import Mapping, guess
from pim.log.reading.facts import Facts, check_times, decide, on_dates, on_order
from pim.log.reading.identities import WHOLE_NUMBER
from pim.log.reading.notes import Note, worded
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Column, Table
from pim.log.variants import Variants, group_traces, offsets_of

HEAD_ROWS = 100_000  # from which the columns are guessed
SLICE_ROWS = 250_000
LEAST_WAITING = 5_000_000  # events
KEY, PLACE = "key", "place"  # the columns that rows are sorted by; the others are called c0, c1 and so on


@dataclass
class Report:
    """What slices show besides their variants."""

    notes: list[Note] = field(default_factory=list)
    facts: Facts = field(default_factory=Facts)


@dataclass(frozen=True)
class Plan:
    name: str
    mapping: Mapping
    options: ReadOptions
    unit: str  # "line" or "row"; none where rows have no order
    types: dict[str, pa.DataType]  # of the columns that are needed, those with names first
    facts: Facts  # of the first rows, or after a first pass of the whole log

    @classmethod
    def from_head(cls, head: Table, options: ReadOptions, name: str) -> "Plan":
        """Guess the columns from the first rows, and refuse at once what those show to be hopeless."""
        if not len(head):
            raise InputError(f"{name} has no events.")
        mapping = guess(head, options)
        assembly, roles = Assembly(head, mapping, options, name), mapping.roles
        assembly.variants()
        needed = [name for role in ("activity", "transition", *roles) if role != "resource" for name in roles[role]]
        others = [mapping.instance, mapping.zone, POSITION]
        kinds = {name: head.columns[name].raw.type for name in [*needed, *others] if name and name in head.columns}
        times = {*roles["timestamp"], *roles["start_timestamp"]}
        types = {name: kind if name in times and _is_instant(kind) else TEXT for name, kind in kinds.items()}
        return cls(name, mapping, options, head.unit, types, assembly.facts)

    @property
    def schema(self) -> pa.Schema:
        """Rows travel as text and whole numbers, so that no other program's types touch a value."""
        kinds = {f"c{place}": TEXT if kind == TEXT else pa.int64() for place, kind in enumerate(self.types.values())}
        return pa.schema({KEY: TEXT, PLACE: pa.int64(), **kinds})

    def rows(self, table: Table) -> pa.RecordBatch:
        """All spellings of an id get one key. Rows with no id are spread over many, as there may be any number."""
        raw = {name: table.columns[name].raw for name in self.types}
        cells = {
            name: cleaned(raw[name]) if kind == TEXT else raw[name].cast(pa.int64())
            for name, kind in self.types.items()
        }
        ids = [pc.replace_substring_regex(cells[name], WHOLE_NUMBER, r"\1") for name in self.mapping.roles["case"]]
        key = pc.binary_join_element_wise(*ids, pa.scalar("", TEXT), null_handling="replace")
        if (blank := pc.equal(key, "")).true_count:
            key = pc.if_else(blank, pa.array(np.arange(len(table))).cast(TEXT), key)
        return pa.record_batch([key, table.places.astype(np.int64), *cells.values()], self.schema)

    def read(self, batches: Iterable[pa.RecordBatch], report: Report) -> Variants:
        """Read rows that are sorted by their key. Slices are added up once they outweigh the sum so far."""
        total, waiting = Variants.from_traces({}), []
        for rows in _whole_cases(batches):
            cells = zip(self.types.items(), rows.columns[2:], strict=True)
            columns = {name: Column(whole(column).cast(kind)) for (name, kind), column in cells}
            table = Table("", columns, np.asarray(rows[PLACE]), self.unit)
            assembly = Assembly(table, self.mapping, self.options, self.name, self.facts)
            waiting.append(assembly.variants())
            report.notes += assembly.notes
            report.facts.add(assembly.facts)
            if sum(len(each.events) for each in waiting) > max(LEAST_WAITING, len(total.events)):
                total, waiting = _merged([total, *waiting]), []
        return _merged([total, *waiting])


def whole_log(plan: Plan, run: Callable[[Plan, Report], Variants], notes: Sequence[str], last_note: str) -> EventLog:
    """`run` reads every slice. It is called again if the whole log calls for other decisions than its first rows."""
    options = plan.options
    variants = run(plan, report := Report())
    while decide(report.facts, options) != decide(plan.facts, options):
        plan = replace(plan, facts=report.facts)
        variants = run(plan, report := Report())
    check_times(report.facts, options, plan.mapping.time_columns)
    if not len(variants):
        raise no_usable_events(plan.name, worded(report.notes))
    limits.check(len(variants.activities), limits.ACTIVITIES, plan.name, "different activities")
    remarks = [*on_dates(report.facts, options), *on_order(report.facts, options), *damage.on_log(variants)]
    told = worded([*notes, *plan.mapping.notes, *report.notes, *remarks, last_note])
    return EventLog(plan.name, variants, None, mapping_columns(plan.mapping.roles), told)


def _is_instant(kind: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_duration(kind))


def _whole_cases(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    waiting: list[pa.RecordBatch] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) >= SLICE_ROWS:
            rows = pa.Table.from_batches(waiting)
            cut = pc.index(rows[KEY], rows[KEY][-1]).as_py()
            cut = cut or (len(rows) if len(rows) > 2 * limits.TRACE_LENGTH else 0)  # such a case is refused
            waiting = rows[cut:].to_batches()
            if cut:
                yield rows[:cut]
    if sum(map(len, waiting)):
        yield pa.Table.from_batches(waiting)


def _merged(slices: Sequence[Variants]) -> Variants:
    codes: dict[str, int] = {}
    events = [
        np.array([codes.setdefault(name, len(codes)) for name in each.activities], np.int32)[each.events]
        for each in slices
    ]
    offsets = offsets_of(np.concatenate([each.lengths for each in slices]))
    counts = np.concatenate([each.counts for each in slices])
    return group_traces(list(codes), np.concatenate(events), offsets, counts)[0]
