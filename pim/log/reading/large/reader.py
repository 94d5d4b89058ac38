"""Events to variants on one machine, beyond its memory. DuckDB sorts the rows by case in the temporary folder."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.log.event_log import EventLog
from pim.log.reading.large import plan as plans
from pim.log.reading.large.plan import KEY, PLACE, Plan, Report, whole_log
from pim.log.reading.large.sources import source_of
from pim.log.reading.large.variant_table import NO_DETAILS
from pim.log.reading.options import ReadOptions
from pim.log.variants import Variants

MEMORY_LIMIT = "600MB"  # of DuckDB
ONLY_VARIANTS = f"The log is so large that only its variants are kept: {NO_DETAILS}"


def read_variants(path: Path, options: ReadOptions, name: str, progress: Progress) -> EventLog | None:
    """Return None for a log that cannot be read in slices. An exception from `progress` cancels."""
    if (source := source_of(path, options, name)) is None:
        return None
    plan, notes, done = Plan.from_head(source.head, options, name), list(source.notes), 0

    def counted(batch: pa.RecordBatch) -> pa.RecordBatch:
        nonlocal done
        done += len(batch)
        progress(min(done / max(2 * source.rows, 1), 1))
        return batch

    with _database() as database:
        database.from_arrow(plan.schema.empty_table()).create("events")
        for table in (table for piece in source.pieces for table in piece.tables(plan.types)):
            database.from_arrow(pa.table(counted(plan.rows(table)))).insert_into("events")
            notes += table.notes

        def run(plan: Plan, report: Report) -> Variants:
            rows = database.sql(f"SELECT * FROM events ORDER BY {KEY}, {PLACE}").to_arrow_reader(plans.SLICE_ROWS)
            return plan.read(map(counted, rows), report)

        return whole_log(plan, run, notes, ONLY_VARIANTS)


@contextmanager
def _database() -> Iterator[Any]:
    import duckdb

    try:
        with tempfile.TemporaryDirectory(prefix="pim-") as folder:
            settings: dict[str, Any] = {"temp_directory": folder, "memory_limit": MEMORY_LIMIT}
            with duckdb.connect(config=settings | {"autoinstall_known_extensions": False, "threads": 2}) as database:
                database.execute("SET enable_progress_bar = false")
                yield database
    except (OSError, duckdb.IOException, duckdb.OutOfMemoryException) as error:
        raise InputError(
            f"This log is sorted in the temporary folder {tempfile.tempdir or ''}, which failed, as it does when the "
            "disk is full: free some space there, or name another folder in the environment variable TMPDIR."
        ) from error
    except RuntimeError as error:
        raise (KeyboardInterrupt if "Query interrupted" in str(error) else error) from None
