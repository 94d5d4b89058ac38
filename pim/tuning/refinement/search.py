"""Simulated annealing over edits, with a budget in steps."""

import math
import random
from collections import Counter
from collections.abc import Callable

from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.tuning.refinement.edits import Editor
from pim.tuning.refinement.gaps import Gaps
from pim.tuning.refinement.objective import Measured, Objective
from pim.tuning.refinement.sampling import sample

SCREEN_EVENTS, SAMPLE_EVENTS = 1_500, 12_000
SCREEN_MARGIN = 0.003
STEPS = 50_000_000  # an event aligned is one step
STEPS_PER_EDIT, STEPS_PER_NODE = 800, 25
HEAT = 0.001
SEED = 0
STATS = Counter()


def search(
    variants: Variants, seeds: list[ProcessTree], objective: Objective, progress: Callable[[float], None]
) -> list[ProcessTree]:
    """The trees that were each the best so far, the best last."""
    rng = random.Random(SEED)
    large, small = sample(variants, SAMPLE_EVENTS), sample(variants, SCREEN_EVENTS)
    editor = Editor(small, tuple(objective.frequencies), rng)
    current = max((objective.measure(large, seed, objective.price(seed)) for seed in seeds), key=lambda m: m.value)
    screened = objective.measure(small, current.tree, objective.price(current.tree)).value
    gaps, records, best, tried, spent = Gaps(current), [current.tree], current.value, {current.tree}, 0
    while spent < STEPS:
        progress(spent / STEPS)
        spent += STEPS_PER_EDIT
        tree = editor.edit(current.tree, lambda: gaps.draw(rng))
        if tree in tried:
            continue
        tried.add(tree)
        STATS[editor.last, 'try'] += 1
        price = objective.price(tree)
        if objective.shortfall(tree) > objective.shortfall(current.tree):
            continue
        allowance = -HEAT * (1 - spent / STEPS) ** 2 * math.log(1 - rng.random())
        glance = objective.measure(small, tree, price)
        spent += len(small.events) + STEPS_PER_NODE * tree.size
        if glance.value < screened - allowance - SCREEN_MARGIN:
            continue
        measured = glance
        if large is not small:
            measured = objective.measure(large, tree, price)
            spent += len(large.events) + STEPS_PER_NODE * tree.size
        STATS[editor.last, 'full'] += 1
        if measured.value > current.value - allowance:
            STATS[editor.last, 'ok'] += 1
            STATS[editor.last, 'gain'] += max(0, measured.value - current.value)
            current, screened, gaps = measured, glance.value, Gaps(measured)
            if current.value > best:
                best = current.value
                records.append(tree)
    return records
