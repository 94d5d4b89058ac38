"""What Spark's executors run. Rows travel between them packed by Arrow, so Spark's types never touch a value."""

import pickle
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.log.reading import shapes
from pim.log.reading.cells import whole
from pim.log.reading.formats.frames import arrow_table
from pim.log.reading.large.buckets import dealt, packed
from pim.log.reading.large.parts import BATCH_ROWS
from pim.log.reading.large.plan import PLACE, Plan, Report
from pim.log.reading.large.variant_table import traces_of
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table

DEALT = "bucket int, rows binary"
READ = "activities array<string>, cases long, bucket int, report binary"  # a variant, or the report of a bucket
MESSAGES = -1  # the bucket that carries notes and refusals in place of rows

_DEALT = pa.schema({"bucket": pa.int32(), "rows": pa.binary()})
_READ = pa.schema(
    {"activities": pa.list_(pa.string()), "cases": pa.int64(), "bucket": pa.int32(), "report": pa.binary()}
)

Batches = Iterator[pa.RecordBatch]


def plan_from_head(options: ReadOptions, name: str, columns: Sequence[str], batches: Batches) -> Batches:
    head = _table(pa.Table.from_batches(batches), columns)
    try:
        if len(head) and not shapes.holds_events(head, options, name):
            raise InputError(f"A {name} needs a row for each event of one case: reshape it, or pass its toArrow().")
        answer = pickle.dumps(Plan.from_head(head, options, name))
    except InputError as error:
        answer = pickle.dumps(_plain(error))
    yield pa.record_batch({"plan": [answer]})


def deal_pieces(plan: Plan, count: int, batches: Batches) -> Batches:
    pieces = (pickle.loads(piece) for batch in batches for piece in batch["piece"].to_pylist())
    try:
        for table in (table for piece in pieces for table in piece.tables(plan)):
            yield _dealt(plan.rows(table), plan, count)
            if table.notes:
                yield _message(Report([*table.notes]))
    except InputError as error:
        yield _message(_plain(error))


def deal_frame(plan: Plan, count: int, columns: Sequence[str], batches: Batches) -> Batches:
    for batch in _gathered(batches):
        yield _dealt(plan.rows(_table(batch, columns)), plan, count)


def read_bucket(plan: Plan, pieces: pa.Table) -> pa.Table:
    bucket, contents = pieces["bucket"][0].as_py(), pieces["rows"].to_pylist()
    if bucket == MESSAGES:
        return _reports(bucket, contents)
    rows = pa.concat_tables(pa.ipc.open_stream(content).read_all() for content in contents).combine_chunks()
    variants, report = plan.variants(rows.take(_ranking(rows, plan)))
    report = replace(report, refusal=report.refusal and _plain(report.refusal))
    nothing = pa.nulls(len(variants))
    found = pa.table([traces_of(variants), variants.counts, nothing, nothing], _READ.names).cast(_READ)
    return pa.concat_tables([found, _reports(bucket, [pickle.dumps(report)])])


def _ranking(rows: pa.Table, plan: Plan) -> pa.Array:
    """A file's rows by their place. A DataFrame's by all that they hold, so that their arrival decides nothing."""
    keys = [PLACE] if plan.unit else [*plan.name_columns, *plan.columns]
    columns = {key: whole(rows[key]) for key in keys}
    plain = [cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells for cells in columns.values()]
    names = [str(number) for number in range(len(plain))]
    return pc.sort_indices(pa.table(plain, names), [(name, "ascending") for name in names])


def _gathered(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Spark's batches are too small to deal into many buckets."""
    waiting: list[pa.RecordBatch] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) >= BATCH_ROWS:
            yield pa.Table.from_batches(waiting)
            waiting = []
    if waiting:
        yield pa.Table.from_batches(waiting)


def _table(rows: pa.Table, columns: Sequence[str]) -> Table:
    """With no unit and no places, as the rows of a DataFrame have no numbers."""
    return replace(arrow_table(rows.rename_columns(columns)), places=np.zeros(len(rows), np.int64), unit="")


def _dealt(rows: pa.RecordBatch, plan: Plan, count: int) -> pa.RecordBatch:
    pieces = {bucket: piece for bucket, piece in enumerate(dealt(rows, plan.case_columns, count)) if len(piece)}
    return pa.record_batch([list(pieces), [packed(pa.table(piece)).to_pybytes() for piece in pieces.values()]], _DEALT)


def _message(content: Report | InputError) -> pa.RecordBatch:
    return pa.record_batch([[MESSAGES], [pickle.dumps(content)]], _DEALT)


def _reports(bucket: int, reports: Sequence[bytes]) -> pa.Table:
    return pa.Table.from_pylist([{"bucket": bucket, "report": report} for report in reports], _READ)


def _plain(error: InputError) -> InputError:
    """Its subclasses cannot be unpickled."""
    return InputError(str(error))
