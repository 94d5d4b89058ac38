"""What can be done with a part of a model, as a form offers it."""

from functools import partial

import numpy as np

from pim.editing import edits
from pim.editing.edits import Edit
from pim.editing.parts import Activities, around, part, way_to, without, wrapping
from pim.log.variants import Variants
from pim.model.tree import Operator, ProcessTree


def scopes(tree: ProcessTree, activities: Activities) -> list[Activities]:
    """List a part, the blocks around it, and the runs of a sequence's steps that begin with it, smallest first."""
    found = around(tree, activities)
    for node in way_to(tree, activities):
        if node.operator is Operator.SEQUENCE and node.activities != activities:
            steps = [child.activities for child in node.children]
            first = next(place for place, names in enumerate(steps) if names & activities)
            found += [frozenset().union(*steps[first:stop]) for stop in range(first + 1, len(steps) + 1)]
    return sorted((each for each in dict.fromkeys(found) if activities <= each), key=len)


def targets(tree: ProcessTree, moved: Activities = frozenset()) -> dict[Activities, ProcessTree]:
    """Return the tasks, and then the blocks, beside which something can be put. Both come in reading order."""
    found: dict[Activities, ProcessTree] = {}
    for node in sorted(without(tree, moved).walk(), key=lambda node: len(node.activities) > 1):
        if node.activities:
            found.setdefault(node.activities, node)
    return found


def direct_edits(tree: ProcessTree, activities: Activities, variants: Variants) -> dict[str, Edit]:
    """Return the edits that need no further choice and would change something, each under a short name."""
    own = part(tree, activities)
    core, optional, repeatable = wrapping(own)
    found = {}
    if optional:
        found["Required"] = edits.make_required(tree, activities)
    elif own.shortest_run:
        found["Optional"] = edits.make_optional(tree, activities)
    if repeatable or core.operator is Operator.LOOP:
        found["Only once"] = edits.make_unrepeatable(tree, activities)
    else:
        found["Repeatable"] = edits.make_repeatable(tree, activities)
    for operator in Operator if core.operator else ():
        if operator is not core.operator:
            found[f"To {operator}"] = edits.change_operator(tree, activities, operator, partial(_usual_time, variants))
    if activities != tree.activities:
        found["Take out"] = edits.take_out(tree, activities)
    return {name: edit for name, edit in found.items() if edit.tree != tree}


def _usual_time(variants: Variants, activities: Activities) -> float:
    """Return how far through their cases these events lie on average, from 0 to 1."""
    positions = np.flatnonzero(np.array([name in activities for name in variants.activities])[variants.events])
    holders = variants.offsets.searchsorted(positions, "right") - 1
    times = (positions - variants.offsets[holders] + 0.5) / variants.lengths[holders]
    return float(np.average(times, weights=variants.counts[holders]))
