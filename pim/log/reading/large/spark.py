"""Events to variants in Apache Spark. pyspark is an optional extra, so it is imported late.

Executors deal rows into buckets of whole cases, Spark brings each bucket together, and an executor reads it by the
ordinary rules. Spark then adds up the variants. Only those, and the buckets' reports, reach the driver.
"""

import pickle
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from pim.base.errors import InputError
from pim.base.wording import named, quoted
from pim.log.event_log import EventLog
from pim.log.reading.large import spark_tasks as tasks
from pim.log.reading.large.buckets import bucket_count
from pim.log.reading.large.plan import HEAD_ROWS, Plan, Report
from pim.log.reading.large.sources import source_of
from pim.log.reading.large.spark_session import plain_errors, spark_session
from pim.log.reading.large.summing import whole_log
from pim.log.reading.large.variant_table import NO_DETAILS, variants_in
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import unique_names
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


def is_spark_frame(source: object) -> bool:
    """Whoever holds a Spark DataFrame has imported pyspark, so this need not."""
    sql = sys.modules.get("pyspark.sql")
    return sql is not None and isinstance(source, sql.DataFrame)


def read_in_spark(path: Path, options: ReadOptions, name: str, master: str) -> EventLog | None:
    """None unless the log is Parquet or CSV. The executors must see it under the same path."""
    source = source_of(path, options, name, any_size=True)
    if source is None:
        return None
    plan = Plan.from_head(source.head, options, name)
    pieces = [pickle.dumps(piece) for piece in source.pieces(plan)]
    with spark_session(master) as session:
        rows = session.createDataFrame([(piece,) for piece in pieces], "piece binary").repartition(len(pieces))
        deal = partial(tasks.deal_pieces, plan, bucket_count(source.rows))
        return whole_log(plan, partial(_pass, rows.mapInArrow(deal, tasks.DEALT)), source.notes, ONLY_VARIANTS)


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

    def mapped(rows: Any, columns: Sequence[str], task: Callable[..., Any], schema: str) -> Any:
        return rows.select(*(aliases[name] for name in columns)).mapInArrow(partial(task, columns), schema)

    with plain_errors():
        if not aliases or not (rows := frame.count()):
            raise InputError(f"The {NAME} has no events.")
        # Chosen by their content, as the partitioning must not decide even a guess.
        ranking = [*(aliases[name] for name in order), xxhash64(*aliases.values())]
        head = numbered.orderBy(*ranking).limit(HEAD_ROWS).coalesce(1)
        guess = partial(tasks.plan_from_head, options, NAME)
        (answer,) = mapped(head, list(aliases), guess, "plan binary").collect()
        plan = _opened(answer.plan)
        if not plan.time_columns:
            raise InputError(f"The {NAME} has no times and no order of rows: name a column with timestamp= or order=.")
        deal = partial(tasks.deal_frame, plan, bucket_count(rows))
        dealt = mapped(numbered, plan.columns, deal, tasks.DEALT)
        return whole_log(plan, partial(_pass, dealt), [] if plan.mapping.roles["order"] else [NO_ORDER], ONLY_VARIANTS)


def _pass(dealt: Any, plan: Plan) -> tuple[Variants, list[Report]]:
    from pyspark.sql.functions import sum as total

    read = dealt.groupBy("bucket").applyInArrow(lambda pieces: tasks.read_bucket(plan, pieces), tasks.READ)
    found = read.groupBy("activities", "bucket", "report").agg(total("cases").alias("cases")).toArrow()
    reported = pc.is_valid(found["report"])
    reports = [_opened(report) for report in found.filter(reported).sort_by("bucket")["report"].to_pylist()]
    variants = found.filter(pc.invert(reported))
    return variants_in(variants["activities"], variants["cases"]), reports


def _opened(message: bytes) -> Any:
    content = pickle.loads(message)  # from this job's own tasks
    if isinstance(content, InputError):
        raise content
    return content
