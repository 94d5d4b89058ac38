"""When each row happened, and what to do with a row whose time cannot be read."""

import numpy as np

from pim.errors import InputError
from pim.log.events.dates import Dates
from pim.log.options import DATE_ORDERS, ChoiceNeeded, ReadOptions
from pim.log.table import Table
from pim.log.wording import counted, named, places, quoted

UNREADABLE_SHARE = 0.05  # up to this share of rows, or one row, is left out without asking
BLANK_SHARE = 0.5

_KIND_NOTES = {
    "clock": "holds times of day with no date, so all events count as being on one day",
    "excel": "holds numbers, which are read as Excel's dates",
    "epoch": "holds numbers, which are read as the time since 1970",
    "numbers": "holds plain numbers: they order the events, and the log has no times",
}


class Times:
    """The completion and start times of a table's rows. One order of day and month holds for both."""

    def __init__(self, table: Table, end: tuple[str, ...], start: tuple[str, ...], options: ReadOptions) -> None:
        self._table, self._options = table, options
        self._names = [end, start] if end and start else [end or start]
        self._dates = [_dates(table, names) for names in self._names]
        self.are_dates = self._dates[0].kind != "numbers"
        self.nanoseconds = self._dates[0].nanoseconds
        self.orders = self._orders()

    def completed(self, order: str) -> np.ndarray:
        """An event that has not completed is placed by its start."""
        end, start = self._dates[0], self.started(order)
        return end.under(order) if start is None else np.where(end.blank, start, end.under(order))

    def started(self, order: str) -> np.ndarray | None:
        return self._dates[1].under(order) if len(self._dates) > 1 else None

    def faults(self, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Marks the usable rows that have no time, and those whose time cannot be read. Asks if they are many."""
        end = self._dates[0]
        missing = np.isnat(self.completed(self.orders[0])) & usable
        blank, bad = missing & end.blank, missing & ~end.blank
        rows = np.count_nonzero(usable)
        if self._options.skip_bad_times:
            return blank, bad
        # An impossible date may be the one sign that day and month are swapped, or that the column mixes both orders.
        telling = bad & end.date_like & end.ordered
        if telling.any() or bad.sum() > max(UNREADABLE_SHARE * rows, rows > 2):
            first = self._cell(int(np.argmax(telling if telling.any() else bad)))
            order = f" as {self.orders[0]} dates" if end.ordered else ""
            raise self._ask_to_skip(f"cannot be read{order} in {counted(bad.sum(), 'row')}, such as {first}")
        if blank.sum() > BLANK_SHARE * rows and not self._table.traces:
            where = places(self._table.unit, self._table.places[blank][:1])
            raise self._ask_to_skip(f"are blank in {blank.sum():,} of {counted(rows, 'row')}, first in {where}")
        return blank, bad

    def order_needed(self) -> ChoiceNeeded:
        readings = [self.completed(order) for order in self.orders]
        row = int(np.argmax((readings[0] != readings[1]) & ~np.isnat(readings[0]) & ~np.isnat(readings[1])))
        return order_needed(
            self._cell(row), {order: times[row] for order, times in zip(self.orders, readings, strict=True)}
        )

    def notes(self, rows: np.ndarray) -> list[str]:
        """About the rows that were kept."""
        order, end, column = self.orders[0], self._dates[0], named(self._names[0])
        notes = [f"The column {column} {_KIND_NOTES[end.kind]}."] if end.kind in _KIND_NOTES else []
        if len(self.orders) > 1:
            notes.append(
                f"The dates can be read {' or '.join(self.orders)}. The traces are the same either way; "
                f"they are read {order}, and --{self.orders[1]} changes that."
            )
        elif any(dates.ordered for dates in self._dates) and not self._options.date_order:
            notes.append(f"The dates are read {order}, the only order that fits them.")
        if len(end.zones) > 1:
            notes.append(f"Only some times in {column} have an offset from UTC; the others are read as UTC.")
        if (started := self.started(order)) is not None:
            for marked, what in (
                (end.blank, "No completion time, so placed by the start time"),
                (np.isnat(started) & ~self._dates[1].blank, "A start time that cannot be read, so kept without one"),
                (started > end.under(order), "A start time after the completion time"),
            ):
                if len(found := np.sort(self._table.places[rows[marked[rows]]])):
                    notes.append(f"{what}: {counted(len(found), 'event')} ({places(self._table.unit, found)}).")
        return notes

    def _orders(self) -> list[str]:
        """Those that read the most values, the one that puts them closest together first."""
        if self._options.date_order or not any(dates.ordered for dates in self._dates):
            return [self._options.date_order or DATE_ORDERS[0]]
        readings = {order: np.concatenate([dates.under(order) for dates in self._dates]) for order in DATE_ORDERS}
        return likely_orders(readings)

    def _cell(self, row: int) -> str:
        text = " ".join(self._table.column(name).text(row) for name in self._names[0])
        return f"{quoted(text)} in {self._table.unit} {self._table.places[row]}"

    def _ask_to_skip(self, fault: str) -> ChoiceNeeded:
        return ChoiceNeeded(
            f"The times in {named(self._names[0])} {fault}",
            "correct them, leave those rows out with --skip-bad-times, or keep the file's order with --timestamp ''",
            "skip_bad_times",
            {True: "Leave those rows out"},
        )


def likely_orders(readings: dict[str, np.ndarray]) -> list[str]:
    """The date orders that read the most values, the one that puts them closest together first."""
    known = {order: times[~np.isnat(times)].view(np.int64) for order, times in readings.items()}
    most = max(map(len, known.values()))
    orders = sorted((order for order in known if len(known[order]) == most), key=lambda o: most and np.ptp(known[o]))
    # Nearly every date with a short year could also start with it. That is rare, so it counts only where it fits best.
    return orders[:1] + [order for order in orders[1:] if order != "year-first" and most]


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


def _dates(table: Table, names: tuple[str, ...]) -> Dates:
    if len(names) > 2:
        raise InputError(f"A time is one column, or a date and a time of day, not {named(names)}.")
    columns = [table.column(name).raw for name in names]
    if len(columns) == 2 and Dates(columns[0][:100]).kind == "clock":
        columns.reverse()
    return Dates(*columns)
