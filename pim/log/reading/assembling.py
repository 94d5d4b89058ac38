"""From the rows of a table to cases, traces and variants."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pim.base import limits
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import counted, named, quoted
from pim.log.event_log import Cases, EventLog
from pim.log.reading import damage, lifecycle, shapes, ties
from pim.log.reading.cells import BRACKETED_NULL
from pim.log.reading.columns.roles import TRACE_NAME, Mapping, guess
from pim.log.reading.notes import Count, Note, count_rows, worded
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import CASE_PREFIX, Table, combined
from pim.log.reading.times.row_times import Times
from pim.log.reading.times.unusable import TimeFaults
from pim.log.variants import Variants, group_traces, offsets_of

_WHOLE = re.compile(r"(\d+)\.00?")
_NULL = re.compile(BRACKETED_NULL, re.IGNORECASE)


@dataclass
class _Events:
    """In the order of the traces."""

    rows: np.ndarray
    keys: list[np.ndarray]  # what they were sorted by within their case, the last key first
    start_rows: np.ndarray | None = None  # where starts were merged; -1 for none


def assemble(table: Table, options: ReadOptions, name: str) -> EventLog:
    if not len(table):
        raise InputError(f"{name} has no events.")
    table, options = shapes.as_events(table, options, name)
    if not len(table):
        raise no_usable_events(name, table.notes)
    mapping = guess(table, options)
    assembly = Assembly(table, mapping, options, name)
    if assembly.time_faults:
        assembly.time_faults.check()
    if not assembly.usable.any():
        raise no_usable_events(name, worded(assembly.notes))
    variants, cases = assembly.cases()
    columns = {**mapping_columns(mapping), **({"case": TRACE_NAME} if assembly.traces else {})}
    remarked = [*damage.on_order(assembly.steps), *damage.on_log(variants, cases.ids[:10_000])]
    notes = worded([*table.notes, *mapping.notes, *assembly.notes, *remarked])
    return EventLog(name, variants, cases, columns, notes)


def mapping_columns(mapping: Mapping) -> dict[str, object]:
    return {role: names[0] if len(names) == 1 else names or None for role, names in mapping.roles.items()}


def no_usable_events(name: str, notes: Sequence[str]) -> InputError:
    causes = " ".join(note for note in notes if note.startswith("Left out"))
    return InputError(f"{name} has no events that can be used: {causes}" if causes else f"{name} has no events.")


class Assembly:
    """The table may be a slice of a log that holds whole cases. `orders` then says how all its dates are read."""

    def __init__(
        self, table: Table, mapping: Mapping, options: ReadOptions, name: str, orders: tuple[str, ...] = ()
    ) -> None:
        self.table, self.name = table, name
        self.roles, self.instance = mapping.roles, mapping.instance
        self.notes: list[Note] = []
        self.time_faults: TimeFaults | None = None  # unless the options accept them
        self.steps: Counter[str] = Counter()
        self.kinds_seen: set[int] = set()  # of transitions, where they decide whether to merge
        self.traces = None if self.roles["case"] else table.traces
        self.usable = np.ones(len(table), bool)
        self.case, self.ids = self._cases()
        self.activity, self.activities = combined([table.column(name) for name in self.roles["activity"]], "+")
        if not self.traces:
            self.case, self.activity = (
                _without_nulls(self.case, self.ids),
                _without_nulls(self.activity, self.activities),
            )
        self._leave_out(self.case < 0, "with no case id")
        self._leave_out(self.activity < 0, "with no activity")
        self.ranks = [ties.ranks(table.column(name)) for name in reversed(self.roles["order"])]
        self.times = self._times(options, orders)
        self.kind: np.ndarray | None = None  # of each row, where starts and completes are merged
        self._apply_lifecycle(options.lifecycle)

    def cases(self) -> tuple[Variants, Cases]:
        order = self.times.orders[0] if self.times else ""
        events = self._events(order)
        for other in self.times.orders[1:] if self.times else ():
            if self.times and not np.array_equal(self.activity[self._events(other).rows], self.activity[events.rows]):
                raise self.times.order_needed()
        lengths = np.bincount(self.case[events.rows], minlength=len(self.ids))
        kept = self._kept_cases(lengths)
        offsets = offsets_of(lengths[kept])
        distinct, names = pd.factorize(np.array(self.activities, object))  # "a+b" and "c" make what "a" and "b+c" make
        traces = distinct[self.activity[events.rows]]
        self._check_limits(traces, lengths)
        variants, variant = group_traces(names.tolist(), traces, offsets)
        completed, started = self._event_times(events, order)
        ids = np.array(self.ids, object)[kept]
        return variants, Cases(ids, variant, offsets, completed, started, *self._attributes(events, kept))

    def _cases(self) -> tuple[np.ndarray, list[str]]:
        if not self.traces:
            case, ids = combined([self.table.column(name) for name in self.roles["case"]], " | ")
            return (case, _told_apart(ids)) if len(self.roles["case"]) > 1 else _whole_numbers_joined(case, ids)
        ids = [f"trace {number}" for number in range(1, self.traces.count + 1)]
        if column := self.traces.columns.get(TRACE_NAME.removeprefix(CASE_PREFIX)):
            given = column.values.to_pylist()
            ids = [given[code] if code >= 0 else ids[trace] for trace, code in enumerate(column.codes.tolist())]
        if repeats := len(ids) - len(set(ids)):
            self.notes.append(f"Each trace stays a case of its own, though {repeats:,} repeat the name of another.")
            ids = _told_apart(ids)
        return self.traces.of_row, ids

    def _times(self, options: ReadOptions, orders: tuple[str, ...]) -> Times | None:
        if not (self.roles["timestamp"] or self.roles["start_timestamp"]):
            if not self.roles["order"]:
                self.notes.append("No times are used, so events keep the order of the file.")
            return None
        times = Times(self.table, self.roles["timestamp"], self.roles["start_timestamp"], options, orders)
        blank, bad, faults = times.faults(self.usable)
        self.time_faults = None if options.skip_bad_times else faults
        if not self.traces:
            self._leave_out(blank, "with no time")
            self._leave_out(bad, "whose time cannot be read")
        elif (untimed := blank | bad).any():
            before = "Traces keep the order of the file where an event has no readable time:"
            self.notes.append(count_rows(self.table, untimed, before, "event"))
        return times

    def _apply_lifecycle(self, asked: str) -> None:
        columns = [self.table.column(name) for name in self.roles["transition"]]
        if not columns:
            if asked == "split":
                names = self.table.names
                cause = "Activities cannot be split, as no column holds lifecycle transitions"
                raise ChoiceNeeded(
                    cause, "name one with --transition", "transition", dict(zip(names, names, strict=True))
                )
            return
        codes, texts = combined(columns, "+")
        kind = np.append(lifecycle.kinds_of(texts), lifecycle.COMPLETE)[codes]
        self.kinds_seen = set(np.flatnonzero(np.bincount(kind[self.usable & (codes >= 0)])).tolist())
        mode = lifecycle.choose_mode(asked, self.kinds_seen)
        if mode == "split":
            parts = [self.table.column(name) for name in self.roles["activity"] if name not in self.roles["transition"]]
            self.activity, names = combined([*parts, *columns], "+")
            bare = set(self.activity[codes < 0].tolist())
            self.activities = [name.removesuffix("+") if code in bare else name for code, name in enumerate(names)]
        elif asked == "auto" and set(self.roles["transition"]) <= set(self.roles["activity"]):
            self.notes.append("Lifecycle: ignore, as the transition is part of the activity.")
            self.kinds_seen = set()
        elif mode == "merge":
            self.kind = kind
            other = self.usable & ((kind == lifecycle.OTHER) | (kind == lifecycle.WAIT))
            counts = np.bincount(codes[other], minlength=len(texts))
            found = Counter({texts[code]: int(counts[code]) for code in np.flatnonzero(counts)})
            self.notes.append("Lifecycle: merge. A start and its complete are one event, ordered by completion.")
            self._leave_out(other, "with another transition than start or complete", found)
        elif asked == "auto":
            self.notes.append("Lifecycle: ignore. Starts and completes are not both recorded, so each row is an event.")

    def _events(self, order: str) -> _Events:
        """By time, then by the order column, then by start, and last as in the file."""
        rows = np.flatnonzero(self.usable)
        keys = [ranks[rows] for ranks in self.ranks]
        if self.times:
            moments, started = self.times.completed(order)[rows], self.times.started(order)
            untimed = np.isin(self.case[rows], self.case[rows][np.isnat(moments)])
            if started is not None:
                keys.insert(0, np.where(np.isnat(started[rows]), moments, started[rows]).view(np.int64))
            if self.times.nanoseconds.any():
                keys.append(self.times.nanoseconds[rows])
            keys.append(moments.view(np.int64))
            if untimed.any():
                keys = [np.where(untimed, rows, key) for key in keys]
        ranking = _sorting([*keys, self.case[rows]])
        rows, keys = rows[ranking], [key[ranking] for key in keys]
        return _Events(rows, keys) if self.kind is None else self._merged(rows, keys, self.kind[rows])

    def _merged(self, rows: np.ndarray, keys: list[np.ndarray], kind: np.ndarray) -> _Events:
        instance = self.table.column(self.instance).codes[rows] if self.instance else None
        times = keys[-1] if self.times else None
        marked, starts = lifecycle.merge(self.case[rows], self.activity[rows], kind, instance, times)
        kept = np.flatnonzero(marked)
        if times is not None:
            keys = [np.where(starts < 0, times, times[starts]), *keys]
            kept = kept[_sorting([key[kept] for key in (*keys, self.case[rows])])]
        return _Events(rows[kept], [key[kept] for key in keys], np.where(starts < 0, -1, rows[starts])[kept])

    def _kept_cases(self, lengths: np.ndarray) -> np.ndarray:
        """A trace that the file has without events stays; a case that lost all its rows does not."""
        had_rows = np.bincount(self.case[self.case >= 0], minlength=len(lengths)) > 0
        if lost := np.count_nonzero(had_rows & (lengths == 0)):
            self.notes.append(Count("That leaves out", int(lost), "case", "with no other events"))
        empty = ~had_rows & bool(self.traces)
        if empty.any():
            self.notes.append(f"The log has {counted(empty.sum(), 'trace')} with no events.")
        return np.flatnonzero((lengths > 0) | empty)

    def _check_limits(self, traces: np.ndarray, lengths: np.ndarray) -> None:
        if not len(traces):
            return
        activities, longest = np.count_nonzero(np.bincount(traces)), int(lengths.argmax())
        if activities > limits.ACTIVITIES:
            role, fault = "activity", f"{activities:,} different activities, past the limit of {limits.ACTIVITIES:,}"
        elif lengths[longest] > limits.TRACE_LENGTH:
            role = "case"
            fault = f"{lengths[longest]:,} events in the case {quoted(self.ids[longest])}, "
            fault += f"past the limit of {limits.TRACE_LENGTH:,}"
        else:
            return
        source = f" with the {role} from {named(self.roles[role])}" if self.roles[role] else ""
        choices = {name: name for name in self.table.names}
        raise ChoiceNeeded(f"{self.name}{source} has {fault}", f"name another column with --{role}", role, choices)

    def _event_times(self, events: _Events, order: str) -> tuple[np.ndarray | None, np.ndarray | None]:
        if events.start_rows is not None and self.kind is not None:
            unfinished = np.zeros(len(self.table), bool)
            unfinished[events.rows] = self.kind[events.rows] == lifecycle.START
            if unfinished.any():
                self.notes.append(count_rows(self.table, unfinished, "Kept as events:", "start", "with no complete"))
            unstarted = self.kind == lifecycle.WITHDRAWAL
            unstarted[events.rows] = False
            self._leave_out(unstarted, "with a step that was withdrawn before it started")
        if not self.times:
            return None, None
        self.notes += self.times.notes(events.rows)
        moments, started = self.times.completed(order), self.times.started(order)
        if not self.times.are_dates or np.isnat(moments[events.rows]).all():
            return None, None
        self.steps = damage.steps_in(self.case[events.rows], events.rows, events.keys, self.activity[events.rows])
        started = None if started is None else started[events.rows]
        if events.start_rows is not None and (events.start_rows >= 0).any():
            unpaired = np.datetime64("NaT", "us") if started is None else started
            started = np.where(events.start_rows >= 0, moments[events.start_rows], unpaired)
        return moments[events.rows], started

    def _attributes(self, events: _Events, kept: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
        spent = {name for role in ("timestamp", "start_timestamp") for name in self.roles[role]}
        spent |= {self.roles[role][0] for role in ("case", "activity") if len(self.roles[role]) == 1}
        of_cases, of_events = {}, {}
        if self.traces:
            named_traces = self.traces.columns.items()
            of_cases = {
                key: column.categorical(kept) for key, column in named_traces if CASE_PREFIX + key != TRACE_NAME
            }
        for name in self.table.columns if self.traces else self.table.names:
            if name in spent:
                continue
            column = self.table.column(name)
            if name.startswith(CASE_PREFIX) and (rows := self._row_per_case(column.codes, events.rows)) is not None:
                of_cases.setdefault(name.removeprefix(CASE_PREFIX), column.categorical(rows[kept]))
                continue
            rows = events.rows
            if events.start_rows is not None:  # what only the start records is kept too
                rows = np.where(column.codes[rows] < 0, events.start_rows, rows)
            if len((values := column.categorical(rows)).categories):
                of_events[name] = values
        return pd.DataFrame(of_cases, pd.RangeIndex(len(kept))), pd.DataFrame(
            of_events, pd.RangeIndex(len(events.rows))
        )

    def _row_per_case(self, codes: np.ndarray, rows: np.ndarray) -> np.ndarray | None:
        """A row that has each case's value, or -1. None if some case has two values."""
        rows = rows[codes[rows] >= 0]
        chosen = np.full(len(self.ids), -1)
        chosen[self.case[rows]] = rows
        return chosen if np.array_equal(codes[chosen[self.case[rows]]], codes[rows]) else None

    def _leave_out(self, marked: np.ndarray, why: str, kinds: Counter[str] | None = None) -> None:
        if (marked := marked & self.usable).any():
            note = count_rows(self.table, marked, "Left out", "event" if self.traces else "row", why)
            self.notes.append(replace(note, kinds=kinds or Counter()))
            self.usable &= ~marked


