"""Tables that come with typed columns: pandas, Polars, Arrow and the logs of pm4py."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pim.base import limits
from pim.base.errors import InputError
from pim.log.reading.cells import TEXT
from pim.log.reading.table import Column, Table, Traces, unique_names

PANDAS_INDEX = "__index_level_0__"  # what pandas calls an index with no name in Arrow and Parquet


def object_table(source: Any, name: str, most_rows: int | None) -> Table:
    """Read a table in memory. Other libraries are known by what their objects offer, so none is imported."""
    if isinstance(getattr(source, "relations", None), pd.DataFrame):  # pm4py's OCEL
        source = relations_of(source)
    if isinstance(source, pd.DataFrame):
        return frame_table(source.iloc[:most_rows], name)
    if hasattr(source, "collect_schema") and hasattr(source, "collect"):  # Polars' LazyFrame
        source = source.collect()
    if hasattr(source, "__arrow_c_stream__"):
        try:
            table = pa.table(source)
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


def relations_of(ocel: Any) -> pd.DataFrame:
    """Return the ties between the events and the objects of pm4py's OCEL, with the attributes of the events."""
    attributes = [name for name in ocel.events if name not in ocel.relations]
    events = ocel.events.drop_duplicates(ocel.event_id_column).set_index(ocel.event_id_column)
    return ocel.relations.join(events[attributes], on=ocel.event_id_column)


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
