"""What kind of deviation each yellow path is. Each hop is judged in its own case, and the majority names the path."""

from collections import Counter, defaultdict
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from pim.conformance.overlay import Deviation
from pim.conformance.tree.hops import AFTER, EVENT
from pim.conformance.tree.net import DEPTH, LOG_MOVE, NODE_IN, NODE_OUT
from pim.explanation.replay import Leg, Replay
from pim.model.graph import is_end, is_start


class Kind(StrEnum):
    SKIPPED = "Skipped"
    REPEATED = "Repeated"
    OUT_OF_ORDER = "Out of order"
    OUTSIDE = "Outside the model"
    WRONG_START = "Wrong start"
    EARLY_END = "Early end"


class Diagnosis(NamedTuple):
    kind: Kind
    # The tasks on the model's shortest way between the path's ends, most frequent first. A path past a parallel
    # block has one such way for each branch that cases leave out.
    missing: tuple[tuple[str, ...], ...] = ()
    target_at_fault: bool = False  # whether it is the path's target that is repeated or out of place


class Diagnoser:
    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        variants, alignments = replay.variants, replay.conformance.alignments
        self._net = alignments.net
        self._code = {name: code for code, name in enumerate(variants.activities)}
        owner = variants.variant_of_events()
        self._is_stray = alignments.levels == LOG_MOVE
        self._is_repeat = self._is_stray.copy()
        self._is_repeat[np.unique(owner * len(self._code) + variants.events, return_index=True)[1]] = False
        # [variant, activity], with a last column for the tasks that the log does not have.
        self._has, self._has_stray = np.zeros((2, len(variants), len(self._code) + 1), bool)
        self._has[owner, variants.events] = True
        self._has_stray[owner[self._is_stray], variants.events[self._is_stray]] = True

    def diagnose(self, deviation: Deviation) -> Diagnosis:
        outside = self.replay.conformance.outside
        if deviation.source_id in outside or deviation.target_id in outside:
            return Diagnosis(Kind.OUTSIDE)
        if deviation.source_id == deviation.target_id:
            return Diagnosis(Kind.REPEATED, target_at_fault=True)
        votes: defaultdict[Kind, Counter[tuple[str, ...]]] = defaultdict(Counter)
        faults: Counter[Kind] = Counter()
        for leg in self.replay.legs_by_part[deviation.id]:
            between = self._tasks_between(leg)
            weights = self.replay.variants.counts[self.replay.hop_variants[leg.hops]]
            verdicts, at_fault = self._judge(leg, between)
            for kind, holds in verdicts.items():
                votes[kind][tuple(between)] += int(weights[holds].sum())
                faults[kind] += int(weights[holds & at_fault].sum())
        kind = max(votes, key=lambda kind: votes[kind].total())
        missing = tuple(tasks for tasks, times in votes[kind].most_common() if tasks and times)
        if is_end(deviation.target_id) and kind is Kind.SKIPPED:
            return Diagnosis(Kind.EARLY_END, missing)
        if is_start(deviation.source_id):
            return Diagnosis(Kind.WRONG_START, missing)
        return Diagnosis(kind, missing, 2 * faults[kind] >= votes[kind].total())

    def _tasks_between(self, leg: Leg) -> list[str]:
        nodes = self.replay.conformance.graph.nodes
        return [str(nodes[node].label) for node in self.replay.conformance.alignments.tasks_between(leg.tail, leg.head)]

    def _judge(self, leg: Leg, between: list[str]) -> tuple[dict[Kind, np.ndarray], np.ndarray]:
        """Which of the leg's hops are of which kind, and in which the target is at fault."""
        rows, (tail, head) = self.replay.rows[leg.hops], self._net.vertices[[leg.tail, leg.head]]
        source_strays, source_repeats = self._status(rows[:, AFTER], tail[DEPTH] >= 0)
        target_strays, target_repeats = self._status(rows[:, EVENT], head[DEPTH] >= 0)
        cells = np.ix_(self.replay.hop_variants[leg.hops], np.array([self._code.get(t, -1) for t in between], int))
        in_step = ~source_strays & ~target_strays
        never_done = ~self._has[cells].all(axis=1) & (in_step | (tail[NODE_OUT] < head[NODE_IN]))
        skipped = ~target_repeats & (never_done | (in_step & ~self._has_stray[cells].any(axis=1)))
        repeated = ~skipped & (target_repeats | source_repeats)
        verdicts = {Kind.SKIPPED: skipped, Kind.REPEATED: repeated, Kind.OUT_OF_ORDER: ~skipped & ~repeated}
        return verdicts, np.where(repeated, target_repeats, target_strays)

    def _status(self, events: np.ndarray, at_task: bool) -> tuple[np.ndarray, np.ndarray]:
        """Which events are log moves, and which of those repeat an activity. A gateway is neither."""
        return self._is_stray[events] & at_task, self._is_repeat[events] & at_task
