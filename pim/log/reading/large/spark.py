"""Events to variants in Apache Spark. pyspark is an optional extra, so it is imported late.

Spark sorts the rows by case, and its executors read them by the ordinary rules. Only variants and notes come back.
"""

import pickle
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.base.wording import named, quoted
from pim.log.event_log import EventLog
from pim.log.reading import shapes
from pim.log.reading.cells import TEXT
from pim.log.reading.formats.frames import arrow_table
from pim.log.reading.large.plan import HEAD_ROWS, KEY, PLACE, Plan, Report, whole_log
from pim.log.reading.large.sources import source_of
from pim.log.reading.large.spark_session import plain_errors, spark_session
from pim.log.reading.large.variant_table import NO_DETAILS, traces_of, variants_in
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table, unique_names
from pim.log.variants import Variants

NAME = "Spark DataFrame"
ONLY_VARIANTS = f"Spark handed on only the variants of the log: {NO_DETAILS}"
NO_ORDER = (
    "A Spark DataFrame has no order of rows, so events at the same time are ordered by activity name; "
    "order= names a column that decides instead."
)
# Spark can neither hash nor hand to Arrow some of the others, such as VARIANT and intervals of months.
PLAIN_TYPES = {
    *("string", "char", "varchar", "binary", "boolean", "byte", "short", "integer", "long", "float", "double"),
    *("decimal", "date", "time", "timestamp", "timestamp_ntz", "daytimeinterval"),
}
# A row that a task returns is a variant, or else a message: a pickled report or refusal.
_RESULT = pa.schema({"activities": pa.list_(pa.string()), "cases": pa.int64(), "message": pa.binary()})

Batches = Iterator[pa.RecordBatch]


def is_spark_frame(source: object) -> bool:
    """Whoever holds a Spark DataFrame has imported pyspark, so this need not."""
    sql = sys.modules.get("pyspark.sql")
    return sql is not None and isinstance(source, sql.DataFrame)


def read_in_spark(path: Path, options: ReadOptions, name: str, master: str) -> EventLog | None:
    """Return None unless the log is Parquet or CSV. The executors must see it under the same path."""
    if (source := source_of(path, options, name)) is None:
        return None
    plan, pieces = Plan.from_head(source.head, options, name), [(pickle.dumps(piece),) for piece in source.pieces]
    with spark_session(master) as session:
        tasks = session.createDataFrame(pieces, "piece binary").repartition(len(pieces))
        rows = _mapped(tasks, partial(_rows_of_pieces, plan), _travelling(plan))
        return whole_log(plan, partial(_pass, rows), source.notes, ONLY_VARIANTS)


def read_spark_frame(frame: Any, options: ReadOptions) -> EventLog:
    from pyspark.sql.functions import xxhash64

    if frame.isStreaming:
        raise InputError("A streaming DataFrame has no end, so it cannot be read as a log.")
    if unknown := [name for name in options.order or () if name not in frame.columns]:
        raise InputError(f"There is no order column {quoted(unknown[0])}, only {named(frame.columns, most=20)}.")
    names = unique_names(frame.columns)
    order = [names[frame.columns.index(name)] for name in options.order or ()]
    # Spark reads dots and backticks in a name as syntax, so the columns go by number.
    numbered = frame.toDF(*(f"c{number}" for number in range(len(names))))
    fields = zip(names, numbered.schema.fields, strict=True)
    aliases = {name: field.name for name, field in fields if field.dataType.typeName() in PLAIN_TYPES}
    if not aliases.keys() >= set(order):
        raise InputError(f"The order column {named(order)} must hold numbers, times or text.")
    with plain_errors():
        # The first rows are chosen by their content, as the partitioning must not decide even a guess.
        ranking = [*(aliases[name] for name in order), xxhash64(*aliases.values())] if aliases else []
        first = numbered.select(*aliases.values()).orderBy(*ranking).limit(HEAD_ROWS).toArrow() if aliases else []
        if not len(first):
            raise InputError(f"The {NAME} has no events.")
        if not shapes.holds_events(head := _table(first, list(aliases)), options, NAME):
            raise InputError(f"A {NAME} needs a row for each event of one case: reshape it, or pass its toArrow().")
        plan = Plan.from_head(head, options, NAME)
        if not (plan.mapping.time_columns or plan.mapping.roles["order"]):
            raise InputError(f"The {NAME} has no times and no order of rows: name a column with timestamp= or order=.")
        needed = numbered.select(*(aliases[name] for name in plan.types))
        rows = _mapped(needed, partial(_rows_of_frame, plan), _travelling(plan))
        return whole_log(plan, partial(_pass, rows), [] if plan.mapping.roles["order"] else [NO_ORDER], ONLY_VARIANTS)


