"""From the rows of a table to cases, traces and variants."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from pim.base import limits
from pim.base.errors import InputError
from pim.base.wording import counted, named, quoted
from pim.log.event_log import Cases, EventLog
from pim.log.event_table import BEGAN, CASE_PREFIX, POSITION
from pim.log.reading import damage, lifecycle, shapes
from pim.log.reading.columns.roles import TRACE_NAME, Mapping, ask_for_column, guess
from pim.log.reading.facts import FORWARD, Decisions, Facts, check_times, decide, on_dates, on_order
from pim.log.reading.identities import activities_of, cases_of
from pim.log.reading.notes import Count, Note, count_rows, worded
from pim.log.reading.options import ReadOptions
from pim.log.reading.ordering import Events, Ordering
from pim.log.reading.table import Table, combined
from pim.log.reading.times.dates import NONE, Dates
from pim.log.reading.times.row_times import Times
from pim.log.variants import Variants, group_traces, offsets_of


def assemble(table: Table, options: ReadOptions, name: str) -> EventLog:
    if not len(table):
        raise InputError(f"{name} has no events.")
    table, options = shapes.as_events(table, options, name)
    if not len(table):
        raise no_usable_events(name, table.notes)
    mapping = guess(table, options)
    assembly = Assembly(table, mapping, options, name)
    check_times(assembly.facts, options, mapping.time_columns)
    if not assembly.usable.any():
        raise no_usable_events(name, worded(assembly.notes))
    variants = assembly.variants()
    remarks = [*on_dates(assembly.facts, options), *on_order(assembly.facts, options)]
    cases = assembly.cases()
    columns = mapping_columns(mapping.roles | table.made_from) | ({"case": TRACE_NAME} if assembly.traces else {})
    notes = [*table.notes, *mapping.notes, *assembly.notes, *remarks, *damage.on_log(variants, cases.ids[:10_000])]
    return EventLog(name, variants, cases, columns, worded(notes))


def mapping_columns(roles: dict[str, tuple[str, ...]]) -> dict[str, object]:
    return {role: names[0] if len(names) == 1 else names or None for role, names in roles.items()}


def no_usable_events(name: str, notes: Sequence[str]) -> InputError:
    causes = " ".join(note for note in notes if note.startswith("Left out"))
    return InputError(f"{name} has no events that can be used: {causes}" if causes else f"{name} has no events.")


class Assembly:
    """Applies the rules for ids, times, lifecycles and ties. Call `variants`, and then perhaps `cases`.

    The table may be a slice of whole cases. The facts of the `whole` log then decide how it is read.
    """

    def __init__(
        self, table: Table, mapping: Mapping, options: ReadOptions, name: str, whole: Facts | None = None
    ) -> None:
        self.table, self.mapping, self.roles, self.options, self.name = table, mapping, mapping.roles, options, name
        self.facts, self._whole = Facts(), whole
        self.notes: list[Note] = []
        self.traces = None if self.roles["case"] else table.traces
        # In XES and in a log that PIM Explorer wrote, no value stands for a blank, and no row is left out for its time.
        self.is_exact = bool(self.traces) or POSITION in table.columns
        self.usable = np.ones(len(table), bool)
        self.case, self.ids = cases_of(table, self.roles["case"], self.is_exact, self.notes)
        self.activity, self.activities = activities_of(table, self.roles["activity"], self.is_exact)
        self._leave_out(self.case < 0, "with no case id")
        self._leave_out(self.activity < 0, "with no activity")
        pa.default_memory_pool().release_unused()  # Arrow keeps what it has freed, while NumPy asks for more
        self.times = self._times()
        self.kind = self._apply_lifecycle()

    def variants(self) -> Variants:
        self.events = self._events()
        lengths = np.zeros(len(self.ids), np.int64)
        np.add.at(lengths, self.case[self.events.rows], 1)
        self.kept = self._kept_cases(lengths)
        self.offsets = offsets_of(lengths[self.kept])
        distinct, names = pd.factorize(np.array(self.activities, object))  # "a+b" and "c" make what "a" and "b+c" make
        traces = distinct.astype(self.activity.dtype)[self.activity[self.events.rows]]
        self._check_limits(traces, lengths)
        variants, self.variant = group_traces(names.tolist(), traces, self.offsets)
        self._note_unfinished_steps()
        return variants

    def cases(self) -> Cases:
        completed, started, utc_offsets = self._event_times()
        self.times = None  # a large log needs the memory
        of_cases, of_events = self._attributes()
        began = Dates(pa.array(of_cases.pop(BEGAN))).under() if BEGAN in of_cases else None
        ids = self.ids.take(self.kept).to_numpy(zero_copy_only=False)
        has_semicolons = self.table.used.get("separator") == ";"  # as spreadsheets write where 1,5 is a number
        return Cases(
            ids, self.variant, self.offsets, completed, started, of_cases, of_events, utc_offsets, began, has_semicolons
        )

    def _decided(self) -> Decisions:
        return decide(self._whole or self.facts, self.options)

    def _times(self) -> Times | None:
        if not self.mapping.time_columns:
            if not self.roles["order"]:
                self.notes.append("No times are used, so events keep the order of the file.")
            return None
        times, counts = Times(self.table, self.mapping, self.options), self.facts.counts
        if not self.options.date_order:
            times.count_dates(self.facts)
        times.read(self._decided().date_orders[0])
        self.notes += times.notes
        missing = (times.completed == NONE) & self.usable
        impossible = times.impossible & self.usable  # a start time must not hide that day and month are mixed
        blank, bad = missing & times.end.blank, missing & ~times.end.blank
        counts.update(rows=int(self.usable.sum()), bad=int((bad | impossible).sum()))
        counts["blank"] += 0 if self.is_exact else int(blank.sum())
        for kind, marked in (("blank", blank), ("bad", bad), ("impossible", impossible)):
            if marked.any():
                self.facts.add_example(kind, times.example(int(marked.argmax())))
        for kind, marked in (("rows", self.usable), ("untimed", missing)):
            if not self.is_exact and (missing.any() or self._whole):
                found = np.bincount(self.activity[marked]).tolist()
                counts.update(
                    {(kind, name): count for name, count in zip(self.activities, found, strict=False) if count}
                )
        if missing.any():
            stays = missing & (self.is_exact or np.isin(self.activities, self._decided().untimed)[self.activity])
            self._leave_out(blank & ~stays, "with no time")
            self._leave_out(bad & ~stays, "whose time cannot be read")
            before = "Traces keep the order of the file where an event has no readable time:"
            self._note(stays, before if self.is_exact else "No time, so kept in the place that the file gives:")
        return times

    def _apply_lifecycle(self) -> np.ndarray | None:
        """Return the kind of each row's transition, if starts and completes are to be merged."""
        columns, asked = [self.table.column(name) for name in self.roles["transition"]], self.options.lifecycle
        if not columns:
            if asked == "split":
                cause = "Activities cannot be split, as no column holds lifecycle transitions"
                raise ask_for_column("transition", cause, self.table.names)
            return None
        codes, values = combined(columns, "+")
        self.transition, self.transitions = codes, values.to_pylist()
        if asked == "split":
            parts = [self.table.column(name) for name in self.roles["activity"] if name not in self.roles["transition"]]
            self.activity, names = combined([*parts, *columns], "+")
            bare = set(np.unique(self.activity[codes < 0]).tolist())
            names = enumerate(names.to_pylist())
            self.activities = [name.removesuffix("+") if code in bare else name for code, name in names]
            return None
        if asked == "auto" and set(self.roles["transition"]) <= set(self.roles["activity"]):
            self.notes.append("Lifecycle: ignore, as the transition is part of the activity.")
            return None
        kind = np.append(lifecycle.kinds_of(self.transitions, self.mapping.opener), np.int8(lifecycle.COMPLETE))[codes]
        seen = np.flatnonzero(np.bincount(kind[self.usable & (codes >= 0)])).tolist()
        self.facts.counts.update(("transition", each) for each in seen)
        if self._decided().lifecycle == "merge":
            self.notes.append("Lifecycle: merge. A start and its complete are one event, ordered by completion.")
            other = self.usable & ((kind == lifecycle.OTHER) | (kind == lifecycle.WAIT))
            self._leave_out(other, "with another transition than start or complete", self._transitions_in(other))
            return kind
        if asked == "auto":
            self.notes.append("Lifecycle: ignore. Starts and completes are not both recorded, so each row is an event.")
        return None

    def _transitions_in(self, rows: np.ndarray) -> Counter[str]:
        return +Counter(dict(zip(self.transitions, np.bincount(self.transition[rows]).tolist(), strict=False)))

    def _events(self) -> Events:
        order = [self.table.column(name) for name in self.roles["order"]]
        ordering, facts = Ordering(self.case, self.activity, self.times, order), self.facts
        if self.kind is not None:
            ordering.kind = self.kind
            ordering.instance = self.table.column(self.mapping.instance).codes if self.mapping.instance else None
        slices, place = ordering.slices(self.usable, self.options.ties == "reversed"), ordering.exact_times
        if self.times and not self.is_exact and self.times.end.kind != "numbers":
            for rows in slices if self.table.unit else ():
                ordering.count_directions(rows, facts)
            direction = FORWARD if self.options.ties else self._decided().direction
            place = partial(ordering.inferred_times, direction=direction, facts=facts)
        rows, starts = zip(*(ordering.events(rows, place, facts) for rows in slices), strict=True)
        events = Events(np.concatenate(rows), None if self.kind is None else np.concatenate(starts))
        if self.times:
            self._note(
                np.concatenate([events.rows[:0], *ordering.moved]), "No time of day, so given that of the row before:"
            )
            self.notes += self.times.remarks(events.rows)
            if len(orders := self._decided().date_orders) > 1:
                self.times.compare_orders(orders, events.rows, self.case, facts)
        return events

    def _kept_cases(self, lengths: np.ndarray) -> np.ndarray:
        """A trace that the file has without events stays; a case that lost all its rows does not."""
        had_rows = np.zeros(len(lengths) + 1, bool)
        had_rows[self.case] = True
        if lost := np.count_nonzero(had_rows[:-1] & (lengths == 0)):
            self.notes.append(Count("That leaves out", int(lost), "case", "with no other events"))
        empty = ~had_rows[:-1] & bool(self.traces)
        if empty.any():
            self.notes.append(f"The log has {counted(empty.sum(), 'trace')} with no events.")
        return np.flatnonzero((lengths > 0) | empty)

    def _check_limits(self, traces: np.ndarray, lengths: np.ndarray) -> None:
        if len(self.activities) > limits.ACTIVITIES and (activities := len(np.unique(traces))) > limits.ACTIVITIES:
            role, fault = "activity", f"{activities:,} different activities, past the limit of {limits.ACTIVITIES:,}"
        elif lengths.max(initial=0) > limits.TRACE_LENGTH:
            role, longest = "case", quoted(self.ids[int(lengths.argmax())].as_py())
            fault = f"{lengths.max():,} events in the case {longest}, past the limit of {limits.TRACE_LENGTH:,}"
        else:
            return
        source = f" with the {role} from {named(self.roles[role])}" if self.roles[role] else ""
        raise ask_for_column(role, f"{self.name}{source} has {fault}", self.table.names)

    def _note_unfinished_steps(self) -> None:
        rows = self.events.rows
        if self.kind is not None:
            unfinished = rows[self.kind[rows] == lifecycle.START]
            if len(unfinished):
                self.notes.append(count_rows(self.table, unfinished, "Kept as events:", "start", "with no complete"))
            unstarted = self.kind == lifecycle.WITHDRAWAL
            unstarted[rows] = False
            self._leave_out(unstarted, "with a step that was withdrawn before it started")
        if self.roles["transition"] and self.options.lifecycle != "split":
            failed = rows[np.array([*map(lifecycle.is_failure, self.transitions), False])[self.transition[rows]]]
            if len(failed):
                note = count_rows(self.table, failed, "Counted as events:", "step", "that failed or did not finish")
                self.notes.append(replace(note, kinds=self._transitions_in(failed)))
                self.notes.append(
                    f"The attribute {named(self.roles['transition'])} says how each step ended. A filter on it keeps "
                    "the cases that have such a step, or hides those events."
                )

    def _event_times(self) -> tuple[np.ndarray | None, np.ndarray | None, np.ndarray | None]:
        """Return the completion times, the start times and their offsets from UTC, as `Cases` holds them."""
        times, (rows, start_rows) = self.times, self.events
        if not times or times.end.kind == "numbers" or ((completed := times.completed[rows]) == NONE).all():
            return None, None, None
        started = None if times.started is None else times.started[rows]
        offsets = np.column_stack([times.offsets[0][rows], times.offsets[-1][rows]]) if times.offsets else None
        if start_rows is not None and (paired := start_rows >= 0).any():
            started = np.where(paired, times.completed[start_rows], NONE if started is None else started)
            if offsets is not None:
                offsets[paired, 1] = times.offsets[0][start_rows[paired]]
        if started is not None and offsets is not None:
            offsets[:, 1] = np.where(started == NONE, offsets[:, 0], offsets[:, 1])
        return completed.view("M8[us]"), None if started is None else started.view("M8[us]"), offsets

    def _attributes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        spent = {POSITION, *self.roles["timestamp"], *self.roles["start_timestamp"]}
        spent |= {self.roles[role][0] for role in ("case", "activity") if len(self.roles[role]) == 1}
        of_cases, of_events, (rows, start_rows) = {}, {}, self.events
        for key, column in self.traces.columns.items() if self.traces else ():
            if CASE_PREFIX + key != TRACE_NAME:
                of_cases[key] = column.categorical(self.kept)
        for name in self.table.columns if self.traces else self.table.names:
            if name in spent:
                continue
            column = self.table.column(name)
            if name.startswith(CASE_PREFIX) and (own := self._row_per_case(column.codes)) is not None:
                of_cases.setdefault(name.removeprefix(CASE_PREFIX), column.categorical(own[self.kept]))
                continue
            # What only a step's start records is kept too.
            values = column.categorical(
                rows if start_rows is None else np.where(column.codes[rows] < 0, start_rows, rows)
            )
            if len(values.categories):
                of_events[name] = values
        frames = (of_cases, len(self.kept)), (of_events, len(rows))
        first, second = (pd.DataFrame(columns, pd.RangeIndex(size), copy=False) for columns, size in frames)
        return first, second

    def _row_per_case(self, codes: np.ndarray) -> np.ndarray | None:
        """Return a row that has each case's value, or -1. Return None if some case has two values."""
        rows = self.events.rows[codes[self.events.rows] >= 0]
        case, chosen = self.case[rows], np.full(len(self.ids), -1)
        chosen[case] = rows
        return chosen if np.array_equal(codes[chosen][case], codes[rows]) else None

    def _note(self, rows: np.ndarray, before: str) -> None:
        if (note := count_rows(self.table, rows, before, "event")).count:
            self.notes.append(note)

    def _leave_out(self, marked: np.ndarray, why: str, kinds: Counter[str] | None = None) -> None:
        if (marked := marked & self.usable).any():
            note = count_rows(self.table, marked, "Left out", "event" if self.traces else "row", why)
            self.notes.append(replace(note, kinds=kinds or Counter()))
            self.usable &= ~marked
