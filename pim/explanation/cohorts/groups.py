"""Builds the two groups that are compared, from the cases of one log or from two logs."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.log.case_set import CaseSet
from pim.log.elapsed import case_spans
from pim.log.event_log import Cases, EventLog
from pim.log.selection import keep_cases
from pim.log.variants import group_traces, offsets_of

FIRST, SECOND, NEITHER = 0, 1, -1
LETTERS = ("A", "B")

Names = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Groups:
    log: EventLog
    names: Names  # plain text, such as "Site is Lyon"
    counts: np.ndarray  # [group, variant]: cases
    of_case: np.ndarray | None  # FIRST, SECOND or NEITHER, in the order of `log.cases`; None if the log has none
    notes: tuple[str, ...] = ()  # what to bear in mind about this split, a sentence each
    # Each case's variant in the log that it came from, if `log` is a part of that log or joins two.
    source_variants: np.ndarray | None = None
    attribute: str | None = None  # that the cases are split by
    by_trace: bool = False  # whether they are split by what they did, so that some differences only restate the split

    def __post_init__(self) -> None:
        for letter, name, size in zip(LETTERS, self.names, self.sizes, strict=True):
            if not size:
                raise InputError(f"Group {letter} [{name}] has no cases; choose another split.")

    @property
    def sizes(self) -> np.ndarray:
        return self.counts.sum(axis=1)

    def cases(self, group: int) -> CaseSet:
        marked = self.counts[group] > 0 if self.of_case is None else self.of_case == group
        return CaseSet(self.log, marked, f"are in the group [{self.names[group]}]")

    def without_others(self) -> "Groups":
        """Return the same groups on a log without the cases that are in neither."""
        if self.of_case is None or (kept := self.of_case != NEITHER).all():
            return self
        assert self.log.cases
        groups = of_cases(keep_cases(self.log, kept), self.names, self.of_case[kept], *self.notes)
        return replace(
            groups, source_variants=self.log.cases.variant[kept], attribute=self.attribute, by_trace=self.by_trace
        )


def of_cases(log: EventLog, names: Names, of_case: np.ndarray, *notes: str) -> Groups:
    assert log.cases
    variants = [log.cases.variant[of_case == group] for group in (FIRST, SECOND)]
    counts = np.array([np.bincount(own, minlength=len(log.variants)) for own in variants])
    return Groups(log, names, counts, of_case.astype(np.int8), notes)


def of_variants(log: EventLog, names: Names, is_first: np.ndarray, *notes: str) -> Groups:
    of_case = np.where(is_first, FIRST, SECOND).astype(np.int8)[log.cases.variant] if log.cases else None
    return Groups(log, names, log.variants.counts * np.array([is_first, ~is_first]), of_case, notes, by_trace=True)


def of_set(cases: CaseSet) -> Groups:
    """Set some cases against the others that could have been among them."""
    if cases.log.cases is None:
        return of_variants(cases.log, (f"Cases that {cases.reason}", "All other cases"), cases.marked)
    names = f"Cases that {cases.reason}", f"All other {cases.population}"
    groups = of_cases(cases.log, names, np.select([cases.marked, cases.others], [FIRST, SECOND], NEITHER))
    return replace(groups, by_trace=cases.has_whole_variants)


def of_logs(first: EventLog, second: EventLog) -> Groups:
    """Join two logs into one, each as a group. It has case ids, times and attributes only if both have them."""
    both = first.variants, second.variants
    activities = sorted({*both[0].activities, *both[1].activities})
    events = np.concatenate([pd.Index(activities).get_indexer(own.activities)[own.events] for own in both])
    offsets = offsets_of(np.concatenate([own.lengths for own in both]))
    variants, numbers = group_traces(activities, events, offsets, np.concatenate([own.counts for own in both]))
    renumbered = np.split(numbers, [len(first.variants)])
    counts = np.zeros((2, len(variants)), np.int64)
    for group, own in enumerate(both):
        counts[group, renumbered[group]] = own.counts
    log = EventLog(f"{first.name} and {second.name}", variants, clock=first.clock)
    of_case = source_variants = None
    if first.cases and second.cases:
        variant = np.concatenate([renumbered[FIRST][first.cases.variant], renumbered[SECOND][second.cases.variant]])
        log = replace(log, cases=_joined(first.cases, second.cases, variant))
        of_case = np.repeat(np.array([FIRST, SECOND], np.int8), counts.sum(axis=1))
        source_variants = np.concatenate([first.cases.variant, second.cases.variant])
    return Groups(log, (first.name, second.name), counts, of_case, _mismatches(first, second), source_variants)


def _joined(first: Cases, second: Cases, variant: np.ndarray) -> Cases:
    def times(one: np.ndarray | None, other: np.ndarray | None) -> np.ndarray | None:
        return None if one is None or other is None else np.concatenate([one, other])

    is_timed = first.completed is not None and second.completed is not None
    offsets = np.concatenate([first.offsets, first.offsets[-1] + second.offsets[1:]])
    return Cases(
        np.concatenate([first.ids, second.ids]),
        variant,
        offsets,
        times(first.completed, second.completed),
        times(first.started, second.started),
        pd.concat([first.case_attributes, second.case_attributes], join="inner", ignore_index=True),
        pd.concat([first.event_attributes, second.event_attributes], join="inner", ignore_index=True),
        began=np.concatenate([case_spans(first)[0], case_spans(second)[0]]) if is_timed else None,
    )


def _mismatches(first: EventLog, second: EventLog) -> tuple[str, ...]:
    notes = []
    if set(first.variants.activities).isdisjoint(second.variants.activities):
        notes.append("The two logs have no activity in common.")
    if first.cases and second.cases:
        if (first.cases.completed is None) != (second.cases.completed is None):
            notes.append("Only one of the logs has times, so none are compared.")
        elif (first.cases.started is None) != (second.cases.started is None):
            notes.append("Only one of the logs has start times, so waits run to a task's completion in both.")
    return tuple(notes)
