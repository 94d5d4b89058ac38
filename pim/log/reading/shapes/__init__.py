"""Tables whose rows are not the events of one case each, and how they become such tables."""

from pim.log.event_table import POSITION
from pim.log.reading.options import ReadOptions
from pim.log.reading.shapes import case_rows, first_row_ids, objects, trace_rows
from pim.log.reading.table import Table


def as_events(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions]:
    """Return the table with a row for each event, and the options with the columns that this has settled.

    A table that has this shape already is returned itself.
    """
    if not table.traces and POSITION not in table.columns:
        for shape in (trace_rows, objects, first_row_ids, case_rows):
            if reshaped := shape.as_events(table, options, name):
                return reshaped
    return table, options


def holds_events(table: Table, options: ReadOptions, name: str) -> bool:
    return as_events(table, options, name)[0] is table
