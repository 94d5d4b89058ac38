"""The measures of accuracy, assembled in one place for every kind of model and aligner."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pim.log.variants import Variants


@dataclass(frozen=True)
class Accuracy:
    cost: int
    fitness: float
    precision: float
    f_score: float
    fitting_cases: int
    event_coverage: float
    exact: bool  # False if some traces were too hard to align optimally


def assemble(
    variants: Variants, activities: Collection[str], shortest_run: int, costs: np.ndarray, precision: float, exact: bool
) -> Accuracy:
    """Compute all measures from the cost of each variant and the precision of the aligned runs."""
    misfit = float((variants.counts * (1 - variant_fitness(variants, shortest_run, costs))).sum())
    fitness = 1 - misfit / variants.case_count
    covered = int(variants.frequencies[np.array([name in activities for name in variants.activities], bool)].sum())
    return Accuracy(
        cost=int(variants.counts @ costs),
        fitness=fitness,
        precision=precision,
        f_score=f_score(fitness, precision),
        fitting_cases=int(variants.counts[costs == 0].sum()),
        event_coverage=covered / variants.event_count if variants.event_count else 1.0,
        exact=exact,
    )


def variant_fitness(variants: Variants, shortest_run: int, costs: np.ndarray) -> np.ndarray:
    return 1 - costs / np.maximum(1, variants.lengths + shortest_run)


def f_score(fitness: float, precision: float) -> float:
    return 2 * fitness * precision / (fitness + precision) if fitness + precision > 0 else 0.0
