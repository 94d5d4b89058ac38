"""When each row happened, and what to do with a row whose time cannot be read."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pim.base.errors import ChoiceNeeded
from pim.base.wording import named, quoted
from pim.log.reading.notes import Note, count_rows
from pim.log.reading.options import DATE_ORDERS, ReadOptions
from pim.log.reading.table import Table
from pim.log.reading.times.date_spellings import SHARED_ZONE_NAMES
from pim.log.reading.times.split_times import joined_dates
from pim.log.reading.times.unusable import Example, TimeFaults

NAT = np.datetime64("NaT", "us")

_KIND_NOTES = {
    "clock": "holds times of day with no date, so all events count as being on one day",
    "excel": "holds numbers, which are read as Excel's dates",
    "epoch": "holds numbers, which are read as the time since 1970",
    "numbers": "holds plain numbers: they order the events, and the log has no times",
}


class Reach(NamedTuple):
    """How many dates an order of day and month can read, and the first and last of them."""

    dates: int
    first: int
    last: int


class Times:
    """The completion and start times of a table's rows. One order of day and month holds for both.

    `orders` are the likely ones, where they are known from more rows than these.
    """

    def __init__(
        self,
        table: Table,
        end: tuple[str, ...],
        start: tuple[str, ...],
        options: ReadOptions,
        orders: tuple[str, ...] = (),
    ) -> None:
        self._table, self._options = table, options
        self._names = [end, start] if end and start else [end or start]
        self._dates = [joined_dates({name: table.column(name) for name in names}) for names in self._names]
        self._one_date = len(self._names) > 1 and end[0] == start[0] and end != start
        self.are_dates = self._dates[0].kind != "numbers"
        self.nanoseconds = self._dates[0].nanoseconds
        self.reaches = {} if options.date_order else self._reaches()  # empty where there is nothing to choose
        self.orders = orders or likely_orders(self.reaches) or (options.date_order or DATE_ORDERS[0],)

    def completed(self, order: str) -> np.ndarray:
        """An event that has not completed is placed by its start."""
        ended, started = self._ended(order), self.started(order)
        return ended if started is None else np.where(np.isnat(ended), started, ended)

    def started(self, order: str) -> np.ndarray | None:
        if len(self._dates) == 1:
            return None
        start = self._dates[1]
        if self._one_date and start.blank_clock is not None:
            return np.where(start.blank_clock, NAT, start.under(order))
        return start.under(order)

    def faults(self, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray, TimeFaults]:
        """Marks the usable rows that have no time, and those whose time cannot be read."""
        end, places = self._dates[0], self._table.places
        missing = np.isnat(self.completed(self.orders[0])) & usable
        if end.ordered and not self._options.skip_bad_times:  # a start must not hide that day and month are mixed
            missing |= usable & end.date_like & ~end.blank & np.isnat(end.under(self.orders[0]))
        blank, bad = missing & end.blank, missing & ~end.blank
        first_blank = first_bad = None
        if blank.any() and not self._table.traces:
            row = int(blank.argmax())
            first_blank = Example(True, int(places[row]), self._where(row))
        if bad.any():
            telling = bad & end.date_like & end.ordered
            row = int(np.argmax(telling if telling.any() else bad))
            first_bad = Example(not telling.any(), int(places[row]), self._cell(row))
        rows, blanks, bads = (int(np.count_nonzero(marks)) for marks in (usable, blank, bad))
        order = self.orders[0] if end.ordered and len(self.orders) == 1 else None
        return blank, bad, TimeFaults(named(self._names[0]), rows, blanks, bads, first_blank, first_bad, order)

    def order_needed(self) -> ChoiceNeeded:
        readings = [self.completed(order) for order in self.orders]
        row = int(np.argmax((readings[0] != readings[1]) & ~np.isnat(readings[0]) & ~np.isnat(readings[1])))
        return order_needed(
            self._cell(row), {order: times[row] for order, times in zip(self.orders, readings, strict=True)}
        )

    def notes(self, rows: np.ndarray) -> list[Note]:
        """About the rows that were kept."""
        order, end, column = self.orders[0], self._dates[0], named(self._names[0])
        notes: list[Note] = [f"The column {column} {_KIND_NOTES[end.kind]}."] if end.kind in _KIND_NOTES else []
        if len(self.orders) > 1:
            notes.append(
                f"The dates can be read {' or '.join(self.orders)}. The traces are the same either way; "
                f"they are read {order}, and --{self.orders[1]} changes that."
            )
        elif any(dates.ordered for dates in self._dates) and not self._options.date_order:
            notes.append(f"The dates are read {order}, the only order that fits them.")
        if len(end.zones) > 1:
            notes.append(f"Only some times in {column} have an offset from UTC; the others are read as UTC.")
        for zone in sorted({name for dates in self._dates for name in dates.zone_names} & SHARED_ZONE_NAMES.keys()):
            notes.append(f"{zone.upper()} can mean several time zones, and is read as {SHARED_ZONE_NAMES[zone]}.")
        if (started := self.started(order)) is not None:
            ended = self._ended(order)
            unreadable = np.isnat(end.under(order)) & ~end.blank
            for marked, what in (
                (np.isnat(ended) & ~unreadable, "No completion time, so placed by the start time"),
                (unreadable, "A completion time that cannot be read, so placed by the start time"),
                (ended > end.under(order), "An end before the start on one date, so taken to be on the next day"),
                (
                    np.isnat(self._dates[1].under(order)) & ~self._dates[1].blank,
                    "A start time that cannot be read, so kept without one",
                ),
                (started > ended, "A start time after the completion time"),
            ):
                if len(found := rows[marked[rows]]):
                    notes.append(count_rows(self._table, found, f"{what}:", "event"))
        return notes

    def _ended(self, order: str) -> np.ndarray:
        """Where one date serves both times of day, the end may be missing or past midnight."""
        end, started = self._dates[0], self.started(order)
        ended = end.under(order)
        if not self._one_date or started is None or end.blank_clock is None:
            return ended
        ended = np.where(end.blank_clock & ~np.isnat(started), NAT, ended)
        return np.where(ended < started, ended + np.timedelta64(1, "D"), ended)

    def _reaches(self) -> dict[str, Reach]:
        reaches = {}
        for order in DATE_ORDERS if any(dates.ordered for dates in self._dates) else ():
            times = np.concatenate([dates.under(order) for dates in self._dates])
            known = times[~np.isnat(times)].view(np.int64)
            reaches[order] = Reach(len(known), int(known.min()), int(known.max())) if len(known) else Reach(0, 0, 0)
        return reaches

    def _cell(self, row: int) -> str:
        return quoted(" ".join(self._table.column(name).text(row) for name in self._names[0])) + self._where(row)

    def _where(self, row: int) -> str:
        return self._table.unit and f" in {self._table.unit} {self._table.places[row]}"


def likely_orders(reaches: Mapping[str, Reach]) -> tuple[str, ...]:
    """The date orders that read the most values, the one that puts them closest together first."""
    usual = {order: reach for order, reach in reaches.items() if order != "year-first"}
    # Nearly every date with a short year could also start with it, even one with a typing error such as 32/05/24.
    # That order is rare, so it counts only where it puts the dates closer together than the others do.
    if (rare := reaches.get("year-first")) and any(
        reach.dates > rare.dates / 2 and reach.last - reach.first <= rare.last - rare.first for reach in usual.values()
    ):
        reaches = usual
    most = max((reach.dates for reach in reaches.values()), default=0)
    spans = {order: reach.last - reach.first for order, reach in reaches.items() if reach.dates == most}
    return tuple(sorted(spans, key=spans.__getitem__))[: None if most else 1]


def order_needed(example: str, meanings: dict[str, np.datetime64]) -> ChoiceNeeded:
    """`example` is a value with its place, and `meanings` what each order makes of it."""
    days = {order: meanings[order].astype("M8[D]").item() for order in DATE_ORDERS if order in meanings}
    spelled = {order: f"{day.day} {day:%B %Y}" for order, day in days.items()}
    return ChoiceNeeded(
        f"The date {example} can mean {' or '.join(spelled.values())}, and the order of events depends on it",
        f"choose {' or '.join(f'--{order}' for order in spelled)}",
        "date_order",
        {order: f"{order.replace('-', ' ').capitalize()}: {day}" for order, day in spelled.items()},
    )
