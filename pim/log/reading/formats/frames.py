"""Tables that come with typed columns: pandas, Polars, Arrow, Parquet and the logs of pm4py."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.cells import TEXT
from pim.log.reading.table import Column, Table, Traces, unique_names

PANDAS_INDEX = "__index_level_0__"  # what pandas calls an index with no name in Arrow and Parquet


def object_table(source: Any, name: str, most_rows: int | None) -> Table:
    """From a table in memory. Other libraries are known by what their objects offer, so none is imported."""
    if isinstance(getattr(source, "relations", None), pd.DataFrame):  # pm4py's OCEL
        source = source.relations
    if isinstance(source, pd.DataFrame):
        return frame_table(source.iloc[:most_rows], name)
    if hasattr(source, "collect_schema") and hasattr(source, "collect"):  # Polars' LazyFrame
        source = source.collect()
    if hasattr(source, "__arrow_c_stream__"):
        if isinstance(source, pa.RecordBatch):
            source = pa.Table.from_batches([source])
        try:
            table = source if isinstance(source, pa.Table) else pa.table(source)
        except pa.ArrowInvalid as error:  # such as Polars' Int128
            raise InputError(f"{name} has a column of a type that Arrow lacks: drop it or cast it to text.") from error
        limits.check_table(len(table), table.num_columns, name)
        return arrow_table(table[:most_rows], "DataFrame")
    if hasattr(source, "classifiers") and hasattr(source, "omni_present"):  # pm4py's EventLog and EventStream
        return _pm4py_table(list(source), name)
    raise TypeError(
        "A log is read from a path, a DataFrame of pandas, Polars or Spark, an Arrow table or a log of pm4py, "
        f"not from a {type(source).__name__}."
    )


def _pm4py_table(items: list[Any], name: str) -> Table:
    if not items or not hasattr(items[0], "attributes"):
        return frame_table(pd.DataFrame([dict(event) for event in items], dtype=object), name)
    table = frame_table(pd.DataFrame([dict(event) for trace in items for event in trace], dtype=object), name)
    of_traces = frame_table(pd.DataFrame([dict(trace.attributes) for trace in items], dtype=object), name)
    of_row = np.repeat(np.arange(len(items)), [len(trace) for trace in items])
    table.unit, table.traces = "event", Traces(of_row, len(items), of_traces.columns)
    return table


def arrow_table(table: pa.Table, kind: str = "Parquet") -> Table:
    names = unique_names(table.column_names)
    columns = {name: Column(cells) for name, cells in zip(names, table.columns, strict=True)}
    index = columns.get(PANDAS_INDEX)
    if index and not pa.types.is_temporal(index.raw.type):  # row numbers
        del columns[PANDAS_INDEX]
    return Table(kind, columns, np.arange(1, len(table) + 1))


def frame_table(frame: pd.DataFrame, name: str) -> Table:
    limits.check_table(len(frame), len(frame.columns), name)
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    if frame.index.names == [None] and isinstance(frame.index, pd.DatetimeIndex | pd.TimedeltaIndex):
        frame = frame.rename_axis(PANDAS_INDEX)
    if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(levels)
    names = [" ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in frame.columns]
    return arrow_table(pa.table([_arrow(column) for _, column in frame.items()], names), "DataFrame")


def parquet_table(data: bytes, name: str) -> Table:
    try:
        with pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True) as file:
            about = file.metadata
            limits.check_table(about.num_rows, about.num_columns, name)
            size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
            limits.check(size, limits.TABLE_BYTES, name, "bytes for a table that is read into memory")
            texts = [field.name for field in file.schema_arrow if field.type in (pa.string(), TEXT, pa.binary())]
        table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts, page_checksum_verification=True).read()
        table.validate(full=True)
        return arrow_table(table)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{name} is a Parquet file that is damaged or cut short: export it again.") from error


def _arrow(column: pd.Series) -> pa.Array | pa.ChunkedArray:
    # Arrow would take the offset of the first datetime object for all that have none, and cut times off among dates.
    if column.dtype != object or pd.api.types.infer_dtype(column) in ("string", "integer", "floating", "bytes"):
        try:
            array = pa.array(column, from_pandas=True)
            if not isinstance(array.type, pa.BaseExtensionType):
                return array
        except (pa.ArrowException, OverflowError, UnicodeError, TypeError):
            pass
    return pa.array([None if blank else _text(cell) for cell, blank in zip(column, column.isna(), strict=True)], TEXT)


def _text(cell: object) -> str:
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    return text.encode("utf-8", "backslashreplace").decode()
