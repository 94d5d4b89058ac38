"""Putting the rows of a table in the order of their traces."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pim.log.reading import lifecycle
from pim.log.reading.columns.order_column import ranks
from pim.log.reading.facts import BACKWARD, FORWARD, SHUFFLED, Facts
from pim.log.reading.table import Column
from pim.log.reading.times.dates import DAY, NONE
from pim.log.reading.times.row_times import Times

SLICE_ROWS = 250_000  # few enough to be sorted in the processor's cache


class Events(NamedTuple):
    rows: np.ndarray
    start_rows: np.ndarray | None  # where starts are merged: the row of each event's start, or -1


class Ordering:
    """Orders each case by time, then by the order columns, then by start time, and last as the file lists it.

    `kind` and `instance` are given where starts and completes are merged.
    """

    def __init__(self, case: np.ndarray, activity: np.ndarray, times: Times | None, order: list[Column]) -> None:
        self.case, self.activity, self.times = case, activity, times
        self.ranks = [ranks(column) for column in reversed(order)]
        self.kind: np.ndarray | None = None
        self.instance: np.ndarray | None = None
        self.moved: list[np.ndarray] = []  # the rows that took their time of day from the row before

    def slices(self, usable: np.ndarray, backwards: bool) -> list[np.ndarray]:
        """Return the rows in slices of whole cases. Each case is in the order that holds where times say nothing."""
        pairs = self.case.astype(np.int64)
        pairs <<= 32
        pairs |= np.arange(len(pairs), dtype=np.uint32)
        pairs[~usable] = -1
        pairs.sort()  # far quicker than sorting indices
        pairs = pairs[np.searchsorted(pairs, 0) :]
        cuts = np.unique(np.searchsorted(pairs, pairs[SLICE_ROWS::SLICE_ROWS] >> 32 << 32))
        slices = np.split(pairs.astype(np.int32), cuts)
        if self.ranks or backwards:
            keys = (
                [-rows if backwards else rows, *(each[rows] for each in self.ranks), self.case[rows]] for rows in slices
            )
            return [rows[_sorting(key)] for rows, key in zip(slices, keys, strict=True)]
        return slices

    def count_directions(self, rows: np.ndarray, facts: Facts) -> None:
        """Record how often the time rises and falls from a row to the next of its case."""
        assert self.times
        times, shown, case = self.times.completed[rows], self.times.shown(rows), self.case[rows]
        # Midnight may stand for any time of the day, so times count only among the others, and days among all.
        for values, counting in ((times, (times != NONE) & (shown % DAY != 0)), (shown // DAY, times != NONE)):
            steps = np.diff(values[counting])[np.diff(case[counting]) == 0]
            facts.counts.update({FORWARD: int((steps > 0).sum()), BACKWARD: int((steps < 0).sum())})

    def events(self, rows: np.ndarray, place: Callable[[np.ndarray], np.ndarray], facts: Facts) -> Events:
        """Order a slice. `place` gives the times to sort its rows by."""
        keys = [each[rows] for each in self.ranks]
        if self.times:
            times = place(rows)
            is_timed = times == self.times.completed[rows]
            if self.times.started is not None:
                started = self.times.started[rows]
                keys.insert(0, np.where((started == NONE) | ~is_timed, times, started))
            if (nanoseconds := self.times.end.nanoseconds[rows]).any():
                keys.append(nanoseconds)
            keys.append(times)
        order = _sorting([*keys, self.case[rows]])
        rows, keys, start_rows = rows[order], [key[order] for key in keys], None
        if self.kind is not None:
            instance = None if self.instance is None else self.instance[rows]
            moments = keys[-1] if self.times else None
            stays, starts = lifecycle.merge(self.case[rows], self.activity[rows], self.kind[rows], instance, moments)
            kept = np.flatnonzero(stays)
            if moments is not None:
                keys.insert(0, np.where(starts < 0, moments, moments[starts]))
                kept = kept[_sorting([key[kept] for key in (*keys, self.case[rows])])]
            start_rows = np.where(starts < 0, -1, rows[starts])[kept]
            rows, keys = rows[kept], [key[kept] for key in keys]
        if self.times:
            steps = np.diff(self.case[rows]) == 0
            tied = np.all([steps, np.diff(self.activity[rows]) != 0, *(np.diff(key) == 0 for key in keys)], axis=0)
            facts.counts.update(steps=int(steps.sum()), tied=int(tied.sum()))
        return Events(rows, start_rows)

    def exact_times(self, rows: np.ndarray) -> np.ndarray:
        """Return the times to sort XES by. A case in which some event has no time stays as it is listed."""
        assert self.times
        times, case = self.times.completed[rows], self.case[rows]
        return np.where(np.isin(case, case[times == NONE]), np.arange(len(rows)), times)

    def inferred_times(self, rows: np.ndarray, direction: str | None, facts: Facts) -> np.ndarray:
        """Return the times to sort a table by. An event with no time, or no time of day, stays behind the row before.

        Many programs write a date alone as midnight, so that counts as one too where the file is sorted.
        """
        assert self.times
        times, shown, case = self.times.completed[rows], self.times.shown(rows), self.case[rows].astype(np.int64)
        timed = times != NONE
        dateless = timed & (self.times.end.dateless[rows] if direction in (None, SHUFFLED) else shown % DAY == 0)
        if dateless.any() and (clocked := timed & ~dateless).any():
            day = (case << 32) + shown // DAY
            facts.counts["dateless"] += int(np.isin(day[dateless], day[clocked]).sum())
            before = _latest(clocked)
            moved = dateless & clocked[before] & (day[before] == day) & (direction in (None, FORWARD))
            self.times.completed[rows[moved]] = times[moved] = times[before[moved]]
            self.moved.append(rows[moved])
        before = _latest(timed)
        return np.where(case[before] == case, times[before], NONE)


def _latest(marked: np.ndarray) -> np.ndarray:
    """Return for each place the last marked one up to it, or 0."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def _sorting(keys: list[np.ndarray]) -> np.ndarray:
    """Sort stably, by the last key first. Most files are sorted already, which is quicker to see than to redo."""
    rising = np.ones(max(len(keys[0]) - 1, 0), bool)
    for key in keys:
        rising = (key[1:] > key[:-1]) | (key[1:] == key[:-1]) & rising
    return np.arange(len(keys[0])) if rising.all() else np.lexsort(keys)
