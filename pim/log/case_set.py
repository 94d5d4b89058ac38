"""A named set of cases. A task, a branch, a detour, a rule's outcome, a filter and a group each give one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.log.event_log import EventLog
from pim.log.selection import keep_cases, keep_variants


class Moment(NamedTuple):
    """One event of each case, at which it was decided whether the case is in a set."""

    name: str  # such as "Triage" or "the choice"
    rows: np.ndarray  # For a case that begins after the moment, this is the row before its first.
    hides_later_events: bool = False  # whether only what was known by then may explain the set
    undated: frozenset[str] = frozenset()  # the attributes that a filter took over from events, which may be later


@dataclass(frozen=True, eq=False)
class CaseSet:
    """`marked` and `among` have an entry for each case, or for each variant if the log holds only variants."""

    log: EventLog
    marked: np.ndarray
    reason: str  # It goes on from "Cases that".
    among: np.ndarray | None = None  # the cases that could have been in the set; None stands for all
    population: str = "cases"  # It names those, as in "cases at the choice".
    moment: Moment | None = None  # It needs `among`.

    @classmethod
    def of_cases(cls, log: EventLog, cases: np.ndarray, reason: str) -> "CaseSet":
        """Make the set of the cases with these numbers, or of those that a Boolean array marks."""
        marked = np.zeros(log.variants.case_count, bool)
        marked[cases] = True
        return cls(log, marked, reason)

    @classmethod
    def of_variants(cls, log: EventLog, variants: np.ndarray, reason: str) -> "CaseSet":
        """Make the set of all cases of the variants with these numbers, or of those that a Boolean array marks."""
        marked = np.zeros(len(log.variants), bool)
        marked[variants] = True
        return cls(log, marked[log.cases.variant] if log.cases else marked, reason)

    @classmethod
    def everything(cls, log: EventLog, reason: str = "") -> "CaseSet":
        return cls.of_variants(log, np.ones(len(log.variants), bool), reason)

    @cached_property
    def counts(self) -> np.ndarray:
        """Return how many cases of each variant are in the set."""
        if self.log.cases is None:
            return self.log.variants.counts * self.marked
        return np.bincount(self.log.cases.variant[self.marked], minlength=len(self.log.variants))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    @property
    def has_whole_variants(self) -> bool:
        """Tell whether a case's trace alone decides if it is in the set."""
        return bool(((self.counts == 0) | (self.counts == self.log.variants.counts)).all())

    @property
    def others(self) -> np.ndarray:
        """Mark the cases that could have been in the set, and are not."""
        return ~self.marked if self.among is None else self.among & ~self.marked

    def in_log(self, log: EventLog) -> "CaseSet":
        """Return the same cases in a log that was filtered differently. That takes case ids."""
        if log is self.log:
            return self
        if not (log.cases and self.log.cases):
            raise InputError("This log has no case ids, so these cases cannot be followed across its filters.")
        ids, own = log.cases.ids, self.log.cases.ids
        if ids is own:
            return replace(self, log=log, moment=None)
        places = pd.Index(own, dtype=object).get_indexer(pd.Index(ids, dtype=object))
        among = None if self.among is None else self.among[places] & (places >= 0)
        return replace(self, log=log, marked=self.marked[places] & (places >= 0), among=among, moment=None)

    def as_log(self) -> EventLog:
        return (keep_cases if self.log.cases else keep_variants)(self.log, self.marked)
