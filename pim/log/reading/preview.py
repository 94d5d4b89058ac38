"""The first rows of a source with the reader's guess at its columns, for a person to confirm or change."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.log.event_log import EventLog
from pim.log.reading import shapes
from pim.log.reading.columns.candidates import SAMPLE_ROWS
from pim.log.reading.columns.roles import TRACE_NAME, propose
from pim.log.reading.options import ROLES, ReadOptions
from pim.log.reading.reader import Source, load, name_of

SHOWN_ROWS = 50


@dataclass(frozen=True, eq=False)
class Preview:
    format: str
    rows: pd.DataFrame  # text, indexed by line or row number
    columns: tuple[str, ...] = ()
    roles: dict[str, tuple[str, ...]] = field(default_factory=lambda: dict.fromkeys(ROLES, ()))
    timezone: str | None = None
    used: dict[str, str] = field(default_factory=dict)  # as in `Table`, and so is `offered`
    offered: dict[str, tuple[str, ...]] = field(default_factory=dict)
    classifiers: tuple[str, ...] = ()


def preview(
    source: Source,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    name: str | None = None,
) -> Preview:
    """Read only the start of a large file. A role that cannot be guessed has no columns."""
    name = name or name_of(source)
    table = load(source, options, name, most_rows=SAMPLE_ROWS)
    if isinstance(table, EventLog):
        return Preview("variant table", pd.DataFrame())
    if not len(table):
        raise InputError(f"{name} has no events.")
    table, options = shapes.as_events(table, options, name)
    mapping = propose(table, options)
    roles = mapping.roles | table.made_from
    if table.traces and not roles["case"] and TRACE_NAME in table.names:
        roles["case"] = (TRACE_NAME,)
    shown = np.arange(min(len(table), SHOWN_ROWS))
    cells = {column: table.column(column).take(shown).categorical(shown) for column in table.names}
    rows = pd.DataFrame(cells, pd.Index(table.places[shown], name=table.unit)).astype("str").fillna("")
    columns = tuple(dict.fromkeys([*table.names, *roles["timestamp"]]))
    return Preview(table.format, rows, columns, roles, mapping.zone, table.used, table.offered, (*table.classifiers,))
