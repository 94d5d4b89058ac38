"""What the rows show about a whole log, what the reader decides from that, and when it asks instead.

A log that is read in slices has the sum of their facts, so it gets the same decisions and questions as any other.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pim.base.errors import ChoiceNeeded
from pim.base.wording import counted, named, quoted, share
from pim.log.reading import lifecycle
from pim.log.reading.options import DATE_ORDERS, ReadOptions
from pim.log.reading.times.patterns import EXAMPLE

UNREADABLE_SHARE = 0.05  # up to this share of rows, or one row, is left out without asking
BLANK_SHARE = 0.5
SORTED_SHARE = 0.9  # of the steps in time, which must go one way for a file to count as sorted
FREQUENT_TIES = 0.1  # of the steps
FORWARD, BACKWARD, SHUFFLED = "oldest first", "newest first", "in no order of time"

_TIE_CHOICES = {"reversed": "The lower row came first", "listed": "The upper row came first"}
_SKIP = {True: "Leave those rows out"}


class Example(NamedTuple):
    place: int
    cell: str  # in quotes
    where: str  # such as " in line 7"
    meanings: tuple[tuple[str, str], ...] = ()  # of a date, by the order of day and month


@dataclass
class Facts:
    counts: Counter[Any] = field(default_factory=Counter)  # by a name, or by a tuple that starts with one
    examples: dict[str, Example] = field(default_factory=dict)  # the first of each kind

    def add_example(self, kind: str, example: Example) -> None:
        self.examples[kind] = min(example, self.examples.get(kind, example))

    def add(self, other: "Facts") -> None:
        self.counts.update(other.counts)
        for kind, example in other.examples.items():
            self.add_example(kind, example)

    def about(self, name: str) -> list[tuple[Any, ...]]:
        """Return the rest of each key that starts with the name."""
        return [key[1:] for key in self.counts if isinstance(key, tuple) and key[0] == name]


class Decisions(NamedTuple):
    date_orders: tuple[str, ...]  # the likely ones, of which the first is used
    lifecycle: str
    direction: str | None  # of the file, within cases; None if its times show none
    untimed: tuple[str, ...]  # the activities that mostly have no time, and so keep their place in the file


def decide(facts: Facts, options: ReadOptions) -> Decisions:
    counts = facts.counts
    direction = None
    if steps := counts[FORWARD] + counts[BACKWARD]:
        direction = next((way for way in (FORWARD, BACKWARD) if counts[way] >= SORTED_SHARE * steps), SHUFFLED)
    untimed = [name for (name,) in facts.about("untimed") if counts["untimed", name] > max(counts["rows", name] / 2, 1)]
    return Decisions(
        (options.date_order,) if options.date_order else _likely_orders(facts),
        lifecycle.choose_mode(options.lifecycle, [kind for (kind,) in facts.about("transition")]),
        direction,
        () if options.skip_bad_times else tuple(sorted(untimed)),
    )


def _likely_orders(facts: Facts) -> tuple[str, ...]:
    """Return the orders that read the most dates, and first the one that puts them closest together."""
    dates = {order: facts.counts["dates", order] for order in DATE_ORDERS}
    reaches = {order: [time for each, time in facts.about("reach") if each == order] or [0] for order in DATE_ORDERS}
    spans = {order: max(times) - min(times) for order, times in reaches.items()}
    # Nearly every date with a short year could also start with it, even one with a typing error such as 32/05/24.
    # That order is rare, so it counts only where it puts the dates closer together than the others do.
    *usual, rare = DATE_ORDERS
    if any(dates[order] > dates[rare] / 2 and spans[order] <= spans[rare] for order in usual):
        del dates[rare]
    most = max(dates.values())
    orders = sorted((order for order in dates if dates[order] == most), key=spans.__getitem__)
    return tuple(orders if most else orders[:1])


def check_times(facts: Facts, options: ReadOptions, columns: tuple[str, ...]) -> None:
    """Ask if many rows have no usable time. One impossible date is enough: day and month may be mixed."""
    if options.skip_bad_times:
        return
    rows, bad, blank = (facts.counts[key] for key in ("rows", "bad", "blank"))
    rest = "keep the file's order with --timestamp ''"
    if "impossible" in facts.examples or bad > max(UNREADABLE_SHARE * rows, rows > 2):
        example, orders = facts.examples.get("impossible") or facts.examples["bad"], decide(facts, options).date_orders
        how = f" as {orders[0]} dates" if "impossible" in facts.examples and len(orders) == 1 else ""
        cause = f"The times in {named(columns)} cannot be read{how} in {counted(bad, 'row')}, such as {example.cell}"
        pattern = f"give their pattern, such as {quoted(EXAMPLE)}, with --time-format"
        if bad + blank == rows:
            raise ChoiceNeeded(cause + example.where, f"{pattern}, or {rest}", "time_format")
        way_out = f"correct them, {pattern}, leave those rows out with --skip-bad-times, or {rest}"
        raise ChoiceNeeded(cause + example.where, way_out, "skip_bad_times", _SKIP)
    if blank > BLANK_SHARE * rows:
        where = facts.examples["blank"].where
        cause = f"The times in {named(columns)} are blank in {blank:,} of {counted(rows, 'row')}{where and ', first'}"
        way_out = rest if blank == rows else f"leave those rows out with --skip-bad-times, or {rest}"
        raise ChoiceNeeded(cause + where, way_out, "skip_bad_times", {} if blank == rows else _SKIP)


def on_dates(facts: Facts, options: ReadOptions) -> list[str]:
    """Say how day and month are read, or ask where that changes an order or a wait."""
    orders, example = decide(facts, options).date_orders, facts.examples.get("ambiguous")
    if not example:
        is_settled = facts.about("dates") and len(orders) == 1
        return [f"The dates are read {orders[0]}, the only order that fits them."] if is_settled else []
    is_customary = orders[0] == "day-first" and re.search(r"\d\. ?\d\d?\.", example.cell)  # as in 01.02.2024
    if facts.counts["reordered"] or (facts.counts["other waits"] and not (options.accept_guesses or is_customary)):
        meanings = dict(example.meanings)
        raise ChoiceNeeded(
            f"The date {example.cell}{example.where} can mean {' or '.join(meanings.values())}, and the "
            f"{'order of' if facts.counts['reordered'] else 'time between'} events depends on it",
            f"choose {' or '.join(f'--{order}' for order in meanings)}",
            "date_order",
            {order: f"{order.replace('-', ' ').capitalize()}: {day}" for order, day in meanings.items()},
        )
    return [
        f"The dates can be read {' or '.join(orders)}. The traces are the same either way; "
        f"they are read {orders[0]}, and --{orders[1]} changes that."
    ]


def on_order(facts: Facts, options: ReadOptions) -> list[str]:
    """Say how often only the file orders events, or ask where the file does not list the oldest first."""
    counts, direction = facts.counts, (decided := decide(facts, options)).direction
    doubt, advice = "", "name a column that orders them with --order"
    if direction in (BACKWARD, SHUFFLED) and decided.untimed:
        doubt, advice = f"the events of {named(decided.untimed)} have no time", "leave them out with --skip-bad-times"
    elif direction in (BACKWARD, SHUFFLED) and counts["dateless"]:
        doubt = f"there is no time of day to place {counted(counts['dateless'], 'event')} among the others of its day"
    elif direction == BACKWARD and counts["tied"]:
        doubt = f"the times do not order {counted(counts['tied'], 'pair')} of events"
    if doubt and not options.ties:
        cause = f"The file lists its events {direction}, and {doubt}"
        way_out = f"{advice}, or say which row came first: the lower with --ties reversed, the upper with --ties listed"
        if not options.accept_guesses:
            raise ChoiceNeeded(cause, way_out, "ties", _TIE_CHOICES)
        return [f"{cause}; {way_out}."]
    if counts["tied"] <= FREQUENT_TIES * counts["steps"]:
        return []
    return [
        f"Ties in time are frequent: in {share(counts['tied'], counts['steps'])} of the steps from one event to the "
        "next, only the order of the file says which came first. A column that decides can be named with --order."
    ]
