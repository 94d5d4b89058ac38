"""The tree of a clean log. This departs from the paper, whose scores often misread nested loops and parallel blocks.

It is the Inductive Miner without its fall-throughs. A tree is found only if every trace fits it with no silent step
and no activity twice in it. Noise or an optional step ends the attempt, and the scores decide.
"""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.discovery.exact_loops import ways_back
from pim.discovery.filtering import filter_relations
from pim.discovery.reachability import components, reachable
from pim.discovery.relations import Relations, count_relations
from pim.discovery.scores import pair_scores
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator, ProcessTree, combine, leaf

LEAST_PARALLEL_SCORE = 0.2  # for a branch's best pair with another branch; below it, the rarer order is noise
LEAST_SCORE_WITH_LOOPS = 0.05  # a short branch is mostly over before the loop beside it has gone round
TELLING_MEETINGS = 10  # of two activities; with fewer, it may be chance that one order is missing
TRIES_PER_ACTIVITY = 20  # loops can be read in several ways, and trying all of them could take exponential time
TRACES_COMPARED = 12  # by a quick test
DEEPEST = 100  # nested blocks; Python's stack holds little more


def exact_tree(log: Sublog, counts: Relations, percentile: float) -> ProcessTree | None:
    """Return the tree of the non-empty traces, if they are clean. `counts` may lack edges that a projection added."""
    if _shows_repeat_or_skip(counts.direct, counts.indirect, counts.starts, counts.ends) or _shows_extra_event(log):
        return None
    return _Attempt(percentile, TRIES_PER_ACTIVITY * len(log.activities)).tree(log.with_empty(0), 0)


class _Attempt:
    def __init__(self, percentile: float, tries: int) -> None:
        self._percentile, self._tries = percentile, tries

    def tree(self, log: Sublog, depth: int) -> ProcessTree | None:
        self._tries -= 1
        if log.empty or self._tries < 0 or depth > DEEPEST:
            return None
        if len(log.counts) == 1 and len(log.events) == len(log.activities):  # one trace, with no repeat
            return combine(Operator.SEQUENCE, *(leaf(log.activities[code]) for code in log.events.tolist()))
        counts = count_relations(log)
        if _shows_repeat_or_skip(counts.direct, counts.indirect, counts.starts, counts.ends):
            return None
        edges = counts.direct > 0
        if len(branches := components(edges)) > 1:
            return self._block(Operator.CHOICE, log, branches, depth)
        if len(steps := _sequence_steps(edges)) > 1:
            return self._block(Operator.SEQUENCE, log, steps, depth)
        readings = [self._loop(log, counts, depth), self._parallel(log, counts, depth)]
        return min((tree for tree in readings if tree), key=lambda tree: tree.size, default=None)

    def _block(self, operator: Operator, log: Sublog, parts: list[np.ndarray], depth: int) -> ProcessTree | None:
        children = {}
        for index in sorted(range(len(parts)), key=lambda index: -np.count_nonzero(parts[index])):  # to fail early
            part = log.project(parts[index])
            child = self.tree(part.with_empty(0) if operator is Operator.CHOICE else part, depth + 1)
            if child is None:
                return None
            children[index] = child
        return combine(operator, *(children[index] for index in range(len(parts))))

    def _loop(self, log: Sublog, counts: Relations, depth: int) -> ProcessTree | None:
        """The redo of a loop inside a parallel body looks like one of the outer loop, so each is also tried alone."""
        redos = ways_back(counts)
        for redo in [np.any(redos, axis=0), *redos] if len(redos) > 1 else redos:
            body_log, redo_log = split_log(log, Operator.LOOP, ~redo)
            if (body := self.tree(body_log, depth + 1)) and (way_back := self.tree(redo_log, depth + 1)):
                if body.operator is Operator.LOOP:  # ↺(↺(a, b), c) allows the same as ↺(a, ×(b, c))
                    body, way_back = body.children[0], combine(Operator.CHOICE, body.children[1], way_back)
                return combine(Operator.LOOP, body, way_back)
        return None

    def _parallel(self, log: Sublog, counts: Relations, depth: int) -> ProcessTree | None:
        """Two activities can be in different branches if each directly follows the other.

        Rare ones may not have had the chance, so a second reading only asks it of pairs that should meet often.
        """
        linked = (counts.direct == 0) | (counts.direct.T == 0)
        expected = np.outer(counts.frequencies, counts.frequencies / counts.frequencies.sum())
        is_telling = np.maximum(expected, counts.direct + counts.direct.T) >= TELLING_MEETINGS
        strict = _with_redos(log, counts, linked)
        if tree := self._parallel_block(log, counts, strict, depth):
            return tree
        lenient = _with_redos(log, counts, linked & is_telling)
        return None if np.array_equal(lenient, strict) else self._parallel_block(log, counts, lenient, depth)

    def _parallel_block(
        self, log: Sublog, counts: Relations, branches: list[np.ndarray], depth: int
    ) -> ProcessTree | None:
        if len(branches) < 2:
            return None
        scores = pair_scores(filter_relations(counts, self._percentile)).parallel
        least = LEAST_SCORE_WITH_LOOPS if counts.indirect.diagonal().any() else LEAST_PARALLEL_SCORE
        if any(scores[branch][:, ~branch].max() < least for branch in branches):
            return None
        return self._block(Operator.PARALLEL, log, branches, depth)


