"""Waiting and service times that follow the alignment, in seconds on the log's clock.

An event waits from the completion of the event that enabled it, in its own parallel branch, until its own start, or
its completion where no start is known.
"""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.conformance.tree.hops import AFTER, EVENT, NO_EVENT, TAIL
from pim.conformance.tree.net import BLOCK, SINK, SOURCE
from pim.explanation.replay import LogReplay
from pim.log.elapsed import case_seconds, elapsed, service_seconds, wait_seconds
from pim.log.event_log import Cases
from pim.model.graph import NodeKind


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


def event_times(cases: Cases, case: int) -> list[str]:
    """Return when each event of a case was completed, as the file shows it."""
    completed = cases.shown(slice(cases.offsets[case], cases.offsets[case + 1]))
    return [text.replace("NaT", "no time").replace("T", " ") for text in np.datetime_as_string(completed, "m").tolist()]


class Times:
    """Measures waits and service times in a log with times. A part is a node, a flow or a yellow path, by its id."""

    def __init__(self, replay: LogReplay) -> None:
        cases = replay.log.cases
        assert cases is not None and cases.completed is not None
        self.replay, self.clock = replay, replay.log.clock
        self.has_starts, self._offsets = cases.started is not None, cases.offsets
        self._spreads: dict[Hashable, Spread | None] = {}
        self._waits: dict[tuple[int, int], np.ndarray] = {}

    @cached_property
    def durations(self) -> np.ndarray:
        """The duration of each case in the log, in seconds."""
        return case_seconds(self.replay.log)

    def duration(self, variants: np.ndarray) -> Spread | None:
        return spread(self.durations[self.replay.cases_of(variants)])

    def waiting(self, part: str) -> Spread | None:
        """Sum up the waits for a task, those spent along a flow or path, or those on a detour's first path.

        A task that overlaps its enabler waits 0.
        """
        if not (groups := self.replay.hop_groups_by_part.get(part)):
            return self._spread(("detour", part), lambda: self._wait(self.replay.hops_at(part)))
        for tail, head, hops, _ in groups:
            if (tail, head) not in self._waits:
                self._waits[tail, head] = self._wait(hops)
        ends = tuple((group.tail, group.head) for group in groups)  # Flows in a row share these, and their figures.
        return self._spread(ends, lambda: np.concatenate([self._waits[each] for each in ends]))

    def enablers(self) -> np.ndarray:
        """Return for each event row of the log the row of the event that enabled it, or -1."""
        enablers = np.full(self._offsets[-1], -1)
        enabler, event = self._rows_around(np.arange(len(self.replay.rows)))
        enablers[event] = enabler
        return enablers

    def first_waits(self, part: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the cases that wait for a task or along a line, and how long each does the first time."""
        rows, hops = self.replay.rows, self.replay.hops_at(part)
        hops = hops[(rows[hops, EVENT] != NO_EVENT) & (rows[hops, AFTER] != NO_EVENT)]
        hops = hops[np.argsort(rows[hops, EVENT])]
        variants, firsts = np.unique(self.replay.hop_variants[hops], return_index=True)
        seconds = self._wait(hops[firsts])
        return self.replay.cases_of(variants)[~np.isnan(seconds)], seconds[~np.isnan(seconds)]

    def service(self, task: str) -> Spread | None:
        def seconds() -> np.ndarray:
            hops = self.replay.hops_at(task)
            return service_seconds(self.replay.log, self._event_rows(hops, self.replay.rows[hops, EVENT]))

        return self._spread(("service", task), seconds) if self.has_starts else None

    def by_total(self, measure: Callable[[str], Spread | None]) -> dict[str, Spread]:
        """Return each task's `waiting` or `service`, the largest sum first: a rare long time matters little."""
        result = self.replay.conformance
        tasks = [*(node.id for node in result.graph.nodes if node.kind is NodeKind.TASK), *result.outside]
        spreads = [(task, times) for task in tasks if (times := measure(task)) and times.total]
        return dict(sorted(spreads, key=lambda item: -item[1].total))

    def idling(self, part: str) -> Spread | None:
        """Sum up how long the finished branch of a flow or path into an AND join waits for the other branches."""
        return self._spread(("idling", part), lambda: self._idle_seconds(part))

    def _spread(self, key: Hashable, seconds: Callable[[], np.ndarray]) -> Spread | None:
        if key not in self._spreads:
            self._spreads[key] = spread(seconds())
        return self._spreads[key]

    def _idle_seconds(self, part: str) -> np.ndarray:
        rows, regions = self.replay.rows, self.replay.conformance.alignments.net.regions[1:]
        seconds = [np.empty(0)]
        for tail, head, hops, _ in self.replay.hop_groups_by_part.get(part, []):
            for source, block in regions[regions[:, SINK] == head][:, [SOURCE, BLOCK]].tolist():
                if tail != source:  # else the branch did nothing
                    exits = np.flatnonzero(rows[:, TAIL] == block)
                    last = self._event_rows(hops, rows[exits[np.searchsorted(exits, hops)], AFTER])
                    own = self._event_rows(hops, rows[hops, AFTER])
                    seconds.append(np.maximum(elapsed(self.replay.log, own, last), 0))
        return np.concatenate(seconds)

    def _wait(self, hops: np.ndarray) -> np.ndarray:
        return wait_seconds(self.replay.log, *self._rows_around(hops))

    def _rows_around(self, hops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the event rows before and after each hop that leads from one event to another, in all its cases."""
        rows = self.replay.rows
        hops = hops[(rows[hops, EVENT] != NO_EVENT) & (rows[hops, AFTER] != NO_EVENT)]
        events, distances = self._event_rows(hops, rows[hops, EVENT]), rows[hops, EVENT] - rows[hops, AFTER]
        return events - np.repeat(distances, self.replay.variants.counts[self.replay.hop_variants[hops]]), events

    def _event_rows(self, hops: np.ndarray, events: np.ndarray) -> np.ndarray:
        """Given an event of each hop's variant, return its row in each case of that variant."""
        variants, owners = self.replay.variants, self.replay.hop_variants[hops]
        places = np.repeat(events - variants.offsets[owners], variants.counts[owners])
        return self._offsets[self.replay.cases_of(owners)] + places