def _pass(rows: Any, plan: Plan, report: Report) -> Variants:
    """A DataFrame's rows have no place, and are sorted by all that they hold, so that their arrival decides nothing."""
    from pyspark.sql.functions import count, sum

    in_order = rows.repartition(KEY).sortWithinPartitions(*([KEY, PLACE] if plan.unit else plan.schema.names))
    results = _mapped(in_order, partial(_read, plan), _RESULT).groupBy("activities", "message")
    found = results.agg(sum("cases").alias("cases"), count("*").alias("copies")).toArrow()
    is_message = pc.is_valid(found["message"])
    for row in found.filter(is_message).sort_by("message").to_pylist():
        if isinstance(message := pickle.loads(row["message"]), InputError):  # from this job's own tasks
            raise message
        for _ in range(row["copies"]):
            report.notes += message.notes
            report.facts.add(message.facts)
    variants = found.filter(pc.invert(is_message))
    return variants_in(variants["activities"], variants["cases"])


def _travelling(plan: Plan) -> pa.Schema:
    kinds = {field.name: pa.string() if field.type == TEXT else field.type for field in plan.schema}
    return pa.schema({**kinds, "message": pa.binary()})


def _mapped(frame: Any, task: Callable[[Batches], Iterable[pa.RecordBatch | Report]], schema: pa.Schema) -> Any:
    from pyspark.sql.pandas.types import from_arrow_schema

    return frame.mapInArrow(partial(_run_task, task, schema), from_arrow_schema(schema))


def _run_task(
    task: Callable[[Batches], Iterable[pa.RecordBatch | Report]], schema: pa.Schema, batches: Batches
) -> Batches:
    def message(content: Report | InputError) -> pa.RecordBatch:
        return pa.RecordBatch.from_pylist([{"message": pickle.dumps(content)}], schema)

    try:
        for result in task(batches):
            if isinstance(result, Report):
                yield message(result)
            else:
                yield result.append_column("message", pa.nulls(len(result))).cast(schema)
    except InputError as error:
        yield message(InputError(str(error)))  # its subclasses cannot be unpickled


def _rows_of_pieces(plan: Plan, batches: Batches) -> Iterator[pa.RecordBatch | Report]:
    for piece in (pickle.loads(piece) for batch in batches for piece in batch["piece"].to_pylist()):
        for table in piece.tables(plan.types):
            yield from [plan.rows(table), *([Report([*table.notes])] if table.notes else [])]


def _rows_of_frame(plan: Plan, batches: Batches) -> Batches:
    return (plan.rows(_table(pa.table(batch), list(plan.types))) for batch in batches)


def _read(plan: Plan, batches: Batches) -> Iterator[pa.RecordBatch | Report]:
    report = Report()

    def events(batch: pa.RecordBatch) -> pa.RecordBatch:
        for message in map(pickle.loads, batch["message"].drop_null().to_pylist()):
            if isinstance(message, InputError):
                raise message
            report.notes += message.notes
        return batch.filter(batch["message"].is_null()).drop_columns("message")

    variants = plan.read(map(events, batches), report)
    yield from (pa.record_batch({"activities": traces_of(variants), "cases": variants.counts}), report)


def _table(rows: pa.Table, columns: Sequence[str]) -> Table:
    """The rows of a DataFrame have no numbers, so the table has no unit and no places."""
    return replace(arrow_table(rows.rename_columns(columns)), places=np.zeros(len(rows), np.int64), unit="")
