"""A mined model with the analyst's locked blocks in it, and without the activities that they took out.

Where the mined model has a block's activities together, the block takes their place. Otherwise the log is mined again,
with a stand-in for each block. A lock wins over a trace that must fit, but only if the block itself rules it out.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pim.conformance.tree.alignments import align_variants
from pim.discovery.sublog import most_frequent
from pim.editing.parts import Wrapping, extent, part, replaced, without, wrapping
from pim.editing.stand_ins import collapsed, collapsed_traces, stand_in
from pim.editing.steering import Lock, Steering, digest, position_mark
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf
from pim.refinement.family import Family
from pim.refinement.must_fit import Trace
from pim.refinement.projection import projected

Miner = Callable[[Variants, Collection[Trace]], ProcessTree]  # from all activities of a log, and traces that must fit


def as_edited(mined: ProcessTree, steering: Steering, activities: Collection[str]) -> ProcessTree | None:
    """Return the steered model if that takes no work: there are no edits, or they were made on this very model."""
    if not steering.has_edits:
        return mined
    if steering.model is None or steering.mined != digest(mined):
        return None
    absent = steering.model.activities.difference(activities)
    return _in_place(without(steering.model, absent | set(steering.taken_out)), steering.locks_among(activities))


def steer(
    mined: ProcessTree,
    steering: Steering,
    variants: Variants,
    top_k: int | None,
    miner: Miner,
    required: Collection[Trace] = (),
) -> ProcessTree:
    """Apply the edits and locks to `mined`, the miner's model at this top k, which the `required` traces fit."""
    if tree := as_edited(mined, steering, variants.activities):
        return tree
    locks, rest = steering.locks_among(variants.activities), without(mined, set(steering.taken_out))
    possible = [trace for trace in required if set(trace).isdisjoint(steering.taken_out)]
    for lock in locks:
        possible = _allowed_by(lock, possible)
    if (tree := _in_place(rest, locks)) and all(fitting(possible, tree)):
        return tree
    kept = most_frequent(variants, top_k) | _among(variants, steering.locked.union(*possible))
    tree = _mined_around(variants.project(kept & ~_among(variants, steering.taken_out)), locks, miner, possible)
    if all(fitting(possible, tree)):
        return tree
    # Side by side, the blocks and the rest allow any trace whose events suit each of them.
    blocks = (_loosened(lock, possible) for lock in locks)
    return combine(Operator.PARALLEL, without(rest, steering.locked), *blocks)


def steer_family(
    family: Family,
    steering: Steering,
    percentile: float,
    top_k: int | None,
    search: Callable[[Variants, Collection[Trace]], Family],
) -> ProcessTree:
    """Return the family's model at these sliders, with the analyst's edits and locks.

    `search` is called only if a block has no place in that model. It gets the same log and required traces at every
    position of the sliders, so a caller that keeps its result searches once.
    """
    variants, mined = family.variants, family.at(percentile, top_k)
    if steering.mined == position_mark(percentile, top_k):
        steering = replace(steering, mined=digest(mined))
    if tree := as_edited(mined, steering, variants.activities):
        return tree
    shown = family.shown(top_k) | steering.locked

    def miner(log: Variants, required: Collection[Trace]) -> ProcessTree:
        return projected(search(log, required).pruned(percentile), shown)

    return steer(projected(family.pruned(percentile), shown), steering, variants, None, miner, family.required)


def fitting(traces: Sequence[Trace], tree: ProcessTree) -> list[bool]:
    """Say whether each of the traces is a run of the tree."""
    if not traces:
        return []
    variants = Variants.from_traces(dict.fromkeys(traces, 1))
    fit = {variants.trace(variant) for variant in np.flatnonzero(align_variants(variants, tree).costs == 0).tolist()}
    return [trace in fit for trace in traces]


def _in_place(tree: ProcessTree, locks: Sequence[Lock]) -> ProcessTree | None:
    for lock in locks:
        present = lock.block.activities & tree.activities
        if not present or extent(tree, present) != present:
            return None
        tree = _put(tree, present, lock)
    return tree


def _put(tree: ProcessTree, activities: frozenset[str], lock: Lock) -> ProcessTree:
    """Put the block in the place of a part, whose skip and way back it takes over as far as the lock allows."""
    old, own = wrapping(part(tree, activities)), wrapping(lock.block)
    optional = own.optional or (old.optional and not lock.required)
    repeatable = own.repeatable or (old.repeatable and not lock.once)
    new = Wrapping(own.core, optional, repeatable)
    if new == old:
        return tree
    return replaced(tree, activities, lock.block if new == own else new.tree)


def _mined_around(log: Variants, locks: Sequence[Lock], miner: Miner, required: Sequence[Trace]) -> ProcessTree:
    blocks = [lock.block for lock in locks]
    log = collapsed(log, blocks)
    tree = miner(log, sorted({each for trace in required for each in collapsed_traces(trace, blocks)}))
    for name in map(stand_in, blocks):
        if name not in tree.activities:
            tree = _with_rare(tree, name, log)
    for lock in locks:
        tree = _put(tree, frozenset([stand_in(lock.block)]), lock)
    return tree


def _with_rare(tree: ProcessTree, name: str, log: Variants) -> ProcessTree:
    """Add an activity that the miner left out as an optional step, after the task that is most often before it."""
    log = log.project(_among(log, tree.activities | {name}))
    before: Counter[str | None] = Counter()
    for variant, cases in enumerate(log.counts.tolist()):
        for earlier, later in pairwise((None, *log.trace(variant))):
            if later == name != earlier:
                before[earlier] += cases
    step = combine(Operator.CHOICE, leaf(name), TAU)
    [(task, _)] = before.most_common(1)
    if task is None:
        return combine(Operator.SEQUENCE, step, tree)
    return replaced(tree, frozenset([task]), combine(Operator.SEQUENCE, part(tree, frozenset([task])), step))


def _allowed_by(lock: Lock, traces: Sequence[Trace]) -> list[Trace]:
    loosest = Wrapping(lock.block, not lock.required, not lock.once).tree
    return [trace for trace, fits in zip(traces, fitting(_within(lock, traces), loosest), strict=True) if fits]


def _loosened(lock: Lock, traces: Sequence[Trace]) -> ProcessTree:
    """Return the block, with a skip or a way back if the traces need one."""
    runs = _within(lock, traces)
    return Wrapping(lock.block, () in runs, not all(fitting([run for run in runs if run], lock.block))).tree


def _within(lock: Lock, traces: Sequence[Trace]) -> list[Trace]:
    return [tuple(name for name in trace if name in lock.block.activities) for trace in traces]


def _among(variants: Variants, names: Collection[str]) -> np.ndarray:
    return np.array([name in names for name in variants.activities], bool)
