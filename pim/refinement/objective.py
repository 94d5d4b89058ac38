"""What refinement maximises. F-score alone can be gamed, by a model that leaves out half of the process."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pim.conformance.measures import f_score
from pim.conformance.tree.alignments import Alignments, align_variants
from pim.conformance.tree.precision import precision
from pim.conformance.tree.runs import MODEL_MOVE, Runs
from pim.log.variants import Variants
from pim.model.tree import ProcessTree

FITNESS_WEIGHT = 2.25  # against 1 for precision
NODE_PRICE = 0.00055  # at the default percentile; a unit of CFC costs half as much
ACTIVITY_WORTH = 0.015  # of one that every case has
FITTING_WORTH = 0.08  # of all cases fitting; forcing cases through a task that they lack would else buy precision
RARE_STEP = 150.0  # one odd case must not make a step count as fully precise for everyone
FORCED_SHARE, FORCED_PRICE = 0.45, 0.01  # for a task that is a model move this often
COVERAGE = 0.94  # of the events that the sliders keep
SHORTFALL_PRICE = 3.0
ALIGNMENT_STEPS = 500  # per event; a trace that needs more is aligned in linear time


class Measured(NamedTuple):
    alignments: Alignments
    runs: Runs
    f_score: float
    value: float

    @property
    def tree(self) -> ProcessTree:
        return self.alignments.tree


@dataclass(frozen=True)
class Objective:
    frequencies: dict[str, int]  # of the activities that a model may have
    case_counts: dict[str, int]
    variants: Variants
    least_events: float
    node_price: float
    least_f_score: tuple[Variants, float] | None = None  # and the sample on which it holds
    minds_forced_tasks: bool = False

    @classmethod
    def of(cls, variants: Variants, allowed: tuple[str, ...], percentile: float) -> "Objective":
        """A lower percentile lowers the floor on coverage and raises the price of a node."""
        counted = dict(zip(variants.activities, variants.frequencies.tolist(), strict=True))
        frequencies = {activity: counted[activity] for activity in allowed}
        return cls(
            frequencies,
            dict(zip(variants.activities, variants.case_frequencies.tolist(), strict=True)),
            variants,
            least_events=COVERAGE * percentile / 100 * sum(frequencies.values()),
            node_price=NODE_PRICE * (0.75 + (100 - percentile) / 2),
        )

    def no_worse_than(self, tree: ProcessTree, sample: Variants) -> "Objective":
        return replace(self, least_f_score=(sample, self.measure(sample, tree, 0).f_score))

    def shortfall(self, tree: ProcessTree) -> float:
        """The share of events that the model lacks to reach the floor."""
        covered = sum(map(self.frequencies.__getitem__, tree.activities))
        return max(0.0, self.least_events - covered) / self.variants.event_count

    def price(self, tree: ProcessTree) -> float:
        """All that does not need alignments. An outcome such as "approved" has few events, yet many cases have it."""
        worth = ACTIVITY_WORTH * sum(map(self.case_counts.__getitem__, tree.activities)) / self.variants.case_count
        return self.node_price * (tree.size + tree.cfc / 2) - worth + _penalty(self.shortfall(tree))

    def measure(self, sample: Variants, tree: ProcessTree, price: float) -> Measured:
        alignments = align_variants(sample, tree, steps_per_event=ALIGNMENT_STEPS)
        runs = alignments.runs()
        fitness, precise = (
            float(sample.counts @ alignments.variant_fitness()) / sample.case_count,
            precision(alignments.net, runs, sample.counts, RARE_STEP),
        )
        weighted = (FITNESS_WEIGHT + 1) * fitness * precise / (FITNESS_WEIGHT * precise + fitness or 1)
        score = f_score(fitness, precise)
        if self.least_f_score and self.least_f_score[0] is sample:
            price += _penalty(self.least_f_score[1] - score)
        if self.minds_forced_tasks:
            price += FORCED_PRICE * _forced_tasks(sample, runs)
        fitting = int(sample.counts @ (alignments.costs == 0)) / sample.case_count
        return Measured(alignments, runs, score, weighted + FITTING_WORTH * fitting - price)


def _forced_tasks(sample: Variants, runs: Runs) -> int:
    tasks, events = runs.steps[: runs.offsets[-1]].T
    cases = np.repeat(sample.counts, np.diff(runs.offsets))
    return int((np.bincount(tasks, cases * ((events == MODEL_MOVE) - FORCED_SHARE)) > 0).sum())


def _penalty(shortfall: float) -> float:
    return SHORTFALL_PRICE * (shortfall + 0.02) if shortfall > 0 else 0.0
