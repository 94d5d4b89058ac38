"""Lists the parts of a picture on which two groups are compared. They do not depend on the split."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations

import numpy as np

from pim.explanation.replay import LogReplay
from pim.explanation.usage import gated_blocks
from pim.log.variants import Variants
from pim.model.graph import Block, activity_id
from pim.model.order import labels
from pim.model.tree import Operator


class PartKind(StrEnum):
    """The kinds of part, starting with those that describe a difference best."""

    DETOUR = "detour"
    TASK = "task"  # also an activity outside the model
    ORDER = "order"  # of two parallel branches, which no flow shows
    FLOW = "flow"
    PATH = "path"  # a yellow one, in whatever detour
    FOLD = "fold"  # a long run of outside activities, drawn as one box


@dataclass(frozen=True, eq=False)
class ComparedPart:
    kind: PartKind
    id: str
    source_id: str  # of a task, its own; of an order, the first task of each branch
    target_id: str
    variants: np.ndarray  # those that have it, in rising order


def parts_of(replay: LogReplay) -> list[ComparedPart]:
    """Return the parts of a log that is aligned with a tree, in the order of their kinds."""
    result = replay.conformance

    def line(kind: PartKind, part: str, source: str, target: str) -> ComparedPart:
        return ComparedPart(kind, part, source, target, np.unique(replay.hop_variants[replay.hops_at(part)]))

    return [
        *(
            ComparedPart(PartKind.DETOUR, detour.id, "", "", detour.variants)
            for detour in result.detours
            if detour.cases > 1
        ),
        *_tasks(replay.variants),
        *(order for block in gated_blocks(result.tree_graph) for order in _orders(replay.variants, block)),
        *(line(PartKind.FLOW, *flow) for flow in result.graph.flows),
        *(
            ComparedPart(PartKind.PATH, path.id, path.source_id, path.target_id, path.variants)
            for path in result.deviations
        ),
        *(line(PartKind.FOLD, fold.id, fold.source_id, fold.target_id) for fold in result.detours.folds.values()),
    ]


def order_id(first_task: str, second_task: str) -> str:
    return f"order_{first_task}__{second_task}"


def _tasks(variants: Variants) -> Iterator[ComparedPart]:
    pairs = np.unique(variants.events.astype(np.int64) * len(variants) + variants.variant_of_events())
    activities, owners = np.divmod(pairs, len(variants))
    bounds = np.searchsorted(activities, np.arange(1, len(variants.activities)))
    for name, own in zip(variants.activities, np.split(owners, bounds), strict=True):
        task = activity_id(name)
        yield ComparedPart(PartKind.TASK, task, task, task, own)


def _orders(variants: Variants, block: Block) -> Iterator[ComparedPart]:
    """Yield a part for each pair of parallel branches: the cases that have both, and begin with the first.

    Where one group does a before b and the other b before a, the model of both has them in parallel.
    """
    if block.tree.operator is not Operator.PARALLEL:
        return
    branches = [child.tree for child in block.children if child.tree.activities]
    holder = {name: index for index, branch in enumerate(branches) for name in branch.activities}
    branch_of = np.array([holder.get(name, -1) for name in variants.activities])[variants.events]
    events, never = np.flatnonzero(branch_of >= 0), len(variants.events)
    begins = np.full((len(branches), len(variants)), never)
    np.minimum.at(begins, (branch_of[events], variants.variant_of_events()[events]), events)
    tasks = [activity_id(labels(branch)[0]) for branch in branches]
    for one, other in permutations(range(len(branches)), 2):
        own = np.flatnonzero((begins[one] < begins[other]) & (begins[other] < never))
        yield ComparedPart(PartKind.ORDER, order_id(tasks[one], tasks[other]), tasks[one], tasks[other], own)
