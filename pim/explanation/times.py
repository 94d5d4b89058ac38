"""Waiting and service times that follow the alignment, in seconds.

An event waits from the completion of the event that enabled it, in its own parallel branch, until its own start, or
its completion where no start is known.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.conformance.tree.hops import AFTER, EVENT, NO_EVENT, TAIL
from pim.conformance.tree.net import BLOCK, SINK, SOURCE
from pim.explanation.replay import LogReplay
from pim.log.event_log import Cases, EventLog
from pim.log.summary import case_spans
from pim.model.graph import NodeKind

SECOND = np.timedelta64(1, "s")


class Spread(NamedTuple):
    measured: int
    median: float
    mean: float

    @property
    def total(self) -> float:
        return self.mean * self.measured


def spread(seconds: np.ndarray) -> Spread | None:
    known = seconds[~np.isnan(seconds)]
    return Spread(len(known), float(np.median(known)), float(known.mean())) if len(known) else None


def case_durations(log: EventLog) -> np.ndarray:
    assert log.cases is not None
    begins, ends = case_spans(log.cases)
    return (ends - begins) / SECOND


def event_times(cases: Cases, case: int) -> list[str]:
    """Return when each event of a case was completed, as the file shows it."""
    completed = cases.shown(slice(cases.offsets[case], cases.offsets[case + 1]))
    return [text.replace("NaT", "no time").replace("T", " ") for text in np.datetime_as_string(completed, "m").tolist()]


class Times:
    """Measures waits and service times in a log with times. A part is a node, a flow or a yellow path, by its id."""

    def __init__(self, replay: LogReplay) -> None:
        cases = replay.log.cases
        assert cases is not None and cases.completed is not None
        self.replay = replay
        self.has_starts = cases.started is not None
        self._completed, self._started, self._offsets = cases.completed, cases.started, cases.offsets
        self._waits: dict[tuple[int, int], np.ndarray] = {}

    @cached_property
    def durations(self) -> np.ndarray:
        """The duration of each case in the log, in seconds."""
        return case_durations(self.replay.log)

    def duration(self, variants: np.ndarray) -> Spread | None:
        return spread(self.durations[self.replay.cases_of(variants)])

    def waiting(self, part: str) -> Spread | None:
        """The waits for a task, those spent along a flow or path, or those on a detour's first path.

        A task that overlaps its enabler waits 0.
        """
        if not (hop_groups := self.replay.hop_groups_by_part.get(part)):
            return spread(self._wait(self.replay.hops_at(part)))
        for tail, head, hops, _ in hop_groups:
            if (tail, head) not in self._waits:
                self._waits[tail, head] = self._wait(hops)
        return spread(np.concatenate([[], *(self._waits[group.tail, group.head] for group in hop_groups)]))

    def first_waits(self, part: str) -> tuple[np.ndarray, np.ndarray]:
        """The cases that wait for a task or along a line, and how long each does the first time."""
        rows, hops = self.replay.rows, self.replay.hops_at(part)
        hops = hops[(rows[hops, EVENT] != NO_EVENT) & (rows[hops, AFTER] != NO_EVENT)]
        hops = hops[np.argsort(rows[hops, EVENT])]
        variants, firsts = np.unique(self.replay.hop_variants[hops], return_index=True)
        seconds = self._wait(hops[firsts])
        return self.replay.cases_of(variants)[~np.isnan(seconds)], seconds[~np.isnan(seconds)]

    def service(self, task: str) -> Spread | None:
        if self._started is None:
            return None
        hops = self.replay.hops_at(task)
        rows = self._event_rows(hops, self.replay.rows[hops, EVENT])
        return spread(np.maximum((self._completed[rows] - self._started[rows]) / SECOND, 0))

    def by_total(self, measure: Callable[[str], Spread | None]) -> dict[str, Spread]:
        """Each activity's `waiting` or `service`, the largest sum first: a long time matters little if it is rare."""
        result = self.replay.conformance
        tasks = [*(node.id for node in result.graph.nodes if node.kind is NodeKind.TASK), *result.outside]
        spreads = [(task, times) for task in tasks if (times := measure(task)) and times.total]
        return dict(sorted(spreads, key=lambda item: -item[1].total))

    def idling(self, part: str) -> Spread | None:
        """For a flow or path into an AND join: how long its finished branch waits for the others."""
        rows, regions = self.replay.rows, self.replay.conformance.alignments.net.regions[1:]
        seconds = [np.empty(0)]
        for tail, head, hops, _ in self.replay.hop_groups_by_part.get(part, []):
            for source, block in regions[regions[:, SINK] == head][:, [SOURCE, BLOCK]].tolist():
                if tail != source:  # else the branch did nothing
                    exits = np.flatnonzero(rows[:, TAIL] == block)
                    last = self._event_rows(hops, rows[exits[np.searchsorted(exits, hops)], AFTER])
                    own = self._event_rows(hops, rows[hops, AFTER])
                    seconds.append(np.maximum((self._completed[last] - self._completed[own]) / SECOND, 0))
        return spread(np.concatenate(seconds))

    def _wait(self, hops: np.ndarray) -> np.ndarray:
        rows = self.replay.rows
        hops = hops[(rows[hops, EVENT] != NO_EVENT) & (rows[hops, AFTER] != NO_EVENT)]
        enabler, event = self._event_rows(hops, rows[hops, AFTER]), self._event_rows(hops, rows[hops, EVENT])
        begun = self._completed[event]
        if self._started is not None:
            begun = np.fmin(self._started[event], begun)
        return np.maximum((begun - self._completed[enabler]) / SECOND, 0)

    def _event_rows(self, hops: np.ndarray, events: np.ndarray) -> np.ndarray:
        """For an event of each hop's variant, its row in each case of that variant."""
        variants, owners = self.replay.variants, self.replay.hop_variants[hops]
        places = np.repeat(events - variants.offsets[owners], variants.counts[owners])
        return self._offsets[self.replay.cases_of(owners)] + places