def _without_nulls(codes: np.ndarray, texts: list[str]) -> np.ndarray:
    nulls = [code for code, text in enumerate(texts) if text.startswith(("(", "[", "<", "{")) and _NULL.fullmatch(text)]
    return np.where(np.isin(codes, nulls), -1, codes) if nulls else codes


def _whole_numbers_joined(case: np.ndarray, ids: list[str]) -> tuple[np.ndarray, list[str]]:
    """7.0 is the case 7: pandas writes whole numbers that way in a file that has a blank among them."""
    floats = {code: found[1] for code, text in enumerate(ids) if "." in text and (found := _WHOLE.fullmatch(text))}
    if not floats:
        return case, ids
    code_of, same = {text: code for code, text in enumerate(ids)}, np.append(np.arange(len(ids)), -1)
    same[list(floats)] = [code_of.get(text, code) for code, text in floats.items()]
    return same[case], ids


def _sorting(keys: list[np.ndarray]) -> np.ndarray:
    """Stable, by the last key first. Most files are sorted already, which is quicker to see than to redo."""
    rising = np.ones(max(len(keys[0]) - 1, 0), bool)
    for key in keys:
        rising = (key[1:] > key[:-1]) | (key[1:] == key[:-1]) & rising
    return np.arange(len(keys[0])) if rising.all() else np.lexsort(keys)


def _told_apart(ids: list[str]) -> list[str]:
    taken, copies = set(ids), dict.fromkeys(ids, 0)
    distinct = []
    for stem in ids:
        copies[stem] += 1
        while copies[stem] > 1 and f"{stem} ({copies[stem]})" in taken:
            copies[stem] += 1
        distinct.append(stem if copies[stem] == 1 else f"{stem} ({copies[stem]})")
    return distinct
