"""Counts how the aligned cases use a block. This needs no miner, so it holds for refined and uploaded models too."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pim.conformance.tree.hops import AFTER, EVENT, HEAD, NO_EVENT, TAIL
from pim.conformance.tree.net import BRANCHES_STOP, NODE_IN
from pim.explanation.replay import LogReplay
from pim.log.case_set import CaseSet, Moment
from pim.log.event_log import EventLog
from pim.model.graph import Block, TreeGraph, activity_id
from pim.model.tree import TAU, Operator, ProcessTree

MOST_REPEATS = 5


class Branch(NamedTuple):
    tree: ProcessTree
    cases: int  # that enter along its flow
    times: int
    off_model: int  # further cases, which reach its tasks on yellow paths alone, or skip the block on one


class Order(NamedTuple):
    branches: tuple[int, ...]  # in the order of their first events; a branch that did nothing is left out
    times: int


def blocks_in(block: Block) -> Iterator[Block]:
    """Yield the block and all those inside it, parents first."""
    pending = [block]
    while pending:
        block = pending.pop()
        yield block
        pending += reversed(block.children)


def gated_blocks(graph: TreeGraph) -> list[Block]:
    """Return the blocks between gateways, in reading order."""
    return [block for block in blocks_in(graph.root) if block.tree.operator not in (None, Operator.SEQUENCE)]


def parts_of(block: Block) -> list[str]:
    """Return the ids of the block's nodes and flows."""
    ids = (part for inner in blocks_in(block) for part in (inner.entry, inner.exit, *(f.id for f in inner.flows)))
    return [part for part in dict.fromkeys(ids) if part]


def variants_in(replay: LogReplay, block: Block) -> np.ndarray:
    """Return the variants that pass a part of the block, or whose alignment takes its skip."""
    passes = replay.passes(*parts_of(block)) > 0
    has_skip = block.tree.operator is Operator.CHOICE and TAU in block.tree.children
    return np.flatnonzero(passes | _skipping(replay, block.tree) if has_skip else passes)


def branch_flows(block: Block) -> list[str]:
    """Return the id of the flow into each child of a block between gateways."""
    firsts = np.cumsum([0, *(2 if child.entry else 1 for child in block.children[:-1])])
    return [block.flows[index].id for index in firsts]


def branches(replay: LogReplay, block: Block) -> list[Branch]:
    """Count how often each child is entered along its flow. A loop's second child is the way back."""
    counts, found = replay.variants.counts, []
    for child, flow in zip(block.children, branch_flows(block), strict=True):
        taken, done = replay.passes(flow), replay.passes(*map(activity_id, child.tree.activities))
        if child.tree.is_silent and block.tree.operator is Operator.CHOICE:
            done = _skipping(replay, block.tree)
        off_model = counts[(done > 0) & (taken == 0)]
        found.append(Branch(child.tree, int(counts[taken > 0].sum()), int(counts @ taken), int(off_model.sum())))
    return found


def first_choices(replay: LogReplay, block: Block, full: EventLog) -> dict[str, CaseSet]:
    """Return the cases that take each branch when they first come to a choice, by the id of the flow into it.

    Each set is compared with the other cases at the choice, on what was known before it. `full` is the log as it
    was read.
    """
    cases, variants, flows = replay.log.cases, replay.variants, branch_flows(block)
    assert cases and full.cases and replay.kept is None
    branch_of_hop = np.full(len(replay.rows), -1)
    for branch, flow in enumerate(flows):
        branch_of_hop[replay.hops_at(flow)] = branch
    hops = np.flatnonzero(branch_of_hop >= 0)
    owners, firsts = np.unique(replay.hop_variants[hops], return_index=True)
    taken, last_known = np.full((2, len(variants)), -1)
    taken[owners] = branch_of_hop[hops[firsts]]
    last_known[owners] = np.maximum(replay.rows[hops[firsts], AFTER] - variants.offsets[owners], -1)
    undated = frozenset(cases.case_attributes) - frozenset(full.cases.case_attributes)
    moment = Moment("the choice", cases.offsets[:-1] + last_known[cases.variant], True, undated)
    taken = taken[cases.variant]
    population = "cases at this choice"
    return {
        flow: CaseSet(replay.log, taken == branch, "take this branch", taken >= 0, population, moment)
        for branch, flow in enumerate(flows)
    }


def _skipping(replay: LogReplay, block: ProcessTree) -> np.ndarray:
    """Return for each variant whether its alignment comes to this block and runs none of its tasks."""
    tree, branch = replay.conformance.tree, None  # the innermost branch around the block that a run can avoid
    while tree != block:
        inner = next(child for child in tree.children if block.activities <= child.activities)
        is_redo = tree.operator is Operator.LOOP and inner is tree.children[1]
        tree, branch = inner, inner if is_redo or tree.operator is Operator.CHOICE else branch
    skips = ~replay.runs_any(block.activities)
    return skips & replay.runs_any(branch.activities) if branch else skips


def repeats(replay: LogReplay, loop: Block) -> list[int]:
    """Count the loop's cases that go back never, once, twice and so on, up to MOST_REPEATS times or more."""
    variants = variants_in(replay, loop)
    rounds = np.minimum(replay.passes(branch_flows(loop)[1])[variants], MOST_REPEATS)
    return np.bincount(rounds, replay.variants.counts[variants], 2).astype(np.int64).tolist()


def mixing_cases(replay: LogReplay, block: Block) -> int:
    """Count the cases that have activities of more than one branch."""
    variants = replay.variants
    branch, owner = _branch_of(replay, block)[variants.events], variants.variant_of_events()
    has = np.zeros((len(variants), len(block.children)), bool)
    has[owner[branch >= 0], branch[branch >= 0]] = True
    return int(variants.counts[has.sum(axis=1) > 1].sum())


def orders(replay: LogReplay, parallel: Block) -> list[Order]:
    """Count the orders in which the branches begin, over all runs of the block, the most frequent first."""
    rows, variants, result = replay.rows, replay.variants, replay.conformance
    vertices, node = result.alignments.net.vertices, result.overlay.node_ids.index(parallel.entry)
    vertex = np.flatnonzero((vertices[:, NODE_IN] == node) & (vertices[:, BRANCHES_STOP] > 0))[0]
    # The hops of a run lie between the one into the block and the one out of it.
    entries, exits = np.flatnonzero(rows[:, HEAD] == vertex), np.flatnonzero(rows[:, TAIL] == vertex)
    hops = np.flatnonzero(rows[:, EVENT] != NO_EVENT)
    run, events = np.searchsorted(entries, hops) - 1, rows[hops, EVENT]
    branch = _branch_of(replay, parallel)[variants.events[events]]
    inside = (branch >= 0) & (run == np.searchsorted(exits, hops, "right"))
    never = len(variants.events)
    first = np.full((len(entries), len(parallel.children)), never)
    np.minimum.at(first, (run[inside], branch[inside]), events[inside])
    ranked = np.where(np.sort(first) < never, np.argsort(first), -1)
    distinct, which = np.unique(ranked, axis=0, return_inverse=True)
    times = np.bincount(which.ravel(), variants.counts[replay.hop_variants[entries]], len(distinct))
    found = (Order(tuple(row[row >= 0].tolist()), int(count)) for row, count in zip(distinct, times, strict=True))
    return sorted(found, key=lambda order: -order.times)


def _branch_of(replay: LogReplay, block: Block) -> np.ndarray:
    """Return for each activity of the log the child of the block that holds it, or -1."""
    holder = {name: index for index, child in enumerate(block.children) for name in child.tree.activities}
    return np.array([holder.get(name, -1) for name in replay.variants.activities])
