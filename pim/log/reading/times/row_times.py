"""When each row happened."""

from datetime import timedelta, timezone

import numpy as np

from pim.base.wording import named, quoted
from pim.log.reading.columns.roles import Mapping
from pim.log.reading.facts import Example, Facts
from pim.log.reading.notes import Note, count_rows
from pim.log.reading.options import DATE_ORDERS, ReadOptions
from pim.log.reading.table import Table
from pim.log.reading.times.date_spellings import SHARED_ZONE_NAMES, ZONES
from pim.log.reading.times.dates import BARE, DAY, MINUTE, NONE
from pim.log.reading.times.split_times import joined_dates
from pim.log.reading.times.zones import borrowed_offsets, zone_offsets

_KIND_NOTES = {
    "clock": "holds times of day with no date, so all events count as being on one day",
    "excel": "holds numbers, which are read as Excel's dates",
    "epoch": "holds numbers, which are read as the time since 1970",
    "numbers": "holds plain numbers: they order the events, and the log has no times",
}


class Times:
    """The completion and start times of a table's rows, as microseconds in UTC, or NONE.

    One order of day and month holds for both. `read` takes it, and sets `completed`, `started` and `offsets`.
    """

    def __init__(self, table: Table, mapping: Mapping, options: ReadOptions) -> None:
        self._table, self._zone = table, mapping.zone
        self._names = [names for role in ("timestamp", "start_timestamp") if (names := mapping.roles[role])]
        self._dates = [
            joined_dates({name: table.column(name) for name in names}, options.time_format) for names in self._names
        ]
        self.end = self._dates[0]
        self.notes: list[Note] = []
        self._remarks: dict[str, np.ndarray] = {}  # what is worth saying about the marked rows

    def count_dates(self, facts: Facts) -> None:
        """Record how many dates each order of day and month can read, and the first and the last of them."""
        for order in DATE_ORDERS if any(dates.ordered for dates in self._dates) else ():
            times = np.concatenate([dates.under(order).view(np.int64) for dates in self._dates])
            known = times[times != NONE]
            facts.counts["dates", order] += len(known)
            facts.counts.update(("reach", order, int(end(known))) for end in (np.min, np.max) if len(known))

    def read(self, order: str) -> None:
        """An event that has not completed is placed by its start."""
        times, self.offsets = self._in_utc([dates.under(order).view(np.int64) for dates in self._dates])
        self.completed, self.started = times[0], times[1] if times[1:] else None
        self.impossible = self.end.date_like & ~self.end.blank & (times[0] == NONE) & self.end.ordered
        if self.end.kind in _KIND_NOTES:
            self.notes.append(f"The column {named(self._names[0])} {_KIND_NOTES[self.end.kind]}.")
        for zone in sorted({name for dates in self._dates for name in dates.zone_names} & SHARED_ZONE_NAMES):
            meaning = timezone(timedelta(minutes=ZONES[zone]))
            self.notes.append(f"{zone.upper()} can mean several time zones, and is read as {meaning}.")
        if self.started is None:
            return
        ended, started = times
        bad_end, bad_start = ((each == NONE) & ~dates.blank for each, dates in zip(times, self._dates, strict=True))
        if self._names[0][0] == self._names[1][0] and len(self._names[0]) > 1:  # one date serves both times of day
            started = np.where(self._dates[1].dateless, NONE, started)
            ended = np.where(self.end.dateless & (started != NONE), NONE, ended)
            overnight = (ended != NONE) & (ended < started)
            ended = ended + overnight * DAY
            self._remarks["An end before the start on one date, so taken to be on the next day"] = overnight
        self._remarks |= {
            "No completion time, so placed by the start time": (ended == NONE) & ~bad_end & (started != NONE),
            "A completion time that cannot be read, so placed by the start time": bad_end & (started != NONE),
            "A start time that cannot be read, so kept without one": bad_start,
            "A start time after the completion time": (started > ended) & (ended != NONE),
        }
        self.completed, self.started = np.where(ended == NONE, started, ended), started
        if self.offsets:
            self.offsets[0] = np.where(ended == NONE, self.offsets[1], self.offsets[0])

    def shown(self, rows: np.ndarray) -> np.ndarray:
        """Return the completion times of these rows as the file shows them."""
        return self.completed[rows] + (self.offsets[0][rows].astype(np.int64) * MINUTE if self.offsets else 0)

    def remarks(self, rows: np.ndarray) -> list[Note]:
        found = {what: rows[marked[rows]] for what, marked in self._remarks.items()}
        return [count_rows(self._table, kept, f"{what}:", "event") for what, kept in found.items() if len(kept)]

    def compare_orders(self, orders: tuple[str, ...], rows: np.ndarray, case: np.ndarray, facts: Facts) -> None:
        """Record what the other likely orders of day and month would change. `rows` are in the order of the traces."""
        for dates, names in zip(self._dates, self._names, strict=True):
            chosen, *others = (dates.under(order)[rows].view(np.int64) for order in orders)
            for other in others:
                known = (chosen != NONE) & (other != NONE)
                if not (shifts := np.where(known, other - chosen, 0)).any():
                    continue
                steps = (np.diff(case[rows]) == 0) & known[1:] & known[:-1]
                facts.counts["reordered"] += int((steps & (np.diff(other) < 0) & (np.diff(chosen) >= 0)).sum())
                facts.counts["other waits"] += int(np.ptp(shifts[known]) > 0)
                row = int(rows[shifts != 0].min())
                days = (
                    (order, dates.under(order)[row].astype("M8[D]").item()) for order in DATE_ORDERS if order in orders
                )
                meanings = tuple((order, f"{day.day} {day:%B %Y}") for order, day in days if day)
                facts.add_example("ambiguous", self.example(row, names)._replace(meanings=meanings))

    def example(self, row: int, names: tuple[str, ...] = ()) -> Example:
        table = self._table
        cell = " ".join(table.column(name).text(row) for name in names or self._names[0])
        return Example(int(table.places[row]), quoted(cell), table.unit and f" in {table.unit} {table.places[row]}")

    def _in_utc(self, times: list[np.ndarray]) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Also return the offsets that the times are shown with, or none if all are zero."""
        stated = offsets = [dates.offsets for dates in self._dates]
        if self.end.kind in ("numbers", "clock") or (not self._zone and all((each == BARE).all() for each in stated)):
            return times, []
        if self._zone:  # the time since 1970 is in UTC already, and is only shown in the zone
            offsets = [
                np.where((own == BARE) | (dates.kind == "epoch"), zone_offsets(self._table, self._zone, micros), own)
                for dates, own, micros in zip(self._dates, stated, times, strict=True)
            ]
        if any(((own == BARE) & (micros != NONE)).any() for own, micros in zip(offsets, times, strict=True)):
            offsets = borrowed_offsets(times, offsets)
            self.notes.append(
                "Only some times have an offset from UTC. The others get that of the same event, or else of the "
                "next time that has one; --timezone changes that."
            )
        offsets = [np.where(own == BARE, np.int16(0), own) for own in offsets]
        if not any(own.any() for own in offsets):
            return times, []
        for micros, own, found in zip(times, stated, offsets, strict=True):
            bare = np.flatnonzero((own == BARE) & (micros != NONE))
            micros[bare] -= found[bare].astype(np.int64) * MINUTE
        return times, offsets
