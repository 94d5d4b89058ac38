"""Simulated annealing over edits, with a budget in steps, so that the result does not depend on the machine."""

import math

from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.progress import Progress
from pim.tuning.refinement.dice import Dice
from pim.tuning.refinement.edits import Editor
from pim.tuning.refinement.gaps import Gaps
from pim.tuning.refinement.objective import Objective
from pim.tuning.refinement.sampling import sample
from pim.tuning.refinement.support import Support

SCREEN_EVENTS, SAMPLE_EVENTS = 1_500, 12_000
SCREEN_MARGIN = 0.003  # an edit that loses more than this on the small sample is not tried on the large one
# Aligning one event is one step.
STEPS, STEPS_PER_ACTIVITY = 50_000_000, 2_000_000
STEPS_PER_EDIT, STEPS_PER_NODE = 500, 16
HEAT = 0.001  # the loss that is typically accepted at first; it falls to 0
ONE_SIDED_PRICE = 0.05
SEED = 0


def anneal(
    variants: Variants, seeds: list[ProcessTree], objective: Objective, support: Support, progress: Progress
) -> list[ProcessTree]:
    """The trees that were each the best so far, the best last. None is much less accurate than the first seed."""
    dice = Dice(SEED)
    large, small = sample(variants, SAMPLE_EVENTS), sample(variants, SCREEN_EVENTS)
    editor = Editor(large, tuple(objective.frequencies), dice)
    objective = objective.no_worse_than(seeds[0], large)
    budget = min(STEPS, STEPS_PER_ACTIVITY * len(objective.frequencies))

    def price_of(tree: ProcessTree) -> float:
        return objective.price(tree) + ONE_SIDED_PRICE * len(support.one_sided(tree))

    current = max((objective.measure(large, seed, price_of(seed)) for seed in seeds), key=lambda seed: seed.value)
    screened = objective.measure(small, current.tree, price_of(current.tree)).value
    gaps, records, best, tried, spent = Gaps(current, dice), [current.tree], current.value, {current.tree}, 0
    while spent < budget:
        progress(spent / budget)
        spent += STEPS_PER_EDIT
        tree = editor.edit(current.tree, gaps)
        if tree in tried or objective.shortfall(tree) > objective.shortfall(current.tree):
            continue
        tried.add(tree)
        price, size = price_of(tree), tree.size
        allowance = -HEAT * (1 - spent / budget) ** 2 * math.log(1 - dice.random())
        net_steps = STEPS_PER_NODE * size + size * size // 16
        measured = glance = objective.measure(small, tree, price)
        spent += len(small.events) + net_steps
        if glance.value < screened - allowance - SCREEN_MARGIN:
            continue
        if large is not small:
            measured = objective.measure(large, tree, price)
            spent += len(large.events) + net_steps
        if measured.value > current.value - allowance:
            current, screened, gaps = measured, glance.value, Gaps(measured, dice)
            if current.value > best:
                best = current.value
                records.append(tree)
    return records
