"""Splits the lead time of each case into stages, at the first event of each milestone that the case reaches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.wording import quoted
from pim.log.case_set import CaseSet
from pim.log.elapsed import case_bounds, completions
from pim.log.event_log import EventLog
from pim.log.resources import decided_at, original_activities
from pim.log.selection import event_cases
from pim.log.variants import offsets_of


class Stage(NamedTuple):
    source: str | None  # None is the start of the case.
    target: str | None  # None is its end.
    cases: np.ndarray
    seconds: np.ndarray  # that each of the cases spends in the stage

    @property
    def name(self) -> str:
        return f"{self.source or 'Start'} → {self.target or 'End'}"

    def case_set(self, log: EventLog) -> CaseSet:
        """Return the stage's cases, set against those that go elsewhere from the same milestone."""
        source, target = (name and quoted(name) for name in (self.source, self.target))
        cases = CaseSet.of_cases(log, self.cases, f"go from {source or 'the start'} to {target or 'the end'}")
        return decided_at(cases, original_activities(log) == self.source, source) if source else cases


def stages(log: EventLog, milestones: Sequence[str]) -> list[Stage]:
    """Return a stage for each two milestones that some case reaches in a row, so that its stages add up to its time.

    They come in the order of `milestones`. A stage from the start or to the end is left out if it never takes time.
    """
    assert log.cases and log.cases.completed is not None
    names = [None, *dict.fromkeys(milestones), None]
    number = original_activities(log).set_categories(names[1:-1]).codes.astype(np.int64) + 1
    rows = np.flatnonzero((number > 0) & ~np.isnat(log.cases.completed))
    case = event_cases(log.cases)[rows]
    firsts = np.unique(case * len(names) + number[rows], return_index=True)[1]
    rows, case = rows[firsts], case[firsts]
    begins, ends = case_bounds(log.cases)
    reached = log.clock.elapsed(begins.take(case), completions(log, rows))
    order = np.lexsort([rows, reached, case])
    number, reached = number[rows[order]], reached[order]

    # A case's stages begin at its start and at each milestone, and end at each milestone and at its end.
    offsets = offsets_of(np.bincount(case, minlength=len(log.cases.ids)))
    seconds = np.insert(reached, offsets[1:], log.clock.elapsed(begins, ends)) - np.insert(reached, offsets[:-1], 0)
    pair = np.insert(number, offsets[:-1], 0) * len(names) + np.insert(number, offsets[1:], len(names) - 1)
    table = pd.DataFrame({"case": np.repeat(np.arange(len(offsets) - 1), np.diff(offsets) + 1), "seconds": seconds})
    found = (
        Stage(names[key // len(names)], names[key % len(names)], own["case"].to_numpy(), own["seconds"].to_numpy())
        for key, own in table.assign(pair=pair).dropna().groupby("pair")
    )
    return [stage for stage in found if stage.seconds.any() or None not in stage[:2]]