def _sequence_steps(edges: np.ndarray) -> list[np.ndarray]:
    """Two activities are in different steps if only one of them reaches the other."""
    paths = reachable(edges)
    reach = paths.sum(axis=1)
    return sorted(components(paths == paths.T), key=lambda step: -reach[step.argmax()])


def _with_redos(log: Sublog, counts: Relations, linked: np.ndarray) -> list[np.ndarray]:
    """Return the groups of linked activities, with each loop's redo joined to its body although they alternate.

    A redo's activity starts and ends no trace, and it joins each repeated group that always surrounds it.
    """
    linked = linked.copy()
    groups = components(linked)
    for group in groups:
        if counts.indirect.diagonal()[group].any():
            for activity in np.flatnonzero(~group & (counts.starts + counts.ends == 0)).tolist():
                linked[activity, group] |= _surrounds(log, group, activity)
    return components(linked)


def _surrounds(log: Sublog, group: np.ndarray, activity: int) -> bool:
    both = group.copy()
    both[activity] = True
    part = log.project(both)
    outermost = part.events[np.concatenate((part.offsets[:-1], part.offsets[1:] - 1))]
    return part.activities.index(log.activities[activity]) not in outermost


def _shows_extra_event(log: Sublog) -> bool:
    """Look for two traces that differ in the count of just one activity, which takes a silent step to explain."""
    size, offsets = len(log.activities), log.offsets[: TRACES_COMPARED + 1]
    rows = np.arange(len(offsets) - 1).repeat(offsets[1:] - offsets[:-1])
    counts = np.bincount(rows * size + log.events[: len(rows)], minlength=(len(offsets) - 1) * size).reshape(-1, size)
    return 1 in (counts[:, None] != counts).sum(axis=2)


@kernel
def _shows_repeat_or_skip(direct: np.ndarray, indirect: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> bool:
    """Look for a direct repeat or a skipped step. This ends most attempts on real logs before any split."""
    for a in range(len(starts)):
        if direct[a, a]:
            return True
        for b in range(len(starts)):
            if not (direct[a, b] and _always_before(direct, indirect, a, b)):
                continue
            if ends[a] or starts[b]:  # some trace ends without b, or starts without a
                return True
            for c in range(len(starts)):
                if direct[a, c] and _always_before(direct, indirect, b, c):  # some trace goes past b
                    return True
    return False


@inner
def _always_before(direct: np.ndarray, indirect: np.ndarray, a: int, b: int) -> bool:
    return direct[a, b] + indirect[a, b] > 0 and direct[b, a] + indirect[b, a] == 0
