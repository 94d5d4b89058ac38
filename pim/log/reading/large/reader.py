"""Events to variants on one machine: deal the rows into buckets of whole cases, then read each bucket."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import pyarrow as pa

from pim.base.progress import Progress
from pim.log.event_log import EventLog
from pim.log.reading.large.buckets import Buckets, dealt
from pim.log.reading.large.plan import Plan, Report
from pim.log.reading.large.sources import Source, source_of
from pim.log.reading.large.summing import added, whole_log
from pim.log.reading.large.variant_table import NO_DETAILS
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table
from pim.log.variants import Variants

MOST_THREADS = 8
SURVEYED, DEALT = 0.1, 0.55  # shares of the time
ONLY_VARIANTS = f"The log is so large that only its variants are kept: {NO_DETAILS}"

Item = TypeVar("Item")
Result = TypeVar("Result")


def read_large(path: Path, options: ReadOptions, name: str, progress: Progress) -> EventLog | None:
    """None for a log that the ordinary reader takes. An exception from `progress` cancels."""
    source = source_of(path, options, name, lambda share: progress(share * SURVEYED))
    if source is None:
        return None
    plan = Plan.from_head(source.head, options, name)
    with Buckets(source.rows) as buckets:
        notes = _fill(buckets, source, plan, lambda share: progress(SURVEYED + share * (DEALT - SURVEYED)))

        def run(plan: Plan) -> tuple[Variants, list[Report]]:
            return _read(buckets, plan, lambda share: progress(DEALT + share * (1 - DEALT)))

        return whole_log(plan, run, [*source.notes, *notes], ONLY_VARIANTS)


def _fill(buckets: Buckets, source: Source, plan: Plan, progress: Progress) -> list[str]:
    def deal(table: Table) -> tuple[list[pa.RecordBatch], list[str]]:
        return dealt(plan.rows(table), plan.case_columns, buckets.count), table.notes

    # Load the kernel before rows fill the memory: numba brings in OpenBLAS, which waits for ever if it finds none.
    dealt(pa.record_batch({"case": pa.array(["1"], pa.large_string())}), ["case"], 1)
    notes, rows = [], 0
    tables = (table for piece in source.pieces(plan) for table in piece.tables(plan))
    with closing(_side_by_side(deal, tables)) as results:
        for pieces, found in results:
            buckets.add(pieces)
            notes += found
            rows += sum(map(len, pieces))
            progress(min(rows / max(source.rows, 1), 1))
    return notes


def _read(buckets: Buckets, plan: Plan, progress: Progress) -> tuple[Variants, list[Report]]:
    filled, reports = buckets.filled(), []

    def slices(results: Iterator[tuple[Variants, Report]]) -> Iterator[Variants]:
        for variants, report in results:
            reports.append(report)
            progress(len(reports) / (len(filled) + 1))
            yield variants

    with closing(_side_by_side(lambda bucket: plan.variants(buckets.rows(bucket)), filled)) as results:
        return added(slices(results)), reports


def _side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """Like `map`, on threads. Unlike `Executor.map`, it takes only a few items ahead."""
    threads = min(pa.cpu_count(), MOST_THREADS)
    pending: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            try:
                pending.append(pool.submit(work, item))
            except RuntimeError as error:  # no room for a thread's stack
                raise MemoryError from error
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
