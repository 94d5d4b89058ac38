"""What refinement maximises. F-score alone can be gamed, by a model that leaves out half of the process."""

from dataclasses import dataclass
from typing import NamedTuple

from pim.conformance.alignments import Alignments, align_variants, f_score
from pim.conformance.precision import precision
from pim.conformance.runs import Runs
from pim.log.variants import Variants
from pim.model.tree import ProcessTree

FITNESS_WEIGHT = 2.0  # against 1 for precision
NODE_PRICE = 0.0005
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
    least_events: float  # that its activities must cover
    all_events: int
    node_price: float

    @classmethod
    def of(cls, variants: Variants, allowed: tuple[str, ...], percentile: float) -> "Objective":
        """A lower percentile lowers the floor on coverage and raises the price of a node."""
        counted = dict(zip(variants.activities, variants.frequencies.tolist(), strict=True))
        frequencies = {activity: counted[activity] for activity in allowed}
        floor = COVERAGE * percentile / 100 * sum(frequencies.values())
        return cls(frequencies, floor, max(1, variants.event_count), NODE_PRICE * (0.75 + (100 - percentile) / 2))

    def shortfall(self, tree: ProcessTree) -> float:
        """The share of events that the model lacks to reach the floor."""
        return max(0.0, self.least_events - sum(map(self.frequencies.__getitem__, tree.activities))) / self.all_events

    def price(self, tree: ProcessTree) -> float:
        shortfall = self.shortfall(tree)
        return self.node_price * (tree.size + tree.cfc / 2) + (SHORTFALL_PRICE * shortfall + 0.01 if shortfall else 0)

    def measure(self, variants: Variants, tree: ProcessTree, price: float) -> Measured:
        alignments = align_variants(variants, tree, steps_per_event=ALIGNMENT_STEPS)
        runs = alignments.runs()
        fitness, precise = alignments.fitness(), precision(alignments.net, runs, variants.counts)
        weighted = (FITNESS_WEIGHT + 1) * fitness * precise / (FITNESS_WEIGHT * precise + fitness or 1)
        return Measured(alignments, runs, f_score(fitness, precise), weighted - price)
