"""Ever simpler trees, each made from the one before by dropping the skip, loop or branch that is needed least."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.conformance.statements.claims import tree_claims
from pim.conformance.statements.evidence import Evidence
from pim.conformance.tree.net import net_of
from pim.discovery.miner import DEFAULT_PERCENTILE
from pim.log.variants import Variants
from pim.model.tokens import encode
from pim.model.tree import TAU, Operator, ProcessTree, combine
from pim.refinement.must_fit import coded_as, misfits
from pim.refinement.objective import costs_of, traces_of
from pim.refinement.projection import projected
from pim.refinement.sampling import sample

SAMPLE_EVENTS = 12_000
BELOW_DEFAULT = DEFAULT_PERCENTILE - 0.1


class Pruned(NamedTuple):
    """A tree of the chain, which is on show from this percentile down to that of the next one."""

    percentile: float
    tree: ProcessTree


class _Pruning(NamedTuple):
    block: ProcessTree
    rest: ProcessTree  # what takes the block's place


def pruning_chain(
    tree: ProcessTree, variants: Variants, required: Variants, ranking: Sequence[str], progress: Progress
) -> tuple[Pruned, ...]:
    """Prune a true tree for as long as it stays true, fits the `required` traces, and grows at no top k.

    At percentile f, the prunings so far add deviations for at most 100 - f percent of the events. From the default
    percentile up, each also affects at most that share of the cases. `ranking` is the order in which top k adds
    the activities.
    """
    pruner, chain = _Pruner(tree, variants, required, ranking), [Pruned(100.0, tree)]
    events = dict(zip(variants.activities, variants.frequencies.tolist(), strict=True))
    top = before = pruner.costs
    cases, lengths = pruner.sample.counts, np.diff(pruner.sample.offsets)
    while pruner.prune():
        progress(1 - pruner.tree.size / tree.size)
        deviating = cases @ (pruner.costs - top) / (cases @ lengths)
        uncovered = sum(events[name] for name in tree.activities - pruner.tree.activities) / variants.event_count
        unaffected = max(100 * (cases @ (pruner.costs == before)) / cases.sum(), BELOW_DEFAULT)
        percentile = round(float(min(100 * (1 - max(deviating, uncovered)), unaffected)), 6)
        if percentile >= chain[-1].percentile:
            percentile = chain.pop().percentile
        chain.append(Pruned(percentile, pruner.tree))
        before = pruner.costs
    return tuple(chain)


class _Pruner:
    def __init__(self, tree: ProcessTree, variants: Variants, required: Variants, ranking: Sequence[str]) -> None:
        self._names, self._required = variants.activities, coded_as(required, variants.activities)
        self._contradicted = Evidence(variants, self._names).contradicted
        self._rank = {name: place for place, name in enumerate(ranking)}
        self._required_activities = set(required.activities)
        self._kept = {*required.activities, *sorted(tree.activities, key=self._rank.__getitem__)[:1]}
        self._added_costs: dict[_Pruning, float] = {}  # as last measured; infinite for a pruning that is ruled out
        self.sample = traces_of(sample(variants, SAMPLE_EVENTS))
        self.tree, self.costs = tree, self._costs_on(encode(tree, self._names))

    def prune(self) -> bool:
        """Make the pruning that adds least alignment cost, and say whether one was left.

        A pruning seldom changes what the others cost, so only the one that seems cheapest is measured again.
        """
        added = {pruning: self._added_costs.get(pruning, 0.0) for pruning in _prunings(self.tree)}
        measured: dict[_Pruning, tuple[ProcessTree, np.ndarray]] = {}
        while added and added[best := min(added, key=added.__getitem__)] < np.inf:
            if best not in measured:
                tree, added[best] = _with(self.tree, best), np.inf
                if self._kept <= tree.activities and self._is_true(tokens := encode(tree, self._names)):
                    measured[best] = tree, (costs := self._costs_on(tokens))
                    added[best] = self.sample.counts @ (costs - self.costs)
            elif self._is_allowed(measured[best][0]):
                (self.tree, self.costs), self._added_costs = measured[best], added
                return True
            else:
                added[best] = np.inf
        return False

    def _costs_on(self, tokens: np.ndarray) -> np.ndarray:
        return costs_of(net_of(tokens, len(self._names)), self.sample)[0]

    def _is_true(self, tokens: np.ndarray) -> bool:
        return not (tree_claims(tokens, np.ones(len(self._names), np.bool_)) & self._contradicted).any()

    def _is_allowed(self, tree: ProcessTree) -> bool:
        return not len(misfits(encode(tree, self._names), self._required)) and not self._grows_at_some_top_k(tree)

    def _grows_at_some_top_k(self, tree: ProcessTree) -> bool:
        """Without an inner skip, a block can need an outer one that was needless before."""
        old, new = _changed_parts(self.tree, tree)
        for name in sorted(old.activities - self._required_activities, key=self._rank.__getitem__, reverse=True):
            if new.size > old.size:
                break
            shown = old.activities - {name}
            old, new = projected(old, shown), projected(new, shown)
        return new.size > old.size


def _prunings(tree: ProcessTree) -> Iterator[_Pruning]:
    for block in tree.walk():
        if block.operator is Operator.CHOICE:
            for branch in block.children:
                yield _Pruning(block, combine(Operator.CHOICE, *(each for each in block.children if each != branch)))
        elif block.operator is Operator.LOOP:
            body, redo = block.children
            if body.is_silent:  # ↺(τ, a) is both a loop and a skip
                yield _Pruning(block, combine(Operator.CHOICE, redo, TAU))
                yield _Pruning(block, combine(Operator.LOOP, redo, TAU))
            else:
                yield _Pruning(block, body)


def _with(tree: ProcessTree, pruning: _Pruning) -> ProcessTree:
    if tree.operator is None or not pruning.block.activities <= tree.activities:
        return tree
    if tree == pruning.block:
        return pruning.rest
    return combine(tree.operator, *(_with(child, pruning) for child in tree.children))


def _changed_parts(old: ProcessTree, new: ProcessTree) -> tuple[ProcessTree, ProcessTree]:
    """Leave out the steps of the outermost sequence that the two trees share."""
    steps = [tree.children if tree.operator is Operator.SEQUENCE else (tree,) for tree in (old, new)]
    shared = set(steps[0]).intersection(steps[1])
    old, new = (combine(Operator.SEQUENCE, *(step for step in each if step not in shared)) for each in steps)
    return old, new
