"""Counts and times of a log's events, in a table with two headings such as resource and activity."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from pim.log.attributes import count_cases
from pim.log.elapsed import service_seconds, wait_seconds
from pim.log.event_log import EventLog
from pim.log.selection import event_cases
from pim.log.summary import why_no_times

EVENTS, CASES, SERVICE = "events", "cases", "median_service_seconds"
WAIT, MEAN_WAIT = "median_wait_seconds", "mean_wait_seconds"


@dataclass(frozen=True, eq=False)
class Tally:
    """Each event is in the cell of its row and column, unless it lacks one. Figures are worked out on first use."""

    log: EventLog
    headings: tuple[str, str]
    rows: pd.Categorical
    columns: pd.Categorical
    earlier: np.ndarray  # for each event, the one from which it waits, or -1
    _measured: dict[str, pd.Series] = field(default_factory=dict)

    @cached_property
    def measures(self) -> list[str]:
        assert self.log.cases
        times = [WAIT, MEAN_WAIT] if self.log.cases.started is None else [SERVICE, WAIT, MEAN_WAIT]
        return [EVENTS, CASES] if why_no_times(self.log) else [EVENTS, CASES, *times]

    def measure(self, name: str) -> pd.Series:
        """Return one of the `measures` for each cell that has events, by its row and column."""
        if name not in self._measured:
            cells = np.divmod(self._cells[2], len(self.columns.categories))
            index = pd.MultiIndex([self.rows.categories, self.columns.categories], cells, names=self.headings)
            self._measured[name] = pd.Series(self._values(name), index)
        return self._measured[name]

    def table(self, measures: list[str]) -> pd.DataFrame:
        """Return a row for each cell, with the most events first."""
        table = pd.DataFrame({name: self.measure(name) for name in measures}).reset_index()
        table = table.assign(clock=self.log.clock.name) if WAIT in table else table
        return table.sort_values(EVENTS, ascending=False, kind="stable", ignore_index=True)

    def busiest(self, axis: int) -> pd.Index:
        """Return the rows (0) or the columns (1) that have events, those with the most first."""
        return self.measure(EVENTS).groupby(level=axis).sum().sort_values(ascending=False, kind="stable").index

    def grid(self, name: str, ranked_by: str | None, most_rows: int, most_columns: int) -> pd.DataFrame:
        """Lay out a measure for the busiest rows and columns, or for the rows that lead in the column `ranked_by`."""
        values, rows, columns = self.measure(name), self.busiest(0), self.busiest(1)[:most_columns]
        if ranked_by is not None:
            rows = values.xs(ranked_by, level=1).reindex(rows).sort_values(ascending=False, kind="stable").index
            columns = columns if ranked_by in columns else columns[:-1].insert(0, ranked_by)
        rows = rows[:most_rows]
        shown = values[values.index.isin(rows, level=0) & values.index.isin(columns, level=1)]
        return shown.unstack().reindex(rows, columns=columns).astype(float)

    def cases_in(self, row: str, column: str) -> np.ndarray:
        assert self.log.cases
        return np.unique(event_cases(self.log.cases)[(self.rows == row) & (self.columns == column)])

    @cached_property
    def _cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The events that are in a cell, the number of each one's cell, and each cell's place in the table."""
        events = np.flatnonzero((self.rows.codes >= 0) & (self.columns.codes >= 0))
        places = self.rows.codes.astype(np.int64) * len(self.columns.categories) + self.columns.codes
        cell, distinct = pd.factorize(places[events], sort=True)
        return events, cell, distinct

    @cached_property
    def _waits(self) -> np.ndarray:
        events = self._cells[0]
        return np.where(self.earlier[events] < 0, np.nan, wait_seconds(self.log, self.earlier[events], events))

    def _values(self, name: str) -> np.ndarray:
        events, cell, places = self._cells
        assert self.log.cases
        if name == EVENTS:
            return np.bincount(cell)
        if name == CASES:
            return count_cases(cell, event_cases(self.log.cases)[events], len(places))
        seconds = pd.Series(service_seconds(self.log, events) if name == SERVICE else self._waits)
        by_cell = seconds.groupby(pd.Categorical.from_codes(cell, places, validate=False), observed=False)
        return (by_cell.mean() if name == MEAN_WAIT else by_cell.median()).to_numpy()
