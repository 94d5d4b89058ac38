"""A log in which each run of a locked block is one event, so that any miner places the block as a whole."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from pim.log.variants import Variants, group_traces, offsets_of
from pim.model.tree import Operator, ProcessTree
from pim.refinement.must_fit import Trace


def stand_in(block: ProcessTree) -> str:
    """Return the name that stands for a block in the collapsed log, which is that of one of its own activities."""
    return min(block.activities)


def collapsed(variants: Variants, blocks: Sequence[ProcessTree]) -> Variants:
    """Replace each run of a block by one event.

    Where other events lie within a run, the variants take turns in which of its events stands for it. So a miner sees
    the block on either side of those events, and makes them parallel.
    """
    events, stays = variants.events.copy(), np.ones(len(variants.events), bool)
    for block in blocks:
        own = np.array([name in block.activities for name in variants.activities], bool)
        positions = np.flatnonzero(own[variants.events])
        holders = variants.offsets.searchsorted(positions, "right") - 1
        names = [variants.activities[code] for code in variants.events[positions].tolist()]
        runs = _runs(block, positions.tolist(), holders.tolist(), names)
        stays[positions] = False
        stays[np.array([run[variant % len(run)] for variant, run in runs], int)] = True
        events[positions] = variants.activities.index(stand_in(block))
    return group_traces(variants.activities, events[stays], offsets_of(stays)[variants.offsets], variants.counts)[0]


def collapsed_traces(trace: Trace, blocks: Sequence[ProcessTree]) -> set[Trace]:
    """Collapse each run to its first event, and again to its last. The trace fits only if a model allows both."""
    found = set()
    for end in (0, -1):
        events: list[str | None] = list(trace)
        for block in blocks:
            positions = [position for position, name in enumerate(trace) if name in block.activities]
            for _, run in _runs(block, positions, [0] * len(positions), [trace[position] for position in positions]):
                for position in run:
                    events[position] = stand_in(block) if position == run[end] else None
        found.add(tuple(name for name in events if name is not None))
    return found


def _runs(
    block: ProcessTree, positions: list[int], variants: list[int], names: list[str]
) -> Iterator[tuple[int, list[int]]]:
    """Yield the positions of each run of the block, with its variant.

    A run ends before an event that the block would not allow in it, and where the block begins anew after a break.
    """
    rivals, beginnings = _rivals(block), _beginnings(block)
    run: list[int] = []
    seen: set[str] = set()
    present = -1
    for position, variant, name in zip(positions, variants, names, strict=True):
        begins_anew = name in seen and name in beginnings and position > run[-1] + 1
        if run and (variant != present or begins_anew or not seen.isdisjoint(rivals[name])):
            yield present, run
            run, seen = [], set()
        present = variant
        run.append(position)
        seen.add(name)
    if run:
        yield present, run


def _rivals(block: ProcessTree) -> dict[str, set[str]]:
    """Map each activity to those that no run has beside it. An activity that cannot repeat is its own rival."""
    rivals: dict[str, set[str]] = {name: set() for name in block.activities}
    pending = [block]
    while pending:
        node = pending.pop()
        if node.label is not None:
            rivals[node.label].add(node.label)
        elif node.operator is not Operator.LOOP:
            pending += node.children
        if node.operator is Operator.CHOICE:
            for one, other in permutations(node.children, 2):
                for name in one.activities:
                    rivals[name] |= other.activities
    return rivals


def _beginnings(block: ProcessTree) -> set[str]:
    found = set() if block.label is None else {block.label}
    for child in block.children:
        found |= _beginnings(child)
        if child.shortest_run and block.operator in (Operator.SEQUENCE, Operator.LOOP):
            break
    return found
