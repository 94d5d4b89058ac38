"""Simulated annealing over edits, with a budget in steps, so that the result does not depend on the machine."""

import math
from dataclasses import replace
from itertools import cycle

from pim.base.progress import Progress
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement.dice import Dice
from pim.refinement.edits import Editor
from pim.refinement.gaps import Gaps
from pim.refinement.objective import Measured, Objective
from pim.refinement.sampling import sample
from pim.refinement.support import Support

SCREEN_EVENTS, SAMPLE_EVENTS = 1_500, 12_000
SCREEN_MARGIN = 0.003  # an edit that loses more than this on the small sample is not tried on the large one
# Aligning one event is one step.
STEPS, STEPS_PER_ACTIVITY = 50_000_000, 2_000_000
STEPS_PER_EDIT, STEPS_PER_NODE = 500, 16
HEAT = 0.001  # the loss that is typically accepted at first; it falls to 0
STALLED, SETTLING = 0.12, 0.75  # shares of the budget
GAIN = 0.002  # less than this is a stall
ONE_SIDED_PRICE = 0.05
SEED = 0


def anneal(
    variants: Variants, seeds: list[ProcessTree], objective: Objective, support: Support, progress: Progress
) -> list[ProcessTree]:
    """The trees that were each the best so far, the best last. None is much less accurate than the first seed.

    A search that stalls starts again from the next best seed. The last part of the budget goes to the best tree.
    """
    search = _Search(variants, seeds[0], objective, support)
    starts = sorted(map(search.judge, dict.fromkeys(seeds)), key=lambda start: -start.value)
    for start in cycle(starts):
        search.run(start, progress, until=SETTLING, patience=STALLED)
        if search.done >= SETTLING:
            break
    search.settle(progress)
    return search.records


class _Search:
    best: Measured

    def __init__(self, variants: Variants, plain: ProcessTree, objective: Objective, support: Support) -> None:
        self._dice, self._support = Dice(SEED), support
        self._large, self._small = sample(variants, SAMPLE_EVENTS), sample(variants, SCREEN_EVENTS)
        self._editor = Editor(self._large, tuple(objective.frequencies), self._dice)
        self._objective = objective.no_worse_than(plain, self._large)
        self._budget = min(STEPS, STEPS_PER_ACTIVITY * len(objective.frequencies))
        self.done = 0.0  # as a share of the budget
        self.records: list[ProcessTree] = []

    def run(self, current: Measured, progress: Progress, until: float, patience: float) -> None:
        screened, gaps = self._measure(self._small, current.tree).value, Gaps(current, self._dice)
        tried, mark, marked_at = {current.tree}, current.value, self.done
        while self.done < min(until, marked_at + patience):
            progress(self.done)
            self.done += STEPS_PER_EDIT / self._budget
            tree = self._editor.edit(current.tree, gaps)
            if tree in tried or self._objective.shortfall(tree) > self._objective.shortfall(current.tree):
                continue
            tried.add(tree)
            allowance = -HEAT * (1 - self.done) ** 2 * math.log(1 - self._dice.random())
            glance = self._measure(self._small, tree)
            if glance.value < screened - allowance - SCREEN_MARGIN:
                continue
            measured = self._record(glance) if self._large is self._small else self.judge(tree)
            if measured.value > current.value - allowance:
                current, screened, gaps = measured, glance.value, Gaps(measured, self._dice)
                if current.value > mark + GAIN:
                    mark, marked_at = current.value, self.done

    def settle(self, progress: Progress) -> None:
        """Forced tasks cost something only now: many a good model is reached by way of one that has some."""
        self._objective = replace(self._objective, minds_forced_tasks=True)
        self.best = self._measure(self._large, self.best.tree)
        self.run(self.best, progress, until=1, patience=1)

    def judge(self, tree: ProcessTree) -> Measured:
        return self._record(self._measure(self._large, tree))

    def _measure(self, log: Variants, tree: ProcessTree) -> Measured:
        self.done += (len(log.events) + STEPS_PER_NODE * tree.size + tree.size**2 // 16) / self._budget
        price = self._objective.price(tree) + ONE_SIDED_PRICE * len(self._support.one_sided(tree))
        return self._objective.measure(log, tree, price)

    def _record(self, measured: Measured) -> Measured:
        if not self.records or measured.value > self.best.value:
            self.best = measured
            self.records.append(measured.tree)
        return measured
